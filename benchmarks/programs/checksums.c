/* CRC-32 by bits, by bytes and by words; Adler-32; and Base64. */
#include "bench.h"

static uint32_t tables[4][256];

static uint32_t crc_by_bits(uint32_t crc, const uint8_t *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        crc ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 1 ? crc >> 1 ^ 0xedb88320 : crc >> 1;
    }
    return crc;
}

static uint32_t crc_by_bytes(uint32_t crc, const uint8_t *data, size_t size) {
    while (size--)
        crc = tables[0][(crc ^ *data++) & 255] ^ crc >> 8;
    return crc;
}

static uint32_t crc_by_words(uint32_t crc, const uint8_t *data, size_t size) {
    for (; size >= 4; size -= 4, data += 4) {
        crc ^= data[0] | data[1] << 8 | data[2] << 16 | (uint32_t)data[3] << 24;
        crc = tables[3][crc & 255] ^ tables[2][crc >> 8 & 255] ^ tables[1][crc >> 16 & 255] ^
              tables[0][crc >> 24];
    }
    return crc_by_bytes(crc, data, size);
}

static uint32_t adler(const uint8_t *data, size_t size) {
    uint32_t a = 1, b = 0;
    for (size_t i = 0; i < size; i++) {
        a = (a + data[i]) % 65521;
        b = (b + a) % 65521;
    }
    return b << 16 | a;
}

static size_t base64(char *out, const uint8_t *in, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t used = 0;
    for (size_t i = 0; i + 2 < size; i += 3) {
        unsigned group = in[i] << 16 | in[i + 1] << 8 | in[i + 2];
        for (int k = 0; k < 4; k++)
            out[used++] = digits[group >> (18 - 6 * k) & 63];
    }
    return used;
}

int main(int argc, char **argv) {
    int rounds = choose_size(argc, 250, 2), size = 60001;
    uint8_t *data = (uint8_t *)random_text(size);
    char *encoded = allocate(size, 2);
    for (int k = 0; k < 4; k++)
        for (int i = 0; i < 256; i++)
            tables[k][i] = crc_by_bits(k ? tables[k - 1][i] : (uint32_t)i, (const uint8_t *)"", 1);
    for (int round = 0; round < rounds; round++) {
        data[random_below(size)]++;
        record(crc_by_bits(~0u, data, size / 4));
        record(crc_by_bytes(~0u, data, size));
        record(crc_by_words(~0u, data, size));
        record(adler(data, size / 2));
        size_t length = base64(encoded, data, size);
        record(crc_by_words(0, (uint8_t *)encoded, length));
    }
    return report();
}
