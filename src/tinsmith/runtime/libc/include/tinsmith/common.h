/* What these headers share. They describe glibc's libc.so.6 and libm.so.6 on x86-64 Linux. */

#ifndef __TINSMITH_LIBC_COMMON_H
#define __TINSMITH_LIBC_COMMON_H

#if !defined __x86_64__ || !defined __linux__
#error "tinsmith's C library headers are for x86-64 Linux: install the target's own"
#endif

/* Names from POSIX are hidden only when strict ISO C was asked for. */
#if !defined __STRICT_ANSI__ || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE \
    || defined _XOPEN_SOURCE || defined _DEFAULT_SOURCE || defined _GNU_SOURCE
#define __TINSMITH_POSIX 1
#endif

#if __STDC_VERSION__ >= 199901L || defined __TINSMITH_POSIX
#define __TINSMITH_C99 1
#endif

#if __STDC_VERSION__ >= 201112L || defined __TINSMITH_POSIX
#define __TINSMITH_C11 1
#endif

#define __tinsmith_noreturn __attribute__((__noreturn__))

struct __mbstate {
    int __count;
    unsigned int __value;
};

#endif
