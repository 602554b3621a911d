/* Starting other processes, and waiting for them. */
#include "streams.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t split(void) {
    HOLD(&__heap_lock);
    return SYS(clone, SIGCHLD);
}

pid_t fork(void) { return split(); }
pid_t wait(int *status) { return SYS(wait4, -1, status); }
pid_t waitpid(pid_t child, int *status, int options) { return SYS(wait4, child, status, options); }
ALSO_NAMED(vfork, fork);

static int execute(const char *path, char *const words[]) {
    return SYS(execve, path, words, environ);
}

static int find_and_execute(const char *name, char *const words[]) {
    if (!*name || strchr(name, '/'))
        return execute(name, words);
    _Bool is_denied = 0;
    for (const char *folder = getenv("PATH") ?: "/bin:/usr/bin";; folder++) {
        char path[PATH_MAX];
        int length = strcspn(folder, ":");
        if (snprintf(path, sizeof path, "%.*s%s%s", length, folder, length ? "/" : "", name)
            < PATH_MAX)
            execute(path, words);
        is_denied |= errno == EACCES;
        if (!*(folder += length))
            return is_denied ? FAIL(EACCES, -1) : -1;
    }
}

static int with_list(__typeof__(execute) start, const char *name, const char *first, va_list rest) {
    va_list counted;
    va_copy(counted, rest);
    int count = 2;
    while (va_arg(counted, char *))
        count++;
    char *words[count];
    for (int index = 0; index < count; index++)
        words[index] = index ? va_arg(rest, char *) : (char *)first;
    return start(name, words);
}

int execv(const char *path, char *const words[]) { return execute(path, words); }
int execvp(const char *name, char *const words[]) { return find_and_execute(name, words); }
int execl(const char *path, const char *first, ...)
    CALLS_WITH_ARGUMENTS(first, with_list(execute, path, first, arguments))
int execlp(const char *name, const char *first, ...)
    CALLS_WITH_ARGUMENTS(first, with_list(find_and_execute, name, first, arguments))

/* The shell gets `end`, if there is one, as its descriptor `number`. */
static pid_t start_shell(const char *command, int end, int number) {
    pid_t child = split();
    if (child)
        return child;
    if (end >= 0)
        end == number ? SYS(fcntl, end, F_SETFD, 0) : SYS(dup3, end, number);
    execute("/bin/sh", (char *[]){"sh", "-c", (char *)command, 0});
    _Exit(127);
}

static int status_of(pid_t child) {
    int status = -1;
    while (child > 0 && SYS(wait4, child, &status) < 0 && errno == EINTR)
        continue;
    return status;
}

int system(const char *command) { return command ? status_of(start_shell(command, -1, 0)) : 1; }

FILE *popen(const char *command, const char *mode) {
    int ends[2], own = *mode == 'w';
    if (!own && *mode != 'r')
        return FAIL(EINVAL, NULL);
    FILE *stream = SYS(pipe2, ends, O_CLOEXEC) ? 0 : __new_stream(ends[own], mode);
    if (!stream)
        return 0;
    stream->child = start_shell(command, ends[!own], !own);
    SYS(close, ends[!own]);
    return stream->child < 0 ? fclose(stream), NULL : stream;
}

int pclose(FILE *stream) {
    pid_t child = stream->child;
    fclose(stream);
    return status_of(child);
}
