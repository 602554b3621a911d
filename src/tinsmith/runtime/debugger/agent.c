/* The part of the debugger that is linked into the program, for x86-64 Linux.
 *
 * It catches traps and crashes as signals, parks the other threads, and serves `debugger/process.py`
 * over a socket until it is told to go on. Traps are in the code only while the program runs.
 * A signal may come in the middle of any library function, so the kernel is called directly. The
 * state lies far from the program's data, where an overrun does not reach it.
 */

typedef unsigned long word;

enum { SYS_WRITE = 1, SYS_CLOSE = 3, SYS_POLL = 7, SYS_MMAP = 9, SYS_MPROTECT = 10,
       SYS_SIGACTION = 13, SYS_SIGPROCMASK = 14, SYS_SELECT = 23, SYS_PAUSE = 34,
       SYS_NANOSLEEP = 35, SYS_GETPID = 39, SYS_SENDTO = 44, SYS_RECVFROM = 45, SYS_SENDMSG = 46,
       SYS_FCNTL = 72, SYS_SIGALTSTACK = 131, SYS_PRCTL = 157, SYS_ARCH_PRCTL = 158,
       SYS_GETTID = 186, SYS_FUTEX = 202, SYS_CLOCK_NANOSLEEP = 230, SYS_EXIT_GROUP = 231,
       SYS_EPOLL_WAIT = 232, SYS_TGKILL = 234, SYS_PSELECT = 270, SYS_PPOLL = 271 };
enum { SIGINT = 2, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGKILL, SIGSEGV = 11,
       SIGPIPE = 13, SIGTERM = 15, SIGTSTP = 20, SIGSYS = 31, SIGCANCEL, SIGSETXID, HALT = 64 };
enum { SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK, SIG_DFL = 0, SIG_IGN, SI_TKILL = -6 };
enum { PROT_RW = 3, PROT_RX = 5, PROT_RWX = 7, MAP_PRIVATE_ANONYMOUS = 0x22, PAGE = 4096 };
enum { F_DUPFD = 0, F_SETFD = 2, FUTEX_WAIT = 128, FUTEX_WAKE, MSG_NOSIGNAL = 0x4000 };
enum { PR_SET_PDEATHSIG = 1, ARCH_GET_FS = 0x1003, IOLBF = 1, EINTR = 4, EAGAIN = 11, EINVAL = 22 };
enum { RAX = 13, RCX, RSP, RIP, EFLAGS, TRAP_FLAG = 0x100, INT3 = 0xCC, THRD_ERROR = 2 };
#define SA_SIGINFO 4ul
#define SA_RESTORER 0x4000000ul
#define SA_ONSTACK 0x8000000ul
#define SA_RESTART 0x10000000ul
#define SA_NODEFER 0x40000000ul
#define SA_RESETHAND 0x80000000ul

#define BIT(signal) (1ul << ((signal) - 1))
#define NEVER_BLOCKED \
    (BIT(SIGILL) | BIT(SIGTRAP) | BIT(SIGBUS) | BIT(SIGFPE) | BIT(SIGSEGV) | BIT(HALT))
#define CAUGHT (NEVER_BLOCKED | BIT(SIGINT) | BIT(SIGQUIT) | BIT(SIGABRT) | BIT(SIGPIPE) \
                | BIT(SIGTERM) | BIT(SIGTSTP) | BIT(SIGSYS))

/* These, `struct request`, the report and the start of `struct state` are also in process.py. */
enum { TRAPPED, STEPPED, SIGNALLED, INTERRUPTED };
/* RUN_ALONE leaves the other threads parked. PASS steps over a trap, and then runs. */
enum { READ, WRITE, FLUSH, RUN, RUN_ALONE, PASS, STEP };
enum { MAX_TRAPS = 1 << 18, MAX_THREADS = 4096, STACK_SIZE = 1 << 20, HIGH_DESCRIPTOR = 1000 };

struct request { word what, address, count, delivers; };
struct information { int signal, error, code, padding, sender; };
struct context { word header[5], registers[24], reserved[8], mask; };
struct action { word handler, flags, restorer, mask; };
struct thread { volatile int id, is_parked; word stack; };
struct start { void *(*function)(void *), *argument; };

