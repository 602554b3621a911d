/* Aliasing, the lives of slots, and memory that loops update. */
int printf(const char *, ...);
void *memcpy(void *, const void *, unsigned long);
#define APART __attribute__((noinline))

static int hidden, shown, *shown_at = &shown, never_written = 41;
extern int twin __attribute__((alias("original")));
int original;
struct pair { int a; float b; char rest[3]; };

APART static void bump(void) { hidden++; }
APART static void fill(int *p, int n, int v) { while (n--) p[n] = v; }
APART static int sum_into(int *total, int *p, int n) {
    for (int i = 0; i < n; i++) *total += p[i];
    return *total;
}
APART static int maybe(int *p, int n) {
    int s = 0;
    for (int i = 0; i < n; i++) if (p) s += *p;
    return s;
}
static int scratch(int v) { int a[4]; fill(a, 4, v); return a[3]; }
static struct pair changed(struct pair p) { p.a++; p.rest[2] = 9; return p; }
APART static int scoped(int n) {
    for (;;) {
        { int a[2]; fill(a, 2, n); a[0]++; n -= a[0] > 0; }
        { int b[2]; fill(b, 2, 70 + n); if (n < 3) return b[0] + b[1]; }
    }
}

int main(int argc, char **argv) {
    int a[4] = {1, 2, 3, 4}, outer[4];
    printf("%d %d\n", sum_into(&a[2], a, 4), maybe(0, 5) + maybe(a, 2));
    for (int i = 0; i < 20 * argc; i++) { hidden += i; if (i & 1) bump(); }
    for (int i = 0; i < 20 * argc; i++) { shown += i; *shown_at ^= 1; }
    original = 1; twin = 2;
    printf("%d %d %d %d\n", hidden, shown, original, never_written + argc);
    fill(outer, 4, 5);
    printf("%d %d\n", scratch(6) + scratch(7) + outer[0] + outer[3], scoped(9));
    struct pair p = {argc, 2.5f, "ab"}, q = changed(p);
    union { double d; unsigned u[2]; unsigned char c[8]; } u = {1.5 * argc};
    u.c[1] = 0x12; u.u[1] ^= 1u << 31;
    float f = argc; unsigned bits; memcpy(&bits, &f, 4);
    printf("%d %d %d %d %a %x\n", p.a, q.a, p.rest[2], q.rest[2] + q.rest[1], u.d, bits);
    int x = 1, y = 2, *z = &x;
    for (int i = 0; i < 5 * argc; i++) { *z += x; z = z == &x ? &y : &x; }
    printf("%d %d\n", x, y);
    return 0;
}
