/* A radix-2 Fourier transform and its inverse, and a bank of filters in single precision. */
#include "bench.h"
#include <math.h>

#define SIZE 4096

typedef struct { double re, im; } Complex;
struct biquad { float b0, b1, b2, a1, a2, z1, z2; };

static Complex roots[SIZE / 2], samples[SIZE];

static inline Complex times(Complex a, Complex b) {
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static void transform(Complex *data, unsigned n, int inverse) {
    for (unsigned i = 1, j = 0; i < n; i++) {
        unsigned bit = n >> 1;
        for (; j & bit; bit >>= 1)
            j ^= bit;
        j |= bit;
        if (i < j) {
            Complex held = data[i];
            data[i] = data[j];
            data[j] = held;
        }
    }
    for (unsigned half = 1, stride = n / 2; half < n; half *= 2, stride /= 2)
        for (unsigned start = 0; start < n; start += 2 * half)
            for (unsigned k = 0; k < half; k++) {
                Complex root = roots[k * stride];
                if (inverse)
                    root.im = -root.im;
                Complex even = data[start + k], odd = times(data[start + k + half], root);
                data[start + k] = (Complex){even.re + odd.re, even.im + odd.im};
                data[start + k + half] = (Complex){even.re - odd.re, even.im - odd.im};
            }
}

static float filter(struct biquad *f, float in) {
    float out = f->b0 * in + f->z1;
    f->z1 = f->b1 * in - f->a1 * out + f->z2;
    f->z2 = f->b2 * in - f->a2 * out;
    return out;
}

int main(int argc, char **argv) {
    int rounds = choose_size(argc, 800, 2);
    struct biquad bank[4];
    for (int i = 0; i < 4; i++)
        bank[i] = (struct biquad){0.2f, 0.4f, 0.2f, -0.3f - 0.1f * i, 0.2f, 0, 0};
    for (int i = 0; i < SIZE / 2; i++) {
        double angle = -6.283185307179586 * i / SIZE;
        roots[i] = (Complex){cos(angle), sin(angle)};
    }
    while (rounds--) {
        for (int i = 0; i < SIZE; i++) {
            float sample = (float)random_unit();
            for (int k = 0; k < 4; k++)
                sample = filter(&bank[k], sample);
            samples[i] = (Complex){sample, 0};
        }
        transform(samples, SIZE, 0);
        record_double(samples[rounds].im);
        transform(samples, SIZE, 1);
        record_double(samples[rounds].re);
    }
    return report();
}
