/* A stream's buffer holds input from `at` to `end`, or output from its start to `at`. */
#include "guest.h"

#include <stdio.h>

enum { PUSHBACK = 16, BUFFER_SIZE = 4096, UNDECIDED = -1 };
enum { BYTES = -1, WIDE = 1 }; /* orientations */

struct _IO_FILE {
    int descriptor, buffering;
    _Bool can_read, can_write, appends, is_standard, is_writing, is_at_end, has_failed;
    signed char orientation;
    int child; /* of popen */
    void *cookie; /* if `io.close` is set, `io` stands in for the descriptor */
    cookie_io_functions_t io;
    unsigned char *at, *end;
    Lock lock;
    FILE *next;
    unsigned char pushback[PUSHBACK], buffer[BUFFER_SIZE];
};

extern FILE *__streams;
extern Lock __streams_lock;

/* It sets errno if not. */
_Bool __is_terminal(int descriptor);
/* Returns null, with errno set, if the mode is wrong. */
FILE *__new_stream(int descriptor, const char *mode);
/* Writes what is pending, or gives back what was read ahead. */
int __settle_stream(FILE *);
long __seek_stream(FILE *, long offset, int whence);
size_t __write_stream(FILE *, const void *, size_t);
/* Returns how many bytes there are at `at`, having read more if there were none. */
size_t __fill_stream(FILE *);
