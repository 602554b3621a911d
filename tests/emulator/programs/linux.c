/* What a program asks of Linux. It runs the parts that its arguments name, in an empty folder. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timex.h>
#include <sys/uio.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define CHECK(holds) ((holds) ? (void)0 : (printf("line %d: %s\n", __LINE__, #holds), exit(1)))
#define FAILS(call, error) CHECK((long)(call) == -1 && errno == (error))
#define ANONYMOUS(size, protection) mmap(0, size, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
#define BIT(signal) (1ul << ((signal) - 1))
#define RW (PROT_READ | PROT_WRITE)

#ifdef __aarch64__
#define MACHINE "aarch64"
#define SMALL_STACK 8192
#define RETURN_NUMBER(n) {0x52800000 | (n) << 5, 0xd65f03c0}
#else
#define MACHINE "riscv64"
#define SMALL_STACK 2048
#define RETURN_NUMBER(n) {0x513 | (n) << 20, 0x8067}
#endif

static void files(void) {
    char text[8] = "";
    struct stat status;
    struct iovec pieces[] = {{"ab", 2}, {"cde", 3}};
    int file = open("data", O_RDWR | O_CREAT | O_EXCL, 0600);
    CHECK(writev(file, pieces, 2) == 5 && pread(file, text, 8, 1) == 4 && !strcmp(text, "bcde"));
    CHECK(!fstat(file, &status) && status.st_size == 5 && status.st_mode == (S_IFREG | 0600));
    CHECK(status.st_nlink == 1 && status.st_uid == geteuid() && status.st_blksize >= 512);
    CHECK(!futimens(file, (struct timespec[]){{1, 2}, {3, 4}}) && !symlink("data", "link"));
    CHECK(!stat("link", &status) && status.st_atime == 1 && status.st_mtim.tv_nsec == 4);
    FAILS(open("link", O_RDONLY | O_NOFOLLOW), ELOOP);
    FAILS(open("data", O_RDONLY | O_DIRECTORY), ENOTDIR);
    FAILS(write(file, (void *)8, 1), EFAULT);
    FAILS(stat((char *)-8, &status), EFAULT);
    CHECK(fcntl(open(".", O_DIRECTORY), F_GETFL) & O_DIRECTORY);
    CHECK(!fcntl(file, F_SETLK, &(struct flock){.l_type = F_WRLCK}) && !isatty(file));
    CHECK(!memcmp(mmap(0, 5, PROT_READ, MAP_SHARED, file, 0), "abcde", 5));
    CHECK(!mkdir("folder", 0700) && !rename("link", "folder/link") && !unlink("data"));
    int count = 0;
    for (DIR *folder = opendir("folder"); readdir(folder);) count++;
    CHECK(count == 3 && !unlink("folder/link") && !rmdir("folder"));
    struct utsname names;
    CHECK(!uname(&names) && !strcmp(names.machine, MACHINE));
}

static void memory(void) {
    char *pages = ANONYMOUS(3 * 4096, RW);
    pages[0] = 1, pages[4096] = 2;
    CHECK(!munmap(pages + 8192, 4096));
    FAILS(mprotect(pages, 3 * 4096, PROT_READ), ENOMEM);
    FAILS(munmap(pages + 1, 4096), EINVAL);
    FAILS(ANONYMOUS(1ul << 60, RW), ENOMEM);
    pages = mremap(pages, 8192, 1 << 24, MREMAP_MAYMOVE);
    CHECK(pages != MAP_FAILED && pages[4096] == 2 && pages[(1 << 24) - 1] == 0);
    CHECK(!madvise(pages, 4096, MADV_DONTNEED) && pages[0] == 0);
    char *heap = sbrk(100000);
    heap[99999] = 1;
    CHECK(sbrk(-100000) == heap + 100000 && sbrk(100000) == heap && heap[99999] == 0);
}

static void odd_mappings(void) {
    char *pages = ANONYMOUS(4 * 4096, RW), *other;
    FAILS(mprotect(pages, 4096, 0x1000), EINVAL);
    CHECK(!mprotect(pages + 4096, 4096, PROT_READ) && !munmap(pages + 3 * 4096, 4096));
    CHECK(mremap(pages, 4 * 4096, 3 * 4096, 0) == pages && !stat(".", (void *)(pages + 8192)));
    FAILS(stat(".", (void *)(pages + 4096)), EFAULT);
    pages[0] = 1, other = mremap(pages, 4096, 4096, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, 0);
    CHECK(other != MAP_FAILED && other[0] == 1 && pages[0] == 0 && !stat(".", (void *)pages));
    CHECK(!munmap(pages + 4096, 4096));
    FAILS(madvise(pages, 3 * 4096, MADV_DONTNEED), ENOMEM);
    CHECK(pages[0] == 0 && pages[8192] == 0);

    int file = memfd_create("short", 0);
    CHECK(!ftruncate(file, 5));
    pages = mmap(0, 8192, RW, MAP_SHARED, file, 0), other = mremap(pages, 0, 4096, MREMAP_MAYMOVE);
    CHECK(other != MAP_FAILED && (pages[0] = '.') && !access(other, R_OK));
    FAILS(access(pages + 4096, R_OK), EFAULT);
    FAILS(stat(".", (void *)(pages + 4090)), EFAULT);
    close(file);
}

static void larger_stack(void) {
    struct rlimit limit;
    CHECK(!getrlimit(RLIMIT_STACK, &limit));
    limit.rlim_cur = 40 << 20;
    if (limit.rlim_cur > limit.rlim_max) return;
    CHECK(!setrlimit(RLIMIT_STACK, &limit) && !getrlimit(RLIMIT_STACK, &limit));
    CHECK(limit.rlim_cur == 40 << 20);
    volatile char space[limit.rlim_cur - (1 << 20)];
    for (long n = sizeof space; n > 0; n -= 4096) space[n - 1] = 1;
}

static void own_files(void) {
    struct stat status;
    char text[999];
    CHECK(!lstat("/proc/self/exe", &status) && S_ISLNK(status.st_mode));
    FAILS(readlink("/proc/self/exe", text, 0), EINVAL);
    FILE *maps = fopen("/proc/self/maps", "r");
    char *program = realpath("/proc/self/exe", 0);
    do CHECK(fgets(text, 999, maps));
    while (!strstr(text, program));
    CHECK(!fclose(maps));
    int file = open("/proc/self/cmdline", O_RDONLY);
    CHECK(read(file, text, 999) > 0 && !strcmp(text, program_invocation_name) && !close(file));
}

static void put_code(char *code, int number) {
    memcpy(code, (unsigned[])RETURN_NUMBER(number), 8);
    __builtin___clear_cache(code, code + 8);
}

/* Often enough for it to be optimized. */
static void check_code(char *code, int number) {
    for (int n = 0; n < 40000; n++) CHECK(((int (*)(void))code)() == number);
}

