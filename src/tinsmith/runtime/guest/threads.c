/* The lives of POSIX threads, and their keys. */
#include "waiting.h"

#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { KEY_COUNT = 128, DESTRUCTOR_ROUNDS = 4, DEFAULT_STACK = 8 << 20 };
/* A thread shares all that it can, has its own pointer, and the kernel sets and clears its id. */
enum {
    CLONE_SHARING_ALL = 0x50f00, /* VM, FS, FILES, SIGHAND, THREAD and SYSVSEM */
    CLONE_OWN_POINTER = 0x80000, /* SETTLS */
    CLONE_KEEPING_ID = 0x300000, /* PARENT_SETTID and CHILD_CLEARTID */
    CLONE_AS_THREAD = CLONE_SHARING_ALL | CLONE_OWN_POINTER | CLONE_KEEPING_ID,
};

/* But for the first thread's, it lies at the end of a mapping, above the stack. */
typedef struct Thread {
    int id;
    void *(*routine)(void *), *argument, *result;
    char *mapping;
    size_t size;
    __pthread_unwind_buf_t *cleanup;
    struct Thread *next_detached;
    struct {
        const void *value;
        int generation;
    } slots[KEY_COUNT];
} Thread;

typedef struct {
    size_t stack_size;
    int is_detached;
} Attributes;

static struct {
    void (*destroy)(void *);
    int generation; /* odd while the key is in use */
} keys[KEY_COUNT];
static Thread first = {-1}, *detached;
static PER_THREAD Thread *self = &first;
static int running = 1;

/* clone (220). The new thread calls `__run_thread` with the word on top of its stack. */
long __start_thread(long flags, void *stack, int *id, void *thread_pointer, int *cleared);
#ifdef __aarch64__
__asm__(".text\n __start_thread: mov x8, 220\n svc 0\n cbz x0, 1f\n ret\n"
        "1: ldr x0, [sp]\n bl __run_thread");
#else
__asm__(".text\n __start_thread: li a7, 220\n ecall\n beqz a0, 1f\n ret\n"
        "1: ld a0, (sp)\n call __run_thread");
#endif

void __run_thread(Thread *thread) {
    self = thread;
    pthread_exit(thread->routine(thread->argument));
}

static void forget(Thread *thread) {
    if (thread->mapping)
        SYS(munmap, thread->mapping, thread->size);
}

static void forget_the_detached(void) {
    HOLD(&__heap_lock);
    for (Thread **link = &detached, *thread; (thread = *link);) {
        if (LOAD(&thread->id)) {
            link = &thread->next_detached;
        } else {
            *link = thread->next_detached;
            forget(thread);
        }
    }
}

int pthread_create(pthread_t *result, const pthread_attr_t *given, void *(*routine)(void *),
                   void *argument) {
    Attributes attributes = given ? *(Attributes *)given : (Attributes){DEFAULT_STACK};
    size_t size =
        (attributes.stack_size + __thread_locals_size() + sizeof(Thread) + 2 * PAGE) & -PAGE;
    __has_threads = 1;
    forget_the_detached();
    char *mapping = __map_pages(size);
    if (!mapping)
        return EAGAIN;
    SYS(mprotect, mapping, PAGE, PROT_NONE);
    Thread *thread = (Thread *)(mapping + size) - 1;
    *thread = (Thread){.routine = routine, .argument = argument, .mapping = mapping, .size = size};
    char *pointer = __copy_thread_locals((char *)thread);
    Thread **stack = (Thread **)pointer - 2; /* which keeps it aligned */
    *stack = thread;
    *result = (pthread_t)thread;
    ADD(&running, 1);
    if (__start_thread(CLONE_AS_THREAD, stack, &thread->id, pointer, &thread->id) < 0) {
        ADD(&running, -1);
        forget(thread);
        return EAGAIN;
    }
    return attributes.is_detached ? pthread_detach((pthread_t)thread) : 0;
}

