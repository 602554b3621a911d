/* Loops that fill and copy, short and long, and those that only look as if they did. */
int printf(const char *, ...);
#define APART __attribute__((noinline))

static short shorts[400];
static char bytes[400], other[400];

APART static int fill(short *p, int from, int to) {
    int i;
    for (i = from; i < to; i++) p[i + 0] = 0x0101;
    return i;
}
APART static void fill_with(char *p, unsigned long n, char c) { for (unsigned long i = 0; i != n; i++) p[i + 2] = c; }
APART static void not_bytes(short *p, long n) { for (long i = 0; i < n; i++) p[i] = 1; }
APART static void copy(char *restrict p, const char *restrict q, int n) { for (int i = 0; i < n; i++) p[i] = q[i]; }
APART static void smear(char *p, const char *q, int n) { for (int i = 0; i < n; i++) p[i] = q[i]; }
APART static void once(char *p, long i, long n) { do p[i] = 5; while (++i < n); }

int main(void) {
    for (int n = 0; n < 200; n += n < 60 || n > 70 ? 20 : 1) {
        unsigned hash = fill(shorts + 200, n & 1 ? -n : 3, n);
        not_bytes(shorts, n / 2 + 40);
        fill_with(other + n, n, n);
        copy(bytes + 7, other, n + 20);
        smear(bytes + 3, bytes, n);
        once(bytes + 100, 100, n - 90);
        for (int i = 0; i < 400; i++) hash = hash * 31 + shorts[i] + bytes[i] * 3 + other[i];
        printf("%x\n", hash);
    }
    return 0;
}