static void new_code(void) {
    char *code = ANONYMOUS(4096, RW | PROT_EXEC);
    for (int n = 1; n < 3; n++) put_code(code, n), check_code(code, n);
    for (int n = 3; n < 7; n++) {
        if (n < 5)
            CHECK(!mprotect(code, 4096, RW));
        else
            CHECK(mmap(code, 4096, RW, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == code);
        put_code(code, n);
        CHECK(!mprotect(code, 4096, PROT_READ | PROT_EXEC));
        check_code(code, n);
    }
}

static void code_mapped_twice(void) {
    int file = memfd_create("code", 0);
    CHECK(!ftruncate(file, 4096));
    char *written = mmap(0, 4096, RW, MAP_SHARED, file, 0);
    char *run = mmap(0, 4096, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0);
    for (int n = 1; n < 3; n++) {
        put_code(written, n);
        __builtin___clear_cache(run, run + 8);
        check_code(run, n);
    }
}

static volatile sig_atomic_t caught;
static void *volatile fault_address;
static sigjmp_buf recovery;
static int ends[2];

static void note(int number) { caught += number; }
static void feed(int number) { CHECK(write(ends[1], "x", 1) == 1); }
static void recover(int number, siginfo_t *info, void *context) {
    fault_address = info->si_addr;
    siglongjmp(recovery, number);
}

static void alarm_soon(void (*handler)(int), int flags) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, 0);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 30000}, 0);
}