struct state {
    int (*create_thread)(void *, void *, void *(*)(void *), void *);
    word traps[MAX_TRAPS]; /* in order */
    unsigned char covered[MAX_TRAPS];
    word trap_count, are_planted;
    word *slot, return_address; /* a return that is diverted to `landing` */
    word step, mask_before_step, is_alone;
    int process, socket, owner, thread_count;
    struct thread threads[MAX_THREADS];
    struct action wishes[HALT + 1]; /* what the program wants done with the signals we catch */
};
#define S ((struct state *)0x200000000000)

extern void *stdout, *malloc(word), free(void *), funlockfile(void *);
extern int setvbuf(void *, char *, int, word), fflush(void *), ftrylockfile(void *), fork(void);
extern int *__errno_location(void), unsetenv(const char *);
extern char *getenv(const char *);

#define HIDDEN __attribute__((visibility("hidden")))
HIDDEN long kernel(long, long, long, long, long, long, long) __asm__("__tinsmith_kernel");
HIDDEN void restorer(void) __asm__("__tinsmith_restorer");
HIDDEN void landing(void) __asm__("__tinsmith_landing");
__asm__(".text\n"
        "__tinsmith_kernel: mov %rdi, %rax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx\n"
        "  mov %r8, %r10; mov %r9, %r8; mov 8(%rsp), %r9; syscall; ret; nop\n"
        "__tinsmith_restorer: movq $15, %rax; syscall\n"
        "__tinsmith_landing: int3; nop\n");
#define CALL_WITH(number, a, b, c, d, e, ...) \
    kernel(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), 0)
#define CALL(...) CALL_WITH(__VA_ARGS__, 0, 0, 0, 0, 0, 0)

static void give_up(void) {
    static const char message[] = "tinsmith: the program has lost its link to the debugger\n";
    CALL(SYS_WRITE, 2, message, sizeof message - 1);
    CALL(SYS_EXIT_GROUP, 127);
}

/* Threads. Whichever is the `owner` talks to the debugger, and the others wait their turn. */

static struct thread *thread_of(int id) {
    for (int i = 0; i < S->thread_count; i++)
        if (S->threads[i].id == id) return &S->threads[i];
    return 0;
}

static void acquire(int id) {
    struct thread *thread = thread_of(id);
    if (thread) thread->is_parked = 1;
    for (int other; (other = __sync_val_compare_and_swap(&S->owner, 0, id)) && other != id;)
        CALL(SYS_FUTEX, &S->owner, FUTEX_WAIT, other);
    if (thread) thread->is_parked = 0;
}

static void release(void) {
    __sync_lock_release(&S->owner);
    CALL(SYS_FUTEX, &S->owner, FUTEX_WAKE, 1);
}

static int send_signal(int id, int signal) { return !CALL(SYS_TGKILL, S->process, id, signal); }

static void park_others(void) {
    word pause[2] = {0, 100000};
    for (int round = 0, is_waiting = 1; is_waiting && round < 2000; round++) {
        is_waiting = 0;
        for (struct thread *t = S->threads; t < S->threads + S->thread_count; t++) {
            if (!t->id || t->id == S->owner || t->is_parked) continue;
            if (send_signal(t->id, round ? 0 : HALT)) is_waiting = 1;
            else t->id = 0;
        }
        if (is_waiting) CALL(SYS_NANOSLEEP, pause);
    }
}

/* Give this thread a stack for signals, on which the overflow of its own can be reported. */
static void enrol(void) {
    word all = -1, before;
    CALL(SYS_SIGPROCMASK, SIG_SETMASK, &all, &before, 8);
    acquire(CALL(SYS_GETTID));
    struct thread *t = S->threads, *end = t + S->thread_count;
    while (t < end && t->id && t->id != S->owner && send_signal(t->id, 0)) t++;
    if (t < S->threads + MAX_THREADS) {
        if (t == end) {
            t->stack = CALL(SYS_MMAP, 0, STACK_SIZE, PROT_RW, MAP_PRIVATE_ANONYMOUS, -1);
            S->thread_count++;
        }
        word stack[3] = {t->stack, 0, STACK_SIZE};
        if ((long)t->stack > 0) CALL(SYS_SIGALTSTACK, stack);
        t->id = S->owner;
    }
    release();
    before &= ~NEVER_BLOCKED;
    CALL(SYS_SIGPROCMASK, SIG_SETMASK, &before, 0, 8);
}

