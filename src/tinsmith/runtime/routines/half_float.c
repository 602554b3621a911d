/* Conversions to and from 16-bit floats. Their arithmetic is done in float. */
#include "soft_float.h"

CONVERSION(__extendhfsf2, _Float16, HALF, hf, float, SINGLE, sf)
CONVERSION(__truncsfhf2, float, SINGLE, sf, _Float16, HALF, hf)
CONVERSION(__truncdfhf2, double, DOUBLE, df, _Float16, HALF, hf)
CONVERSION(__truncxfhf2, long double, EXTENDED, xf, _Float16, HALF, hf)
CONVERSION(__trunctfhf2, _Float128, QUAD, tf, _Float16, HALF, hf)