static int descend(volatile char *above) {
    volatile char here[1000] = {*above};
    return descend(here) + here[1];
}

static void signals(void) {
    sigset_t set;
    sigemptyset(&set), sigaddset(&set, SIGUSR1);
    CHECK(signal(SIGUSR1, note) == SIG_DFL && !raise(SIGUSR1) && caught == SIGUSR1);
    CHECK(!sigprocmask(SIG_BLOCK, &set, 0) && !raise(SIGUSR1) && caught == SIGUSR1);
    CHECK(!sigprocmask(SIG_UNBLOCK, &set, 0) && caught == 2 * SIGUSR1);
    CHECK(signal(SIGUSR1, SIG_IGN) == note && !raise(SIGUSR1) && signal(SIGKILL, note) == SIG_ERR);

    long rounds = 0, squares = 0;
    caught = 0, alarm_soon(note, 0);
    while (!caught) squares += 2 * rounds++ + 1;
    CHECK(squares == rounds * rounds);
    char byte;
    CHECK(!pipe(ends));
    signal(SIGALRM, note), siginterrupt(SIGALRM, 1), ualarm(20000, 20000);
    FAILS(read(ends[0], &byte, 1), EINTR);
    alarm_soon(feed, SA_RESTART);
    CHECK(read(ends[0], &byte, 1) == 1);

    sigaltstack(&(stack_t){.ss_sp = malloc(65536), .ss_size = 65536}, 0);
    struct sigaction action = {.sa_sigaction = recover, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, 0);
    char *page = ANONYMOUS(4096, PROT_READ);
    if (!sigsetjmp(recovery, 1)) *(volatile char *)(page + 5) = 1;
    CHECK(fault_address == page + 5);
    if (!sigsetjmp(recovery, 1)) ((void (*)(void))page)();
    CHECK(fault_address == page);
    if (!sigsetjmp(recovery, 1)) descend(&byte);
    CHECK(fault_address != page);
}

static unsigned long mask_after(int how, unsigned long set) {
    CHECK(!syscall(SYS_rt_sigprocmask, how, &set, 0, 8));
    CHECK(!syscall(SYS_rt_sigprocmask, SIG_BLOCK, 0, &set, 8));
    return set;
}

/* The emulator keeps these two out of the host's mask. Often enough for a routine to do so. */
static void blocked_faults(void) {
    unsigned long bus = BIT(SIGBUS), segv = BIT(SIGSEGV), user = BIT(SIGUSR1);
    signal(SIGBUS, note), signal(SIGSEGV, note), signal(SIGUSR1, note);
    for (int n = 0; n < 20; n++) {
        CHECK(mask_after(SIG_SETMASK, segv | user) == (segv | user));
        CHECK(mask_after(SIG_BLOCK, bus) == (bus | segv | user));
        FAILS(syscall(SYS_rt_sigprocmask, 7, &bus, 0, 8), EINVAL);
        FAILS(syscall(SYS_rt_sigprocmask, SIG_SETMASK, 8, 0, 8), EFAULT);
        FAILS(syscall(SYS_rt_sigprocmask, SIG_BLOCK, &bus, 8, 8), EFAULT);
        sigset_t set;
        caught = 0, raise(SIGBUS), raise(SIGSEGV), raise(SIGUSR1);
        CHECK(mask_after(SIG_SETMASK, bus | segv | user) == (bus | segv | user) && !caught);
        CHECK(!sigpending(&set) && sigismember(&set, SIGBUS) && sigismember(&set, SIGSEGV));
        CHECK(mask_after(SIG_UNBLOCK, bus | segv) == user && caught == SIGBUS + SIGSEGV);
        CHECK(mask_after(SIG_SETMASK, segv) == segv && caught == SIGBUS + SIGSEGV + SIGUSR1);
        caught = 0, raise(SIGSEGV), sigemptyset(&set);
        CHECK(sigsuspend(&set) && caught == SIGSEGV && mask_after(SIG_BLOCK, 0) == segv);
    }
    if (!fork()) usleep(20000), kill(getppid(), SIGSEGV), usleep(20000), _exit(0);
    caught = 0, siginterrupt(SIGSEGV, 1);
    CHECK(wait(0) > 0 && !caught && !mask_after(SIG_SETMASK, 0) && caught == SIGSEGV);

    timer_t timer; /* its signal comes in the middle of some of the calls */
    CHECK(!timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = SIGSEGV}, &timer));
    CHECK(!timer_settime(timer, 0, &(struct itimerspec){{0, 500000}, {0, 500000}}, 0));
    for (unsigned long old; caught < 500 * SIGSEGV;) {
        CHECK(!syscall(SYS_rt_sigprocmask, SIG_BLOCK, &segv, &old, 8) && !old);
        CHECK(!syscall(SYS_rt_sigprocmask, SIG_SETMASK, &old, 0, 8));
    }
    CHECK(!timer_delete(timer));
}

