/* Input and output (C17 7.21). */

#ifndef __TINSMITH_LIBC_STDIO_H
#define __TINSMITH_LIBC_STDIO_H

#include <tinsmith/common.h>
#define __need_size_t
#define __need_NULL
#include <stddef.h>

typedef struct _IO_FILE FILE;

typedef struct {
    long __offset;
    struct __mbstate __state;
} fpos_t;

#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define BUFSIZ 8192
#define EOF (-1)
#define FOPEN_MAX 16
#define FILENAME_MAX 4096
#define L_tmpnam 20
#define TMP_MAX 238328
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

extern FILE *stdin;
extern FILE *stdout;
extern FILE *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

int remove(const char *);
int rename(const char *, const char *);
FILE *tmpfile(void);
char *tmpnam(char *);

int fclose(FILE *);
int fflush(FILE *);
FILE *fopen(const char *__restrict, const char *__restrict);
FILE *freopen(const char *__restrict, const char *__restrict, FILE *__restrict);
void setbuf(FILE *__restrict, char *__restrict);
int setvbuf(FILE *__restrict, char *__restrict, int, size_t);

int fprintf(FILE *__restrict, const char *__restrict, ...);
int printf(const char *__restrict, ...);
int sprintf(char *__restrict, const char *__restrict, ...);
int vfprintf(FILE *__restrict, const char *__restrict, __builtin_va_list);
int vprintf(const char *__restrict, __builtin_va_list);
int vsprintf(char *__restrict, const char *__restrict, __builtin_va_list);

/* Under their plain names, glibc's scanf functions give %a a meaning from before C99. */
int fscanf(FILE *__restrict, const char *__restrict, ...) __asm__("__isoc99_fscanf");
int scanf(const char *__restrict, ...) __asm__("__isoc99_scanf");
int sscanf(const char *__restrict, const char *__restrict, ...) __asm__("__isoc99_sscanf");

int fgetc(FILE *);
char *fgets(char *__restrict, int, FILE *__restrict);
int fputc(int, FILE *);
int fputs(const char *__restrict, FILE *__restrict);
int getc(FILE *);
int getchar(void);
int putc(int, FILE *);
int putchar(int);
int puts(const char *);
int ungetc(int, FILE *);
size_t fread(void *__restrict, size_t, size_t, FILE *__restrict);
size_t fwrite(const void *__restrict, size_t, size_t, FILE *__restrict);

int fgetpos(FILE *__restrict, fpos_t *__restrict);
int fseek(FILE *, long, int);
int fsetpos(FILE *, const fpos_t *);
long ftell(FILE *);
void rewind(FILE *);

void clearerr(FILE *);
int feof(FILE *);
int ferror(FILE *);
void perror(const char *);

#if __STDC_VERSION__ < 201112L
char *gets(char *);
#endif

#ifdef __TINSMITH_C99
int snprintf(char *__restrict, size_t, const char *__restrict, ...);
int vsnprintf(char *__restrict, size_t, const char *__restrict, __builtin_va_list);
int vfscanf(FILE *__restrict, const char *__restrict, __builtin_va_list)
    __asm__("__isoc99_vfscanf");
int vscanf(const char *__restrict, __builtin_va_list) __asm__("__isoc99_vscanf");
int vsscanf(const char *__restrict, const char *__restrict, __builtin_va_list)
    __asm__("__isoc99_vsscanf");
#endif

#ifdef __TINSMITH_POSIX
typedef long off_t;
typedef long ssize_t;

#ifndef _VA_LIST_DEFINED
#define _VA_LIST_DEFINED
typedef __builtin_va_list va_list;
#endif

int fileno(FILE *);
FILE *fdopen(int, const char *);
FILE *fmemopen(void *__restrict, size_t, const char *__restrict);
FILE *open_memstream(char **, size_t *);
FILE *popen(const char *, const char *);
int pclose(FILE *);
int fseeko(FILE *, off_t, int);
off_t ftello(FILE *);
ssize_t getline(char **__restrict, size_t *__restrict, FILE *__restrict);
ssize_t getdelim(char **__restrict, size_t *__restrict, int, FILE *__restrict);
int dprintf(int, const char *__restrict, ...);
int vdprintf(int, const char *__restrict, __builtin_va_list);
void flockfile(FILE *);
void funlockfile(FILE *);
int getc_unlocked(FILE *);
int getchar_unlocked(void);
int putc_unlocked(int, FILE *);
int putchar_unlocked(int);
#endif

#ifdef _GNU_SOURCE
int asprintf(char **__restrict, const char *__restrict, ...);
int vasprintf(char **__restrict, const char *__restrict, __builtin_va_list);
#endif

#endif
