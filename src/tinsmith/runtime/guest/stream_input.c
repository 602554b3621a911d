/* Reading streams. */
#include "streams.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_LINE_CAPACITY = 120 };

int fgetc(FILE *stream) {
    HOLD(&stream->lock);
    return stream->at < stream->end || __fill_stream(stream) ? *stream->at++ : EOF;
}

int getchar(void) { return fgetc(stdin); }

int ungetc(int c, FILE *stream) {
    HOLD(&stream->lock);
    if (c == EOF || stream->at == stream->pushback)
        return EOF;
    if (stream->is_writing || !stream->at) {
        __settle_stream(stream);
        stream->at = stream->end = stream->buffer;
    }
    stream->is_writing = stream->is_at_end = 0;
    return *--stream->at = c;
}

/* Takes up to `size` bytes, and none after the `last` one unless that is EOF. */
static size_t take(FILE *stream, char *bytes, size_t size, int last) {
    size_t taken = 0, count;
    for (unsigned char *found = 0; !found && taken < size && (count = __fill_stream(stream));) {
        count = count < size - taken ? count : size - taken;
        if (last != EOF && (found = memchr(stream->at, last, count)))
            count = found + 1 - stream->at;
        memcpy(bytes + taken, stream->at, count);
        stream->at += count;
        taken += count;
    }
    return taken;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream) {
    HOLD(&stream->lock);
    return size ? take(stream, items, size * count, EOF) / size : 0;
}

char *fgets(char *line, int size, FILE *stream) {
    HOLD(&stream->lock);
    _Bool had_failed = stream->has_failed;
    stream->has_failed = 0;
    size_t count = size > 0 ? take(stream, line, size - 1, '\n') : 0;
    _Bool is_cut_short = stream->has_failed && errno != EAGAIN;
    stream->has_failed |= had_failed;
    if (is_cut_short || (!count && size != 1))
        return 0;
    line[count] = 0;
    return line;
}

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *stream) {
    if (!line || !capacity)
        return FAIL(EINVAL, -1);
    HOLD(&stream->lock);
    unsigned char last = delimiter;
    size_t count = 0;
    do {
        if (!*line || count + 1 >= *capacity) {
            size_t larger = 2 * count + FIRST_LINE_CAPACITY;
            char *moved = *line ? realloc(*line, larger) : malloc(larger);
            if (!moved)
                return -1;
            *line = moved;
            *capacity = larger;
        }
        count += take(stream, *line + count, *capacity - 1 - count, last);
    } while (count + 1 == *capacity && (unsigned char)(*line)[count - 1] != last);
    if (!count)
        return -1;
    (*line)[count] = 0;
    return count;
}

ssize_t getline(char **line, size_t *capacity, FILE *stream) {
    return getdelim(line, capacity, '\n', stream);
}

ALSO_NAMED(getc, fgetc);
ALSO_NAMED(getc_unlocked, fgetc);
ALSO_NAMED(fgetc_unlocked, fgetc);
ALSO_NAMED(getchar_unlocked, getchar);
ALSO_NAMED(fread_unlocked, fread);
ALSO_NAMED(fgets_unlocked, fgets);
