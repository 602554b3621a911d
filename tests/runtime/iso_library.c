/* The parts of ISO C's library that keep state or reach the system. It prints how it ends. */
#include "../programs/check.h"
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fenv.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <threads.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

static jmp_buf escape;
static int constructed, total, once_count, released;
static thread_local int own = 5;
static mtx_t mutex;
static cnd_t changed;
static tss_t key;

__attribute__((constructor(200))) static void second(void) { constructed = constructed * 10 + 2; }
__attribute__((constructor)) static void third(void) { constructed = constructed * 10 + 3; }
__attribute__((constructor(150))) static void first(void) { constructed = 1; }
__attribute__((destructor)) static void last(void) { puts("destructor"); }
static void farewell(void) { puts("atexit"); }

static void leave(int number) { longjmp(escape, number); }

static void signals(void) {
    CHECK(signal(SIGTERM, leave) == SIG_DFL);
    if (!setjmp(escape))
        raise(SIGTERM), CHECK(0);
    signal(SIGSEGV, leave);
    switch (setjmp(escape)) {
    case 0: *AT_RUN_TIME((int *)0) = 1;
    default: CHECK(0);
    case SIGSEGV: break;
    }
}

static void count_once(void) { once_count++; }
static void release(void *value) { __atomic_fetch_add(&released, *(int *)value, __ATOMIC_RELAXED); }

static int work(void *argument) {
    static once_flag once = ONCE_FLAG_INIT;
    call_once(&once, count_once);
    tss_set(key, argument);
    for (int round = 0; round < 1000; round++)
        mtx_lock(&mutex), total++, own++, cnd_signal(&changed), mtx_unlock(&mutex);
    CHECK(tss_get(key) == argument && AT_RUN_TIME(1.0L) + 0x1p-63L > 1);
    return own;
}

static void threads(void) {
    thrd_t workers[3];
    int amounts[] = {1, 10, 100}, result;
    CHECK(mtx_init(&mutex, mtx_timed) == thrd_success && cnd_init(&changed) == thrd_success);
    CHECK(tss_create(&key, release) == thrd_success);
    for (int index = 0; index < 3; index++)
        CHECK(thrd_create(&workers[index], work, &amounts[index]) == thrd_success);
    mtx_lock(&mutex);
    while (total < 3000)
        cnd_wait(&changed, &mutex);
    CHECK(mtx_trylock(&mutex) == thrd_busy && !thrd_equal(thrd_current(), workers[0]));
    struct timespec now;
    CHECK(timespec_get(&now, TIME_UTC) == TIME_UTC && llabs(now.tv_sec - time(0)) < 60);
    CHECK(cnd_timedwait(&changed, &mutex, &now) == thrd_timedout);
    mtx_unlock(&mutex);
    for (int index = 0; index < 3; index++)
        CHECK(thrd_join(workers[index], &result) == thrd_success && result == 1005);
    CHECK(own == 5 && once_count == 1 && released == 111);
}

static void environment(void) {
    fenv_t saved;
    CHECK(AT_RUN_TIME(1.0L) + 0x1p-63L > 1 && fegetround() == FE_TONEAREST);
    CHECK(!feholdexcept(&saved));
    volatile double quotient = 1 / AT_RUN_TIME(0.0);
    CHECK(fetestexcept(FE_DIVBYZERO | FE_OVERFLOW) == FE_DIVBYZERO && !fesetround(FE_UPWARD));
    CHECK(AT_RUN_TIME(1.0) + 1e-30 > 1 && rintl(AT_RUN_TIME(0.1L)) == 1 && !fesetenv(&saved));
    CHECK(fegetround() == FE_TONEAREST && !fetestexcept(FE_DIVBYZERO));
    int low;
    double whole;
    CHECK(remquo(-11, AT_RUN_TIME(2), &low) == 1 && low == -6 && modf(-2.5, &whole) == -0.5);
}

static void text(void) {
    mbstate_t state = {0};
    char16_t units[2];
    char bytes[8];
    setlocale(LC_ALL, "C.UTF-8"); /* which Windows lacks, and does not need */
    CHECK(mbrtoc16(units, "\xf0\x9f", 2, &state) == -2);
    CHECK(mbrtoc16(units, "\x98\x80", 2, &state) == 2);
    CHECK(mbrtoc16(units + 1, "", 1, &state) == -3 && !memcmp(units, u"\U0001f600", 4));
    CHECK(c16rtomb(bytes, units[0], &state) == 0 && c16rtomb(bytes, units[1], &state) == 4);
    CHECK(!memcmp(bytes, "\xf0\x9f\x98\x80", 4) && mbrtoc32(0, "\xc0\x80", 2, &state) == -1);

    wchar_t wide[8], *rest;
    const char *source = "a b";
    const wchar_t *back = wide;
    CHECK(mbsrtowcs(wide, &source, 8, &(mbstate_t){0}) == 3 && !source);
    CHECK(!wmemcmp(wide, L"a b", 4));
    CHECK(wcsrtombs(bytes, &back, 2, &(mbstate_t){0}) == 2 && back == wide + 2);
    CHECK(!wcscmp(wcstok(wide, L" ", &rest), L"a") && *wcstok(0, L" ", &rest) == 'b');
    CHECK(iswctype(L'7', wctype("xdigit")) && towctrans(L'a', wctrans("toupper")) == L'A');
    CHECK(isblank('\t') && btowc('x') == L'x' && wctob(L'x') == 'x');
    CHECK(*localeconv()->decimal_point == '.');
    CHECK(strtoll("-9000000000", 0, 10) == -9000000000 && lldiv(-7, 2).rem == -1);
    CHECK(imaxabs(-3) == 3);
    CHECK(!fopen("no such file", "r") && errno == ENOENT);
}

int main(int count, char **arguments) {
    CHECK(constructed == 123 && !arguments[count] && !atexit(farewell));
    for (int index = 1; index < count; index++)
        puts(arguments[index]);
    signals();
    threads();
    environment();
    text();
    return 7;
}
