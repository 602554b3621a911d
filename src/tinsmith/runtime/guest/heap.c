/* malloc. A block has one of a few sizes, and is only ever used again at that size. A large one is
   a mapping of its own. */
#include "guest.h"

#include <stdlib.h>
#include <string.h>

/* It lies just before the caller's bytes. */
typedef struct {
    size_t size; /* the block's, with this header; if SHIFTED, the distance to the real one's */
    size_t state;
} Header;

enum { TAKEN = 0x7a6b656e, FREED, SHIFTED };
enum { STEP = 16, SMALL = 1024, LARGE = 4 << 20, CHUNK = 16 << 20, CLASS_COUNT = 128 };

static void *free_lists[CLASS_COUNT];
static char *unused, *unused_end;

/* Above SMALL, there are four sizes to each doubling. */
static size_t block_size(size_t wanted) {
    size_t size = (wanted ? wanted : 1) + sizeof(Header), step = size > LARGE ? PAGE : STEP;
    if (size > SMALL && size <= LARGE)
        step = 1ul << (61 - __builtin_clzl(size - 1));
    return (size + step - 1) & -step;
}

static void **free_list(size_t size) {
    if (size <= SMALL)
        return free_lists + size / STEP;
    int power = 63 - __builtin_clzl(size);
    return free_lists + SMALL / STEP + 4 * (power - 10) + (size >> (power - 2) & 3);
}

static void *map(size_t size) {
    long address = SYS(mmap, 0, size, 3, 0x22, -1); /* private, anonymous and writable */
    return address == -1 ? 0 : (void *)address;
}

static Header *take(size_t size) {
    HOLD(&__heap_lock);
    void **list = free_list(size), **first = *list;
    if (first) {
        *list = *first;
        return (Header *)first - 1;
    }
    if (unused_end - unused < size) {
        char *chunk = map(CHUNK);
        if (!chunk)
            return 0;
        unused = chunk, unused_end = chunk + CHUNK;
    }
    unused += size;
    return (Header *)(unused - size);
}

static void *allocate(size_t wanted) {
    size_t size = block_size(wanted);
    Header *header = wanted >> 62 ? 0 : size > LARGE ? map(size) : take(size);
    if (!header)
        return FAIL(ENOMEM, NULL);
    *header = (Header){size, TAKEN};
    return header + 1;
}

static Header *header_of(void *bytes) {
    static const char message[] = "free or realloc: the pointer is invalid, or is freed already\n";
    Header *header = (Header *)bytes - 1;
    if (header->state == SHIFTED)
        header = (Header *)((char *)header - header->size);
    if (header->state != TAKEN) {
        SYS(write, 2, message, sizeof message - 1);
        abort();
    }
    return header;
}

static size_t usable_size(void *bytes) {
    Header *header = header_of(bytes);
    return (char *)header + header->size - (char *)bytes;
}

void *malloc(size_t size) { return allocate(size); }
size_t malloc_usable_size(void *bytes) { return bytes ? usable_size(bytes) : 0; }

void free(void *bytes) {
    if (!bytes)
        return;
    Header *header = header_of(bytes);
    if (header->size > LARGE) {
        SYS(munmap, header, header->size);
        return;
    }
    HOLD(&__heap_lock);
    void **list = free_list(header->size);
    header->state = FREED;
    *(void **)(header + 1) = *list;
    *list = header + 1;
}

void *calloc(size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size))
        return FAIL(ENOMEM, NULL);
    void *bytes = allocate(size);
    return bytes && size <= LARGE ? memset(bytes, 0, size) : bytes;
}

void *realloc(void *bytes, size_t size) {
    if (!bytes)
        return allocate(size);
    if (!size)
        return free(bytes), NULL;
    size_t old_size = usable_size(bytes);
    if (size <= old_size && size >= old_size / 4)
        return bytes;
    /* Room to spare costs no memory, and keeps a block that grows slowly from moving often. */
    void *moved = size > LARGE && size > old_size && !(size >> 32) ? allocate(size + size / 2) : 0;
    if (moved || (moved = allocate(size))) {
        memcpy(moved, bytes, size < old_size ? size : old_size);
        free(bytes);
    }
    return moved;
}

void *reallocarray(void *bytes, size_t count, size_t size) {
    return __builtin_mul_overflow(count, size, &size) ? FAIL(ENOMEM, NULL) : realloc(bytes, size);
}

void *aligned_alloc(size_t align, size_t size) {
    if (align & (align - 1))
        return FAIL(EINVAL, NULL);
    char *bytes = (size | align) >> 62 ? FAIL(ENOMEM, NULL) : allocate(size + align);
    size_t shift = align ? -(size_t)bytes & (align - 1) : 0;
    if (shift)
        ((Header *)(bytes + shift))[-1] = (Header){shift, SHIFTED};
    return bytes + shift;
}

ALSO_NAMED(memalign, aligned_alloc);

int posix_memalign(void **result, size_t align, size_t size) {
    if (align < sizeof(void *) || align & (align - 1))
        return EINVAL;
    void *bytes = aligned_alloc(align, size);
    return bytes ? *result = bytes, 0 : ENOMEM;
}
