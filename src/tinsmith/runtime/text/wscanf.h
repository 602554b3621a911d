/* The definitions of wscanf and its kin. */
typedef __WCHAR_TYPE__ Char;
#include "scanning.h"

static int read_stream(FILE *stream) {
    wint_t c = fgetwc(stream);
    return c == WEOF ? END : c;
}

static void unread_stream(int c, FILE *stream) { ungetwc(c, stream); }

#define FROM(stream, text) scan(stream, text, pattern, arguments)

int vwscanf(const Char *pattern, va_list arguments) { return FROM(stdin, 0); }
int vfwscanf(FILE *stream, const Char *pattern, va_list arguments) { return FROM(stream, 0); }
int vswscanf(const Char *text, const Char *pattern, va_list arguments) { return FROM(0, text); }

int wscanf(const Char *pattern, ...) WITH_ARGUMENTS(FROM(stdin, 0))
int fwscanf(FILE *stream, const Char *pattern, ...) WITH_ARGUMENTS(FROM(stream, 0))
int swscanf(const Char *text, const Char *pattern, ...) WITH_ARGUMENTS(FROM(0, text))
