/* printf, for text of type Char. It finds the arguments, and the host converts each. */
#include "guest.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "../text/lengths.h"

/* The host's snprintf or swprintf, given a width, a precision and a value. */
int FORMAT(integer)(Char *, size_t, const Char *, int, int, long);
int FORMAT(double)(Char *, size_t, const Char *, int, int, double);
int FORMAT(string)(Char *, size_t, const Char *, int, int, const void *);
char *__format_long_double(const char *flags, int width, int precision, int letter, long double);

enum { FIRST_CAPACITY = 512, MAX_FLAGS = 8, GIVEN = -1, NEXT = 0 };

typedef struct {
    Char *text;
    size_t count, capacity;
    Char first[FIRST_CAPACITY];
} Output;

/* A source is GIVEN in the pattern, the NEXT argument, or the number before a `$`. */
typedef struct {
    char flags[MAX_FLAGS + 1];
    long long width, precision;
    int width_source, precision_source, source;
    Length length;
    Char letter;
} Conversion;

typedef struct {
    const Char *pattern;
    va_list first, next;
} Arguments;

typedef union {
    long integer;
    double real;
    long double quad;
} Value;

static _Bool is_one_of(Char letter, const char *choices) {
    while (*choices && *choices != letter)
        choices++;
    return *choices;
}

static int read_source(const Char **at) {
    const Char *end = *at;
    int number = read_number(&end);
    if (number <= 0 || *end != '$')
        return NEXT;
    *at = end + 1;
    return number;
}

/* Reads a width or a precision, and returns its source. */
static int read_amount(const Char **at, long long *amount) {
    if (**at != '*') {
        *amount = read_number(at);
        return GIVEN;
    }
    ++*at;
    return read_source(at);
}

/* Reads what follows a `%`, and returns where its letter is. */
static const Char *read_conversion(const Char *at, Conversion *c) {
    *c = (Conversion){.precision = -1, .precision_source = GIVEN, .source = read_source(&at)};
    for (int count = 0; *at <= '0' && is_one_of(*at, "-0+ #'"); at++)
        if (!is_one_of(*at, c->flags))
            c->flags[count++] = *at;
    c->width_source = read_amount(&at, &c->width);
    if (*at == '.') {
        at++;
        c->precision_source = read_amount(&at, &c->precision);
    }
    c->length = read_length(&at);
    c->letter = *at;
    return at;
}

static _Bool is_floating(Conversion *c) { return is_one_of(c->letter, "fgeaFGEA"); }

/* Without a conversion, it is a width or a precision. */
static Value take_next(va_list *list, Conversion *c) {
    if (!c || !is_floating(c))
        return (Value){va_arg(*list, long)};
    if (c->length.letter == 'L')
        return (Value){.quad = va_arg(*list, long double)};
    return (Value){.real = va_arg(*list, double)};
}

static Value take(Arguments *arguments, int source, Conversion *c) {
    if (source == NEXT)
        return take_next(&arguments->next, c);
    va_list list;
    va_copy(list, arguments->first);
    for (int earlier = 1; earlier < source; earlier++) {
        Conversion user = {0};
        for (const Char *at = arguments->pattern; *at && user.source != earlier; at += *at != 0)
            at = *at == '%' ? read_conversion(at + 1, &user) : at;
        take_next(&list, user.source == earlier ? &user : 0);
    }
    return take_next(&list, c);
}

/* There is always room for a last null. */
static _Bool reserve(Output *out, size_t count) {
    if (out->count + count < out->capacity)
        return 1;
    if (out->count + count > INT_MAX)
        return FAIL(EOVERFLOW, 0);
    size_t capacity = 2 * out->capacity + count;
    Char *larger = malloc(capacity * sizeof(Char));
    if (!larger)
        return 0;
    memcpy(larger, out->text, out->count * sizeof(Char));
    if (out->text != out->first)
        free(out->text);
    out->text = larger;
    out->capacity = capacity;
    return 1;
}

static Char *append(Char *end, const char *text) {
    while (*text)
        *end++ = *text++;
    return end;
}

