/* Prints what many functions of the C library give, for comparing two libraries. */
#define _GNU_SOURCE
#include <complex.h>
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <float.h>
#include <getopt.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <pwd.h>
#include <regex.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

#define SHOW(pattern, ...) printf("%d: " pattern "\n", __LINE__, __VA_ARGS__)
#define NUMBER(call) (errno = 0, number = (long)(call), SHOW("%ld %d", number, errno))
#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
static long number;
static char text[9000];

static void formats(void) {
    SHOW("%5d|%-5d|%+05d|%#x|%#o|%hhd|%hu|%lld|%zu", 1, 2, 3, 255, 8, 300, -1, LLONG_MIN, -1ul);
    SHOW("%*d|%.*s|%-*c|%%|%p|%p|%s", -4, 1, 2, "abc", 3, 'x', (void *)16, NULL, (char *)0);
    SHOW("%f|%.0e|%#g|%a|%10.3f|%G", 0.1, 25.0, 1.0, 0.3, -NAN, 1e-300);
    printf("%3$s %1$.*2$f %4$Lg %3$s\n", 2.5, 3, "last", 1e4000L);
    const char *patterns[] = {"%Lf",   "%#.0Lf", "%+.30Le",  "%#Lg",   "%#.3LG", "% 012.2Lf",
                              "%-9Lg", "%La",    "%020.3La", "%#.0Le", "%.0Lg",  "%#.0La"};
    long double values[] = {0, 1.0L / 3, -1234567.5L, 1e-5L, 998.6L, LDBL_MIN, -INFINITY, NAN};
    for (int i = 0; i < COUNT(patterns) * COUNT(values); i++)
        printf(patterns[i / COUNT(values)], values[i % COUNT(values)]), puts("|");
    NUMBER(snprintf(text, 4, "%s%n", "truncated", (int *)&text[8]));
    SHOW("%s %d", text, text[8]);
    NUMBER(snprintf(0, 0, "%3000d%.2000f%Lf", 1, 0.5, LDBL_MAX));
    char *made;
    NUMBER((errno = ENOENT, asprintf(&made, "%m %700s", "")));
    SHOW("%.30s", made);
    int a, b, count;
    long big;
    long double real;
    NUMBER(sscanf(" 12,0x1f abc]d 9876543210 0.1", "%d,%i %[]a-c]%*c%n%ld%Lf", &a, &b, text,
                  &count, &big, &real));
    SHOW("%d %d %s %d %ld %La", a, b, text, count, big, real);
    NUMBER(sscanf("", "%d", &a));
    NUMBER(sscanf("3 4", "%2$d %1$d", &a, &b) + a * 10 + b * 100);
    NUMBER(sscanf(memset(text, 'w', 200), "%ms", &made) + strlen(made));
}

static ssize_t read_half_a_line(void *cookie, char *bytes, size_t size) {
    static int calls;
    return calls++ ? (errno = EIO, -1) : (*bytes = 'a', 1);
}

