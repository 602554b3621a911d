#include <assert.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

static jmp_buf landing;
static int count;
static volatile int is_spinning = 1;

long fibonacci(int n) {
    if (n < 2) return n;
    long first = fibonacci(n - 1);
    return first + fibonacci(n - 2); /* sum */
}
int peek(int *p) {
    return *p; /* null */
}
int descend(int n) { return descend(n + 1) + 1; /* overflow */ }
void leap(void) { longjmp(landing, 1); }
void middle(void) {
    leap();
    puts("not reached");
}
void handle(int number) {
    count += number;
}
void *work(void *given) {
    for (int i = 0; i < 50; i++)
        __sync_fetch_and_add(&count, 1); /* work */
    return given ? (void *)(long)peek(0) : 0;
}

#define CASE(name) if (!strcmp(argv[1], name))
int main(int argc, char **argv) {
    setrlimit(RLIMIT_STACK, &(struct rlimit){1 << 18, 1 << 18});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    CASE("null") return peek(0);
    CASE("overflow") return descend(0);
    CASE("abort") assert(argc == 7); /* abort */
    CASE("divide") return argc / (argc - 2); /* divide */
    CASE("wild") ((void (*)(void))0)(); /* wild */
    CASE("library") return strlen(argv[2]); /* library */
    CASE("suspend") raise(SIGSTOP); /* suspend */
    CASE("kill") kill(0, SIGKILL);
    CASE("fibonacci") printf("%ld\n", fibonacci(30));
    CASE("loop") {
        long sum = 0; /* loop */
        for (long i = 0; i < 20000000; i++) sum += i;
        return sum & 1;
    }
    CASE("jump") {
        if (!setjmp(landing)) middle();
        puts("back"); /* back */
    }
    CASE("handlers") {
        sigset_t all;
        signal(SIGSEGV, handle), signal(SIGUSR1, handle), signal(SIGTRAP, SIG_IGN);
        raise(SIGSEGV);
        raise(SIGUSR1); /* second */
        sigfillset(&all), sigprocmask(SIG_BLOCK, &all, 0);
        printf("%d\n", count); /* blocked */
    }
    CASE("threads") {
        pthread_t threads[4];
        for (int i = 0; i < 4; i++) pthread_create(threads + i, 0, work, argv[2]);
        for (int i = 0; i < 4; i++) pthread_join(threads[i], 0);
        printf("%d\n", count);
    }
    CASE("c11") {
        thrd_t thread;
        thrd_create(&thread, (thrd_start_t)descend, 0), thrd_join(thread, 0);
    }
    CASE("fork") {
        if (!fork()) return handle(4), count;
        wait(&count);
        printf("%d\n", WEXITSTATUS(count));
    }
    CASE("echo") {
        for (int c; (c = getchar()) != EOF && c != '.';) putchar(c + (c == 'a'));
    }
    CASE("spin") {
        int child = fork();
        if (!child) return sleep(100);
        printf("spinning %d %d\n", getpid(), child);
        while (is_spinning) count++; /* spin */
    }
    CASE("sleep") {
        puts("sleeping");
        return sleep(100); /* sleep */
    }
    return 0;
}
