/* Waiting for a word to change. */
#include "guest.h"

#include <limits.h>
#include <pthread.h>

enum { FUTEX_WAKE = 1, FUTEX_WAIT_BITSET = 9, FUTEX_CLOCK_REALTIME = 256, FUTEX_MATCH_ANY = -1 };

/* Waits while the word has this value. It may end early. Returns 0, EINTR, ETIMEDOUT or EINVAL. */
static inline int wait_until(int *word, int value, clockid_t clock, const struct timespec *limit) {
    int kind = FUTEX_WAIT_BITSET | (clock == CLOCK_REALTIME ? FUTEX_CLOCK_REALTIME : 0);
    int problem = ERROR_OF(SYS(futex, word, kind, value, limit, 0, FUTEX_MATCH_ANY));
    return problem == EAGAIN ? 0 : problem;
}

static inline void wait_on(int *word, int value) { wait_until(word, value, CLOCK_MONOTONIC, 0); }
static inline void wake(int *word, int count) { SYS(futex, word, FUTEX_WAKE, count); }

#define LOAD(word) __atomic_load_n(word, __ATOMIC_SEQ_CST)
#define SWAP(word, new) __atomic_exchange_n(word, new, __ATOMIC_SEQ_CST)
#define ADD(word, amount) __atomic_add_fetch(word, amount, __ATOMIC_SEQ_CST)
#define REPLACE(word, old, new) __sync_bool_compare_and_swap(word, old, new)
