/* General utilities (C17 7.22). */

#ifndef __TINSMITH_LIBC_STDLIB_H
#define __TINSMITH_LIBC_STDLIB_H

#include <tinsmith/common.h>
#define __need_size_t
#define __need_wchar_t
#define __need_NULL
#include <stddef.h>

typedef struct {
    int quot;
    int rem;
} div_t;

typedef struct {
    long quot;
    long rem;
} ldiv_t;

#define EXIT_FAILURE 1
#define EXIT_SUCCESS 0
#define RAND_MAX 2147483647

size_t __ctype_get_mb_cur_max(void);
#define MB_CUR_MAX (__ctype_get_mb_cur_max())

double atof(const char *);
int atoi(const char *);
long atol(const char *);
double strtod(const char *__restrict, char **__restrict);
long strtol(const char *__restrict, char **__restrict, int);
unsigned long strtoul(const char *__restrict, char **__restrict, int);

int rand(void);
void srand(unsigned int);

void *calloc(size_t, size_t);
void free(void *);
void *malloc(size_t);
void *realloc(void *, size_t);

void abort(void) __tinsmith_noreturn;
int atexit(void (*)(void));
void exit(int) __tinsmith_noreturn;
char *getenv(const char *);
int system(const char *);

void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));

int abs(int);
long labs(long);
div_t div(int, int);
ldiv_t ldiv(long, long);

int mblen(const char *, size_t);
int mbtowc(wchar_t *__restrict, const char *__restrict, size_t);
int wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *__restrict, const char *__restrict, size_t);
size_t wcstombs(char *__restrict, const wchar_t *__restrict, size_t);

#ifdef __TINSMITH_C99
typedef struct {
    long long quot;
    long long rem;
} lldiv_t;

long long atoll(const char *);
float strtof(const char *__restrict, char **__restrict);
long double strtold(const char *__restrict, char **__restrict);
long long strtoll(const char *__restrict, char **__restrict, int);
unsigned long long strtoull(const char *__restrict, char **__restrict, int);
void _Exit(int) __tinsmith_noreturn;
long long llabs(long long);
lldiv_t lldiv(long long, long long);
#endif

#ifdef __TINSMITH_C11
void *aligned_alloc(size_t, size_t);
int at_quick_exit(void (*)(void));
void quick_exit(int) __tinsmith_noreturn;
#endif

#ifdef __TINSMITH_POSIX
#define alloca(size) __builtin_alloca(size)

int posix_memalign(void **, size_t, size_t);
void *reallocarray(void *, size_t, size_t);
int putenv(char *);
int setenv(const char *, const char *, int);
int unsetenv(const char *);
int mkstemp(char *);
char *mkdtemp(char *);
char *realpath(const char *__restrict, char *__restrict);
int rand_r(unsigned int *);
long random(void);
void srandom(unsigned int);
double drand48(void);
long lrand48(void);
long mrand48(void);
void srand48(long);
#endif

#endif
