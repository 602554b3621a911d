/* The lives of POSIX threads, and their keys. */
#include "waiting.h"

#include <setjmp.h>
#include <stdlib.h>

enum { KEY_COUNT = 128, DESTRUCTOR_ROUNDS = 4, DEFAULT_STACK = 8 << 20 };
/* It shares all that it can, has its own thread pointer, and the kernel sets and clears its id. */
enum { CLONE_AS_THREAD = 0x3d0f00 };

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

/* clone, after which the new thread calls `__run_thread` with the word on top of its stack. */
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
    for (Thread **link = &detached, *thread; (thread = *link);)
        if (LOAD(&thread->id))
            link = &thread->next_detached;
        else
            *link = thread->next_detached, forget(thread);
}

int pthread_create(pthread_t *result, const pthread_attr_t *given, void *(*routine)(void *),
                   void *argument) {
    Attributes attributes = given ? *(Attributes *)given : (Attributes){DEFAULT_STACK};
    size_t size =
        (attributes.stack_size + __thread_locals_size() + sizeof(Thread) + 2 * PAGE) & -PAGE;
    __has_threads = 1;
    forget_the_detached();
    char *mapping;
    if (ERROR_OF((long)(mapping = (char *)SYS(mmap, 0, size, 3, 0x22, -1))))
        return EAGAIN;
    SYS(mprotect, mapping, PAGE, 0);
    Thread *thread = (Thread *)(mapping + size) - 1;
    *thread = (Thread){0, routine, argument, 0, mapping, size};
    char *pointer = __copy_thread_locals((char *)thread);
    Thread **stack = (Thread **)pointer - 2;
    *stack = thread, *result = (pthread_t)thread;
    ADD(&running, 1);
    if (__start_thread(CLONE_AS_THREAD, stack, &thread->id, pointer, &thread->id) < 0)
        return ADD(&running, -1), forget(thread), EAGAIN;
    return attributes.is_detached ? pthread_detach((pthread_t)thread) : 0;
}

static void destroy_values(void) {
    for (int round = 0; round < DESTRUCTOR_ROUNDS; round++)
        for (int key = 0; key < KEY_COUNT; key++) {
            void *value = keys[key].destroy ? pthread_getspecific(key) : 0;
            if (value)
                self->slots[key].value = 0, keys[key].destroy(value);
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

void pthread_exit(void *result) { self->result = result, unwind(); }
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
    return ERROR_OF(
        SYS(tkill, (Thread *)handle == &first ? SYS(getpid) : ((Thread *)handle)->id, number));
}

#define OWN(attributes) ((Attributes *)(attributes))
int pthread_attr_init(pthread_attr_t *a) { return *OWN(a) = (Attributes){DEFAULT_STACK}, 0; }
int pthread_attr_destroy(pthread_attr_t *a) { return 0; }

int pthread_attr_setdetachstate(pthread_attr_t *a, int state) {
    return OWN(a)->is_detached = state, 0;
}

int pthread_attr_getdetachstate(const pthread_attr_t *a, int *state) {
    return *state = OWN(a)->is_detached, 0;
}

int pthread_attr_getstacksize(const pthread_attr_t *a, size_t *size) {
    return *size = OWN(a)->stack_size, 0;
}

int pthread_attr_setstacksize(pthread_attr_t *a, size_t size) {
    return size < PTHREAD_STACK_MIN ? EINVAL : (OWN(a)->stack_size = size, 0);
}

int pthread_key_create(pthread_key_t *result, void (*destroy)(void *)) {
    HOLD(&__heap_lock);
    for (int key = 0; key < KEY_COUNT; key++)
        if (!(keys[key].generation & 1))
            return keys[key].generation++, keys[key].destroy = destroy, *result = key, 0;
    return EAGAIN;
}

static _Bool is_key(pthread_key_t key) { return key < KEY_COUNT && keys[key].generation & 1; }

int pthread_key_delete(pthread_key_t key) {
    return is_key(key) ? keys[key].generation++, 0 : EINVAL;
}

void *pthread_getspecific(pthread_key_t key) {
    _Bool is_set = is_key(key) && self->slots[key].generation == keys[key].generation;
    return is_set ? (void *)self->slots[key].value : 0;
}

int pthread_setspecific(pthread_key_t key, const void *value) {
    if (!is_key(key))
        return EINVAL;
    self->slots[key].value = value, self->slots[key].generation = keys[key].generation;
    return 0;
}
