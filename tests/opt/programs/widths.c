int printf(const char *, ...);
void *memset(void *, int, unsigned long);
int memcmp(const void *, const void *, unsigned long);
#define APART __attribute__((noinline))

/* A narrow value comes from a counter that has been widened, and is extended in its turn. */
APART unsigned long hashes(int n) {
    unsigned long sum = 0;
    for (int i = 0; i < n; i++)
        sum += (unsigned)((long)i * 0x1E3779B97F4A7C15 >> 29) + 1u;
    return sum;
}

APART long wrapped(int n) {
    long sum = 0;
    for (int i = 0; i < n; i++)
        sum += (int)((unsigned)((unsigned long)i * 0x7FFFFFFF1 >> 4) + 5u);
    return sum;
}

/* The store writes ten of the sixteen bytes. */
APART void set(long double *to, long double x) {
    memset(to, 0, sizeof *to);
    *to = x;
}

int main(void) {
    long double a, b;
    memset(&a, 1, sizeof a);
    memset(&b, 2, sizeof b);
    set(&a, 1.5L);
    set(&b, 1.5L);
    printf("%lu %ld %d\n", hashes(4), wrapped(4), memcmp(&a, &b, sizeof a) == 0);
}