static void streams(void) {
    FILE *file = fopen("file", "w+");
    for (int i = 0; i < 2000; i++)
        fprintf(file, "line %d\n", i);
    NUMBER(fwrite(memset(text, 'x', sizeof text), 100, 90, file));
    NUMBER(ftell(file));
    rewind(file);
    SHOW("%s", fgets(text, 5, file));
    NUMBER(ungetc('a', file) + ungetc('b', file) + ftell(file));
    SHOW("%s", fgets(text, 100, file));
    NUMBER(fseek(file, 7, SEEK_CUR) + fputs("LINE", file) + fflush(file));
    NUMBER(getc(file) + ftell(file));
    char *line = 0;
    size_t capacity = 0, total = 0;
    for (ssize_t length; (length = getline(&line, &capacity, file)) > 0;)
        total = total * 31 + length + *line;
    SHOW("%zu %d %d %zu", total, feof(file), ferror(file), strlen(line));
    file = freopen("file", "a", file);
    NUMBER(fputc('!', file) + ftell(file));
    NUMBER(getc(file));
    NUMBER(ferror(file) + fclose(file));
    NUMBER(fopen("file", "wx"));
    NUMBER(fopen("file", "?"));
    NUMBER(fread(text, 7, 3, file = fopen("file", "r")) + fscanf(file, "%*s%s", text + 21));
    SHOW("%s", text);
    NUMBER(fputs("more", file));
    NUMBER(fputs("full", file = fopen("/dev/full", "w")) + fclose(file));
    fprintf(file = open_memstream(&line, &total), "%5000d", 7), fclose(file);
    SHOW("%zu %s", total, line + 4998);
    NUMBER(fscanf(fmemopen("42 x", 2, "r"), "%zu %c", &total, text) + total);
    NUMBER(fgets(text, 100, fopencookie(0, "r", (cookie_io_functions_t){read_half_a_line})));
    fputs("both", file = tmpfile()), rewind(file);
    SHOW("%s", fgets(text, 100, file));
}

static void files(void) {
    struct stat status;
    NUMBER(mkdir("folder", 0777) + close(open64("folder/a", O_CREAT | O_WRONLY, 0600)));
    NUMBER(rename("folder/a", "folder/b") + symlink("folder/b", "link") + stat("link", &status));
    SHOW("%o %s", status.st_mode, strrchr(realpath("link", 0), '/'));
    DIR *folder = opendir(dirname(strcpy(text, "folder/b")));
    for (struct dirent *entry; (entry = readdir(folder));)
        if (*entry->d_name != '.')
            puts(entry->d_name);
    NUMBER(remove("folder"));
    NUMBER(remove("folder/b") + remove("folder") + unlink("link") + closedir(folder));
    NUMBER(access(dirname(strcpy(text, "name")), R_OK) + !getcwd(0, 0));
    NUMBER(close(mkstemp(strcpy(text, "tempXXXXXX"))) + unlink(text));
    fflush(stdout), write(1, strerror(EPERM), 9);
}

static int by_first_letter(const void *a, const void *b) { return *(char *)a - *(char *)b; }

static void utilities(void) {
    char *end, *rest, words[][3] = {"b1", "a1", "b2", "c1", "a2", "b3"};
    NUMBER(strtol(" -077z", &end, 0) + *end);
    NUMBER(strtoul("99999999999999999999", 0, 10));
    SHOW("%a %La %f", strtod("1e-320", &end), strtold("0.1", 0), strtod("-nan", 0));
    for (end = strtok_r(strcpy(text, "a,,b;c"), ",;", &rest); end; end = strtok_r(0, ",;", &rest))
        puts(end);
    SHOW("%s|%s|%s", strerror(2), strerror(3), strsignal(SIGINT));
    qsort(words, COUNT(words), 3, by_first_letter);
    for (int i = 0; i < COUNT(words); i++)
        fputs(words[i], stdout);
    SHOW("%s %ld", (char *)bsearch("c", words, 6, 3, by_first_letter), ldiv(-7, 2).rem);
    srand(5), NUMBER(rand());
    NUMBER(!!isalpha('a') + toupper(*words[0]) + !!isspace(EOF));
    setenv("ONE", "1", 0), setenv("ONE", "2", 0), putenv("TWO=2"), unsetenv("HOME");
    SHOW("%s %s %p", getenv("ONE"), getenv("TWO"), getenv("HOME"));
    SHOW("%s %d", getpwuid(0)->pw_dir, getpwnam("root")->pw_uid);
    regex_t expression;
    regmatch_t match[2];
    NUMBER(regcomp(&expression, "a(b+)", REG_EXTENDED) + regexec(&expression, "xabb", 2, match, 0));
    SHOW("%d %d", match[1].rm_so, match[1].rm_eo);
}

