/* The signed 128-bit multiplication that clang calls for __builtin_mul_overflow. */
#include "words.h"

static int product_exceeds(uint128 a, uint128 b, uint128 limit) {
    if (a >> 64 && b >> 64)
        return 1;
    uint128 low = (uint128)(uint64)a * (uint64)b;
    uint128 high = (a >> 64) * (uint64)b + (b >> 64) * (uint64)a + (low >> 64);
    return high >> 64 || a * b > limit;
}

int128 __muloti4(int128 a, int128 b, int *overflowed) {
    uint128 greatest = ~(uint128)0 >> 1;
    *overflowed = product_exceeds(magnitude(a), magnitude(b), greatest + ((a < 0) != (b < 0)));
    return (uint128)a * (uint128)b;
}
