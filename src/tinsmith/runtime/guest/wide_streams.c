/* Wide characters in streams, and wprintf. */
typedef __WCHAR_TYPE__ Char;
#define FORMAT(kind) __wide_format_##kind
#include "formatting.h"
#include "streams.h"

#include <wchar.h>

int fwide(FILE *stream, int mode) {
    if (!stream->orientation)
        stream->orientation = (mode > 0) - (mode < 0);
    return stream->orientation;
}

wint_t fgetwc(FILE *stream) {
    HOLD(&stream->lock);
    fwide(stream, WIDE);
    mbstate_t state = {0};
    wchar_t wide;
    for (int c; (c = fgetc(stream)) != EOF;) {
        long count = mbrtowc(&wide, &(char){c}, 1, &state);
        if (count == -1) {
            stream->has_failed = 1;
            return WEOF;
        }
        if (count >= 0)
            return wide;
    }
    return WEOF;
}

wint_t ungetwc(wint_t wide, FILE *stream) {
    char bytes[MB_LEN_MAX];
    long count = wide == WEOF ? -1 : wcrtomb(bytes, wide, &(mbstate_t){0});
    while (count > 0 && ungetc((unsigned char)bytes[count - 1], stream) != EOF)
        count--;
    return count ? WEOF : wide;
}

wchar_t *fgetws(wchar_t *line, int size, FILE *stream) {
    HOLD(&stream->lock);
    int count = 0;
    for (wint_t c = 0; c != '\n' && count + 1 < size && (c = fgetwc(stream)) != WEOF;)
        line[count++] = c;
    if (!count && size != 1)
        return 0;
    line[count] = 0;
    return line;
}

/* As in glibc, a character that the locale lacks is written as a question mark. */
static _Bool write_wide(FILE *stream, const wchar_t *text, size_t length) {
    HOLD(&stream->lock);
    if (fwide(stream, WIDE) < 0)
        return 0;
    for (; length; length--) {
        char bytes[MB_LEN_MAX] = "?";
        size_t count = wcrtomb(bytes, *text++, &(mbstate_t){0});
        count = count == -1 ? 1 : count;
        if (__write_stream(stream, bytes, count) < count)
            return 0;
    }
    return 1;
}

wint_t fputwc(wchar_t wide, FILE *stream) { return write_wide(stream, &wide, 1) ? wide : WEOF; }

int fputws(const wchar_t *text, FILE *stream) {
    return write_wide(stream, text, wcslen(text)) ?: -1;
}

wint_t getwchar(void) { return fgetwc(stdin); }
wint_t putwchar(wchar_t wide) { return fputwc(wide, stdout); }

ALSO_NAMED(getwc, fgetwc);
ALSO_NAMED(putwc, fputwc);

int vfwprintf(FILE *stream, const Char *pattern, va_list arguments) {
    Output out;
    int count = format(&out, pattern, arguments);
    return discard(&out, write_wide(stream, out.text, out.count) ? count : -1);
}

int vswprintf(Char *text, size_t size, const Char *pattern, va_list arguments) {
    int count = format_string(text, size, pattern, arguments);
    return count < size ? count : -1;
}

int vwprintf(const Char *pattern, va_list arguments) {
    return vfwprintf(stdout, pattern, arguments);
}

int wprintf(const Char *pattern, ...) WITH_ARGUMENTS(vfwprintf(stdout, pattern, arguments))
int fwprintf(FILE *stream, const Char *pattern, ...)
    WITH_ARGUMENTS(vfwprintf(stream, pattern, arguments))
int swprintf(Char *text, size_t size, const Char *pattern, ...)
    WITH_ARGUMENTS(vswprintf(text, size, pattern, arguments))