static void heap(void) {
    unsigned char *blocks[64] = {0};
    size_t sizes[64] = {0}, wrong = 0;
    for (int round = 0; round < 1500; round++) {
        int i = rand() % 64;
        size_t size = 1 + rand() % (1 << rand() % (round % 50 ? 14 : 24));
        unsigned char *old = blocks[i];
        wrong += old && (*old != i || old[sizes[i] - 1] != i);
        if (round % 3 == 0) {
            wrong += *(blocks[i] = realloc(old, size)) != i && old;
        } else {
            free(old);
            blocks[i] = round % 3 == 1 ? calloc(size, 1) : aligned_alloc(256, size);
            wrong += round % 3 == 1 ? blocks[i][size - 1] : (size_t)blocks[i] % 256;
        }
        memset(blocks[i], i, sizes[i] = size);
    }
    SHOW("%zu", wrong);
    volatile size_t most = -1;
    NUMBER(malloc(most));
    NUMBER(calloc(most / 2, 4));
}

static void mathematics(void) {
    volatile double minus_one = -1, zero = 0, third = 3;
    int exponent;
    SHOW("%f %f %Lf %f", log(minus_one), acosf(third), sqrtl(minus_one), copysign(NAN, minus_one));
    NUMBER(exp(1000 * third) > 0);
    SHOW("%La %a %d %d", powl(2, 1 / third), frexp(third, &exponent), ilogb(zero), ilogb(zero / 0));
    long double complex root = csqrtl(minus_one + third * I);
    SHOW("%La %La %a", creall(root), cimagl(root), cimagf(cexpf(third * I)));
    number = lgamma(minus_one / 2), SHOW("%d %a", signgam, nexttowardf(third, 3.0L + 1e-30L));
    fenv_t saved;
    NUMBER(feholdexcept(&saved) + fesetround(FE_UPWARD) + fegetround());
    SHOW("%.2f %f %La", 0.001, rint(1 / third), strtold("0.1", 0));
    feclearexcept(FE_ALL_EXCEPT), number = expl(third * 1e5) > 0;
    NUMBER(fetestexcept(FE_ALL_EXCEPT));
    NUMBER(feclearexcept(FE_OVERFLOW) + fetestexcept(FE_ALL_EXCEPT));
    NUMBER(fesetenv(&saved) + fegetround());
}

static void calendars(void) {
    setenv("TZ", "ABC-2DEF,M3.2.0,M11.1.0", 1);
    time_t moment = 1720000000;
    struct tm calendar = *localtime(&moment);
    strftime(text, 100, "%c %Z %z %j", &calendar);
    SHOW("%s %s %s", text, calendar.tm_zone, ctime(&moment));
    calendar.tm_mon += 6, calendar.tm_isdst = -1;
    NUMBER(mktime(&calendar));
    SHOW("%s %s", calendar.tm_zone, asctime(gmtime(&moment)));
    strptime("1720000000", "%s", &calendar);
    fflush(stdout), write(1, calendar.tm_zone, 3);
    NUMBER(time(0) > moment && clock() >= 0 && !usleep(100));
}

static void wide(void) {
    wchar_t line[700];
    SHOW("%s %d", setlocale(LC_ALL, 0), localeconv()->frac_digits == CHAR_MAX);
    NUMBER(swprintf(line, 700, L"%ls %s %600.1Lf", L"é", "b", 0.25L) + line[0]);
    NUMBER(swprintf(line, 3, L"%d", 1234));
    NUMBER(swscanf(L"word 12", L"%ls %ld", line, &number) + wcslen(line));
    SHOW("%s %ls", setlocale(LC_ALL, "C.UTF-8"), L"é€");
    FILE *file = fopen("file", "w+");
    NUMBER(fwprintf(file, L"%lc%3d\n", L'€', 5) + fwide(file, 0));
    rewind(file), ungetwc(fgetwc(file), file);
    SHOW("%ls", fgetws(line, 10, file));
}