static void note_mask(int number) { caught = mask_after(SIG_BLOCK, 0); }

static void mask_of_a_wait(void) {
    sigset_t set;
    sigemptyset(&set), sigaddset(&set, SIGHUP);
    signal(SIGUSR1, note_mask), mask_after(SIG_SETMASK, BIT(SIGUSR1) | BIT(SIGINT));
    for (int n = 0; n < 3; n++) {
        caught = 0, raise(SIGUSR1);
        if (n == 0) FAILS(sigsuspend(&set), EINTR);
        if (n == 1) FAILS(ppoll(0, 0, 0, &set), EINTR);
        if (n == 2) FAILS(pselect(0, 0, 0, 0, 0, &set), EINTR);
        CHECK(caught == (BIT(SIGUSR1) | BIT(SIGHUP)));
    }
    CHECK(mask_after(SIG_UNBLOCK, BIT(SIGUSR1)) == BIT(SIGINT) && !mask_after(SIG_SETMASK, 0));
}

static void disturb(int number, siginfo_t *info, void *context) {
    sigaddset(&((ucontext_t *)context)->uc_sigmask, SIGBUS);
    fesetround(FE_TOWARDZERO), caught++;
}

/* Often enough for the return to get a routine. */
static void many_returns(void) {
    sigaction(SIGUSR1, &(struct sigaction){.sa_sigaction = disturb, .sa_flags = SA_SIGINFO}, 0);
    volatile double one = 1, three = 3, third;
    sigset_t none;
    sigemptyset(&none), caught = 0, fesetround(FE_UPWARD), third = one / three;
    for (int n = 0; n < 99; n++) {
        CHECK(!mask_after(SIG_SETMASK, 0) && !raise(SIGUSR1) && one / three == third);
        CHECK(mask_after(SIG_BLOCK, BIT(SIGUSR1)) == (BIT(SIGBUS) | BIT(SIGUSR1)));
        raise(SIGUSR1);
        FAILS(sigsuspend(&none), EINTR);
    }
    CHECK(caught == 2 * 99 && !mask_after(SIG_SETMASK, 0) && !fesetround(FE_TONEAREST));
}

static void append(int number) { caught = 100 * caught + number; }

/* The later signal interrupts the handler of the earlier before that has begun. */
static void two_signals(void) {
    signal(SIGUSR1, append), signal(SIGUSR2, append);
    caught = 0, mask_after(SIG_SETMASK, -1), raise(SIGUSR1), raise(SIGUSR2);
    CHECK(!mask_after(SIG_SETMASK, 0) && caught == 100 * SIGUSR2 + SIGUSR1);
}

static void unprotect(int number, siginfo_t *info, void *context) {
    caught++;
    CHECK(!mprotect((void *)((long)info->si_addr & -4096), 4096, RW));
}

