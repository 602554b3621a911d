/* Buffers, and the output that nearly every program needs. */
#include "streams.h"

#include <string.h>

enum { TCGETS = 0x5401, MAX_TERMIOS_SIZE = 64 };

static FILE errors = {2, _IONBF, .can_write = 1, .is_standard = 1};
static FILE output = {1, UNDECIDED, .can_write = 1, .is_standard = 1, .next = &errors};
static FILE input = {0, UNDECIDED, .can_read = 1, .is_standard = 1, .next = &output};
FILE *stdin = &input;
FILE *stdout = &output;
FILE *stderr = &errors;
FILE *__streams = &input;
Lock __streams_lock;

long __seek_stream(FILE *stream, long offset, int whence) {
    if (!stream->io.close)
        return SYS(lseek, stream->descriptor, offset, whence);
    if (!stream->io.seek)
        return FAIL(ESPIPE, -1);
    return stream->io.seek(stream->cookie, &offset, whence) ? -1 : offset;
}

static size_t send(FILE *stream, const unsigned char *bytes, size_t size) {
    size_t sent = 0;
    for (long count; sent < size; sent += count) {
        if (!stream->io.close)
            count = SYS(write, stream->descriptor, bytes + sent, size - sent);
        else if (stream->io.write)
            count = stream->io.write(stream->cookie, (const char *)bytes + sent, size - sent);
        else
            count = size - sent;
        if (count <= 0) {
            stream->has_failed = 1;
            break;
        }
    }
    return sent;
}

int __settle_stream(FILE *stream) {
    if (stream->is_writing) {
        size_t size = stream->at - stream->buffer;
        stream->at = stream->buffer;
        return send(stream, stream->buffer, size) == size ? 0 : EOF;
    }
    if (stream->at < stream->end
        && !ERROR_OF(__seek_stream(stream, stream->at - stream->end, SEEK_CUR)))
        stream->at = stream->end;
    return 0;
}

int fflush(FILE *stream) {
    HOLD(stream ? &stream->lock : &__streams_lock);
    if (stream)
        return __settle_stream(stream);
    int result = 0;
    for (stream = __streams; stream; stream = stream->next)
        result |= stream->is_writing ? fflush(stream) : 0;
    return result;
}

static void settle_all(void) {
    for (FILE *stream = __streams; stream; stream = stream->next)
        __settle_stream(stream);
}

_Bool __is_terminal(int descriptor) {
    char settings[MAX_TERMIOS_SIZE];
    return !SYS(ioctl, descriptor, TCGETS, settings);
}

/* Empties the buffer, for output or for input. */
static _Bool turn(FILE *stream, _Bool is_writing) {
    if (!(is_writing ? stream->can_write : stream->can_read)) {
        stream->has_failed = 1;
        return FAIL(EBADF, 0);
    }
    if (stream->buffering == UNDECIDED) {
        int errno_before = errno;
        stream->buffering = __is_terminal(stream->descriptor) ? _IOLBF : _IOFBF;
        errno = errno_before;
    }
    if (!stream->orientation)
        stream->orientation = BYTES;
    __flush_streams = settle_all;
    int problem = __settle_stream(stream);
    stream->at = stream->end = stream->buffer;
    stream->is_writing = is_writing;
    return !problem;
}

static long receive(FILE *stream, size_t size) {
    if (!stream->io.close)
        return SYS(read, stream->descriptor, stream->buffer, size);
    return stream->io.read ? stream->io.read(stream->cookie, (char *)stream->buffer, size) : 0;
}

size_t __fill_stream(FILE *stream) {
    if (stream->at < stream->end)
        return stream->end - stream->at;
    if (!turn(stream, 0) || stream->is_at_end)
        return 0;
    if (stream->buffering != _IOFBF && stdout->buffering == _IOLBF)
        fflush(stdout);
    long count = receive(stream, stream->buffering == _IONBF ? 1 : BUFFER_SIZE);
    if (count < 0) {
        stream->has_failed = 1;
        return 0;
    }
    stream->is_at_end = count == 0;
    stream->end += count;
    return count;
}

size_t __write_stream(FILE *stream, const void *start, size_t size) {
    HOLD(&stream->lock);
    if (!stream->is_writing && !turn(stream, 1))
        return 0;
    const unsigned char *bytes = start;
    size_t done = 0, room = stream->buffer + BUFFER_SIZE - stream->at;
    if (size > room) { /* only whole buffers go out */
        if (room < BUFFER_SIZE) {
            stream->at = mempcpy(stream->at, bytes, room);
            if (__settle_stream(stream))
                return 0;
            done = room;
        }
        size_t whole = (size - done) / BUFFER_SIZE * BUFFER_SIZE;
        size_t sent = send(stream, bytes + done, whole);
        done += sent;
        if (sent < whole)
            return done;
    }
    stream->at = mempcpy(stream->at, bytes + done, size - done);
    _Bool is_due =
        stream->buffering == _IONBF || (stream->buffering == _IOLBF && memchr(start, '\n', size));
    return is_due && __settle_stream(stream) ? 0 : size;
}

static int put_byte(unsigned char byte, FILE *stream) {
    _Bool is_plain = stream->is_writing && stream->buffering == _IOFBF && !__has_threads;
    if (is_plain && stream->at < stream->buffer + BUFFER_SIZE)
        return *stream->at++ = byte;
    return __write_stream(stream, &byte, 1) ? byte : EOF;
}

int fputc(int c, FILE *stream) { return put_byte(c, stream); }
int putchar(int c) { return put_byte(c, stdout); }

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    return size && count ? __write_stream(stream, items, size * count) / size : 0;
}

int fputs(const char *text, FILE *stream) {
    size_t size = strlen(text);
    return __write_stream(stream, text, size) == size ? 1 : EOF;
}

int puts(const char *text) {
    HOLD(&stdout->lock);
    size_t size = strlen(text);
    if (__write_stream(stdout, text, size) < size || put_byte('\n', stdout) == EOF)
        return EOF;
    return size + 1;
}

ALSO_NAMED(putc, fputc);
ALSO_NAMED(putc_unlocked, fputc);
ALSO_NAMED(fputc_unlocked, fputc);
ALSO_NAMED(putchar_unlocked, putchar);
ALSO_NAMED(fwrite_unlocked, fwrite);
ALSO_NAMED(fputs_unlocked, fputs);
ALSO_NAMED(fflush_unlocked, fflush);