/* Traps. */

static void set_traps(word are_wanted) {
    if (S->are_planted == are_wanted) return;
    S->are_planted = are_wanted;
    for (word i = 0, end; i < S->trap_count; i = end) {
        word first = S->traps[i] & -PAGE, limit = first + PAGE;
        for (end = i; end < S->trap_count && S->traps[end] < limit + PAGE; end++)
            limit = (S->traps[end] & -PAGE) + PAGE;
        if (CALL(SYS_MPROTECT, first, limit - first, PROT_RWX)) continue; /* it was unloaded */
        for (; i < end; i++) {
            unsigned char *code = (unsigned char *)S->traps[i];
            if (are_wanted) S->covered[i] = *code;
            *code = are_wanted ? INT3 : S->covered[i];
        }
        CALL(SYS_MPROTECT, first, limit - first, PROT_RX);
    }
    if (S->slot && are_wanted) {
        S->return_address = *S->slot;
        *S->slot = (word)landing;
    } else if (S->slot && *S->slot == (word)landing) {
        *S->slot = S->return_address;
    }
}

/* With the traps out, put a thread back where it ran into one. Say whether it did. */
static int leave_trap(word *registers) {
    unsigned char *code = (unsigned char *)registers[RIP] - 1;
    if (code == (unsigned char *)landing) registers[RIP] = S->return_address;
    else if (*code != INT3) registers[RIP]--;
    else return 0;
    return 1;
}

/* Stops. */

/* The kernel resumes no sleep after a handler. Its number is in the instruction before the call. */
static void restart_sleep(word *registers) {
    unsigned char *code = (unsigned char *)registers[RIP] - 7;
    if (registers[RAX] != (word)-EINTR || registers[RCX] != registers[RIP] || *code != 0xB8) return;
    switch (*(int *)(code + 1)) {
    case SYS_POLL: case SYS_SELECT: case SYS_PAUSE: case SYS_NANOSLEEP: case SYS_CLOCK_NANOSLEEP:
    case SYS_EPOLL_WAIT: case SYS_PSELECT: case SYS_PPOLL:
        registers[RIP] = (word)code;
    }
}

static long send_parts(void *head, word head_size, word body, word body_size) {
    word parts[4] = {(word)head, head_size, body, body_size};
    word message[7] = {0, 0, (word)parts, 2};
    return CALL(SYS_SENDMSG, S->socket, message, MSG_NOSIGNAL);
}

static void flush_output(void) {
    int error = *__errno_location();
    if (!ftrylockfile(stdout)) {
        fflush(stdout);
        funlockfile(stdout);
    }
    *__errno_location() = error;
}

/* Answer requests until one says to go on. The kernel does the copying, so that none can crash. */
static struct request serve(word kind, struct information *information, struct context *context) {
    word report[7] = {kind, information->signal, S->owner, 0, (word)__errno_location(),
                      (word)information, (word)context->registers};
    CALL(SYS_ARCH_PRCTL, ARCH_GET_FS, &report[3]);
    send_parts(report, sizeof report, (word)context->registers, sizeof context->registers);
    for (struct request request;;) {
        if (CALL(SYS_RECVFROM, S->socket, &request, sizeof request) != sizeof request) give_up();
        if (request.what >= RUN) return request;
        char is_done = 1;
        if (request.what == FLUSH) flush_output();
        else if (request.what == WRITE)
            is_done = CALL(SYS_RECVFROM, S->socket, request.address, request.count) > 0;
        else if (send_parts(&is_done, 1, request.address, request.count) > 0) continue;
        else is_done = 0;
        CALL(SYS_SENDTO, S->socket, &is_done, 1, MSG_NOSIGNAL);
    }
}

