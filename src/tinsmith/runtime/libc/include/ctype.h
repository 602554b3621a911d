/* Character handling (C17 7.4). */

#ifndef __TINSMITH_LIBC_CTYPE_H
#define __TINSMITH_LIBC_CTYPE_H

#include <tinsmith/common.h>

int isalnum(int);
int isalpha(int);
int isblank(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int tolower(int);
int toupper(int);

#ifdef __TINSMITH_POSIX
int isascii(int);
int toascii(int);
#endif

#endif
