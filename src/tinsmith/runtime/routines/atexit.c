/* libc.so.6 lacks this, because it has to know which module is calling. */

extern char __dso_handle;
int __cxa_atexit(void (*)(void *), void *, void *);

int atexit(void (*function)(void)) {
    return __cxa_atexit((void (*)(void *))function, 0, &__dso_handle);
}
