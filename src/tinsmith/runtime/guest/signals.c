/* Signals. The kernel's sets have only the first word of ours. */
#include "guest.h"

#include <signal.h>

typedef void Handler(int);
typedef struct {
    Handler *handler;
    unsigned long flags;
#ifdef __aarch64__
    void *restorer;
#endif
    unsigned long mask;
} KernelAction;

enum { FIRST_REAL_TIME = 34 };
#define WORD(set) (*(unsigned long *)(set))

int sigaction(int number, const struct sigaction *new, struct sigaction *old) {
    KernelAction given = {0}, before;
    if (new) {
        given.handler = new->sa_handler;
        given.flags = (unsigned)new->sa_flags;
        given.mask = WORD(&new->sa_mask);
    }
    if (SYS(rt_sigaction, number, new ? &given : 0, &before, KERNEL_SIGSET_SIZE))
        return -1;
    if (old) {
        *old = (struct sigaction){.sa_handler = before.handler, .sa_flags = before.flags};
        WORD(&old->sa_mask) = before.mask;
    }
    return 0;
}

static Handler *set_handler(int number, Handler *handler, int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    return sigaction(number, &action, &action) ? SIG_ERR : action.sa_handler;
}

Handler *signal(int number, Handler *handler) { return set_handler(number, handler, SA_RESTART); }

Handler *__sysv_signal(int number, Handler *handler) {
    return set_handler(number, handler, SA_RESETHAND | SA_NODEFER);
}

int raise(int number) { return SYS(tkill, SYS(gettid), number); }
int pause(void) { return SYS(ppoll); }
int __libc_current_sigrtmin(void) { return FIRST_REAL_TIME; }
int __libc_current_sigrtmax(void) { return _NSIG - 1; }

static unsigned long bit(int number) {
    return number > 0 && number < _NSIG ? 1ul << (number - 1) : FAIL(EINVAL, 0);
}

static int set_to(sigset_t *set, unsigned long word) {
    *set = (sigset_t){0};
    WORD(set) = word;
    return 0;
}

int sigemptyset(sigset_t *set) { return set_to(set, 0); }
int sigfillset(sigset_t *set) { return set_to(set, ~0ul); }

int sigaddset(sigset_t *set, int number) {
    return bit(number) ? set_to(set, WORD(set) | bit(number)) : -1;
}

int sigdelset(sigset_t *set, int number) {
    return bit(number) ? set_to(set, WORD(set) & ~bit(number)) : -1;
}

int sigismember(const sigset_t *set, int number) {
    return bit(number) ? !!(WORD(set) & bit(number)) : -1;
}

int sigpending(sigset_t *set) { return SYS(rt_sigpending, set, KERNEL_SIGSET_SIZE); }
int sigsuspend(const sigset_t *set) { return SYS(rt_sigsuspend, set, KERNEL_SIGSET_SIZE); }

int sigprocmask(int how, const sigset_t *new, sigset_t *old) {
    return SYS(rt_sigprocmask, how, new, old, KERNEL_SIGSET_SIZE);
}

int pthread_sigmask(int how, const sigset_t *new, sigset_t *old) {
    return ERROR_OF(sigprocmask(how, new, old));
}

int sigwait(const sigset_t *set, int *number) {
    int problem;
    do
        problem = ERROR_OF(*number = SYS(rt_sigtimedwait, set, 0, 0, KERNEL_SIGSET_SIZE));
    while (problem == EINTR);
    return problem;
}
