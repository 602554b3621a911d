/* What POSIX threads wait on. Each of these starts as all zeros. */
#include "waiting.h"

#include <semaphore.h>

typedef const struct timespec *Limit;
#define FIRST_WORD(object) (*(int *)(object))

int pthread_mutex_destroy(pthread_mutex_t *mutex) { return FIRST_WORD(mutex) ? EBUSY : 0; }
int pthread_mutexattr_init(pthread_mutexattr_t *attributes) { return FIRST_WORD(attributes) = 0; }
int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return 0; }

int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int kind) {
    FIRST_WORD(attributes) = kind;
    return 0;
}

int pthread_condattr_setclock(pthread_condattr_t *attributes, clockid_t clock) {
    FIRST_WORD(attributes) = clock;
    return 0;
}

ALSO_NAMED(pthread_condattr_init, pthread_mutexattr_init);
ALSO_NAMED(pthread_condattr_destroy, pthread_mutexattr_destroy);
ALSO_NAMED(pthread_rwlock_destroy, pthread_mutexattr_destroy);
ALSO_NAMED(pthread_spin_destroy, pthread_mutexattr_destroy);
ALSO_NAMED(sem_destroy, pthread_mutexattr_destroy);

enum { FREE, TAKEN, CONTENDED };
typedef struct {
    int state, depth;
    void *owner;
    int kind; /* where the header's initializers put it */
} Mutex;

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
    *(Mutex *)mutex = (Mutex){.kind = attributes ? FIRST_WORD(attributes) : 0};
    return 0;
}

static int take_mutex(Mutex *mutex, _Bool waits, Limit limit) {
    if (mutex->owner == THIS_THREAD && mutex->kind == PTHREAD_MUTEX_RECURSIVE) {
        mutex->depth++;
        return 0;
    }
    if (mutex->owner == THIS_THREAD && mutex->kind == PTHREAD_MUTEX_ERRORCHECK && waits)
        return EDEADLK;
    if (!REPLACE(&mutex->state, FREE, TAKEN)) {
        if (!waits)
            return EBUSY;
        while (SWAP(&mutex->state, CONTENDED) != FREE) {
            int problem = wait_until(&mutex->state, CONTENDED, CLOCK_REALTIME, limit);
            if (problem && problem != EINTR)
                return problem;
        }
    }
    mutex->owner = THIS_THREAD;
    return 0;
}

int pthread_mutex_lock(pthread_mutex_t *mutex) { return take_mutex((Mutex *)mutex, 1, 0); }
int pthread_mutex_trylock(pthread_mutex_t *mutex) { return take_mutex((Mutex *)mutex, 0, 0); }

int pthread_mutex_timedlock(pthread_mutex_t *mutex, Limit limit) {
    return take_mutex((Mutex *)mutex, 1, limit);
}

int pthread_mutex_unlock(pthread_mutex_t *given) {
    Mutex *mutex = (Mutex *)given;
    if (mutex->owner != THIS_THREAD
        && (mutex->kind == PTHREAD_MUTEX_RECURSIVE || mutex->kind == PTHREAD_MUTEX_ERRORCHECK))
        return EPERM;
    if (mutex->depth) {
        mutex->depth--;
        return 0;
    }
    mutex->owner = 0;
    if (SWAP(&mutex->state, FREE) == CONTENDED)
        wake(&mutex->state, 1);
    return 0;
}

/* A word, and how many wait for it to change. */
typedef struct {
    int value, waiting;
    clockid_t clock; /* a condition's */
    unsigned wanted; /* this and the next are a barrier's */
    unsigned long arrivals;
} Watched;

static int watch(Watched *word, int value, clockid_t clock, Limit limit) {
    ADD(&word->waiting, 1);
    int problem = wait_until(&word->value, value, clock, limit);
    ADD(&word->waiting, -1);
    return problem;
}

static int change(Watched *word, int amount, int woken) {
    ADD(&word->value, amount);
    if (LOAD(&word->waiting))
        wake(&word->value, woken);
    return 0;
}

int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) {
    *(Watched *)condition = (Watched){.clock = attributes ? FIRST_WORD(attributes) : 0};
    return 0;
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, Limit limit) {
    Watched *word = (Watched *)condition;
    int value = LOAD(&word->value);
    ADD(&word->waiting, 1);
    int refusal = pthread_mutex_unlock(mutex);
    int problem = refusal ? refusal : wait_until(&word->value, value, word->clock, limit);
    ADD(&word->waiting, -1);
    if (!refusal)
        pthread_mutex_lock(mutex);
    return problem == EINTR ? 0 : problem;
}

