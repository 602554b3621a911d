/* The arithmetic in which the host's answer is not the guest's. */
#include "guest.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

int signgam;

div_t div(int a, int b) { return (div_t){a / b, a % b}; }
ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
ALSO_NAMED(lldiv, ldiv);
ALSO_NAMED(imaxdiv, ldiv);

uint16_t htons(uint16_t number) { return __builtin_bswap16(number); }
ALSO_NAMED(ntohs, htons);

float lgammaf(float x) { return lgammaf_r(x, &signgam); }
double lgamma(double x) { return lgamma_r(x, &signgam); }
long double lgammal(long double x) { return lgammal_r(x, &signgam); }

/* x86 gives INT_MIN for both zero and NaN. */
static int exponent_of(int answer, _Bool is_nan) {
    return is_nan ? FP_ILOGBNAN : answer < FP_ILOGB0 ? FP_ILOGB0 : answer;
}

int ilogbf(float x) { return exponent_of(HOST(ilogbf)(x), isnan(x)); }
int ilogb(double x) { return exponent_of(HOST(ilogb)(x), isnan(x)); }
int ilogbl(long double x) { return exponent_of(HOST(ilogbl)(x), isnan(x)); }

static double direction(double x, long double y) {
    return isunordered(x, y) || x == y ? y : x < y ? INFINITY : -INFINITY;
}

float nexttowardf(float x, long double y) { return nextafterf(x, direction(x, y)); }
double nexttoward(double x, long double y) { return nextafter(x, direction(x, y)); }
long double nexttowardl(long double x, long double y) { return nextafterl(x, y); }
