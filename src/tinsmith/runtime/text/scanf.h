/* The definitions of scanf and its kin. */
typedef unsigned char Char;
#include "scanning.h"

static int read_stream(FILE *stream) { return getc(stream); }
static void unread_stream(int c, FILE *stream) { ungetc(c, stream); }

#define FROM(stream, text) scan(stream, (const Char *)text, (const Char *)pattern, arguments)

int vscanf(const char *pattern, va_list arguments) { return FROM(stdin, 0); }
int vfscanf(FILE *stream, const char *pattern, va_list arguments) { return FROM(stream, 0); }
int vsscanf(const char *text, const char *pattern, va_list arguments) { return FROM(0, text); }

int scanf(const char *pattern, ...) WITH_ARGUMENTS(FROM(stdin, 0))
int fscanf(FILE *stream, const char *pattern, ...) WITH_ARGUMENTS(FROM(stream, 0))
int sscanf(const char *text, const char *pattern, ...) WITH_ARGUMENTS(FROM(0, text))
