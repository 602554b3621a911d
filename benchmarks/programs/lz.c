/* An LZ77 compressor with hash chains and a bit stream, and its decompressor. */
#include "bench.h"

enum { WINDOW = 1 << 14, HASH_BITS = 13, SHORTEST = 4, LONGEST = SHORTEST + 31 };

struct bits { uint8_t *next; uint64_t held; int count; };
struct finder { int32_t heads[1 << HASH_BITS], earlier[WINDOW]; };

static void put_bits(struct bits *b, uint32_t value, int count) {
    b->held |= (uint64_t)value << b->count;
    for (b->count += count; b->count >= 8; b->count -= 8) {
        *b->next++ = (uint8_t)b->held;
        b->held >>= 8;
    }
}

static uint32_t get_bits(struct bits *b, int count) {
    for (; b->count < count; b->count += 8)
        b->held |= (uint64_t)*b->next++ << b->count;
    uint32_t value = b->held & ((1u << count) - 1);
    b->held >>= count;
    b->count -= count;
    return value;
}

static int remember(struct finder *f, const uint8_t *data, int at) {
    uint32_t word;
    memcpy(&word, data + at, sizeof word);
    int32_t *head = &f->heads[word * 2654435761u >> (32 - HASH_BITS)], previous = *head;
    f->earlier[at % WINDOW] = previous;
    *head = at;
    return previous;
}

static size_t compress(uint8_t *out, const uint8_t *data, int size, int effort) {
    static struct finder finder;
    struct bits bits = {out, 0, 0};
    memset(finder.heads, -1, sizeof finder.heads);
    for (int at = 0; at < size;) {
        int best = 0, distance = 0;
        int from = at + 2 * LONGEST < size ? remember(&finder, data, at) : -1;
        for (int tries = effort; tries && from >= 0 && at - from < WINDOW; tries--) {
            int length = 0;
            while (length < LONGEST && data[from + length] == data[at + length])
                length++;
            if (length > best) {
                best = length;
                distance = at - from;
            }
            from = finder.earlier[from % WINDOW];
        }
        if (best < SHORTEST) {
            put_bits(&bits, data[at++] << 1, 9);
            continue;
        }
        put_bits(&bits, 1 | (best - SHORTEST) << 1 | distance << 6, 20);
        for (at++; --best; at++)
            remember(&finder, data, at);
    }
    put_bits(&bits, 0, 7);
    return bits.next - out;
}

static void decompress(uint8_t *out, int size, uint8_t *packed) {
    struct bits bits = {packed, 0, 0};
    for (uint8_t *end = out + size; out < end;) {
        if (!get_bits(&bits, 1)) {
            *out++ = (uint8_t)get_bits(&bits, 8);
            continue;
        }
        int length = SHORTEST + get_bits(&bits, 5);
        for (const uint8_t *from = out - get_bits(&bits, 14); length--;)
            *out++ = *from++;
    }
}

int main(int argc, char **argv) {
    int size = choose_size(argc, 850000, 3000);
    uint8_t *text = (uint8_t *)random_text(size);
    uint8_t *packed = allocate(size, 2), *unpacked = allocate(size, 1);
    for (int effort = 1; effort <= 16; effort += 2) {
        record_bytes(packed, compress(packed, text, size, effort));
        decompress(unpacked, size, packed);
        if (memcmp(text, unpacked, size) != 0)
            return 1;
    }
    return report();
}