/* Do with a signal what would be done with no debugger. */
static void deliver(int signal, struct information *information, struct context *context) {
    struct action wish = S->wishes[signal];
    if (wish.handler == SIG_IGN && !(BIT(signal) & NEVER_BLOCKED && information->code > 0)) return;
    if (wish.handler <= SIG_IGN) {
        struct action fatal = {SIG_DFL};
        CALL(SYS_SIGACTION, signal, &fatal, 0, 8);
        CALL(SYS_TGKILL, CALL(SYS_GETPID), CALL(SYS_GETTID), signal);
        return;
    }
    if (wish.flags & SA_RESETHAND) S->wishes[signal].handler = SIG_DFL;
    word mask = context->mask | wish.mask | (wish.flags & SA_NODEFER ? 0 : BIT(signal));
    mask &= ~NEVER_BLOCKED;
    CALL(SYS_SIGPROCMASK, SIG_SETMASK, &mask, 0, 8);
    ((void (*)(int, void *, void *))wish.handler)(signal, information, context);
}

static void on_signal(int signal, struct information *information, struct context *context) {
    word *registers = context->registers;
    int is_trap = signal == SIGTRAP && information->code > 0;
    if (CALL(SYS_GETPID) != S->process) { /* a child of the program runs free */
        set_traps(0);
        if (!is_trap || !leave_trap(registers)) deliver(signal, information, context);
        return;
    }
    if (signal == SIGPIPE && S->wishes[signal].handler == SIG_IGN) return;
    acquire(CALL(SYS_GETTID));
    word kind = SIGNALLED, step = S->step;
    int is_own = information->sender == S->process;
    if (signal == HALT || ((signal == SIGINT || signal == SIGTSTP) && !is_own)) {
        kind = INTERRUPTED;
        restart_sleep(registers);
    }
    if (signal == HALT && information->code == SI_TKILL) { /* it was only to be parked */
        if (!step && !S->is_alone) release();
        return;
    }
    if (step) {
        registers[EFLAGS] &= ~TRAP_FLAG;
        context->mask = S->mask_before_step;
        S->step = 0;
        if (is_trap) kind = STEPPED;
    }
    struct request request = {RUN, (word)S->slot, S->trap_count};
    if (kind != STEPPED || step != PASS) {
        park_others();
        set_traps(0);
        if (is_trap && !step && leave_trap(registers)) kind = TRAPPED;
        request = serve(kind, information, context);
    }
    S->slot = (word *)request.address;
    S->trap_count = request.count;
    S->is_alone = request.what == RUN_ALONE;
    if (request.what == RUN || S->is_alone) {
        set_traps(1);
        if (!S->is_alone) release();
        /* After a call, the debugger has put back the signal of the stop before it. */
        if (request.delivers) deliver(information->signal, information, context);
    } else { /* one instruction, with no other thread or handler in between */
        S->step = request.what;
        S->mask_before_step = context->mask;
        context->mask |= ~CAUGHT;
        registers[EFLAGS] |= TRAP_FLAG;
    }
}

static int next_number(char **text) {
    int number = 0;
    while (**text >= '0') number = number * 10 + *(*text)++ - '0';
    ++*text;
    return number;
}

static int move_out_of_the_way(int descriptor) {
    int moved = CALL(SYS_FCNTL, descriptor, F_DUPFD, HIGH_DESCRIPTOR);
    if (moved < 0) return descriptor;
    CALL(SYS_CLOSE, descriptor);
    return moved;
}