static const char *length_for_host(Conversion *c) {
    int size = c->length.integer_size;
    if (size == sizeof(long))
        return "l";
    if (size == sizeof(int) || is_one_of(c->letter, "scSC"))
        return "";
    return size == sizeof(short) ? "h" : "hh";
}

static int convert_in_host(Char *to, size_t room, Conversion *c, Value value) {
    Char pattern[MAX_FLAGS + sizeof "%*.*hhd"] = {'%'};
    *append(append(append(pattern + 1, c->flags), "*.*"), length_for_host(c)) = c->letter;
    if (c->letter == 's' || c->letter == 'S')
        return FORMAT(string)(to, room, pattern, c->width, c->precision, (void *)value.integer);
    if (is_floating(c))
        return FORMAT(double)(to, room, pattern, c->width, c->precision, value.real);
    return FORMAT(integer)(to, room, pattern, c->width, c->precision, value.integer);
}

static _Bool put_value(Output *out, Conversion *c, Value value) {
    for (int errno_before = errno;;) {
        size_t room = out->capacity - out->count;
        errno = 0;
        int count = convert_in_host(out->text + out->count, room, c, value);
        if (count >= 0 && count < room) {
            out->count += count;
            errno = errno_before;
            return 1;
        }
        /* swprintf fails for want of room, and does not say how much it needs. */
        _Bool wants_room = count >= 0 || (sizeof(Char) > 1 && errno != EILSEQ);
        if (!wants_room || !reserve(out, count < 0 ? room : count))
            return 0;
    }
}

static _Bool convert(Output *out, Conversion *c, Arguments *arguments) {
    if (c->width_source != GIVEN)
        c->width = (int)take(arguments, c->width_source, 0).integer;
    if (c->precision_source != GIVEN)
        c->precision = (int)take(arguments, c->precision_source, 0).integer;
    if (c->width > INT_MAX || c->precision > INT_MAX)
        return FAIL(EOVERFLOW, 0);
    if (c->letter == 'm') {
        c->letter = 's';
        return put_value(out, c, (Value){(long)strerror(errno)});
    }
    _Bool is_known = is_one_of(c->letter, "sdiuxXocpnbBCS") || is_floating(c);
    Value value = is_known ? take(arguments, c->source, c) : (Value){0};
    if (c->letter == 'n') {
        memcpy((void *)value.integer, &out->count, c->length.integer_size);
        return 1;
    }
    if (c->length.letter != 'L' || !is_floating(c))
        return put_value(out, c, value);
    char *text = __format_long_double(c->flags, c->width, c->precision, c->letter, value.quad);
    *c = (Conversion){{strchr(c->flags, '-') ? '-' : 0}, c->width, -1, .letter = 's'};
    c->length.integer_size = sizeof(int);
    _Bool is_done = text && put_value(out, c, (Value){(long)text});
    free(text);
    return is_done;
}

/* Returns the length of `out->text`, or -1. `discard` has to follow. */
static int format(Output *out, const Char *at, va_list list) {
    Arguments arguments = {at};
    va_copy(arguments.first, list);
    va_copy(arguments.next, list);
    out->text = out->first;
    out->count = 0;
    out->capacity = FIRST_CAPACITY;
    for (Conversion c; *at; at++) {
        if (*at == '%' && *++at != '%') {
            at = read_conversion(at, &c);
            if (!(*at ? convert(out, &c, &arguments) : FAIL(EINVAL, 0)))
                return -1;
        } else if (out->count + 1 < out->capacity || reserve(out, 1)) {
            out->text[out->count++] = *at;
        } else {
            return -1;
        }
    }
    return out->count;
}

static int discard(Output *out, int result) {
    if (out->text != out->first)
        free(out->text);
    return result;
}

static int format_string(Char *text, size_t size, const Char *pattern, va_list arguments) {
    Output out;
    int count = format(&out, pattern, arguments);
    if (size) {
        size = out.count < size ? out.count : size - 1;
        memcpy(text, out.text, size * sizeof(Char));
        text[size] = 0;
    }
    return discard(&out, count);
}
