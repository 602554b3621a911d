/* The C library's <complex.h>, with the macros that glibc keeps for gcc 4.7 and later. */

#ifndef __TINSMITH_COMPLEX_H
#define __TINSMITH_COMPLEX_H

#include_next <complex.h>

#if !defined CMPLX && (__STDC_VERSION__ >= 201112L || defined _GNU_SOURCE)
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#define CMPLXF(real, imaginary) __builtin_complex((float)(real), (float)(imaginary))
#define CMPLXL(real, imaginary) __builtin_complex((long double)(real), (long double)(imaginary))
#endif

#endif
