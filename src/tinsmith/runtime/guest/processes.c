/* Starting other processes, and waiting for them. */
#include "streams.h"

#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

pid_t fork(void) {
    HOLD(&__streams_lock);
    __lock(&__heap_lock);
    pid_t child = SYS(clone, SIGCHLD);
    __unlock(&__heap_lock);
    for (FILE *stream = __streams; stream && !child; stream = stream->next)
        if (stream->lock.owner != THIS_THREAD) /* the child has no other thread */
            stream->lock = (Lock){0};
    return child;
}

ALSO_NAMED(vfork, fork);
pid_t wait(int *status) { return SYS(wait4, -1, status); }
pid_t waitpid(pid_t child, int *status, int options) { return SYS(wait4, child, status, options); }
int execv(const char *path, char *const words[]) { return SYS(execve, path, words, environ); }

/* What the kernel cannot run is a script for the shell. */
static int execute_or_interpret(const char *path, char *const words[]) {
    execv(path, words);
    if (errno != ENOEXEC)
        return -1;
    char *const *arguments = *words ? words + 1 : words;
    int count = 0;
    while (arguments[count])
        count++;
    char *command[2 + count + 1];
    command[0] = "/bin/sh";
    command[1] = (char *)path;
    memcpy(command + 2, arguments, (count + 1) * sizeof *arguments);
    return execv(*command, command);
}

int execvp(const char *name, char *const words[]) {
    if (!*name || strchr(name, '/'))
        return execute_or_interpret(name, words);
    _Bool is_denied = 0;
    for (const char *folder = getenv("PATH") ?: "/bin:/usr/bin";; folder++) {
        char path[PATH_MAX];
        int length = strcspn(folder, ":");
        const char *slash = length ? "/" : "";
        if (snprintf(path, PATH_MAX, "%.*s%s%s", length, folder, slash, name) < PATH_MAX)
            execute_or_interpret(path, words);
        is_denied |= errno == EACCES;
        folder += length;
        if (!*folder)
            return is_denied ? FAIL(EACCES, -1) : -1;
    }
}

static int with_list(__typeof__(execv) start, const char *name, const char *first, va_list rest) {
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

int execl(const char *path, const char *first, ...)
    CALLS_WITH_ARGUMENTS(first, with_list(execv, path, first, arguments))
int execlp(const char *name, const char *first, ...)
    CALLS_WITH_ARGUMENTS(first, with_list(execvp, name, first, arguments))
