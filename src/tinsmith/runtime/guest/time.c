/* Clocks and calendars. */
#include "guest.h"

#include <sys/time.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

static struct timespec now(clockid_t clock) {
    struct timespec moment;
    SYS(clock_gettime, clock, &moment);
    return moment;
}

time_t time(time_t *result) {
    time_t seconds = now(CLOCK_REALTIME).tv_sec;
    return result ? *result = seconds : seconds;
}

clock_t clock(void) {
    struct timespec used = now(CLOCK_PROCESS_CPUTIME_ID);
    return used.tv_sec * CLOCKS_PER_SEC + used.tv_nsec / 1000;
}

int timespec_get(struct timespec *moment, int base) {
    if (base != TIME_UTC)
        return 0;
    *moment = now(CLOCK_REALTIME);
    return base;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted,
                    struct timespec *left) {
    return ERROR_OF(SYS(clock_nanosleep, clock, flags, wanted, left));
}

int usleep(useconds_t length) {
    return SYS(nanosleep, (&(struct timespec){length / 1000000, length % 1000000 * 1000}));
}

unsigned sleep(unsigned seconds) {
    struct timespec length = {seconds};
    return SYS(nanosleep, &length, &length) ? length.tv_sec : 0;
}

unsigned alarm(unsigned seconds) {
    struct itimerval timer = {.it_value = {seconds}};
    SYS(setitimer, ITIMER_REAL, &timer, &timer);
    struct timeval left = timer.it_value;
    return left.tv_sec + (left.tv_usec >= 500000 || (!left.tv_sec && left.tv_usec));
}

/* A calendar time points to its zone's name, which the host has to see at the host's address. */

static struct tm for_host(const struct tm *calendar) {
    struct tm copy = *calendar;
    copy.tm_zone += copy.tm_zone ? __host_offset : 0;
    return copy;
}

static struct tm *for_guest(struct tm *calendar) {
    if (calendar)
        calendar->tm_zone = __keep_text(calendar->tm_zone - __host_offset);
    return calendar;
}

static time_t normalize(struct tm *calendar, time_t (*convert)(struct tm *)) {
    struct tm copy = *calendar;
    copy.tm_zone = 0;
    time_t seconds = convert(&copy);
    if (copy.tm_zone)
        *calendar = *for_guest(&copy);
    return seconds;
}

time_t mktime(struct tm *calendar) { return normalize(calendar, HOST(mktime)); }
time_t timegm(struct tm *calendar) { return normalize(calendar, HOST(timegm)); }

static struct tm last_calendar;
static char last_text[128];

struct tm *gmtime_r(const time_t *at, struct tm *to) { return for_guest(HOST(gmtime_r)(at, to)); }

struct tm *localtime_r(const time_t *at, struct tm *to) {
    return for_guest(HOST(localtime_r)(at, to));
}

struct tm *gmtime(const time_t *at) { return gmtime_r(at, &last_calendar); }
char *asctime(const struct tm *calendar) { return asctime_r(calendar, last_text); }
char *ctime(const time_t *at) { return asctime(localtime(at)); }

struct tm *localtime(const time_t *at) {
    tzset();
    return localtime_r(at, &last_calendar);
}

char *strptime(const char *text, const char *pattern, struct tm *calendar) {
    const char *zone = calendar->tm_zone;
    char *end = HOST(strptime)(text, pattern, calendar);
    if (calendar->tm_zone != zone) /* as after %s */
        for_guest(calendar);
    return end;
}

size_t strftime(char *text, size_t size, const char *pattern, const struct tm *calendar) {
    struct tm copy = for_host(calendar);
    return HOST(strftime)(text, size, pattern, &copy);
}

size_t wcsftime(wchar_t *text, size_t size, const wchar_t *pattern, const struct tm *calendar) {
    struct tm copy = for_host(calendar);
    return HOST(wcsftime)(text, size, pattern, &copy);
}
