/* Nonlocal jumps (C17 7.13). */

#ifndef __TINSMITH_LIBC_SETJMP_H
#define __TINSMITH_LIBC_SETJMP_H

#include <tinsmith/common.h>

typedef struct __jump_buffer {
    long __registers[8];
    int __has_mask;
    unsigned long __mask[16];
} jmp_buf[1];

/* glibc's function setjmp also saves the signal mask, which C does not ask for. */
int _setjmp(jmp_buf) __attribute__((__returns_twice__));
#define setjmp(environment) _setjmp(environment)
void longjmp(jmp_buf, int) __tinsmith_noreturn;

#ifdef __TINSMITH_POSIX
typedef struct __jump_buffer sigjmp_buf[1];

int __sigsetjmp(sigjmp_buf, int) __attribute__((__returns_twice__));
#define sigsetjmp(environment, saves_mask) __sigsetjmp(environment, saves_mask)
void siglongjmp(sigjmp_buf, int) __tinsmith_noreturn;
void _longjmp(jmp_buf, int) __tinsmith_noreturn;
#endif

#endif
