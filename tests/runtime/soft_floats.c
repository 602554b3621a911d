/* Prints the bits that each operation on 16-bit and 128-bit floats gives, for awkward operands. */
#include <stdio.h>
#include <string.h>

typedef unsigned __int128 uint128;

static unsigned long state = 88172645463325252;

static unsigned long next(void) {
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

/* Exponents gather at the edges of every format, and fractions have long runs of one bit. */
static _Float128 operand(void) {
    static const int exponents[] = {0,     3,     8200,  15309, 15361, 16234, 16257, 16360, 16369,
                                    16383, 16383, 16383, 16398, 16440, 16510, 17406, 32764, 32767};
    int exponent = exponents[next() % (sizeof exponents / sizeof *exponents)];
    exponent += exponent % 32767 ? (int)(next() % 5) - 2 : 0;
    uint128 fraction = (uint128)next() << 64 ^ state * 3, run = ((uint128)1 << next() % 120) - 1;
    fraction = next() % 8 == 0 ? 0 : next() % 2 ? fraction & ~run : fraction | run;
    uint128 bits = fraction << 16 >> 16 | (uint128)(exponent | (next() & 1) << 15) << 112;
    _Float128 value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#define SHOW(expression)                                                       \
    do {                                                                       \
        typeof(expression) value = (expression);                               \
        uint128 bits = 0;                                                      \
        memcpy(&bits, &value, _Generic(value, long double: 10, default: sizeof value)); \
        if (value != value)                                                    \
            printf("nan ");                                                    \
        else                                                                   \
            printf("%lx%016lx ", (unsigned long)(bits >> 64), (unsigned long)bits); \
    } while (0)

int main(void) {
    for (int round = 0; round < 20000; round++) {
        _Float128 a = operand(), b = round % 16 ? operand() : -a;
        _Float16 x = a, y = (double)b, z = (long double)a;
        uint128 whole = ((uint128)next() << 64 | state) >> round % 128;
        SHOW(a + b); SHOW(a - b); SHOW(a * b); SHOW(a / b);
        SHOW((a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b) + 16 * (a > b) + 32 * (a >= b));
        SHOW((float)a); SHOW((double)a); SHOW((long double)a);
        SHOW((_Float128)(float)b); SHOW((_Float128)(double)b); SHOW((_Float128)(long double)b);
        SHOW(x); SHOW(y); SHOW(z); SHOW((_Float16)(float)b); SHOW((float)x);
        SHOW((_Float16)(x + y)); SHOW((_Float16)(x * y)); SHOW((_Float16)(x / y));
        SHOW((_Float128)whole); SHOW((_Float128)(__int128)-whole); SHOW((_Float128)(int)whole);
        SHOW((_Float128)(long)whole); SHOW((_Float128)(unsigned long)whole);
        if (a > -0x1p31 && a < 0x1p31) SHOW((int)a);
        if (a > -0x1p63 && a < 0x1p63) SHOW((long)a);
        if (a > -1 && a < 0x1p128) SHOW((uint128)a);
        puts("");
    }
}