static void destroy_values(void) {
    for (int round = 0; round < DESTRUCTOR_ROUNDS; round++)
        for (int key = 0; key < KEY_COUNT; key++) {
            void *value = keys[key].destroy ? pthread_getspecific(key) : 0;
            if (value) {
                self->slots[key].value = 0;
                keys[key].destroy(value);
            }
        }
}

/* Jumps to each buffer of pthread_cleanup_push in turn. The last thread ends the program. */
static _Noreturn void unwind(void) {
    __pthread_unwind_buf_t *buffer = self->cleanup;
    if (buffer) {
        self->cleanup = *buffer->__private;
        longjmp((struct __jmp_buf_tag *)buffer, 1);
    }
    destroy_values();
    if (!ADD(&running, -1))
        exit(0);
    SYS(set_tid_address, &self->id);
    for (;;)
        SYS(exit);
}

void pthread_exit(void *result) {
    self->result = result;
    unwind();
}

void __pthread_unwind_next(__pthread_unwind_buf_t *buffer) { unwind(); }

void __pthread_unregister_cancel(__pthread_unwind_buf_t *buffer) {
    self->cleanup = *buffer->__private;
}

void __pthread_register_cancel(__pthread_unwind_buf_t *buffer) {
    *buffer->__private = self->cleanup;
    self->cleanup = buffer;
}

int pthread_join(pthread_t handle, void **result) {
    Thread *thread = (Thread *)handle;
    if (thread == self)
        return EDEADLK;
    for (int id; (id = LOAD(&thread->id));)
        wait_on(&thread->id, id);
    if (result)
        *result = thread->result;
    forget(thread);
    return 0;
}

int pthread_detach(pthread_t handle) {
    HOLD(&__heap_lock);
    ((Thread *)handle)->next_detached = detached;
    detached = (Thread *)handle;
    return 0;
}

pthread_t pthread_self(void) { return (pthread_t)self; }
int pthread_equal(pthread_t a, pthread_t b) { return a == b; }

int pthread_kill(pthread_t handle, int number) {
    Thread *thread = (Thread *)handle;
    int id = thread == self ? SYS(gettid) : thread == &first ? SYS(getpid) : LOAD(&thread->id);
    return id ? ERROR_OF(SYS(tkill, id, number)) : 0;
}

#define OWN(attributes) ((Attributes *)(attributes))

int pthread_attr_init(pthread_attr_t *attributes) {
    *OWN(attributes) = (Attributes){DEFAULT_STACK};
    return 0;
}

int pthread_attr_destroy(pthread_attr_t *attributes) { return 0; }

int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state) {
    OWN(attributes)->is_detached = state;
    return 0;
}

int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state) {
    *state = OWN(attributes)->is_detached;
    return 0;
}

int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size) {
    *size = OWN(attributes)->stack_size;
    return 0;
}

int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size) {
    if (size < PTHREAD_STACK_MIN)
        return EINVAL;
    OWN(attributes)->stack_size = size;
    return 0;
}

static _Bool is_key(pthread_key_t key) { return key < KEY_COUNT && keys[key].generation & 1; }

int pthread_key_create(pthread_key_t *result, void (*destroy)(void *)) {
    HOLD(&__heap_lock);
    for (int key = 0; key < KEY_COUNT; key++) {
        if (!is_key(key)) {
            keys[key].generation++;
            keys[key].destroy = destroy;
            *result = key;
            return 0;
        }
    }
    return EAGAIN;
}

int pthread_key_delete(pthread_key_t key) {
    if (!is_key(key))
        return EINVAL;
    keys[key].generation++;
    return 0;
}

void *pthread_getspecific(pthread_key_t key) {
    _Bool is_set = is_key(key) && self->slots[key].generation == keys[key].generation;
    return is_set ? (void *)self->slots[key].value : 0;
}

int pthread_setspecific(pthread_key_t key, const void *value) {
    if (!is_key(key))
        return EINVAL;
    self->slots[key].value = value;
    self->slots[key].generation = keys[key].generation;
    return 0;
}
