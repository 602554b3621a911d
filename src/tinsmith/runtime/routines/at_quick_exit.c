/* libc.so.6 lacks this, because it has to know which module is calling. */

extern char __dso_handle;
int __cxa_at_quick_exit(void (*)(void *), void *);

int at_quick_exit(void (*function)(void)) {
    return __cxa_at_quick_exit((void (*)(void *))function, &__dso_handle);
}