/* Its memory may be freed next, so those that were woken have to leave first. */
int pthread_cond_destroy(pthread_cond_t *condition) {
    while (LOAD(&((Watched *)condition)->waiting))
        SYS(sched_yield);
    return 0;
}

ALSO_NAMED(pthread_barrier_destroy, pthread_cond_destroy);

int pthread_cond_wait(pthread_cond_t *c, pthread_mutex_t *mutex) {
    return pthread_cond_timedwait(c, mutex, 0);
}

int pthread_cond_signal(pthread_cond_t *condition) { return change((Watched *)condition, 1, 1); }

int pthread_cond_broadcast(pthread_cond_t *condition) {
    return change((Watched *)condition, 1, INT_MAX);
}

/* The value counts the readers, or is -1 for a writer. */
static int take_shared(pthread_rwlock_t *lock, int amount, _Bool waits) {
    for (Watched *word = (Watched *)lock;;) {
        int value = LOAD(&word->value);
        if (value && (value < 0 || amount < 0)) {
            if (!waits)
                return EBUSY;
            watch(word, value, CLOCK_MONOTONIC, 0);
        } else if (REPLACE(&word->value, value, value + amount)) {
            return 0;
        }
    }
}

int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) {
    *(Watched *)lock = (Watched){0};
    return 0;
}

int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return take_shared(lock, 1, 1); }
int pthread_rwlock_wrlock(pthread_rwlock_t *lock) { return take_shared(lock, -1, 1); }
int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) { return take_shared(lock, 1, 0); }
int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) { return take_shared(lock, -1, 0); }

int pthread_rwlock_unlock(pthread_rwlock_t *lock) {
    return change((Watched *)lock, FIRST_WORD(lock) < 0 ? 1 : -1, INT_MAX);
}

int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes,
                         unsigned count) {
    *(Watched *)barrier = (Watched){.wanted = count};
    return count ? 0 : EINVAL;
}

/* The value counts the rounds that are complete. */
int pthread_barrier_wait(pthread_barrier_t *barrier) {
    Watched *word = (Watched *)barrier;
    ADD(&word->waiting, 1);
    unsigned long earlier = ADD(&word->arrivals, 1) - 1;
    unsigned round = earlier / word->wanted;
    _Bool is_last = (earlier + 1) % word->wanted == 0;
    if (is_last)
        change(word, 1, INT_MAX);
    for (unsigned complete; (int)((complete = LOAD(&word->value)) - round) <= 0;)
        wait_on(&word->value, complete);
    ADD(&word->waiting, -1);
    return is_last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}

static int take_one(sem_t *semaphore, _Bool waits, Limit limit) {
    for (Watched *word = (Watched *)semaphore;;) {
        int value = LOAD(&word->value), problem = 0;
        if (value && REPLACE(&word->value, value, value - 1))
            return 0;
        if (!value && (problem = waits ? watch(word, 0, CLOCK_REALTIME, limit) : EAGAIN))
            return FAIL(problem, -1);
    }
}

int sem_init(sem_t *semaphore, int is_shared, unsigned value) {
    *(Watched *)semaphore = (Watched){value};
    return 0;
}

int sem_post(sem_t *semaphore) { return change((Watched *)semaphore, 1, 1); }
int sem_wait(sem_t *semaphore) { return take_one(semaphore, 1, 0); }
int sem_trywait(sem_t *semaphore) { return take_one(semaphore, 0, 0); }
int sem_timedwait(sem_t *semaphore, Limit limit) { return take_one(semaphore, 1, limit); }

int sem_getvalue(sem_t *semaphore, int *value) {
    *value = LOAD(&((Watched *)semaphore)->value);
    return 0;
}

int pthread_spin_init(pthread_spinlock_t *lock, int is_shared) { return *lock = FREE; }
int pthread_spin_trylock(pthread_spinlock_t *lock) { return SWAP(lock, TAKEN) ? EBUSY : 0; }

int pthread_spin_unlock(pthread_spinlock_t *lock) {
    SWAP(lock, FREE);
    return 0;
}

int pthread_spin_lock(pthread_spinlock_t *lock) {
    while (SWAP(lock, TAKEN))
        SYS(sched_yield);
    return 0;
}

int pthread_once(pthread_once_t *once, void (*routine)(void)) {
    enum { NOT_RUN, RUNNING, DONE };
    if (REPLACE(once, NOT_RUN, RUNNING)) {
        routine();
        SWAP(once, DONE);
        wake(once, INT_MAX);
    }
    while (LOAD(once) != DONE)
        wait_on(once, RUNNING);
    return 0;
}
