/* 128-bit division, by long division (Knuth, "Seminumerical Algorithms", section 4.3.1). */
#include "words.h"

/* Divides *rest, which is below divisor * 2**32, by a divisor whose top bit is set. A guess from
   the leading digits is never too small, and at most a few too large. */
static uint64 next_digit(uint128 *rest, uint64 divisor) {
    uint64 digit = (uint64)(*rest >> 32) / (divisor >> 32);
    uint128 product = (uint128)digit * divisor;
    while (product > *rest) {
        digit--;
        product -= divisor;
    }
    *rest -= product;
    return digit;
}

/* The quotient has to fit in 64 bits. */
static uint64 divide_by_word(uint128 dividend, uint64 divisor) {
    int shift = __builtin_clzll(divisor);
    dividend <<= shift;
    divisor <<= shift;
    uint128 rest = dividend >> 32;
    uint64 high = next_digit(&rest, divisor);
    rest = rest << 32 | (dividend & 0xffffffff);
    return high << 32 | next_digit(&rest, divisor);
}

/* Dividing by the divisor's top 64 bits gives the quotient, or one more. */
static uint64 divide_by_two_words(uint128 dividend, uint128 divisor) {
    int shift = __builtin_clzll((uint64)(divisor >> 64));
    uint64 top = (uint64)(divisor >> (64 - shift));
    uint64 quotient = divide_by_word(dividend >> 1, top) >> (63 - shift);
    if (quotient)
        quotient--;
    return quotient + (dividend - quotient * divisor >= divisor);
}

uint128 __udivti3(uint128 dividend, uint128 divisor) {
    if (divisor >> 64)
        return divide_by_two_words(dividend, divisor);
    uint64 word = (uint64)divisor, high = (uint64)(dividend >> 64), low = (uint64)dividend;
    if (!high)
        return low / word;
    uint128 rest = (uint128)(high % word) << 64 | low;
    return (uint128)(high / word) << 64 | divide_by_word(rest, word);
}

uint128 __umodti3(uint128 dividend, uint128 divisor) {
    return dividend - __udivti3(dividend, divisor) * divisor;
}

uint128 __udivmodti4(uint128 dividend, uint128 divisor, uint128 *remainder) {
    uint128 quotient = __udivti3(dividend, divisor);
    if (remainder)
        *remainder = dividend - quotient * divisor;
    return quotient;
}

int128 __divti3(int128 dividend, int128 divisor) {
    uint128 quotient = __udivti3(magnitude(dividend), magnitude(divisor));
    return (dividend < 0) != (divisor < 0) ? -quotient : quotient;
}

int128 __modti3(int128 dividend, int128 divisor) {
    return dividend - (uint128)__divti3(dividend, divisor) * divisor;
}

int128 __divmodti4(int128 dividend, int128 divisor, int128 *remainder) {
    int128 quotient = __divti3(dividend, divisor);
    *remainder = dividend - (uint128)quotient * divisor;
    return quotient;
}
