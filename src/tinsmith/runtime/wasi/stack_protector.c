/* -fstack-protector, for a wasi-libc that lacks it, or with no C library at all. */

/* Weak, so that a module which has no use for WASI does not come to import it. */
__attribute__((weak)) unsigned short __wasi_random_get(void *, unsigned long);

unsigned long __stack_chk_guard = 0xff0a0d00; /* bytes at which the copying of text stops */

__attribute__((constructor(101))) static void choose_guard(void) {
    unsigned long random;
    if (__wasi_random_get && __wasi_random_get(&random, sizeof random) == 0)
        __stack_chk_guard = random & ~0xfful;
}

/* The host's report of the trap has this function's name. */
void __stack_chk_fail(void) {
    __builtin_trap();
}
