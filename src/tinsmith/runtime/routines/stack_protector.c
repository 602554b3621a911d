/* Position-independent code calls this to fail a stack check without going through the PLT. */

void __stack_chk_fail(void);

void __stack_chk_fail_local(void) {
    __stack_chk_fail();
}
