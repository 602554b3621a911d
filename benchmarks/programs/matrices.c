/* Dense products, LU decomposition and a five-point stencil. */
#include "bench.h"
#include <math.h>

typedef struct { int rows, columns; double *cells; } Matrix;
#define AT(m, i, j) ((m)->cells[(i) * (m)->columns + (j)])

static Matrix random_matrix(int size) {
    Matrix m = {size, size, allocate((size_t)size * size, sizeof(double))};
    for (int i = 0; i < size * size; i++)
        m.cells[i] = random_unit() - 0.5;
    return m;
}

static void multiply(Matrix *out, const Matrix *a, const Matrix *b) {
    for (int i = 0; i < a->rows; i++)
        for (int j = 0; j < b->columns; j++) {
            double sum = 0;
            for (int k = 0; k < a->columns; k++)
                sum += AT(a, i, k) * AT(b, k, j);
            AT(out, i, j) = sum;
        }
}

static void decompose(Matrix *m) {
    for (int k = 0; k < m->rows; k++) {
        int pivot = k;
        for (int i = k + 1; i < m->rows; i++)
            if (fabs(AT(m, i, k)) > fabs(AT(m, pivot, k)))
                pivot = i;
        for (int j = 0; j < m->columns; j++) {
            double held = AT(m, k, j);
            AT(m, k, j) = AT(m, pivot, j);
            AT(m, pivot, j) = held;
        }
        for (int i = k + 1; i < m->rows; i++) {
            double factor = AT(m, i, k) /= AT(m, k, k);
            for (int j = k + 1; j < m->columns; j++)
                AT(m, i, j) -= factor * AT(m, k, j);
        }
    }
}

static void relax(int n, double *restrict to, const double *restrict from) {
    for (int y = 1; y < n - 1; y++)
        for (int x = 1; x < n - 1; x++)
            to[y * n + x] = 0.25 * (from[(y - 1) * n + x] + from[(y + 1) * n + x] +
                                    from[y * n + x - 1] + from[y * n + x + 1]);
}

int main(int argc, char **argv) {
    int size = choose_size(argc, 150, 12);
    Matrix a = random_matrix(size), b = random_matrix(size), c = random_matrix(size);
    for (int round = 0; round < 32; round++) {
        multiply(&c, &a, &b);
        decompose(&c);
        for (int sweep = 0; sweep < 40; sweep++) {
            relax(size, a.cells, c.cells);
            relax(size, c.cells, a.cells);
        }
        for (int i = 0; i < size; i++)
            record_double(AT(&c, i, i));
    }
    return report();
}