/* The loop has its sums in registers, and is optimized long before its last fault. */
static void resumed_faults(void) {
    struct sigaction action = {.sa_sigaction = unprotect, .sa_flags = SA_SIGINFO};
    sigaction(SIGSEGV, &action, 0);
    volatile int *words = ANONYMOUS(64 * 4096, PROT_NONE);
    long count = 64 * 1024, odd = 0;
    double halves = 0;
    caught = 0;
    for (long n = 0; n < count; n++) odd += 2 * n + 1, halves += 0.5, words[n] += odd;
    CHECK(caught == 64 && odd == count * count && halves == count / 2);
    CHECK(words[1024] == 1025 * 1025 && words[40 * 1024] == 40961 * 40961);
}

static void skip_instruction(int number, siginfo_t *info, void *context) {
    mcontext_t *saved = &((ucontext_t *)context)->uc_mcontext;
#ifdef __aarch64__
    struct fpsimd_context *floats = (void *)saved->__reserved;
    CHECK(floats->head.magic == FPSIMD_MAGIC);
    saved->pc += 4, saved->regs[9] += floats->vregs[31], floats->vregs[31] = 9;
#else
    saved->__gregs[REG_PC] += 4, saved->__gregs[9] += saved->__fpregs.__d.__f[31];
    saved->__fpregs.__d.__f[31] = 9;
#endif
}

static void edited_context(void) {
    struct sigaction action = {.sa_sigaction = skip_instruction, .sa_flags = SA_SIGINFO};
    sigaction(SIGILL, &action, 0);
    register long sum __asm__("x9") = 21;
    long other;
#ifdef __aarch64__
    __asm__("fmov d31, %0; .inst 0; fmov %1, d31" : "+r"(sum), "=r"(other) :: "v31");
#else
    __asm__("fmv.d.x f31, %0; .word 0xfe00707b; fmv.x.d %1, f31" : "+r"(sum), "=r"(other) :: "f31");
#endif
    CHECK(sum == 42 && other == 9);
}

static void small_stack(void) {
    static char space[3][SMALL_STACK];
    CHECK(!sigaltstack(&(stack_t){.ss_sp = space[1], .ss_size = SMALL_STACK}, 0));
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = note, .sa_flags = SA_ONSTACK}, 0);
    caught = 0;
    CHECK(!raise(SIGUSR2) && caught == SIGUSR2 && !memcmp(space[0], space[2], SMALL_STACK));
}

/* Often enough for each call to get a routine, whose odd cases then come too. */
static void hot_calls(void) {
    struct stat first_file, own_file;
    CHECK(!stat("/proc/self/exe", &first_file));
    for (int n = 0; n < 60; n++) {
        files();
        for (int file = 3; file < 9; file++) close(file);
        char *heap = sbrk(20000), name[999];
        CHECK(heap[19999] == 0 && (heap[19999] = 1) && sbrk(-20000) == heap + 20000);
        CHECK(readlink("/proc/self/exe", name, 999) > 5 && !access("/", R_OK));
        struct timespec now;
        CHECK(!clock_gettime(CLOCK_REALTIME, &now) && labs(now.tv_sec - time(0)) < 60);
        FAILS(clock_gettime(999, &now), EINVAL);
        FAILS(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, 8), EFAULT);
        FAILS(stat(".", (void *)8), EFAULT);
        FAILS(open((char *)8, O_RDONLY), EFAULT);
        FAILS(writev(1, (void *)8, 1), EFAULT);
        CHECK(!stat("/proc/self/exe", &own_file) && own_file.st_ino == first_file.st_ino);
    }
}

static void no_descriptors(void) {
    struct rlimit old, none;
    CHECK(!getrlimit(RLIMIT_NOFILE, &old));
    none = old, none.rlim_cur = 0;
    CHECK(!setrlimit(RLIMIT_NOFILE, &none));
    volatile double sum = 0;
    for (int n = 0; n < 40000; n++) sum = fma(sum, 1, 1);
    CHECK(sum == 40000 && !setrlimit(RLIMIT_NOFILE, &old));
}

