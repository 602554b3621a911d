/* malloc. A block has one of a few sizes, and is only ever used again at that size. A large one is
   a mapping of its own. */
#include "guest.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* It lies just before the caller's bytes. */
typedef struct {
    size_t size; /* the block's, with this header; if SHIFTED, the distance to the real one's */
    size_t state;
} Header;

enum { TAKEN = 0x7a6b656e, FREED, SHIFTED }; /* what other bytes are unlikely to be */
enum { STEP = 16, SMALL = 1 << 10, LARGE = 4 << 20, CHUNK = 16 << 20 };
/* Up to SMALL, sizes are a STEP apart. Above it, each doubling has this many. */
enum { SIZES_PER_DOUBLING = 4, CLASS_COUNT = 128 };
enum { STDERR_FILENO = 2 };
#define TOO_LARGE (1ul << 62) /* below which no sum here overflows */

static void *free_lists[CLASS_COUNT];
static char *unused, *unused_end;

static int log2_of(size_t number) { return 63 - __builtin_clzl(number); }
static size_t step_above(size_t size) { return (1ul << log2_of(size)) / SIZES_PER_DOUBLING; }

static size_t block_size(size_t wanted) {
    size_t size = (wanted ? wanted : 1) + sizeof(Header);
    size_t step = size <= SMALL ? STEP : size <= LARGE ? step_above(size) : PAGE;
    return (size + step - 1) & -step;
}

static void **free_list(size_t size) {
    if (size <= SMALL)
        return &free_lists[size / STEP];
    int doublings = log2_of(size / SMALL), steps = size / step_above(size) % SIZES_PER_DOUBLING;
    return &free_lists[SMALL / STEP + doublings * SIZES_PER_DOUBLING + steps];
}

static Header *take(size_t size) {
    HOLD(&__heap_lock);
    void **list = free_list(size), **first = *list;
    if (first) {
        *list = *first;
        return (Header *)first - 1;
    }
    if (unused_end - unused < size) {
        char *chunk = __map_pages(CHUNK);
        if (!chunk)
            return 0;
        unused = chunk;
        unused_end = chunk + CHUNK;
    }
    unused += size;
    return (Header *)(unused - size);
}

static void *allocate(size_t wanted) {
    size_t size = block_size(wanted);
    Header *header = wanted >= TOO_LARGE ? 0 : size > LARGE ? __map_pages(size) : take(size);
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
        SYS(write, STDERR_FILENO, message, sizeof message - 1);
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
    if (!size) {
        free(bytes);
        return 0;
    }
    size_t old_size = usable_size(bytes);
    if (size <= old_size && size >= old_size / 4)
        return bytes;
    /* Room to spare costs no memory, and keeps a block that grows slowly from moving often. */
    _Bool wants_room = size > LARGE && size > old_size && size <= UINT_MAX;
    void *moved = wants_room ? allocate(size + size / 2) : 0;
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
    char *bytes = (size | align) >= TOO_LARGE ? FAIL(ENOMEM, NULL) : allocate(size + align);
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
    if (!bytes)
        return ENOMEM;
    *result = bytes;
    return 0;
}
