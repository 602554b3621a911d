/* Counters that wrap, cycles with two entries, computed gotos, and recursion of every kind. */
#include <setjmp.h>
int printf(const char *, ...);
#define APART __attribute__((noinline))

APART static long wraps(int from, int to) {
    long sum = 0;
    int left = 6;
    for (int i = from; i <= to && left--; i++) sum += i;
    for (int i = from; i < to && left++ < 3; i += 5) sum += (long)i + (i + 3);
    return sum;
}
APART static int tangled(int n) {
    int s = 0;
    if (n & 1) goto middle;
    while (n > 0) { s += n; middle: s ^= n; n -= 3; }
    return s;
}
APART static int machine(const char *code) {
    static void *labels[] = {&&add, &&twice, &&stop};
    int value = 1;
    goto *labels[*code++];
add: value += 3;
twice: value *= 2; if (value > 999) goto stop; goto *labels[*code++];
stop: return value;
}
static void *volatile place;
APART static int marked(int n) { /* nothing jumps to the label, and two values meet just before it */
    int x = n ? tangled(n) : tangled(5) * 3;
    place = &&here;
    if (n > 1) x = tangled(x);
here:
    return x * 7;
}
static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static unsigned factorial(unsigned n) { return n ? n * factorial(n - 1) : 1; }
static int mixed(int n) { return n < 1 ? 2 : n & 1 ? 3 * mixed(n - 1) : n + mixed(n - 1); }
static int swapping(int a, int b, int n) { return n ? swapping(b, a + 1, n - 1) : a * 100 + b; }
static int linked(int *outer, int n) { int own = *outer + n; return n ? linked(&own, n - 1) : *outer; }
static inline __attribute__((always_inline)) int sized(int n) { char a[n]; a[n - 1] = n; return a[n - 1]; }
static jmp_buf context;
static void leave(int n) { if (n == 3) longjmp(context, n); }

int main(int argc, char **argv) {
    printf("%ld %ld\n", wraps(0x7ffffffd, 0x7fffffff), wraps(-2, 2));
    printf("%d %d %d\n", tangled(20), tangled(21), machine("\0\1\1\0\2"));
    printf("%d %d %d\n", marked(0), marked(1), marked(9));
    printf("%d %u %d ", fibonacci(15 + argc), factorial(20 * argc), mixed(9));
    printf("%d %d\n", swapping(1, 2, 5), linked(&argc, 4));
    int total = 0, grid[3][3];
    for (int i = 0; i < 200000; i++) total += sized(1000 + (i & 1));
    for (int i = 0; i < 3; i++) for (int j = 0; j < 3; j++) { grid[i][j] = i * argc - j; if (j > i) break; }
    volatile int count = 0;
    if (!setjmp(context)) for (;;) leave(++count);
    printf("%d %d %d\n", total, grid[1][2] + grid[2][0], count);
    return 0;
}