static void clocks(void) {
    struct timespec before, after;
    struct timeval now;
    CHECK(!gettimeofday(&now, 0) && labs(now.tv_sec - time(0)) < 60 && clock() >= 0);
    struct timex state = {0};
    CHECK(adjtimex(&state) >= 0 && labs(state.time.tv_sec - now.tv_sec) < 60);
    clock_gettime(CLOCK_MONOTONIC, &before);
    CHECK(!usleep(2000) && !select(0, 0, 0, 0, &(struct timeval){0, 2000}));
    clock_gettime(CLOCK_MONOTONIC, &after);
    CHECK((after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec >= 4000000);
}

static void floats(void) {
    volatile double one = 1, three = 3, tiny = 0x1p-1022;
    volatile long double wide = 1, low, high;
    fesetround(FE_DOWNWARD);
    volatile double below = one / three;
    low = wide / 3;
    fesetround(FE_UPWARD);
    high = wide / 3;
    CHECK(one / three == nextafter(below, 1) && high == nextafterl(low, 1) && rint(below) == 1);
    fesetround(FE_TONEAREST), feclearexcept(FE_ALL_EXCEPT);
    CHECK(round(three / 2 + 1) == 3 && lround(-three / 2) == -2 && !fetestexcept(FE_INVALID));
    CHECK(isnan(log(-one)) && fetestexcept(FE_INVALID) && !fetestexcept(FE_UNDERFLOW));
    CHECK(tiny / three > 0 && fetestexcept(FE_UNDERFLOW));
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static volatile int turn, total;
static __thread int own;

static void *work(void *number) {
    own = (long)number;
    while (turn != own) continue;
    pthread_mutex_lock(&lock);
    int before = total;
    turn--, usleep(1000), total = before + own;
    pthread_mutex_unlock(&lock);
    return number;
}

static void threads(void) {
    pthread_t threads[3];
    void *result;
    for (long n = 0; n < 3; n++) CHECK(!pthread_create(&threads[n], 0, work, (void *)(n + 1)));
#ifdef __GLIBC__
    CHECK(!pthread_setschedparam(threads[0], SCHED_OTHER, &(struct sched_param){0}));
#endif
    turn = 3;
    for (long n = 0; n < 3; n++) CHECK(!pthread_join(threads[n], &result) && (long)result == n + 1);
    CHECK(total == 6 && own == 0);
    pthread_attr_t attributes;
    size_t size;
    CHECK(!pthread_getattr_np(pthread_self(), &attributes));
    CHECK(!pthread_attr_getstack(&attributes, &result, &size));
    CHECK((size_t)((char *)&size - (char *)result) < size);
}

static void processes(void) {
    int status;
    if (!fork()) _exit(7);
    CHECK(wait(&status) > 0 && WEXITSTATUS(status) == 7 && WEXITSTATUS(system("exit 5")) == 5);
    if (!fork()) abort();
    CHECK(wait(&status) > 0 && WTERMSIG(status) == SIGABRT);
}

static void again(void) {
    fflush(stdout), mask_after(SIG_SETMASK, BIT(SIGSEGV));
    execl("/proc/self/exe", "another name", "name", NULL);
}

int main(int count, char **words) {
#define PART(name) if (!strcmp(words[n], #name)) name(), puts(#name)
    for (int n = 1; n < count; n++) {
        PART(files); PART(memory); PART(new_code); PART(code_mapped_twice); PART(signals);
        PART(clocks); PART(floats); PART(threads); PART(processes); PART(again);
        PART(resumed_faults); PART(small_stack); PART(hot_calls); PART(no_descriptors);
        PART(edited_context); PART(blocked_faults); PART(two_signals); PART(mask_of_a_wait);
        PART(odd_mappings); PART(larger_stack); PART(own_files); PART(many_returns);
        if (!strcmp(words[n], "name") && mask_after(SIG_BLOCK, 0) == BIT(SIGSEGV)) puts(words[0]);
    }
}
