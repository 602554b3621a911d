/* A program's start and end, and its thread-locals. */
#include "guest.h"

#include <stdlib.h>
#include <string.h>

typedef void Initializer(int, char **, char **);
typedef struct {
    unsigned type, flags;
    size_t offset, address, physical_address, file_size, size, align;
} Segment;
typedef struct {
    void **place;
    long kind;
    void *(*resolver)(long, void *);
} Resolution;
typedef struct Handler {
    void (*function)(void *);
    void *argument;
    struct Handler *next;
} Handler;

enum { AT_PHDR = 3, AT_PHNUM = 5, AT_HWCAP = 16, AT_RANDOM = 25, PT_TLS = 7 };
enum { PROT_READ = 1, PROT_WRITE = 2, MAP_PRIVATE = 2, MAP_ANONYMOUS = 0x20 };
enum { SIGABRT = 6, SIG_UNBLOCK = 1, STDERR_FILENO = 2 };
enum { THREAD_ALIGN = 16, TLS_DTV_OFFSET = 0x800 };

extern Initializer *__preinit_array_start[], *__preinit_array_end[];
extern void (*__fini_array_start[])(void), (*__fini_array_end[])(void);
extern Resolution __rela_iplt_start[], __rela_iplt_end[];

char **environ;
char *program_invocation_name;
char *program_invocation_short_name;
long __stack_chk_guard;
_Bool __has_threads;
Lock __heap_lock;
void (*__flush_streams)(void);

static unsigned long *auxiliary;
static Segment thread_template = {.align = 1};
static Handler *exit_handlers, *quick_exit_handlers;
static PER_THREAD int error_number;

int *__errno_location(void) { return &error_number; }

unsigned long getauxval(unsigned long type) {
    for (unsigned long *entry = auxiliary; *entry; entry += 2)
        if (*entry == type)
            return entry[1];
    return FAIL(ENOENT, 0);
}

void *__map_pages(size_t size) {
    long address = SYS(mmap, 0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1);
    return address == -1 ? 0 : (void *)address;
}

size_t __thread_locals_size(void) {
    return thread_template.size + 2 * (thread_template.align + THREAD_ALIGN);
}

char *__copy_thread_locals(char *end) {
    size_t align = thread_template.align < THREAD_ALIGN ? THREAD_ALIGN : thread_template.align;
    char *block = (char *)((size_t)(end - thread_template.size) & -align);
    for (size_t at = 0; at < thread_template.size; at++)
        block[at] = at < thread_template.file_size ? ((char *)thread_template.address)[at] : 0;
#ifdef __aarch64__
    return block - align; /* two words of the system's come first */
#else
    return block;
#endif
}

#ifdef __riscv
/* Its linker leaves these calls in. */
void *__tls_get_addr(size_t *index) {
    return (char *)__builtin_thread_pointer() + index[1] + TLS_DTV_OFFSET;
}
#endif

static void start_first_thread(void) {
    Segment *segments = (Segment *)getauxval(AT_PHDR);
    for (int index = getauxval(AT_PHNUM); index--;)
        if (segments[index].type == PT_TLS)
            thread_template = segments[index];
    size_t size = __thread_locals_size();
    char *pointer = __copy_thread_locals((char *)__map_pages(size) + size);
#ifdef __aarch64__
    __asm__ volatile("msr tpidr_el0, %0" : : "r"(pointer) : "memory");
#else
    __asm__ volatile("mv tp, %0" : : "r"(pointer) : "memory");
#endif
}

int __libc_start_main(int (*main)(int, char **, char **), int count, char **words,
                      Initializer *run) {
    char **end = environ = words + count + 1;
    while (*end)
        end++;
    auxiliary = (unsigned long *)(end + 1);
    start_first_thread();
    __stack_chk_guard = *(long *)getauxval(AT_RANDOM) << 8; /* a null byte stops a string */
    program_invocation_short_name = program_invocation_name = *words;
    for (char *at = *words; *at; at++)
        if (*at == '/')
            program_invocation_short_name = at + 1;
    for (Resolution *each = __rela_iplt_start; each < __rela_iplt_end; each++)
        *each->place = each->resolver(getauxval(AT_HWCAP), 0);
    for (Initializer **each = __preinit_array_start; each < __preinit_array_end; each++)
        (*each)(count, words, environ);
    run(count, words, environ);
    exit(main(count, words, environ));
}

void _Exit(int status) {
    SYS(exit_group, status);
    __builtin_trap();
}

ALSO_NAMED(_exit, _Exit);

static int add_handler(Handler **list, void (*function)(void *), void *argument) {
    Handler *handler = malloc(sizeof *handler);
    if (!handler)
        return -1;
    HOLD(&__heap_lock);
    *handler = (Handler){function, argument, *list};
    *list = handler;
    return 0;
}

int __cxa_atexit(void (*function)(void *), void *argument, void *module) {
    return add_handler(&exit_handlers, function, argument);
}

int __cxa_at_quick_exit(void (*function)(void *), void *module) {
    return add_handler(&quick_exit_handlers, function, 0);
}

/* A handler may add others. */
static void run_handlers(Handler **list) {
    for (Handler *handler; (handler = *list);) {
        *list = handler->next;
        handler->function(handler->argument);
    }
}

void exit(int status) {
    static void (**destructor)(void) = __fini_array_end;
    run_handlers(&exit_handlers);
    while (destructor > __fini_array_start)
        (*--destructor)();
    run_handlers(&exit_handlers);
    if (__flush_streams)
        __flush_streams();
    _Exit(status);
}

void quick_exit(int status) {
    run_handlers(&quick_exit_handlers);
    _Exit(status);
}

/* The second signal finds no handler. */
void abort(void) {
    long mask = 1 << (SIGABRT - 1), default_action[4] = {0};
    for (;;) {
        SYS(rt_sigprocmask, SIG_UNBLOCK, &mask, 0, sizeof mask);
        SYS(tkill, SYS(gettid), SIGABRT);
        SYS(rt_sigaction, SIGABRT, default_action, 0, sizeof mask);
    }
}

void __stack_chk_fail(void) {
    static const char message[] = "*** stack smashing detected ***: terminated\n";
    SYS(write, STDERR_FILENO, message, sizeof message - 1);
    abort();
}

_Bool __try_lock(Lock *lock) {
    if (lock->owner != THIS_THREAD && !__sync_bool_compare_and_swap(&lock->owner, 0, THIS_THREAD))
        return 0;
    lock->depth++;
    return 1;
}

Lock *__lock(Lock *lock) {
    while (!__try_lock(lock))
        SYS(sched_yield);
    return lock;
}

void __unlock(Lock *lock) {
    if (!--lock->depth)
        __atomic_store_n(&lock->owner, 0, __ATOMIC_RELEASE);
}
