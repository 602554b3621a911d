/* SHA-256's compression function (FIPS 180-4), chained over a buffer. */
#include "bench.h"
#include <math.h>

#define ROTATE(x, n) ((x) >> (n) | (x) << (32 - (n)))
#define CHOOSE(x, y, z) (((x) & (y)) ^ (~(x) & (z)))
#define MAJORITY(x, y, z) (((x) & (y)) ^ ((x) & (z)) ^ ((y) & (z)))

struct sha256 { uint32_t state[8]; uint8_t block[64]; unsigned used; };

static uint32_t constants[64];

static uint32_t read_big_endian(const uint8_t *p) {
    return (uint32_t)p[0] << 24 | (uint32_t)p[1] << 16 | (uint32_t)p[2] << 8 | p[3];
}

static void compress(uint32_t state[8], const uint8_t *block) {
    uint32_t w[64];
    for (int i = 0; i < 16; i++)
        w[i] = read_big_endian(block + 4 * i);
    for (int i = 16; i < 64; i++) {
        uint32_t s0 = ROTATE(w[i - 15], 7) ^ ROTATE(w[i - 15], 18) ^ w[i - 15] >> 3;
        uint32_t s1 = ROTATE(w[i - 2], 17) ^ ROTATE(w[i - 2], 19) ^ w[i - 2] >> 10;
        w[i] = w[i - 16] + s0 + w[i - 7] + s1;
    }
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 64; i++) {
        uint32_t t1 = h + (ROTATE(e, 6) ^ ROTATE(e, 11) ^ ROTATE(e, 25)) + CHOOSE(e, f, g) +
                      constants[i] + w[i];
        uint32_t t2 = (ROTATE(a, 2) ^ ROTATE(a, 13) ^ ROTATE(a, 22)) + MAJORITY(a, b, c);
        h = g; g = f; f = e; e = d + t1;
        d = c; c = b; b = a; a = t1 + t2;
    }
    state[0] += a; state[1] += b; state[2] += c; state[3] += d;
    state[4] += e; state[5] += f; state[6] += g; state[7] += h;
}

static void update(struct sha256 *hash, const uint8_t *data, size_t size) {
    while (size) {
        size_t step = 64 - hash->used < size ? 64 - hash->used : size;
        if (step == 64)
            compress(hash->state, data);
        else {
            memcpy(hash->block + hash->used, data, step);
            if (!(hash->used = (hash->used + step) % 64))
                compress(hash->state, hash->block);
        }
        data += step;
        size -= step;
    }
}

static uint32_t fraction(double x) { return (uint32_t)((x - floor(x)) * 4294967296.0); }

int main(int argc, char **argv) {
    int rounds = choose_size(argc, 600, 2);
    struct sha256 hash = {0};
    for (int n = 2, found = 0; found < 64; n++) {
        int divisor = 2;
        while (n % divisor)
            divisor++;
        if (divisor < n)
            continue;
        if (found < 8)
            hash.state[found] = fraction(sqrt(n));
        constants[found++] = fraction(cbrt(n));
    }
    const char *text = random_text(50001);
    while (rounds--)
        update(&hash, (const uint8_t *)text, 50001);
    record_bytes(hash.state, sizeof hash.state);
    return report();
}
