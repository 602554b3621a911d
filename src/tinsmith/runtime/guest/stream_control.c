/* Opening, closing and positioning streams, and their state. */
#include "streams.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

/* Returns those of `open`, or -1. */
static int flags_of(const char *mode) {
    int flags = *mode == 'w' ? O_CREAT | O_TRUNC : *mode == 'a' ? O_CREAT | O_APPEND : 0;
    if (!flags && *mode != 'r')
        return FAIL(EINVAL, -1);
    flags |= strchr(mode, '+') ? O_RDWR : flags ? O_WRONLY : O_RDONLY;
    return flags | (strchr(mode, 'x') ? O_EXCL : 0) | (strchr(mode, 'e') ? O_CLOEXEC : 0);
}

static void reset(FILE *stream, int descriptor, int flags) {
    int access = flags & O_ACCMODE;
    *stream = (FILE){
        .descriptor = descriptor,
        .buffering = UNDECIDED,
        .can_read = access != O_WRONLY,
        .can_write = access != O_RDONLY,
        .appends = flags & O_APPEND,
        .is_standard = stream->is_standard,
        .lock = stream->lock,
        .next = stream->next,
    };
    if (descriptor >= 0 && stream->appends && !stream->can_read)
        ERROR_OF(__seek_stream(stream, 0, SEEK_END));
}

FILE *__new_stream(int descriptor, const char *mode) {
    int flags = flags_of(mode);
    FILE *stream = flags < 0 ? 0 : malloc(sizeof *stream);
    if (!stream)
        return 0;
    reset(memset(stream, 0, sizeof *stream), descriptor, flags);
    HOLD(&__streams_lock);
    stream->next = __streams;
    return __streams = stream;
}

static int open_in_mode(const char *path, const char *mode) {
    int flags = flags_of(mode);
    return flags < 0 ? -1 : SYS(openat, AT_FDCWD, path, flags, 0666);
}

FILE *fopen(const char *path, const char *mode) {
    int descriptor = open_in_mode(path, mode);
    return descriptor < 0 ? 0 : __new_stream(descriptor, mode);
}

FILE *fdopen(int descriptor, const char *mode) {
    int flags = SYS(fcntl, descriptor, F_GETFL), wanted = flags_of(mode);
    if (flags < 0 || wanted < 0)
        return 0;
    if ((flags & O_ACCMODE) != O_RDWR && (flags ^ wanted) & O_ACCMODE)
        return FAIL(EINVAL, NULL);
    SYS(fcntl, descriptor, F_SETFL, flags | (wanted & O_APPEND));
    return __new_stream(descriptor, mode);
}

FILE *freopen(const char *path, const char *mode, FILE *stream) {
    HOLD(&stream->lock);
    char own_path[32];
    if (!path)
        snprintf(own_path, sizeof own_path, "/proc/self/fd/%d", stream->descriptor);
    __settle_stream(stream);
    int descriptor = open_in_mode(path ? path : own_path, mode), old = stream->descriptor;
    if (descriptor < 0) {
        ERROR_OF(SYS(close, old));
        stream->descriptor = -1;
        stream->at = stream->end = stream->buffer;
        return 0;
    }
    if (old >= 0 && old != descriptor) {
        SYS(dup3, descriptor, old, flags_of(mode) & O_CLOEXEC);
        SYS(close, descriptor);
    }
    reset(stream, old < 0 ? descriptor : old, flags_of(mode));
    return stream;
}

/* The standard streams stay, with no descriptor. */
int fclose(FILE *stream) {
    int result = fflush(stream);
    result |= stream->io.close ? stream->io.close(stream->cookie) : SYS(close, stream->descriptor);
    stream->descriptor = -1;
    stream->at = stream->end = stream->buffer;
    if (!stream->is_standard) {
        HOLD(&__streams_lock);
        FILE **link = &__streams;
        while (*link != stream)
            link = &(*link)->next;
        *link = stream->next;
        free(stream);
    }
    return result ? EOF : 0;
}

int fseek(FILE *stream, long offset, int whence) {
    HOLD(&stream->lock);
    if (stream->is_writing && __settle_stream(stream))
        return -1;
    long ahead = stream->is_writing || whence != SEEK_CUR ? 0 : stream->end - stream->at;
    if (__seek_stream(stream, offset - ahead, whence) < 0)
        return -1;
    stream->at = stream->end = stream->buffer;
    stream->is_at_end = 0;
    return 0;
}

long ftell(FILE *stream) {
    HOLD(&stream->lock);
    long pending = stream->at - stream->end; /* when writing, `end` is the buffer's start */
    long position = __seek_stream(stream, 0, stream->appends && pending > 0 ? SEEK_END : SEEK_CUR);
    return position < 0 ? -1 : position + pending;
}

void rewind(FILE *stream) {
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

int fgetpos(FILE *stream, fpos_t *place) { return (place->__offset = ftell(stream)) < 0 ? -1 : 0; }
int fsetpos(FILE *stream, const fpos_t *place) { return fseek(stream, place->__offset, SEEK_SET); }

/* The stream keeps its own buffer. */
int setvbuf(FILE *stream, char *buffer, int buffering, size_t size) {
    if (buffering < _IOFBF || buffering > _IONBF)
        return FAIL(EINVAL, EOF);
    stream->buffering = buffering;
    return stream->is_writing ? fflush(stream) : 0;
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, 0); }
void setlinebuf(FILE *stream) { setvbuf(stream, 0, _IOLBF, 0); }

void clearerr(FILE *stream) { stream->is_at_end = stream->has_failed = 0; }
int feof(FILE *stream) { return stream->is_at_end; }
int ferror(FILE *stream) { return stream->has_failed; }
int fileno(FILE *stream) { return stream->descriptor < 0 ? FAIL(EBADF, -1) : stream->descriptor; }

void flockfile(FILE *stream) { __lock(&stream->lock); }
int ftrylockfile(FILE *stream) { return __try_lock(&stream->lock) ? 0 : EBUSY; }
void funlockfile(FILE *stream) { __unlock(&stream->lock); }

ALSO_NAMED(fseeko, fseek);
ALSO_NAMED(ftello, ftell);
