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

enum { SET_SIZE = 8, FIRST_REAL_TIME = 34 };
#define WORD(set) (*(unsigned long *)(set))

static int change_action(int number, const struct sigaction *new, struct sigaction *old) {
    KernelAction given, before;
    if (new)
        given =
            (KernelAction){new->sa_handler, (unsigned)new->sa_flags, .mask = WORD(&new->sa_mask)};
    if (SYS(rt_sigaction, number, new ? &given : 0, &before, SET_SIZE))
        return -1;
    if (old) {
        *old = (struct sigaction){.sa_handler = before.handler, .sa_flags = before.flags};
        WORD(&old->sa_mask) = before.mask;
    }
    return 0;
}

static Handler *set_handler(int number, Handler *handler, int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    return change_action(number, &action, &action) ? SIG_ERR : action.sa_handler;
}

int sigaction(int number, const struct sigaction *new, struct sigaction *old) {
    return change_action(number, new, old);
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

int sigemptyset(sigset_t *set) { return *set = (sigset_t){0}, 0; }
int sigfillset(sigset_t *set) { return *set = (sigset_t){0}, WORD(set) = -1, 0; }
int sigaddset(sigset_t *set, int number) { return WORD(set) |= bit(number), -!bit(number); }
int sigdelset(sigset_t *set, int number) { return WORD(set) &= ~bit(number), -!bit(number); }

int sigismember(const sigset_t *set, int number) {
    return bit(number) ? !!(WORD(set) & bit(number)) : -1;
}

int sigpending(sigset_t *set) { return SYS(rt_sigpending, set, SET_SIZE); }
int sigsuspend(const sigset_t *set) { return SYS(rt_sigsuspend, set, SET_SIZE); }

int sigprocmask(int how, const sigset_t *new, sigset_t *old) {
    return SYS(rt_sigprocmask, how, new, old, SET_SIZE);
}

int pthread_sigmask(int how, const sigset_t *new, sigset_t *old) {
    return ERROR_OF(SYS(rt_sigprocmask, how, new, old, SET_SIZE));
}

int sigwait(const sigset_t *set, int *number) {
    int problem;
    while ((problem = ERROR_OF(*number = SYS(rt_sigtimedwait, set, 0, 0, SET_SIZE))) == EINTR)
        continue;
    return problem;
}
