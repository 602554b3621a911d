#include <stdio.h>
#include <stdlib.h>
#include "tour.h"

struct record global = {{1, 2}, "hello", 5, -3, GREEN, 0.25, 1.5f, &global, {1, 2, 3}, 2.5L, {65}};
static const char *message = "hi\n";
_Thread_local int per_thread = 77;
struct secret *opaque;
int factorial(int n) {
    if (n <= 1)
        return 1; /* bottom */
    return n * factorial(n - 1); /* recursion */
}

static int compare(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

int main(int argc, char **argv) {
    int numbers[3] = {3, 1, 2};
    int total = 0, varying[argc + 1];
    for (int i = 0; i < 2; i++) {
        int total = 10 * i;
        varying[i] = total + SEED; /* inner */
    }
    qsort(numbers, 3, sizeof numbers[0], compare); /* sort */
    total = factorial(4);
    struct point corner = make_point(total);
    double half = halve(corner.y);
    struct mixed mixed = make_mixed();
    struct record copy = copy_record(&global);
    while (total > 22)
        total--;
    printf("%d %.1f", total + per_thread, half); /* print */
    printf(" %s", argc > 1 ? argv[1] : message);
    return widen(mixed.count) == copy.small ? 0 : 3;
}
