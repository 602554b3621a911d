/* Conversions to and from 128-bit floats. */
#include "soft_float.h"

CONVERSION(__extendsftf2, float, SINGLE, sf, _Float128, QUAD, tf)
CONVERSION(__extenddftf2, double, DOUBLE, df, _Float128, QUAD, tf)
CONVERSION(__extendxftf2, long double, EXTENDED, xf, _Float128, QUAD, tf)
CONVERSION(__trunctfsf2, _Float128, QUAD, tf, float, SINGLE, sf)
CONVERSION(__trunctfdf2, _Float128, QUAD, tf, double, DOUBLE, df)
CONVERSION(__trunctfxf2, _Float128, QUAD, tf, long double, EXTENDED, xf)

static _Float128 from_integer(int is_negative, uint128 size) {
    return pack(QUAD, (Number){FINITE, is_negative, 0, size}).tf;
}

/* C leaves a number that does not fit undefined. Here it wraps, or is zero. */
static uint128 to_integer(_Float128 value) {
    Number number = UNPACK(QUAD, tf, value);
    if (number.kind != FINITE || number.scale <= -128 || number.scale >= 128)
        return 0;
    uint128 size = number.scale < 0 ? number.significand >> -number.scale
                                    : number.significand << number.scale;
    return number.is_negative ? -size : size;
}

#define INTEGER_CONVERSIONS(mode, Signed, Unsigned)                                             \
    _Float128 __float##mode##tf(Signed value) { return from_integer(value < 0, magnitude(value)); } \
    _Float128 __floatun##mode##tf(Unsigned value) { return from_integer(0, value); }            \
    Signed __fixtf##mode(_Float128 value) { return (Signed)to_integer(value); }                 \
    Unsigned __fixunstf##mode(_Float128 value) { return (Unsigned)to_integer(value); }

INTEGER_CONVERSIONS(si, int, unsigned)
INTEGER_CONVERSIONS(di, int64, uint64)
INTEGER_CONVERSIONS(ti, int128, uint128)
