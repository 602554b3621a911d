/* Arithmetic on long numbers: products, decimal digits, and modular powers for a prime test. */
#include "bench.h"

typedef struct { int used; uint32_t limbs[1024]; } Big;

static void multiply(Big *out, const Big *a, const Big *b) {
    out->used = a->used + b->used;
    memset(out->limbs, 0, out->used * sizeof *out->limbs);
    for (int i = 0; i < a->used; i++) {
        uint64_t carry = 0;
        for (int j = 0; j < b->used; j++) {
            carry += (uint64_t)a->limbs[i] * b->limbs[j] + out->limbs[i + j];
            out->limbs[i + j] = (uint32_t)carry;
            carry >>= 32;
        }
        out->limbs[i + b->used] = (uint32_t)carry;
    }
}

static uint32_t divide(Big *n, uint32_t divisor) {
    uint64_t rest = 0;
    for (int i = n->used - 1; i >= 0; i--) {
        rest = rest << 32 | n->limbs[i];
        n->limbs[i] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
    while (n->used && !n->limbs[n->used - 1])
        n->used--;
    return (uint32_t)rest;
}

static int digit_sum(Big *n) {
    int sum = 0;
    while (n->used)
        for (int group = (int)divide(n, 1000000000); group; group /= 10)
            sum += group % 10;
    return sum;
}

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t modulus) {
    uint64_t result = 1;
    for (; exponent; exponent >>= 1, base = base * base % modulus)
        if (exponent & 1)
            result = result * base % modulus;
    return result;
}

int main(int argc, char **argv) {
    int rounds = choose_size(argc, 250, 2);
    static Big a, b, product;
    while (rounds--) {
        a.used = b.used = 300 + random_below(200);
        for (int i = 0; i < a.used; i++) {
            a.limbs[i] = random_bits();
            b.limbs[i] = random_bits();
        }
        multiply(&product, &a, &b);
        record_bytes(product.limbs, product.used * sizeof *product.limbs);
        record(digit_sum(&a));
        for (int i = 0; i < 200; i++) {
            uint32_t candidate = b.limbs[i] | 3;
            record(power(2, candidate - 1, candidate) == 1);
        }
    }
    return report();
}
