/* The functions on strings that allocate, or that keep the host's answer. */
#include "guest.h"

#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

typedef struct Kept {
    struct Kept *next;
    char text[];
} Kept;

char *__keep_text(const char *text) {
    static Kept *first;
    HOLD(&__heap_lock);
    for (Kept *kept = first; kept; kept = kept->next)
        if (!strcmp(kept->text, text))
            return kept->text;
    Kept *kept = malloc(sizeof *kept + strlen(text) + 1);
    if (!kept)
        return "";
    kept->next = first;
    first = kept;
    return strcpy(kept->text, text);
}

static void *copy(const void *bytes, size_t size, size_t end_size) {
    char *result = malloc(size + end_size);
    if (result)
        memset(mempcpy(result, bytes, size), 0, end_size);
    return result;
}

char *strdup(const char *text) { return copy(text, strlen(text), 1); }
char *strndup(const char *text, size_t size) { return copy(text, strnlen(text, size), 1); }

wchar_t *wcsdup(const wchar_t *text) {
    return copy(text, wcslen(text) * sizeof *text, sizeof *text);
}

char *strerror_r(int number, char *buffer, size_t size) { return strerror(number); }

/* Its members are ten strings, and then bytes in which CHAR_MAX says that there is no value. */
struct lconv *localeconv(void) {
    static struct lconv result;
    result = *HOST(localeconv)();
    for (char **text = &result.decimal_point; text <= &result.negative_sign; text++)
        *text = __keep_text(*text - __host_offset);
    for (char *number = &result.int_frac_digits; number <= &result.int_n_sign_posn; number++)
        *number = *number == SCHAR_MAX ? CHAR_MAX : *number;
    return &result;
}
