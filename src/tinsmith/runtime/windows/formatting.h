/* The conversions of printf (C17 7.21.6.1) and Microsoft's lengths I, I32 and I64, for text of
   type Char. */
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../text/lengths.h"
#include "system.h"

enum { FIRST_CAPACITY = 512 };

/* Text for a stream is gathered whole, so that one write keeps it apart from other threads'. */
typedef struct {
    Char *text;
    size_t count, capacity;
    _Bool grows, failed;
} Output;

typedef struct {
    _Bool is_left, pads_zeros, is_alternate, is_upper;
    char sign, letter;
    long long width, precision;
} Conversion;

static void put(Output *out, Char character) {
    if (out->count == out->capacity && out->grows) {
        Char *old = out->capacity == FIRST_CAPACITY ? 0 : out->text;
        Char *larger = realloc(old, 2 * out->capacity * sizeof(Char));
        if (larger) {
            out->text = old ? larger : memcpy(larger, out->text, out->count * sizeof(Char));
            out->capacity *= 2;
        }
        out->failed |= !larger;
    }
    if (out->count < out->capacity)
        out->text[out->count] = character;
    out->count++;
}

static void repeat(Output *out, Char character, long long count) {
    while (count-- > 0)
        put(out, character);
}

/* Puts all that comes before a body of this length, and returns how many spaces follow it. */
static long long begin(Output *out, Conversion *c, const char *prefix, long long length) {
    long long room = c->width - length - (c->sign != 0) - strlen(prefix);
    repeat(out, ' ', c->is_left || c->pads_zeros ? 0 : room);
    repeat(out, c->sign, c->sign != 0);
    while (*prefix)
        put(out, *prefix++);
    repeat(out, '0', !c->is_left && c->pads_zeros ? room : 0);
    return c->is_left ? room : 0;
}

/* Writes digits backward from `end`, and returns the first. */
static char *spell(char *end, uint64 value, unsigned base, int least, _Bool is_upper) {
    for (; value || least > 0; value /= base, least--)
        *--end = (is_upper ? "0123456789ABCDEF" : "0123456789abcdef")[value % base];
    return end;
}

static void put_integer(Output *out, Conversion *c, uint64 value) {
    unsigned base = c->letter == 'x' ? 16 : c->letter == 'o' ? 8 : c->letter == 'b' ? 2 : 10;
    char buffer[64], *end = buffer + sizeof buffer;
    char *digit = spell(end, value, base, 0, c->is_upper);
    long long zeros = (c->precision < 0 ? 1 : c->precision) - (end - digit);
    if (zeros < 1)
        zeros = c->is_alternate && base == 8;
    char prefix[] = {'0', c->is_upper ? c->letter - 32 : c->letter, 0};
    _Bool has_prefix = c->is_alternate && value && (base == 16 || base == 2);
    c->pads_zeros &= c->precision < 0;
    long long after = begin(out, c, has_prefix ? prefix : "", zeros + (end - digit));
    repeat(out, '0', zeros);
    while (digit < end)
        put(out, *digit++);
    repeat(out, ' ', after);
}

/* A number as 0.DIGITS times ten to the power `point`. The least long double has 11,495 digits. */
enum { LIMB = 1000000000, MAX_LIMBS = 1290 };
typedef struct {
    char *digits;
    int count, point;
    char storage[9 * MAX_LIMBS];
} Decimal;

/* Finds every digit of mantissa * 2**exponent. To halve is to multiply by 5 and move the point. */
static void expand(Decimal *d, uint64 mantissa, int exponent) {
    unsigned limbs[MAX_LIMBS];
    int count = 0;
    for (; mantissa && !(mantissa & 1); mantissa >>= 1)
        exponent++;
    for (; mantissa; mantissa /= LIMB)
        limbs[count++] = mantissa % LIMB;
    for (int left = count ? abs(exponent) : 0; left;) {
        uint64 factor = 1, carry = 0;
        for (; left && factor < 1 << 29; left--)
            factor *= exponent < 0 ? 5 : 2;
        for (int index = 0; index < count || carry; index++, carry /= LIMB) {
            if (index == count)
                limbs[count++] = 0;
            carry += limbs[index] * factor;
            limbs[index] = carry % LIMB;
        }
    }
    char *end = d->digits = d->storage + sizeof d->storage;
    for (int index = 0; index < count; index++)
        d->digits = spell(d->digits, limbs[index], 10, index < count - 1 ? 9 : 0, 0);
    d->count = end - d->digits;
    d->point = count ? d->count + (exponent < 0 ? exponent : 0) : 1;
}

