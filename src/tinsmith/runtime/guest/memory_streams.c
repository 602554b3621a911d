/* Streams with no descriptor. */
#include "streams.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    char *bytes;
    size_t at, size, capacity;
    _Bool appends, is_own;
    char **bytes_out; /* if the bytes can grow */
    size_t *size_out;
} Memory;

static int close_nothing(void *cookie) { return 0; }

FILE *fopencookie(void *cookie, const char *mode, cookie_io_functions_t io) {
    FILE *stream = __new_stream(-1, mode);
    if (!stream)
        return 0;
    stream->cookie = cookie;
    stream->io = io;
    stream->io.close = io.close ? io.close : close_nothing;
    stream->buffering = _IOFBF;
    return stream;
}

static _Bool make_room(Memory *memory, size_t end) {
    if (end >= memory->capacity) {
        size_t capacity = 2 * end + 1;
        char *larger = realloc(memory->bytes, capacity);
        if (!larger)
            return 0;
        memset(larger + memory->capacity, 0, capacity - memory->capacity);
        memory->bytes = larger;
        memory->capacity = capacity;
    }
    *memory->bytes_out = memory->bytes;
    *memory->size_out = end;
    return 1;
}

static ssize_t read_memory(void *cookie, char *bytes, size_t count) {
    Memory *memory = cookie;
    size_t left = memory->at < memory->size ? memory->size - memory->at : 0;
    count = count < left ? count : left;
    memcpy(bytes, memory->bytes + memory->at, count);
    memory->at += count;
    return count;
}

static ssize_t write_memory(void *cookie, const char *bytes, size_t count) {
    Memory *memory = cookie;
    memory->at = memory->appends ? memory->size : memory->at;
    if (memory->bytes_out && !make_room(memory, memory->at + count))
        return -1;
    if (memory->at >= memory->capacity)
        return FAIL(ENOSPC, -1);
    count = count < memory->capacity - memory->at ? count : memory->capacity - memory->at;
    memcpy(memory->bytes + memory->at, bytes, count);
    memory->at += count;
    if (memory->at > memory->size) {
        memory->size = memory->at;
        memory->bytes[memory->size - (memory->size == memory->capacity)] = 0;
    }
    return count;
}

static int seek_memory(void *cookie, off64_t *offset, int whence) {
    Memory *memory = cookie;
    *offset += whence == SEEK_CUR ? memory->at : whence == SEEK_END ? memory->size : 0;
    if (*offset < 0
        || (memory->bytes_out ? !make_room(memory, *offset) : *offset > memory->capacity))
        return FAIL(EINVAL, -1);
    memory->at = *offset;
    return 0;
}

static int close_memory(void *cookie) {
    Memory *memory = cookie;
    if (memory->is_own)
        free(memory->bytes);
    free(memory);
    return 0;
}

static FILE *open_memory(Memory start, const char *mode) {
    Memory *memory = malloc(sizeof *memory);
    if (!memory)
        return 0;
    *memory = start;
    cookie_io_functions_t io = {read_memory, write_memory, seek_memory, close_memory};
    FILE *stream = fopencookie(memory, mode, io);
    if (!stream)
        close_memory(memory);
    return stream;
}

FILE *fmemopen(void *bytes, size_t capacity, const char *mode) {
    Memory memory = {.capacity = capacity, .appends = *mode == 'a', .is_own = !bytes};
    memory.bytes = bytes ? bytes : calloc(1, capacity);
    if (!memory.bytes)
        return 0;
    if (*mode == 'r')
        memory.size = capacity;
    else if (*mode == 'a')
        memory.at = memory.size = strnlen(memory.bytes, capacity);
    else if (strchr(mode, '+') && capacity)
        *memory.bytes = 0;
    return open_memory(memory, mode);
}

FILE *open_memstream(char **bytes, size_t *size) {
    Memory memory = {.bytes_out = bytes, .size_out = size};
    return make_room(&memory, 0) ? open_memory(memory, "w") : 0;
}
