/* setjmp and longjmp. */
#include "guest.h"

#include <setjmp.h>
#include <signal.h>

/* Moves the registers that calls keep, to or from the buffer that is the first argument. */
#ifdef __aarch64__
#define MOVE_ALL(pair, one) \
    pair " x19, x20, [x0]\n" pair " x21, x22, [x0, 16]\n" pair " x23, x24, [x0, 32]\n" \
    pair " x25, x26, [x0, 48]\n" pair " x27, x28, [x0, 64]\n" pair " x29, x30, [x0, 80]\n" \
    pair " d8, d9, [x0, 96]\n" pair " d10, d11, [x0, 112]\n" pair " d12, d13, [x0, 128]\n" \
    pair " d14, d15, [x0, 144]\n" one " x2, [x0, 160]\n"
#define KEEP_NO_MASK "mov w1, 0\n"
#define SAVE "mov x2, sp\n" MOVE_ALL("stp", "str") "b __keep_mask\n"
#define RESUME MOVE_ALL("ldp", "ldr") "mov sp, x2\n mov w0, w1\n ret\n"
#else
#define MOVE_ALL(word, real) \
    ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11\n" word " s\\n, 8*\\n(a0)\n" real " fs\\n, 96+8*\\n(a0)\n" \
    ".endr\n" word " ra, 192(a0)\n" word " sp, 200(a0)\n"
#define KEEP_NO_MASK "li a1, 0\n"
#define SAVE MOVE_ALL("sd", "fsd") "tail __keep_mask\n"
#define RESUME MOVE_ALL("ld", "fld") "mv a0, a1\n ret\n"
#endif

__asm__(".text\n .weak setjmp, _setjmp, __sigsetjmp\n"
        "setjmp:\n _setjmp:\n" KEEP_NO_MASK "__sigsetjmp:\n" SAVE "__resume:\n" RESUME);

void __resume(jmp_buf, int) __attribute__((noreturn));

int __keep_mask(jmp_buf buffer, int keeps) {
    buffer->__has_mask =
        keeps && !SYS(rt_sigprocmask, SIG_BLOCK, 0, buffer->__mask, KERNEL_SIGSET_SIZE);
    return 0;
}

void longjmp(jmp_buf buffer, int result) {
    if (buffer->__has_mask)
        SYS(rt_sigprocmask, SIG_SETMASK, buffer->__mask, 0, KERNEL_SIGSET_SIZE);
    __resume(buffer, result ? result : 1);
}

ALSO_NAMED(_longjmp, longjmp);
ALSO_NAMED(siglongjmp, longjmp);
