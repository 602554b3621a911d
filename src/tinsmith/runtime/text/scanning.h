/* The conversions of scanf (C17 7.21.6.2), for text of type Char. */
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "lengths.h"

#ifndef HOLD_STREAM
#define HOLD_STREAM(stream) /* keeps other threads from it until the end of the block */
#endif

enum { END = -1, UNREAD = -2, FIRST_TOKEN_CAPACITY = 64 };

typedef struct {
    FILE *stream; /* or else `text` is read */
    const Char *text;
    int next;
    uint64 count, room; /* what has been taken in all, and what this field may still take */
    char *token;        /* the text of a number, or of a field that %m allocates */
    size_t length, capacity;
} Input;

/* What stands between a `%` and its letter. */
typedef struct {
    void *result; /* or null, after a `*` */
    uint64 width;
    _Bool allocates;
    Length length;
} Field;

static int read_stream(FILE *);
static void unread_stream(int, FILE *);

static int peek(Input *in) {
    if (!in->room)
        return END;
    if (in->next == UNREAD)
        in->next = in->stream ? read_stream(in->stream) : *in->text ? *in->text++ : END;
    return in->next;
}

static void take(Input *in) {
    in->next = UNREAD;
    in->count++;
    in->room--;
}

static _Bool is_space(int c) {
    if (sizeof(Char) > 1 && c > SCHAR_MAX)
        return iswspace(c);
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static void skip_spaces(Input *in) {
    while (is_space(peek(in)))
        take(in);
}

/* The token ends with a null of either width. */
static _Bool add_to_token(Input *in, const void *bytes, size_t size) {
    if (in->length + size + sizeof(wchar_t) > in->capacity) {
        size_t capacity = 2 * in->capacity + FIRST_TOKEN_CAPACITY;
        char *larger = malloc(capacity);
        if (!larger)
            return 0;
        memcpy(larger, in->token, in->length);
        free(in->token);
        in->token = larger;
        in->capacity = capacity;
    }
    for (size_t index = 0; index < size; index++)
        in->token[in->length++] = ((const char *)bytes)[index];
    for (size_t index = 0; index < sizeof(wchar_t); index++)
        in->token[in->length + index] = 0;
    return 1;
}

static int lower_case(int c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

/* Adds the next character to the token, if it is one of these in either case. */
static _Bool accept(Input *in, const char *choices, int count) {
    int c = peek(in);
    if (c < 0 || c > SCHAR_MAX || !memchr(choices, lower_case(c), count))
        return 0;
    if (!add_to_token(in, &(char){c}, 1))
        return 0;
    take(in);
    return 1;
}

/* Accepts digits in a base up to 37, the last of which is `_`, and says whether there was one. */
static _Bool accept_digits(Input *in, int base) {
    size_t start = in->length;
    while (accept(in, "0123456789abcdefghijklmnopqrstuvwxyz_", base))
        continue;
    return in->length > start;
}

static _Bool accept_word(Input *in, const char *word) {
    while (*word && accept(in, word, 1))
        word++;
    return !*word;
}

static _Bool scan_integer(Input *in, int base, _Bool is_signed, void *result, int size) {
    accept(in, "+-", 2);
    _Bool has_digit = accept(in, "0", 1);
    if (has_digit && (base == 0 || base == 16) && accept(in, "x", 1)) {
        base = 16;
        has_digit = 0;
    } else if (base == 0) {
        base = has_digit ? 8 : 10;
    }
    if (!accept_digits(in, base) && !has_digit)
        return 0;
    uint64 value = is_signed ? strtoll(in->token, 0, base) : strtoull(in->token, 0, base);
    if (result)
        memcpy(result, &value, size);
    return 1;
}

/* Accepts the brackets that may follow `nan`. */
static _Bool accept_payload(Input *in) {
    if (!accept(in, "(", 1))
        return 1;
    accept_digits(in, 37);
    return accept(in, ")", 1);
}

static _Bool accept_floating(Input *in) {
    accept(in, "+-", 2);
    if (accept(in, "i", 1))
        return accept_word(in, "nf") && (!accept(in, "i", 1) || accept_word(in, "nity"));
    if (accept(in, "n", 1))
        return accept_word(in, "an") && accept_payload(in);
    _Bool has_digit = accept(in, "0", 1), is_hex = has_digit && accept(in, "x", 1);
    has_digit = accept_digits(in, is_hex ? 16 : 10) || (has_digit && !is_hex);
    if (accept(in, localeconv()->decimal_point, 1))
        has_digit |= accept_digits(in, is_hex ? 16 : 10);
    if (!has_digit || !accept(in, is_hex ? "p" : "e", 1))
        return has_digit;
    accept(in, "+-", 2);
    return accept_digits(in, 10);
}

static _Bool scan_floating(Input *in, void *result, char length) {
    if (!accept_floating(in))
        return 0;
    if (result && length == 'L')
        *(long double *)result = strtold(in->token, 0);
    else if (result && length == 'l')
        *(double *)result = strtod(in->token, 0);
    else if (result)
        *(float *)result = strtof(in->token, 0);
    return 1;
}

/* The set lies between `[` and `]`. */
static _Bool is_in_set(int c, const Char *set, const Char *end) {
    _Bool is_inverted = *set == '^';
    for (set += is_inverted; set < end; set++) {
        Char low = *set;
        if (set[1] == '-' && set + 2 < end && set[2] >= low)
            set += 2;
        if (c >= low && c <= *set)
            return !is_inverted;
    }
    return is_inverted;
}

/* Stores a character at either width, and returns how many bytes that took, or -1. */
static size_t store_character(void *to, int c, _Bool is_wide, mbstate_t *state) {
    if (is_wide == (sizeof(Char) > 1)) {
        *(Char *)to = c;
        return sizeof(Char);
    }
    if (!is_wide)
        return wcrtomb(to, c, state);
    size_t size = mbrtowc(to, &(char){c}, 1, state);
    return size == -1 ? -1 : size == -2 ? 0 : sizeof(wchar_t);
}

/* Does %c, %s or %[, whose letter is at `at`. */
static _Bool scan_text(Input *in, const Char *at, const Char *end, Field field) {
    _Bool is_counted = lower_case(*at) == 'c';
    _Bool is_wide = field.length.letter == 'l' || *at == 'C' || *at == 'S';
    char *to = field.result;
    uint64 start = in->count;
    mbstate_t state = {0};
    for (int c; (c = peek(in)) != END; take(in)) {
        if (*at == '[' ? !is_in_set(c, at + 1, end) : !is_counted && is_space(c))
            break;
        if (!to)
            continue;
        wchar_t unit[MB_LEN_MAX];
        size_t size = store_character(field.allocates ? (char *)unit : to, c, is_wide, &state);
        if (size == -1 || (field.allocates && !add_to_token(in, unit, size)))
            return 0;
        to += field.allocates ? 0 : size;
    }
    if (in->count == start || (is_counted && in->room))
        return 0;
    if (to && field.allocates) {
        *(char **)to = in->token;
        in->token = 0;
        in->capacity = 0;
    } else if (to && !is_counted) {
        memset(to, 0, is_wide ? sizeof(wchar_t) : 1);
    }
    return 1;
}

/* Does the conversion whose letter is at `*at`, and leaves that at its last character. */
static _Bool convert(Input *in, const Char **at, Field field) {
    const Char *letter = *at;
    void *result = field.result;
    Length length = field.length;
    _Bool is_counted = lower_case(*letter) == 'c';
    if (*letter != '[' && !is_counted)
        skip_spaces(in);
    in->room = field.width ? field.width : is_counted ? 1 : -1;
    in->length = 0;
    switch (*letter) {
    case 'd': case 'i':
        return scan_integer(in, *letter == 'd' ? 10 : 0, 1, result, length.integer_size);
    case 'u':
        return scan_integer(in, 10, 0, result, length.integer_size);
    case 'b': case 'o':
        return scan_integer(in, *letter == 'o' ? 8 : 2, 0, result, length.integer_size);
    case 'x': case 'X': case 'p':
        return scan_integer(in, 16, 0, result, *letter == 'p' ? 8 : length.integer_size);
    case 'a': case 'e': case 'f': case 'g': case 'A': case 'E': case 'F': case 'G':
        return scan_floating(in, result, length.letter);
    case '[':
        *at += 1 + (letter[1] == '^');
        if (**at == ']')
            ++*at;
        for (; **at != ']'; ++*at)
            if (!**at)
                return 0;
        /* fall through */
    case 'c': case 's': case 'C': case 'S':
        return scan_text(in, letter, *at, field);
    }
    return 0;
}

static _Bool skip(const Char **at, Char wanted) {
    _Bool is_there = **at == wanted;
    *at += is_there;
    return is_there;
}

static void *argument_at(long long position, va_list all) {
    va_list list;
    va_copy(list, all);
    while (--position > 0)
        va_arg(list, void *);
    return va_arg(list, void *);
}

static Field read_field(const Char **at, va_list all, va_list *rest) {
    Field field = {0};
    const Char *end = *at;
    long long position = read_number(&end);
    _Bool has_position = skip(&end, '$');
    if (has_position)
        *at = end;
    if (!skip(at, '*'))
        field.result = has_position ? argument_at(position, all) : va_arg(*rest, void *);
    field.width = read_number(at);
    field.allocates = skip(at, 'm');
    field.length = read_length(at);
    return field;
}

static int scan(FILE *stream, const Char *text, const Char *at, va_list arguments) {
    HOLD_STREAM(stream);
    Input in = {stream, text, UNREAD};
    va_list rest;
    va_copy(rest, arguments);
    int assigned = 0;
    _Bool has_converted = 0, is_complete;
    for (; !(is_complete = !*at); at++) {
        in.room = -1;
        if (is_space(*at)) {
            skip_spaces(&in);
        } else if (!skip(&at, '%') || *at == '%') {
            if (*at == '%')
                skip_spaces(&in);
            if (peek(&in) != *at)
                break;
            take(&in);
        } else {
            Field field = read_field(&at, arguments, &rest);
            if (*at == 'n') {
                if (field.result)
                    memcpy(field.result, &in.count, field.length.integer_size);
                continue;
            }
            if (!convert(&in, &at, field)) {
                has_converted |= in.length > 0; /* half a number is no failure of the input */
                break;
            }
            assigned += field.result != 0;
            has_converted = 1;
        }
    }
    if (stream && in.next >= 0)
        unread_stream(in.next, stream);
    free(in.token);
    return !is_complete && !has_converted && in.next == END ? EOF : assigned;
}
