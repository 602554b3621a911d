/* The integer types that the helper routines work on. */
#pragma once

typedef long long int64;
typedef unsigned long long uint64;
typedef __int128 int128;
typedef unsigned __int128 uint128;

static inline uint128 magnitude(int128 value) {
    return value < 0 ? -(uint128)value : (uint128)value;
}