/* Rounds to `kept` digits, with ties to even, and drops the zeros at the end. */
static void shorten(Decimal *d, long long kept) {
    while (d->count && d->digits[d->count - 1] == '0')
        d->count--;
    if (kept >= d->count)
        return;
    _Bool is_odd = kept > 0 && d->digits[kept - 1] & 1;
    _Bool goes_up = kept >= 0 && d->digits[kept] + (is_odd || d->count > kept + 1) > '5';
    d->count = kept < 0 ? 0 : kept;
    while (d->count && d->digits[d->count - 1] == (goes_up ? '9' : '0'))
        d->count--;
    if (goes_up && d->count) {
        d->digits[d->count - 1]++;
    } else if (goes_up) {
        d->digits[d->count++] = '1';
        d->point++;
    }
}

/* Finds the hexadecimal digits, the first of which is 1, and returns the power of two. */
static int expand_bits(Decimal *d, Conversion *c, uint64 mantissa, int exponent) {
    int shift = mantissa ? __builtin_clzll(mantissa) : 0;
    uint128 bits = (uint128)mantissa << (shift + 1);
    if (c->precision >= 0 && c->precision < 16) {
        uint128 unit = (uint128)1 << (64 - 4 * c->precision);
        bits = (bits + unit / 2 - !(bits & unit)) & -unit;
    }
    d->digits = d->storage;
    d->digits[0] = '0' + (int)(bits >> 64);
    spell(d->digits + 17, bits, 16, 16, c->is_upper);
    d->count = 17, d->point = 1;
    shorten(d, 17);
    if (c->precision < 0)
        c->precision = d->count ? d->count - 1 : 0;
    return mantissa ? exponent + 63 - shift : 0;
}

/* Rounds for %f, %e or %g, and leaves in `c` the style and precision that show the result. */
static void choose_digits(Decimal *d, Conversion *c) {
    c->precision = c->precision < 0 ? 6 : c->precision;
    if (c->letter != 'g') {
        shorten(d, c->precision + (c->letter == 'f' ? d->point : 1));
        return;
    }
    long long significant = c->precision ? c->precision : 1;
    shorten(d, significant);
    c->letter = d->point > significant || d->point < -3 ? 'e' : 'f';
    c->precision = (c->is_alternate ? significant : d->count) - (c->letter == 'f' ? d->point : 1);
    c->precision = c->precision < 0 ? 0 : c->precision;
}

static void put_floating(Output *out, Conversion *c, Extended number) {
    c->sign = number.is_negative ? '-' : c->sign;
    if (number.exponent == EXTENDED_SPECIAL) {
        const char *name = "infINFnanNAN" + 6 * (number.mantissa << 1 != 0) + 3 * c->is_upper;
        c->pads_zeros = 0;
        long long after = begin(out, c, "", 3);
        for (int index = 0; index < 3; index++)
            put(out, name[index]);
        repeat(out, ' ', after);
        return;
    }
    Decimal d;
    int exponent = number.exponent + !number.exponent - EXTENDED_BIAS - 63;
    _Bool is_hex = c->letter == 'a';
    if (is_hex) {
        exponent = expand_bits(&d, c, number.mantissa, exponent);
    } else {
        expand(&d, number.mantissa, exponent);
        choose_digits(&d, c);
        exponent = d.point - 1;
    }
    char buffer[8], *end = buffer + sizeof buffer, *suffix = end;
    if (c->letter != 'f') {
        suffix = spell(end, abs(exponent), 10, is_hex ? 1 : 2, 0);
        *--suffix = exponent < 0 ? '-' : '+';
        *--suffix = "eEpP"[2 * is_hex + c->is_upper];
        d.point = 1;
    }
    _Bool has_point = c->precision || c->is_alternate;
    long long first = d.point > 0 ? 0 : d.point - 1, last = d.point + c->precision;
    const char *prefix = !is_hex ? "" : c->is_upper ? "0X" : "0x";
    long long after = begin(out, c, prefix, last - first + has_point + (end - suffix));
    for (long long index = first; index < last; index++) {
        put(out, index >= 0 && index < d.count ? d.digits[index] : '0');
        if (index == d.point - 1 && has_point)
            put(out, *localeconv()->decimal_point);
    }
    while (suffix < end)
        put(out, *suffix++);
    repeat(out, ' ', after);
}

/* Puts at most `limit` Chars of a string, which is converted if it has the other width. */
static void put_characters(Output *out, const char *text, _Bool is_wide, uint64 limit) {
    while (limit && (is_wide ? *(const wchar_t *)text : *text)) {
        Char units[MB_LEN_MAX];
        int count = 1, size = is_wide ? sizeof(wchar_t) : 1;
        if (size == sizeof(Char))
            *units = *(const Char *)text;
        else if (is_wide)
            count = wctomb((char *)units, *(const wchar_t *)text);
        else
            size = mbtowc((wchar_t *)units, text, MB_CUR_MAX);
        if (count < 0 || size < 0)
            out->failed = 1, errno = EILSEQ;
        if (out->failed || count > limit)
            return;
        for (int index = 0; index < count; index++)
            put(out, units[index]);
        text += size, limit -= count;
    }
}

