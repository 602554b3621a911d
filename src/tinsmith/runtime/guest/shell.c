/* Commands for the shell. */
#include "streams.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NO_SHELL = 127 };

static _Noreturn void become_shell(const char *command) {
    execv("/bin/sh", (char *[]){"sh", "-c", (char *)command, 0});
    _Exit(NO_SHELL);
}

static int status_of(pid_t child) {
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

/* Meanwhile Ctrl-C is for the command alone, and no handler of SIGCHLD takes its status. */
int system(const char *command) {
    if (!command)
        return 1;
    struct sigaction ignore = {.sa_handler = SIG_IGN}, on_interrupt, on_quit;
    sigset_t children = {0}, mask;
    sigaddset(&children, SIGCHLD);
    sigaction(SIGINT, &ignore, &on_interrupt);
    sigaction(SIGQUIT, &ignore, &on_quit);
    sigprocmask(SIG_BLOCK, &children, &mask);
    pid_t child = fork();
    int status = status_of(child);
    sigaction(SIGINT, &on_interrupt, 0);
    sigaction(SIGQUIT, &on_quit, 0);
    sigprocmask(SIG_SETMASK, &mask, 0);
    if (!child)
        become_shell(command);
    return status;
}

FILE *popen(const char *command, const char *mode) {
    if (*mode != 'r' && *mode != 'w')
        return FAIL(EINVAL, NULL);
    /* A pipe's ends are in the order of standard input and output. */
    int ends[2], theirs = *mode == 'r' ? STDOUT_FILENO : STDIN_FILENO;
    FILE *stream = SYS(pipe2, ends, O_CLOEXEC) ? 0 : __new_stream(ends[!theirs], mode);
    if (!stream)
        return 0;
    stream->child = fork();
    if (!stream->child) {
        if (ends[theirs] == theirs)
            SYS(fcntl, theirs, F_SETFD, 0);
        else
            SYS(dup3, ends[theirs], theirs);
        become_shell(command);
    }
    SYS(close, ends[theirs]);
    if (stream->child > 0)
        return stream;
    fclose(stream);
    return 0;
}

int pclose(FILE *stream) {
    pid_t child = stream->child;
    fclose(stream);
    return status_of(child);
}
