/* Reading directories. The kernel's records are those of `struct dirent`. */
#include "guest.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>

struct __dirstream {
    long descriptor, at, end;
    char records[PAGE];
};

static DIR *new_directory(int descriptor) {
    DIR *directory = descriptor < 0 ? 0 : malloc(sizeof *directory);
    if (directory)
        *directory = (DIR){descriptor};
    return directory;
}

DIR *opendir(const char *path) {
    return new_directory(SYS(openat, AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC));
}

DIR *fdopendir(int descriptor) {
    return new_directory(descriptor < 0 ? FAIL(EBADF, -1) : descriptor);
}

int dirfd(DIR *directory) { return directory->descriptor; }

struct dirent *readdir(DIR *directory) {
    if (directory->at >= directory->end) {
        directory->at = 0;
        directory->end = SYS(getdents64, directory->descriptor, directory->records, PAGE);
        if (directory->end <= 0)
            return 0;
    }
    struct dirent *entry = (struct dirent *)(directory->records + directory->at);
    directory->at += entry->d_reclen;
    return entry;
}

void rewinddir(DIR *directory) {
    directory->end = 0;
    SYS(lseek, directory->descriptor, 0, SEEK_SET);
}

int closedir(DIR *directory) {
    int descriptor = directory->descriptor;
    free(directory);
    return SYS(close, descriptor);
}