static void put_string(Output *out, Conversion *c, const void *text, _Bool is_wide) {
    Output measure = {0};
    if (c->width)
        put_characters(&measure, text, is_wide, c->precision);
    _Bool is_null_character = c->letter == 'c' && !*(const wchar_t *)text;
    c->sign = c->pads_zeros = 0;
    long long after = begin(out, c, "", measure.count + is_null_character);
    put_characters(out, text, is_wide, c->precision);
    repeat(out, 0, is_null_character);
    repeat(out, ' ', after);
}

/* Reads what lies between the `%` and the length. */
static const Char *read_options(const Char *at, Conversion *c, va_list *arguments) {
    for (;; at++) {
        if (*at == '-')
            c->is_left = 1;
        else if (*at == '0')
            c->pads_zeros = 1;
        else if (*at == '#')
            c->is_alternate = 1;
        else if (*at == '+' || *at == ' ')
            c->sign = c->sign == '+' ? '+' : *at;
        else if (*at != '\'')
            break;
    }
    c->width = *at == '*' ? at++, va_arg(*arguments, int) : read_number(&at);
    if (c->width < 0)
        c->is_left = 1, c->width = -c->width;
    c->precision = -1;
    if (*at == '.')
        c->precision = *++at == '*' ? at++, va_arg(*arguments, int) : read_number(&at);
    return at;
}

/* Returns 0 if the letter is not that of a conversion. */
static _Bool convert(Output *out, Conversion *c, Length length, va_list *arguments) {
    int unused = 64 - 8 * length.integer_size;
    _Bool is_wide = length.letter == 'l' || (c->is_upper && length.letter != 'h');
    switch (c->letter) {
    case 'd': case 'i': {
        long long value = (long long)(va_arg(*arguments, uint64) << unused) >> unused;
        c->sign = value < 0 ? '-' : c->sign;
        put_integer(out, c, value < 0 ? -(uint64)value : value);
        return 1;
    }
    case 'p':
        c->letter = 'x', c->precision = 16, unused = 0;
        /* fall through */
    case 'b': case 'o': case 'u': case 'x':
        c->sign = 0;
        put_integer(out, c, va_arg(*arguments, uint64) << unused >> unused);
        return 1;
    case 'a': case 'e': case 'f': case 'g':
        if (length.letter == 'L')
            put_floating(out, c, (Extended){va_arg(*arguments, long double)});
        else
            put_floating(out, c, (Extended){va_arg(*arguments, double)});
        return 1;
    case 'c': {
        wchar_t text[2] = {va_arg(*arguments, int) & (is_wide ? 0xffff : 0xff)};
        c->precision = -1;
        put_string(out, c, text, is_wide);
        return 1;
    }
    case 's': {
        const void *text = va_arg(*arguments, void *);
        put_string(out, c, text ? text : "(null)", text && is_wide);
        return 1;
    }
    case 'n':
        memcpy(va_arg(*arguments, void *), &out->count, length.integer_size);
        return 1;
    }
    return 0;
}

static int format(Output *out, const Char *at, va_list arguments) {
    while (*at && !out->failed) {
        if (*at != '%' || at[1] == '%') {
            put(out, *at);
            at += 1 + (*at == '%');
            continue;
        }
        Conversion c = {0};
        const Char *end = read_options(at + 1, &c, &arguments);
        Length length = read_length(&end);
        c.is_upper = *end < 128 && strchr("ABCEFGSX", *end);
        c.letter = *end >= 128 ? 0 : c.is_upper ? *end + 32 : *end;
        if (*end && convert(out, &c, length, &arguments))
            at = end + 1;
        else
            put(out, *at++);
    }
    if (out->count > INT_MAX)
        out->failed = 1, errno = EOVERFLOW;
    return out->failed ? -1 : out->count;
}

static int format_string(Char *text, size_t size, const Char *pattern, va_list arguments) {
    Output out = {text, 0, size ? size - 1 : 0};
    int count = format(&out, pattern, arguments);
    if (size)
        text[out.count < size ? out.count : size - 1] = 0;
    return count;
}

static _Bool write_text(FILE *, const Char *, size_t);

static int format_stream(FILE *stream, const Char *pattern, va_list arguments) {
    Char first[FIRST_CAPACITY];
    Output out = {first, 0, FIRST_CAPACITY, 1};
    int count = format(&out, pattern, arguments);
    if (!write_text(stream, out.text, out.count < out.capacity ? out.count : out.capacity))
        count = -1;
    if (out.text != first)
        free(out.text);
    return count;
}
