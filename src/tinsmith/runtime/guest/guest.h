/* What the files of this library share. */
#pragma once
#define _GNU_SOURCE
#include <errno.h>
#include <stddef.h>

#define ALSO_NAMED(name, defined) \
    void alias_##name(void) __asm__(#name) __attribute__((alias(#defined)))
#define PER_THREAD _Thread_local __attribute__((tls_model("local-exec")))
#define CALLS_WITH_ARGUMENTS(last, call) \
    { __builtin_va_list arguments; __builtin_va_start(arguments, last); return call; }

/* A system call, by the kernel's name. It sets errno and gives -1 if it fails. */
#define SYS(...) SYS_OF_SIX(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define SYS_OF_SIX(name, a, b, c, d, e, f, ...) ({ \
    extern long __sys_##name(long, long, long, long, long, long); \
    __sys_##name((long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f)); })
/* For the functions that return an error's number. */
#define ERROR_OF(call) \
    ({ \
        int errno_before = errno, its_errno = (call) < 0 ? errno : 0; \
        errno = errno_before; \
        its_errno; \
    })
#define FAIL(number, result) (errno = (number), (result))

/* A function of emulator/host_functions.py, where one of ours has its name. */
#define HOST(name) ({ extern __typeof__(name) __host_##name; __host_##name; })
/* The host's address of a byte, less the guest's. A guest can read the host's memory, but cannot
   give it to a system call. */
extern const long __host_offset;
/* Returns a copy that lasts, and that equal strings share. */
char *__keep_text(const char *);

enum { PAGE = 4096, KERNEL_SIGSET_SIZE = 8 };
/* Returns fresh pages, or null. */
void *__map_pages(size_t size);

extern char **environ, *program_invocation_short_name;
extern _Bool __has_threads;

/* Its owner may take it again. Threads take turns, so the others give way until it is free. */
typedef struct {
    void *owner;
    int depth;
} Lock;
_Bool __try_lock(Lock *);
Lock *__lock(Lock *);
void __unlock(Lock *);
extern Lock __heap_lock;
/* What tells a thread from the others. */
#define THIS_THREAD ((void *)&errno)

/* Holds a lock until the end of the block. */
#define HOLD(lock) Lock *held __attribute__((cleanup(release))) = __has_threads ? __lock(lock) : 0
static inline void release(Lock **held) {
    if (*held)
        __unlock(*held);
}

/* Returns the thread pointer for a fresh copy of the thread-locals, which ends before `end`. */
char *__copy_thread_locals(char *end);
size_t __thread_locals_size(void);
extern void (*__flush_streams)(void);
