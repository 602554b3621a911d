/* Messages about errors. */
#include "streams.h"

#include <err.h>
#include <stdlib.h>

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
    fprintf(stderr, "%s: %s:%u: %s: Assertion `%s' failed.\n", program_invocation_short_name, file,
            line, function, condition);
    abort();
}

void perror(const char *text) {
    if (text && *text)
        fprintf(stderr, "%s: %m\n", text);
    else
        fprintf(stderr, "%m\n");
}

static void say(const char *pattern, va_list arguments, _Bool has_cause) {
    HOLD(&stderr->lock);
    int number = errno;
    fprintf(stderr, "%s: ", program_invocation_short_name);
    if (pattern)
        vfprintf(stderr, pattern, arguments);
    errno = number;
    fprintf(stderr, !has_cause ? "\n" : pattern ? ": %m\n" : "%m\n");
}

void warn(const char *pattern, ...) CALLS_WITH_ARGUMENTS(pattern, say(pattern, arguments, 1))
void warnx(const char *pattern, ...) CALLS_WITH_ARGUMENTS(pattern, say(pattern, arguments, 0))
void err(int status, const char *pattern, ...)
    CALLS_WITH_ARGUMENTS(pattern, (say(pattern, arguments, 1), exit(status)))
void errx(int status, const char *pattern, ...)
    CALLS_WITH_ARGUMENTS(pattern, (say(pattern, arguments, 0), exit(status)))
