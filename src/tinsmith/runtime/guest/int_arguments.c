/* The system calls in which the emulator reads the whole register of an int. An AArch64 caller may
   leave anything in its upper half. */
#include "guest.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/uio.h>

ssize_t readv(int file, const struct iovec *parts, int count) {
    return SYS(readv, file, parts, count);
}

ssize_t writev(int file, const struct iovec *parts, int count) {
    return SYS(writev, file, parts, count);
}

void *mmap(void *start, size_t size, int protection, int flags, int file, off_t offset) {
    return (void *)SYS(mmap, start, size, protection, flags, file, offset);
}

void *mremap(void *old, size_t old_size, size_t size, int flags, ...) CALLS_WITH_ARGUMENTS(flags,
    (void *)SYS(mremap, old, old_size, size, flags, __builtin_va_arg(arguments, void *)))

int mprotect(void *start, size_t size, int access) { return SYS(mprotect, start, size, access); }
int madvise(void *start, size_t size, int advice) { return SYS(madvise, start, size, advice); }
int setrlimit(unsigned kind, const struct rlimit *limit) { return SYS(setrlimit, kind, limit); }
