/* The threads of C17 7.26, as POSIX threads. */
#include "guest.h"

#include <pthread.h>
#include <threads.h>

#define MUTEX ((pthread_mutex_t *)mutex)
#define CONDITION ((pthread_cond_t *)condition)
typedef const struct timespec *Limit;

static int status(int problem) {
    return problem == EBUSY       ? thrd_busy
           : problem == ETIMEDOUT ? thrd_timedout
           : problem              ? thrd_error
                                  : thrd_success;
}

/* An int comes back in the register that a pointer does. */
int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) {
    return status(pthread_create(thread, 0, (void *(*)(void *))routine, argument));
}

int thrd_join(thrd_t thread, int *result) {
    void *word;
    int problem = pthread_join(thread, &word);
    if (result && !problem)
        *result = (long)word;
    return status(problem);
}

int thrd_sleep(Limit length, struct timespec *left) {
    int problem = ERROR_OF(SYS(nanosleep, length, left));
    return problem == EINTR ? -1 : problem ? -2 : 0;
}

thrd_t thrd_current(void) { return pthread_self(); }
int thrd_detach(thrd_t thread) { return status(pthread_detach(thread)); }
int thrd_equal(thrd_t a, thrd_t b) { return a == b; }
void thrd_exit(int result) { pthread_exit((void *)(long)result); }
void thrd_yield(void) { SYS(sched_yield); }
void call_once(once_flag *once, void (*routine)(void)) { pthread_once((int *)once, routine); }

int mtx_init(mtx_t *mutex, int kind) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_settype(&attributes, kind & mtx_recursive ? PTHREAD_MUTEX_RECURSIVE : 0);
    return status(pthread_mutex_init(MUTEX, &attributes));
}

void mtx_destroy(mtx_t *mutex) {}
int mtx_lock(mtx_t *mutex) { return status(pthread_mutex_lock(MUTEX)); }
int mtx_trylock(mtx_t *mutex) { return status(pthread_mutex_trylock(MUTEX)); }

int mtx_timedlock(mtx_t *mutex, Limit limit) {
    return status(pthread_mutex_timedlock(MUTEX, limit));
}

int mtx_unlock(mtx_t *mutex) { return status(pthread_mutex_unlock(MUTEX)); }

int cnd_init(cnd_t *condition) { return status(pthread_cond_init(CONDITION, 0)); }
void cnd_destroy(cnd_t *condition) {}
int cnd_signal(cnd_t *condition) { return status(pthread_cond_signal(CONDITION)); }
int cnd_broadcast(cnd_t *condition) { return status(pthread_cond_broadcast(CONDITION)); }
int cnd_wait(cnd_t *condition, mtx_t *mutex) { return cnd_timedwait(condition, mutex, 0); }

int cnd_timedwait(cnd_t *condition, mtx_t *mutex, Limit limit) {
    return status(pthread_cond_timedwait(CONDITION, MUTEX, limit));
}

int tss_create(tss_t *key, tss_dtor_t destroy) { return status(pthread_key_create(key, destroy)); }
void tss_delete(tss_t key) { pthread_key_delete(key); }
void *tss_get(tss_t key) { return pthread_getspecific(key); }
int tss_set(tss_t key, void *value) { return status(pthread_setspecific(key, value)); }