static void begin(void) {
    char *given = getenv("TINSMITH_AGENT");
    if (!given || CALL(SYS_MMAP, S, sizeof *S, PROT_RW, MAP_PRIVATE_ANONYMOUS, -1) != (long)S)
        give_up();
    CALL(SYS_CLOSE, next_number(&given)); /* the executable */
    S->socket = move_out_of_the_way(next_number(&given));
    CALL(SYS_FCNTL, S->socket, F_SETFD, 1);
    move_out_of_the_way(next_number(&given)); /* the lifeline */
    if (next_number(&given)) CALL(SYS_PRCTL, PR_SET_PDEATHSIG, SIGKILL);
    unsetenv("TINSMITH_AGENT");
    setvbuf(stdout, 0, IOLBF, 0);
    S->process = CALL(SYS_GETPID);
    word flags = SA_SIGINFO | SA_RESTORER | SA_ONSTACK | SA_RESTART, none = 0;
    struct action action = {(word)on_signal, flags, (word)restorer, -1};
    for (int signal = 1; signal <= HALT; signal++)
        if (CAUGHT & BIT(signal)) CALL(SYS_SIGACTION, signal, &action, 0, 8);
    CALL(SYS_SIGPROCMASK, SIG_SETMASK, &none, 0, 8);
    enrol();
    send_signal(S->process, SIGTRAP);
}
__attribute__((used, section(".init_array.00000"))) static void (*first)(void) = begin;

/* In place of the C library's, so that the program cannot take our signals away. */

#define STAND_IN __attribute__((weak, visibility("hidden")))
struct sigaction { word handler, mask[16]; unsigned flags; word restorer; };

static int checked(long result) {
    if (result < 0) *__errno_location() = -result;
    return result < 0 ? -1 : 0;
}

static int set_action(int signal, const struct sigaction *given, struct sigaction *old) {
    if (signal < 1 || signal > HALT || signal == SIGCANCEL || signal == SIGSETXID)
        return checked(-EINVAL);
    struct action wish, before = S->wishes[signal];
    if (given) {
        word mask = given->mask[0] & ~NEVER_BLOCKED;
        wish = (struct action){given->handler, given->flags | SA_RESTORER, (word)restorer, mask};
    }
    if (!(CAUGHT & BIT(signal))) {
        if (checked(CALL(SYS_SIGACTION, signal, given ? &wish : 0, &before, 8))) return -1;
    } else if (given) {
        S->wishes[signal] = wish;
    }
    if (old) *old = (struct sigaction){before.handler, {before.mask}, before.flags};
    return 0;
}

static word set_handler(int signal, word handler, unsigned flags) {
    struct sigaction wish = {handler, {0}, flags}, old;
    return set_action(signal, &wish, &old) ? (word)-1 : old.handler;
}

static long set_mask(int how, const word *set, word *old) {
    word spared = how == SIG_UNBLOCK ? 0 : NEVER_BLOCKED | BIT(SIGCANCEL) | BIT(SIGSETXID);
    word mask = set ? *set & ~spared : 0;
    return CALL(SYS_SIGPROCMASK, how, set ? &mask : 0, old, 8);
}

static void *start_thread(void *given) {
    struct start start = *(struct start *)given;
    free(given);
    if (CALL(SYS_GETPID) == S->process) enrol();
    return start.function(start.argument);
}

STAND_IN int sigaction(int signal, const struct sigaction *given, struct sigaction *old) {
    return set_action(signal, given, old);
}
STAND_IN word signal(int number, word handler) { return set_handler(number, handler, SA_RESTART); }
STAND_IN word __sysv_signal(int number, word handler) {
    return set_handler(number, handler, SA_RESETHAND | SA_NODEFER);
}
STAND_IN int sigprocmask(int how, const word *set, word *old) {
    return checked(set_mask(how, set, old));
}
STAND_IN int pthread_sigmask(int how, const word *set, word *old) {
    return -set_mask(how, set, old);
}
STAND_IN int vfork(void) { return fork(); } /* whose child would take out its parent's traps */

static int create_thread(void *thread, void *attributes, void *(*function)(void *), void *data) {
    struct start *start = S->create_thread ? malloc(sizeof *start) : 0;
    if (!start) return EAGAIN;
    *start = (struct start){function, data};
    int error = S->create_thread(thread, attributes, start_thread, start);
    if (error) free(start);
    return error;
}

STAND_IN int pthread_create(void *thread, void *attributes, void *(*function)(void *), void *data) {
    return create_thread(thread, attributes, function, data);
}
STAND_IN int thrd_create(void *thread, void *(*function)(void *), void *data) {
    return create_thread(thread, 0, function, data) ? THRD_ERROR : 0;
}
