/* Shortest paths with a binary heap, connected components, and a flood over a grid. */
#include "bench.h"
#include <limits.h>

struct edge { int to, length; };
struct graph { int count, *first; struct edge *edges; };
struct entry { int distance, node; };
struct heap { struct entry *entries; int size; };

static void push(struct heap *heap, struct entry entry) {
    int at = heap->size++;
    for (; at > 0 && heap->entries[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2)
        heap->entries[at] = heap->entries[(at - 1) / 2];
    heap->entries[at] = entry;
}

static struct entry pop(struct heap *heap) {
    struct entry *e = heap->entries, top = e[0], last = e[--heap->size];
    int at = 0;
    for (int child; (child = 2 * at + 1) < heap->size; at = child) {
        if (child + 1 < heap->size && e[child + 1].distance < e[child].distance)
            child++;
        if (last.distance <= e[child].distance)
            break;
        e[at] = e[child];
    }
    e[at] = last;
    return top;
}

static void shortest_paths(const struct graph *g, struct heap *heap, int start, int *distances) {
    for (int i = 0; i < g->count; i++)
        distances[i] = INT_MAX;
    push(heap, (struct entry){distances[start] = 0, start});
    while (heap->size) {
        struct entry near = pop(heap);
        if (near.distance > distances[near.node])
            continue;
        for (int i = g->first[near.node]; i < g->first[near.node + 1]; i++) {
            int to = g->edges[i].to, distance = near.distance + g->edges[i].length;
            if (distance < distances[to])
                push(heap, (struct entry){distances[to] = distance, to});
        }
    }
}

static int find(int *parents, int node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

static int components(const struct graph *g, int longest, int *parents) {
    int count = g->count;
    for (int i = 0; i < g->count; i++)
        parents[i] = i;
    for (int node = 0; node < g->count; node++)
        for (int i = g->first[node]; i < g->first[node + 1]; i++)
            if (g->edges[i].length <= longest) {
                int a = find(parents, node), b = find(parents, g->edges[i].to);
                parents[a] = b;
                count -= a != b;
            }
    return count;
}

static int flood(int side, int *queue) {
    static const int dx[] = {1, 0, -1, 0}, dy[] = {0, 1, 0, -1};
    static unsigned char blocked[128][128];
    int head = 0, tail = 0;
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            blocked[y][x] = random_below(10) < 2;
    for (queue[tail++] = side / 2 * 129; head < tail; head++)
        for (int d = 0; d < 4; d++) {
            int x = queue[head] % 128 + dx[d], y = queue[head] / 128 + dy[d];
            if (x >= 0 && y >= 0 && x < side && y < side && !blocked[y][x]) {
                blocked[y][x] = 1;
                queue[tail++] = y * 128 + x;
            }
        }
    return tail;
}

int main(int argc, char **argv) {
    int side = choose_size(argc, 100, 10), count = side * side;
    struct graph g = {count, allocate(count + 1, sizeof(int)), allocate(8 * count, sizeof *g.edges)};
    struct heap heap = {allocate(8 * count, sizeof *heap.entries), 0};
    int *work = allocate(count + 1, sizeof *work);
    for (int node = 0; node < count; node++) {
        g.first[node + 1] = g.first[node] + 2 + random_below(6);
        for (int i = g.first[node]; i < g.first[node + 1]; i++) {
            g.edges[i].to = random_below(count);
            g.edges[i].length = 1 + random_below(100);
        }
    }
    for (int round = 0; round < 50; round++) {
        shortest_paths(&g, &heap, round, work);
        record_bytes(work, count * sizeof *work);
        record(components(&g, round, work));
        record(flood(side, work));
    }
    return report();
}
