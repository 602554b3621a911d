/* printf and its kin. */
typedef char Char;
#define FORMAT(kind) __format_##kind
#include "formatting.h"
#include "streams.h"

static int format_stream(FILE *stream, const char *pattern, va_list arguments) {
    Output out;
    int count = format(&out, pattern, arguments);
    return discard(&out, __write_stream(stream, out.text, out.count) == out.count ? count : -1);
}

static int format_descriptor(int descriptor, const char *pattern, va_list arguments) {
    FILE stream = {descriptor, _IONBF, .can_write = 1};
    return format_stream(&stream, pattern, arguments);
}

static int format_new(char **text, const char *pattern, va_list arguments) {
    Output out;
    int count = format(&out, pattern, arguments);
    if (count < 0 || !(*text = calloc(count + 1ul, 1)))
        return discard(&out, -1);
    memcpy(*text, out.text, count);
    return discard(&out, count);
}

#define TO(where, ...) format_##where(__VA_ARGS__, pattern, arguments)

int vprintf(const char *pattern, va_list arguments) { return TO(stream, stdout); }
int vfprintf(FILE *stream, const char *pattern, va_list arguments) { return TO(stream, stream); }
int vdprintf(int file, const char *pattern, va_list arguments) { return TO(descriptor, file); }
int vasprintf(char **text, const char *pattern, va_list arguments) { return TO(new, text); }
int vsprintf(char *text, const char *pattern, va_list arguments) { return TO(string, text, -1); }

int vsnprintf(char *text, size_t size, const char *pattern, va_list arguments) {
    return TO(string, text, size);
}

int printf(const char *pattern, ...) WITH_ARGUMENTS(TO(stream, stdout))
int fprintf(FILE *stream, const char *pattern, ...) WITH_ARGUMENTS(TO(stream, stream))
int dprintf(int file, const char *pattern, ...) WITH_ARGUMENTS(TO(descriptor, file))
int asprintf(char **text, const char *pattern, ...) WITH_ARGUMENTS(TO(new, text))
int sprintf(char *text, const char *pattern, ...) WITH_ARGUMENTS(TO(string, text, -1))
int snprintf(char *text, size_t size, const char *pattern, ...)
    WITH_ARGUMENTS(TO(string, text, size))

/* The rest is for long double, which the host converts with no flags and no width. */

enum { MAX_WHOLE_DIGITS = 4933, ROOM = 64 };

static char *spell(char *text, size_t size, int precision, int letter, long double value) {
    char pattern[16] = {'%', letter};
    if (precision >= 0)
        __format_integer(pattern, sizeof pattern, "%%.%*.*d", 0, 1, precision);
    pattern[precision < 0 ? 1 : strlen(pattern)] = letter;
    HOST(strfroml)(text, size, pattern, value);
    return text;
}

static void insert(char *at, char character, long count) {
    if (count > 0)
        memset((char *)memmove(at + count, at, strlen(at) + 1) - count, character, count);
}

/* Returns allocated text, which lacks only the spaces that fill the width. */
char *__format_long_double(const char *flags, int width, int precision, int letter, long double x) {
    size_t size = MAX_WHOLE_DIGITS + ROOM + (size_t)abs(width) + abs(precision);
    char *text = malloc(size), style = letter | 32;
    if (!text)
        return 0;
    spell(text, size, precision, letter, x);
    _Bool is_finite = !strpbrk(text, "nN");
    if (is_finite && strchr(flags, '#')) {
        if (style == 'g') { /* its zeros stay */
            int digits = precision < 0 ? 6 : precision ? precision : 1;
            int exponent = atoi(strchr(spell(text, size, digits - 1, 'e', x), 'e') + 1);
            _Bool is_plain = exponent < digits && exponent >= -4;
            spell(text, size, digits - 1 - is_plain * exponent, letter - 2 + is_plain, x);
        }
        insert(text + strcspn(text, style == 'a' ? "pP" : "eE"), '.', !strchr(text, '.'));
    }
    insert(text, strchr(flags, '+') ? '+' : ' ', *text != '-' && strpbrk(flags, "+ "));
    if (is_finite && strchr(flags, '0') && !strchr(flags, '-'))
        insert(text + strspn(text, "+- ") + 2 * (style == 'a'), '0', width - (long)strlen(text));
    return text;
}
