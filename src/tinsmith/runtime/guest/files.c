/* The functions on files that are more than the system call of the same name. */
#include "streams.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <unistd.h>

#define HERE AT_FDCWD
#define RANDOM_PART "XXXXXX"
enum { RANDOM_SIZE = sizeof RANDOM_PART - 1, MAX_ENTROPY = 256 };

int open(const char *path, int flags, ...) CALLS_WITH_ARGUMENTS(flags,
    SYS(openat, HERE, path, flags, __builtin_va_arg(arguments, int)))

int creat(const char *path, mode_t mode) {
    return SYS(openat, HERE, path, O_CREAT | O_WRONLY | O_TRUNC, mode);
}

int access(const char *path, int mode) { return SYS(faccessat, HERE, path, mode); }
int stat(const char *path, struct stat *status) { return SYS(newfstatat, HERE, path, status); }

int lstat(const char *path, struct stat *status) {
    return SYS(newfstatat, HERE, path, status, AT_SYMLINK_NOFOLLOW);
}

int chmod(const char *path, mode_t mode) { return SYS(fchmodat, HERE, path, mode); }

int chown(const char *path, uid_t user, gid_t group) {
    return SYS(fchownat, HERE, path, user, group);
}

int mkdir(const char *path, mode_t mode) { return SYS(mkdirat, HERE, path, mode); }
int mkfifo(const char *path, mode_t mode) { return SYS(mknodat, HERE, path, mode | S_IFIFO); }
int link(const char *old, const char *new) { return SYS(linkat, HERE, old, HERE, new); }
int symlink(const char *target, const char *path) { return SYS(symlinkat, target, HERE, path); }
int rename(const char *old, const char *new) { return SYS(renameat2, HERE, old, HERE, new); }
int unlink(const char *path) { return SYS(unlinkat, HERE, path); }
int rmdir(const char *path) { return SYS(unlinkat, HERE, path, AT_REMOVEDIR); }
int pipe(int ends[2]) { return SYS(pipe2, ends); }
int isatty(int descriptor) { return __is_terminal(descriptor); }
int getpagesize(void) { return PAGE; }

int getentropy(void *bytes, size_t size) {
    if (size > MAX_ENTROPY)
        return FAIL(EIO, -1);
    return SYS(getrandom, bytes, size) < 0 ? -1 : 0;
}

ssize_t readlink(const char *path, char *target, size_t size) {
    return SYS(readlinkat, HERE, path, target, size);
}

int remove(const char *path) {
    int result = SYS(unlinkat, HERE, path);
    return result && errno == EISDIR ? SYS(unlinkat, HERE, path, AT_REMOVEDIR) : result;
}

int dup2(int old, int new) {
    return old != new ? SYS(dup3, old, new) : SYS(fcntl, old, F_GETFD) < 0 ? -1 : new;
}

int utimes(const char *path, const struct timeval times[2]) {
    struct timespec exact[2];
    for (int index = 0; times && index < 2; index++)
        exact[index] = (struct timespec){times[index].tv_sec, times[index].tv_usec * 1000};
    return SYS(utimensat, HERE, path, times ? exact : 0);
}

int poll(struct pollfd *files, nfds_t count, int milliseconds) {
    struct timespec limit = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    return SYS(ppoll, files, count, milliseconds < 0 ? 0 : &limit);
}

int select(int count, fd_set *reading, fd_set *writing, fd_set *failing, struct timeval *limit) {
    struct timespec left = {0};
    if (limit)
        left = (struct timespec){limit->tv_sec + limit->tv_usec / 1000000,
                                 limit->tv_usec % 1000000 * 1000};
    int ready = SYS(pselect6, count, reading, writing, failing, limit ? &left : 0);
    if (limit)
        *limit = (struct timeval){left.tv_sec, left.tv_nsec / 1000};
    return ready;
}

static char *deliver(const char *path, char *to, size_t size) {
    to = to ? to : malloc(size ? size : strlen(path) + 1);
    return to ? strcpy(to, path) : 0;
}

char *getcwd(char *to, size_t size) {
    char path[PATH_MAX];
    if (to && !size)
        return FAIL(EINVAL, NULL);
    if (SYS(getcwd, path, size && size < PATH_MAX ? size : PATH_MAX) < 0)
        return 0;
    return deliver(path, to, size);
}

char *realpath(const char *given, char *to) {
    char link[32], path[PATH_MAX] = "";
    int descriptor = SYS(openat, HERE, given, O_PATH | O_CLOEXEC);
    if (descriptor < 0)
        return 0;
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    long length = SYS(readlinkat, HERE, link, path, PATH_MAX - 1);
    SYS(close, descriptor);
    return length < 0 ? 0 : deliver(path, to, 0);
}

/* Gives the end of a pattern new letters, until `make` finds the name free. */
static int make_unique(char *pattern, int make(const char *)) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    size_t length = strlen(pattern);
    if (length < RANDOM_SIZE || strcmp(pattern + length - RANDOM_SIZE, RANDOM_PART))
        return FAIL(EINVAL, -1);
    for (char *end = pattern + length - RANDOM_SIZE;;) {
        SYS(getrandom, end, RANDOM_SIZE);
        for (int index = 0; index < RANDOM_SIZE; index++)
            end[index] = letters[(unsigned char)end[index] % (sizeof letters - 1)];
        int result = make(pattern);
        if (result >= 0 || errno != EEXIST)
            return result;
    }
}

static int make_file(const char *path) {
    return SYS(openat, HERE, path, O_RDWR | O_CREAT | O_EXCL, 0600);
}

static int make_folder(const char *path) { return SYS(mkdirat, HERE, path, 0700); }

static int make_nothing(const char *path) {
    return ERROR_OF(SYS(faccessat, HERE, path)) ? 0 : FAIL(EEXIST, -1);
}

int mkstemp(char *pattern) { return make_unique(pattern, make_file); }
char *mkdtemp(char *pattern) { return make_unique(pattern, make_folder) ? 0 : pattern; }

char *tmpnam(char *path) {
    static char own[L_tmpnam];
    path = strcpy(path ? path : own, P_tmpdir "/file" RANDOM_PART);
    return make_unique(path, make_nothing) ? 0 : path;
}

FILE *tmpfile(void) {
    char path[] = P_tmpdir "/file" RANDOM_PART;
    int descriptor = make_unique(path, make_file);
    if (descriptor < 0)
        return 0;
    unlink(path);
    return __new_stream(descriptor, "w+");
}
