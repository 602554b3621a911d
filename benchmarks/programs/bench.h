/* What the programs share: repeatable random numbers, made-up text and a checksum.
 *
 * Each program runs at its full size with no argument, and at a small size with any.
 */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Volatile, so that no compiler can work out the input ahead of time. */
static volatile uint64_t random_seed = 0x9e3779b97f4a7c15u;
static uint64_t random_state, checksum;

static inline int choose_size(int argc, int full, int small) {
    random_state = random_seed;
    return argc > 1 ? small : full;
}

static inline uint32_t random_bits(void) {
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(random_state >> 32);
}

static inline uint32_t random_below(uint32_t limit) {
    return (uint32_t)((uint64_t)random_bits() * limit >> 32);
}

static inline double random_unit(void) { return random_bits() / 4294967296.0; }

static inline void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

/* Words of uneven frequency with spaces between them, and a zero at the end. */
static inline char *random_text(size_t size) {
    char *text = allocate(size + 1, 1);
    size_t used = 0;
    while (used < size) {
        uint32_t word = random_below(1u << random_below(15)) * 2654435761u + 12345;
        for (int left = 2 + word % 7; left > 0 && used < size; left--) {
            text[used++] = "etaoinshrdlucmfw"[word >> 28];
            word = word * 69069 + 1;
        }
        if (used < size)
            text[used++] = random_below(12) ? ' ' : '\n';
    }
    return text;
}

/* Three channels of gradients and rings, with a little noise. */
static inline unsigned char *random_picture(int width, int height) {
    unsigned char *pixels = allocate((size_t)width * height, 3), *next = pixels;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            int noise = (x / 32 + y / 32) % 3 ? 0 : (int)random_below(16);
            *next++ = (unsigned char)(x + noise);
            *next++ = (unsigned char)((x * x + y * y) / 256);
            *next++ = (unsigned char)((x / 16 ^ y / 16) * 24 + noise);
        }
    return pixels;
}

static inline void record(uint64_t value) {
    checksum = (checksum ^ value) * 0x100000001b3u;
    checksum ^= checksum >> 29;
}

static inline void record_double(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    record(bits);
}

static inline void record_bytes(const void *data, size_t size) {
    const unsigned char *bytes = data;
    uint64_t low = 0, high = 0;
    for (size_t i = 0; i < size; i++) {
        low += bytes[i];
        high += low;
    }
    record(low);
    record(high);
}

static inline int report(void) {
    printf("%016llx\n", (unsigned long long)checksum);
    return 0;
}
