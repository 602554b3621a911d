/* Writes JSON into a buffer and parses it by recursive descent. */
#include "bench.h"
#include <stdbool.h>

struct writer { char *bytes; size_t used, capacity; };
struct parser { const char *at, *end; int lines; long objects; double sum; uint32_t strings; };

static void put(struct writer *w, char c) {
    if (w->used == w->capacity && !(w->bytes = realloc(w->bytes, w->capacity += w->used + 64)))
        abort();
    w->bytes[w->used++] = c;
}

static void put_text(struct writer *w, const char *text) {
    while (*text)
        put(w, *text++);
}

static void put_number(struct writer *w, unsigned n) {
    char digits[10];
    int count = 0;
    do
        digits[count++] = (char)('0' + n % 10);
    while (n /= 10);
    while (count)
        put(w, digits[--count]);
}

static void put_value(struct writer *w, int depth) {
    static const char *const words[] = {
        "\"name\"", "\"identifier\"", "\"two\\nlines\"", "\"a \\\"quoted\\\" phrase of some length\"",
        "true", "false", "null",
    };
    unsigned kind = depth > 3 ? 4 + random_below(2) : random_below(depth ? 6 : 4);
    if (kind < 2) {
        put_text(w, words[random_below(7)]);
    } else if (kind < 4) {
        put_text(w, kind == 2 ? "-" : "");
        put_number(w, random_below(1000000));
        put(w, '.');
        put_number(w, random_below(1000));
    } else {
        put(w, kind == 4 ? '[' : '{');
        for (int left = 2 + random_below(6); left--;) {
            if (kind == 5) {
                put_text(w, words[random_below(4)]);
                put_text(w, ": ");
            }
            put_value(w, depth - 1);
            put_text(w, left ? ",\n    " : "\n");
        }
        put(w, kind == 4 ? ']' : '}');
    }
}

static int peek(const struct parser *p) { return p->at < p->end ? (unsigned char)*p->at : -1; }
static bool is_digit(int c) { return c >= '0' && c <= '9'; }

static void skip_space(struct parser *p) {
    for (int c; (c = peek(p)) == ' ' || c == '\n' || c == '\t' || c == '\r'; p->at++)
        p->lines += c == '\n';
}

static bool accept(struct parser *p, const char *word) {
    skip_space(p);
    const char *at = p->at;
    for (; *word; word++, at++)
        if (at == p->end || *at != *word)
            return false;
    p->at = at;
    return true;
}

static bool parse_string(struct parser *p) {
    if (!accept(p, "\""))
        return false;
    for (int c; (c = peek(p)) != '"'; p->at++) {
        if (c < ' ')
            return false;
        if (c == '\\') {
            p->at++;
            switch (c = peek(p)) {
            case 'n': c = '\n'; break;
            case 't': c = '\t'; break;
            case '"': case '\\': case '/': break;
            default: return false;
            }
        }
        p->strings = p->strings * 33 + c;
    }
    p->at++;
    return true;
}

static bool parse_number(struct parser *p) {
    double value = 0, unit = accept(p, "-") ? -1 : 1;
    if (!is_digit(peek(p)))
        return false;
    while (is_digit(peek(p)))
        value = value * 10 + (*p->at++ - '0');
    if (peek(p) == '.')
        for (p->at++; is_digit(peek(p)); unit *= 0.1)
            value = value * 10 + (*p->at++ - '0');
    p->sum += value * unit;
    return true;
}

static bool parse_value(struct parser *p) {
    skip_space(p);
    switch (peek(p)) {
    case '"': return parse_string(p);
    case 't': return accept(p, "true");
    case 'f': return accept(p, "false");
    case 'n': return accept(p, "null");
    case '[':
        p->at++;
        do
            if (!parse_value(p))
                return false;
        while (accept(p, ","));
        return accept(p, "]");
    case '{':
        p->at++;
        p->objects++;
        do
            if (!parse_string(p) || !accept(p, ":") || !parse_value(p))
                return false;
        while (accept(p, ","));
        return accept(p, "}");
    default: return parse_number(p);
    }
}

int main(int argc, char **argv) {
    int documents = choose_size(argc, 900, 2);
    struct writer w = {0};
    while (documents--) {
        w.used = 0;
        put_value(&w, 6);
        struct parser p = {.end = w.bytes + w.used};
        for (int pass = 0; pass < 3; pass++) {
            p.at = w.bytes;
            if (!parse_value(&p))
                return 1;
        }
        record(p.lines + p.objects + p.strings);
        record_double(p.sum);
    }
    return report();
}
