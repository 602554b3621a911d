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
    if (count < 0 || !(*text = malloc(count + 1ul)))
        return discard(&out, -1);
    out.text[count] = 0;
    memcpy(*text, out.text, count + 1ul);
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

enum { MAX_WHOLE_DIGITS = 4933, ROOM = 64, DEFAULT_PRECISION = 6, LEAST_PLAIN_EXPONENT = -4 };

static void spell(char *text, size_t size, int precision, int letter, long double value) {
    char pattern[sizeof "%.2147483647f"] = {'%'};
    if (precision >= 0)
        snprintf(pattern, sizeof pattern, "%%.%d", precision);
    pattern[strlen(pattern)] = letter;
    strfroml(text, size, pattern, value);
}

/* Does %#g, which is %f or %e with all its digits. */
static void spell_with_zeros(char *text, size_t size, int precision, int letter, long double x) {
    int digits = precision < 0 ? DEFAULT_PRECISION : precision ? precision : 1;
    spell(text, size, digits - 1, letter == 'g' ? 'e' : 'E', x);
    int exponent = atoi(strpbrk(text, "eE") + 1);
    if (exponent < digits && exponent >= LEAST_PLAIN_EXPONENT)
        spell(text, size, digits - 1 - exponent, 'f', x);
}

static void insert(char *at, char character, long count) {
    if (count <= 0)
        return;
    memmove(at + count, at, strlen(at) + 1);
    memset(at, character, count);
}

/* Returns allocated text, which lacks only the spaces that fill the width. */
char *__format_long_double(const char *flags, int width, int precision, int letter, long double x) {
    size_t size = MAX_WHOLE_DIGITS + ROOM + (size_t)abs(width) + abs(precision);
    char *text = malloc(size);
    if (!text)
        return 0;
    spell(text, size, precision, letter, x);
    _Bool is_finite = !strpbrk(text, "nN"), is_hex = is_one_of(letter, "aA");
    if (is_finite && strchr(flags, '#')) {
        if (is_one_of(letter, "gG"))
            spell_with_zeros(text, size, precision, letter, x);
        if (!strchr(text, '.'))
            insert(text + strcspn(text, is_hex ? "pP" : "eE"), '.', 1);
    }
    if (*text != '-' && strpbrk(flags, "+ "))
        insert(text, strchr(flags, '+') ? '+' : ' ', 1);
    if (is_finite && strchr(flags, '0') && !strchr(flags, '-')) {
        char *digits = text + strspn(text, "+- ") + (is_hex ? strlen("0x") : 0);
        insert(digits, '0', width - (long)strlen(text));
    }
    return text;
}
