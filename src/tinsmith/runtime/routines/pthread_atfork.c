/* libc.so.6 lacks this, because it has to know which module is calling. */

typedef void Handler(void);

extern char __dso_handle;
int __register_atfork(Handler *, Handler *, Handler *, void *);

int pthread_atfork(Handler *prepare, Handler *parent, Handler *child) {
    return __register_atfork(prepare, parent, child, &__dso_handle);
}
