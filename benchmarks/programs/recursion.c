/* Calls and backtracking: queens, permutations, partitions and Takeuchi's function. */
#include "bench.h"
#include <stdbool.h>

static bool is_safe(const int *columns, int row, int column) {
    for (int above = 0; above < row; above++)
        if (columns[above] == column || abs(columns[above] - column) == row - above)
            return false;
    return true;
}

static int queens(int *columns, int row, int size) {
    if (row == size)
        return 1;
    int ways = 0;
    for (int column = 0; column < size; column++)
        if (is_safe(columns, row, column)) {
            columns[row] = column;
            ways += queens(columns, row + 1, size);
        }
    return ways;
}

static void permute(char *items, int count, void (*visit)(const char *, void *), void *context) {
    if (count == 1) {
        visit(items, context);
        return;
    }
    for (int i = 0; i < count; i++) {
        permute(items, count - 1, visit, context);
        int other = count % 2 ? 0 : i;
        char held = items[other];
        items[other] = items[count - 1];
        items[count - 1] = held;
    }
}

static void weigh(const char *items, void *total) {
    *(unsigned *)total = *(unsigned *)total * 31 + items[0] - items[3];
}

static long partitions(int total, int largest) {
    if (total == 0)
        return 1;
    if (total < 0 || largest == 0)
        return 0;
    return partitions(total - largest, largest) + partitions(total, largest - 1);
}

static int takeuchi(int x, int y, int z) {
    if (y >= x)
        return z;
    return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y));
}

int main(int argc, char **argv) {
    int size = choose_size(argc, 10, 6), columns[16];
    char items[] = "abcdefghijkl";
    unsigned total = 0;
    record(queens(columns, 0, size));
    permute(items, size, weigh, &total);
    record(total);
    record(partitions(6 * size, 6 * size));
    record(takeuchi(3 * size - 1, 2 * size, size));
    return report();
}
