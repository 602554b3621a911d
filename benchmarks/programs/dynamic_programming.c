/* Edit distance, the longest common subsequence, a knapsack and all shortest paths. */
#include "bench.h"

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LONGEST 600
#define TOWNS 100

static short common[LONGEST + 1][LONGEST + 1];
static int roads[TOWNS][TOWNS];

static int edit_distance(const char *a, const char *b, int length) {
    int row[LONGEST + 1];
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (int i = 1; i <= length; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replace = diagonal + (a[i - 1] != b[j - 1]);
            diagonal = row[j];
            row[j] = MIN(replace, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

static int common_subsequence(const char *a, const char *b, int length) {
    for (int i = 1; i <= length; i++)
        for (int j = 1; j <= length; j++)
            if (a[i - 1] == b[j - 1])
                common[i][j] = common[i - 1][j - 1] + 1;
            else
                common[i][j] = MAX(common[i - 1][j], common[i][j - 1]);
    return common[length][length];
}

static long knapsack(int items, int capacity) {
    long *best = allocate(capacity + 1, sizeof *best);
    while (items--) {
        int weight = 1 + random_below(200), worth = random_below(1000);
        for (int room = capacity; room >= weight; room--)
            if (best[room - weight] + worth > best[room])
                best[room] = best[room - weight] + worth;
    }
    long result = best[capacity];
    free(best);
    return result;
}

static void shortest_paths(int count) {
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            roads[i][j] = i == j ? 0 : 1 + random_below(1000);
    for (int k = 0; k < count; k++)
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++)
                roads[i][j] = MIN(roads[i][j], roads[i][k] + roads[k][j]);
}

int main(int argc, char **argv) {
    int length = choose_size(argc, LONGEST, 36);
    const char *text = random_text(64 * length);
    for (int round = 0; round < 40; round++) {
        const char *a = text + round * length, *b = a + length;
        record(edit_distance(a, b, length));
        record(common_subsequence(a, b, length));
        record(knapsack(length / 3, length * 6));
        shortest_paths(length / 6);
        record_bytes(roads[1], sizeof roads[1]);
    }
    return report();
}
