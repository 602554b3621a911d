/* Division by constants, idioms and compares, on the values at the edges. */
int printf(const char *, ...);
double sqrt(double);
int *__errno_location(void);
typedef unsigned long long u64;

static volatile long long edges[] = {
    0, 1, -1, 6, 7, -7, -8, 127, -128, 255, 65535, 999999999, 0x7fffffff, -0x80000000ll, 0xfffffffb,
    0x7fffffffffffffff, -0x7fffffffffffffff - 1, 0x123456789abcdef0, -14,
};
static u64 hash;
__attribute__((noinline)) static void note(u64 value) { hash = hash * 1000003 ^ value ^ hash >> 31; }

#define BY(x, d) note(x / (__typeof__(x))(d)); note(x % (__typeof__(x))(d));
#define DIVIDE(T) { T x = v; BY(x, 2) BY(x, 3) BY(x, 7) BY(x, 14) BY(x, 64) BY(x, -8) BY(x, -5) \
    BY(x, 641) BY(x, 1000000007) BY(x, 0x80000000) BY(x, 0x8000000000000001ull + 2) }

int main(void) {
    for (int i = 0; i < sizeof edges / sizeof *edges; i++) {
        long long v = edges[i];
        int n = v;
        unsigned u = v;
        DIVIDE(int) DIVIDE(unsigned) DIVIDE(long long) DIVIDE(u64)
        note((unsigned char)v / 7); note((short)v % 10); note(n > 0 ? n / 4 + n / 2 : n % 4 == 0);
        note(u << (i & 31) | u >> (-i & 31)); note(u << (i & 31) ^ u >> (-i & 31));
        note(u >> 24 | (u >> 8 & 0xff00) | (u << 8 & 0xff0000) | u << 24);
        note(n + 1 > n); note(n >= 7 && n <= 255); note(u < 6 || u > 127); note(n * 2 / 2);
        note((signed char)v < 200); note((unsigned char)v == -1); note(n << 24 >> 24);
        *__errno_location() = 0;
        double root = sqrt(n);
        printf("%llx %d %a\n", hash, *__errno_location(), n < 0 ? n * 0.0 + 0.0 : root / 8);
    }
    return 0;
}