static void options(void) {
    static int flag;
    char *words[] = {"name", "one", "-ab", "x", "--verb", "two", "--size=3", "-c", "-z", "--ver",
                     "--size", "4", "--no", "--si", "--", "-a", 0};
    struct option names[] = {{"verbose", 0, &flag, 1}, {"version"}, {"size", 1, 0, 's'},
                             {"simple", 0, 0, 's'}, {0}};
    opterr = 0;
    for (int c; (c = getopt_long(COUNT(words) - 1, words, "ab:c::", names, 0)) != -1;)
        SHOW("%d %s %d %d", c, optarg, optind, flag);
    for (int i = 0; words[i]; i++)
        printf("%s%s ", i == optind ? "| " : "", words[i]);
}

static sigjmp_buf escape;
static void leave(int number) { siglongjmp(escape, number); }

static void processes(void) {
    signal(SIGSEGV, leave);
    for (volatile int round = 0; round < 2; round++)
        if (!sigsetjmp(escape, 1))
            number = strlen((char *)(number & 0) + round + 8);
    int status;
    fflush(stdout);
    NUMBER(system("echo from the shell; exit 3"));
    FILE *shell = popen("echo $TWO", "r");
    SHOW("%s", fgets(text, 100, shell));
    NUMBER(pclose(shell));
    fflush(stdout);
    if (!fork())
        execlp("echo", "echo", "child", NULL);
    NUMBER(wait(&status) > 0 && !status);
    NUMBER(system("kill -INT $PPID"));
    FILE *script = fopen("script", "w");
    fputs("echo script $1", script), fclose(script), chmod("script", 0700), fflush(stdout);
    if (!fork())
        _exit(execlp("./script", "script", "runs", NULL));
    NUMBER(wait(&status) > 0 && !status);
}

static pthread_mutex_t mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t finished;
static _Thread_local _Alignas(64) long own = 7;

static void post(void *semaphore) { sem_post(semaphore); }

static void *work(void *argument) {
    own += pthread_barrier_wait(&barrier) + (long)&own % 64;
    for (int i = 0; i < 20000; i++) {
        pthread_mutex_lock(&mutex), pthread_mutex_lock(&mutex);
        free(malloc(++number % 100));
        pthread_mutex_unlock(&mutex), pthread_mutex_unlock(&mutex);
        i % 4 ? pthread_rwlock_rdlock(&shared) : pthread_rwlock_wrlock(&shared);
        pthread_rwlock_unlock(&shared);
    }
    pthread_cleanup_push(post, &finished);
    pthread_exit((void *)own);
    pthread_cleanup_pop(0);
}

static void *outlive(void *first) { return pthread_join((pthread_t)first, 0), puts("last"), NULL; }

static void *hold_stream(void *stream) {
    flockfile(stream), sem_post(&finished), usleep(50000), funlockfile(stream);
    return 0;
}

static void ignore(int number) {}

static void threads(void) {
    pthread_t all[3];
    long sum = number = 0;
    pthread_barrier_init(&barrier, 0, 3), sem_init(&finished, 0, 0);
    for (int i = 0; i < 3; i++)
        pthread_create(&all[i], 0, work, 0);
    for (long i = 0, result; i < 3; i++)
        sem_wait(&finished), pthread_join(all[i], (void **)&result), sum += result;
    SHOW("%ld %ld %ld", number, sum, own);
    NUMBER(sem_timedwait(&finished, &(struct timespec){1}));
    fflush(stdout), pthread_create(all, 0, hold_stream, stdout), sem_wait(&finished);
    if (!fork())
        _exit(puts("unlocked") + fflush(stdout));
    wait(0), pthread_join(*all, 0);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, 0);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 20000}, {0, 20000}}, 0);
    int result = sem_wait(&finished), problem = errno;
    alarm(0);
    SHOW("%d %d", result, problem);
    pthread_create(all, 0, outlive, (void *)pthread_self());
    pthread_exit(0);
}

int main(void) {
    formats(), streams(), files(), utilities(), heap(), mathematics(), calendars(), wide();
    options(), processes(), threads();
}
