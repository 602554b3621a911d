/* The floating-point environment. The host's library has a part of its own, in the x87. */
#include "guest.h"

#include <fenv.h>

#ifdef __aarch64__
#define FLAGS "fpsr"
#define ROUNDING "fpcr"
#define READ(name) ({ long value; __asm__ volatile("mrs %0, " name : "=r"(value)); (int)value; })
#define WRITE(name, value) __asm__ volatile("msr " name ", %0" : : "r"((long)(value)))
#else
#define FLAGS "fflags"
#define ROUNDING "frm"
#define READ(name) ({ int value; __asm__ volatile("csrr %0, " name : "=r"(value)); value; })
#define WRITE(name, value) __asm__ volatile("csrw " name ", %0" : : "r"(value))
#endif

/* In the order of x86's bits, and of its modes. */
static const int exceptions[] = {FE_INVALID,   0,         FE_DIVBYZERO, FE_OVERFLOW,
                                 FE_UNDERFLOW, FE_INEXACT};
static const int modes[] = {FE_TONEAREST, FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO};
enum { HOST_EXCEPTIONS = 0x3d, HOST_MODE_SHIFT = 10 };

int fetestexcept(int wanted) {
    int raised = READ(FLAGS), in_host = HOST(fetestexcept)(HOST_EXCEPTIONS);
    for (int bit = 0; bit < sizeof exceptions / sizeof *exceptions; bit++)
        raised |= in_host >> bit & 1 ? exceptions[bit] : 0;
    return raised & wanted & FE_ALL_EXCEPT;
}

int fegetexceptflag(fexcept_t *flags, int wanted) {
    *flags = fetestexcept(wanted);
    return 0;
}

int fesetexceptflag(const fexcept_t *flags, int wanted) {
    int raised = fetestexcept(~wanted) | (*flags & wanted & FE_ALL_EXCEPT);
    HOST(feclearexcept)(HOST_EXCEPTIONS);
    WRITE(FLAGS, raised);
    return 0;
}

int feclearexcept(int wanted) { return fesetexceptflag(&(fexcept_t){0}, wanted); }
int feraiseexcept(int wanted) { return fesetexceptflag(&(fexcept_t){wanted}, wanted); }
int fegetround(void) { return READ(ROUNDING) & (FE_DOWNWARD | FE_UPWARD); }

int fesetround(int mode) {
    for (int index = 0; index < sizeof modes / sizeof *modes; index++) {
        if (modes[index] == mode) {
            WRITE(ROUNDING, (READ(ROUNDING) & ~(FE_DOWNWARD | FE_UPWARD)) | mode);
            return HOST(fesetround)(index << HOST_MODE_SHIFT);
        }
    }
    return 1;
}

/* An environment's first word has the flags, and the mode above them. */
enum { MODE_SHIFT = 5 };

static unsigned word_of(const fenv_t *environment) {
    return environment == FE_DFL_ENV ? 0 : *(const unsigned *)environment;
}

int fegetenv(fenv_t *environment) {
    *(unsigned *)environment = fetestexcept(FE_ALL_EXCEPT) | fegetround() << MODE_SHIFT;
    return 0;
}

int fesetenv(const fenv_t *environment) {
    fesetexceptflag(&(fexcept_t){word_of(environment)}, FE_ALL_EXCEPT);
    return fesetround(word_of(environment) >> MODE_SHIFT);
}

int feholdexcept(fenv_t *environment) {
    return fegetenv(environment) | feclearexcept(FE_ALL_EXCEPT);
}

int feupdateenv(const fenv_t *environment) {
    int raised = fetestexcept(FE_ALL_EXCEPT), problem = fesetenv(environment);
    return feraiseexcept(raised) | problem;
}
