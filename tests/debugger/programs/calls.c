#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <threads.h>
#include <unistd.h>

struct __attribute__((packed)) packed { long low : 60, high : 20; };
struct { int whole; } ints = {1};
struct { float real; } floats = {2}, other_floats = {3};
int counts[2] = {1, 2};
float ratios[2] = {2.25f, 4};
char unended[2][2] = {"ab", "cd"};
int total, *nowhere;
_Thread_local int mine = 1;

signed char narrow(int n) { return n; }
int join(int tens, unsigned char units) { return 10 * tens + units; }
double same(double x) { return x; }
void nothing(void) {}
struct packed pack(void) { return (struct packed){1, -2}; }
double add(int count, ...) {
    va_list rest;
    va_start(rest, count);
    double sum = 0;
    while (count--) sum += va_arg(rest, double);
    return sum;
}

int work(void *unused) {
    int total = 50, n = 60;
    return mine += total + n; /* work */
}

int main(int argc, char **argv) {
    int n = sqrt(argc * argc) + optind;
    thrd_t thread;
    mine = 5;
    fflush(stdout); /* ready */
    thrd_create(&thread, work, 0);
    thrd_join(thread, 0);
    nowhere = argc > 1 ? 0 : &n; /* joined */
    exit((total = 7, *nowhere)); /* last */
}
