/* Quicksort of integers, merge sort of records through a comparator, heapsort and radix sort. */
#include "bench.h"

struct item { uint32_t key, payload; };
typedef int comparator(const struct item *, const struct item *);

static void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }

static void quicksort(int *a, int low, int high) {
    while (high - low > 12) {
        int pivot = a[low + (high - low) / 2], i = low, j = high;
        while (i <= j) {
            while (a[i] < pivot) i++;
            while (a[j] > pivot) j--;
            if (i <= j)
                swap(&a[i++], &a[j--]);
        }
        quicksort(a, low, j);
        low = i;
    }
    for (int i = low + 1; i <= high; i++) {
        int value = a[i], j = i;
        for (; j > low && a[j - 1] > value; j--)
            a[j] = a[j - 1];
        a[j] = value;
    }
}

static void sift_down(int *heap, int root, int count) {
    for (int child; (child = 2 * root + 1) < count; root = child) {
        if (child + 1 < count && heap[child] < heap[child + 1])
            child++;
        if (heap[root] >= heap[child])
            return;
        swap(heap + root, heap + child);
    }
}

static void heap_sort(int *a, int count) {
    for (int i = count / 2; i-- > 0;)
        sift_down(a, i, count);
    while (--count > 0) {
        swap(a, a + count);
        sift_down(a, 0, count);
    }
}

static void merge_sort(struct item *a, struct item *spare, size_t count, comparator *compare) {
    if (count < 2)
        return;
    size_t half = count / 2, i = 0, j = half, k = 0;
    merge_sort(a, spare, half, compare);
    merge_sort(a + half, spare, count - half, compare);
    while (i < half)
        spare[k++] = j < count && compare(&a[j], &a[i]) < 0 ? a[j++] : a[i++];
    while (k--)
        a[k] = spare[k];
}

static void radix_sort(struct item *from, struct item *to, size_t count) {
    for (int shift = 0; shift < 32; shift += 8) {
        size_t starts[257] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(from[i].payload >> shift & 255) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++)
            to[starts[from[i].payload >> shift & 255]++] = from[i];
        struct item *other = from;
        from = to;
        to = other;
    }
}

static int by_key(const struct item *a, const struct item *b) {
    return (a->key > b->key) - (a->key < b->key);
}

int main(int argc, char **argv) {
    int count = choose_size(argc, 40000, 200);
    int *numbers = allocate(count, sizeof *numbers);
    struct item *items = allocate(2 * count, sizeof *items);
    for (int round = 0; round < 16; round++) {
        for (int i = 0; i < count; i++) {
            numbers[i] = (int)random_below(1000000) - 500000;
            items[i].key = random_below(50000);
            items[i].payload = random_bits();
        }
        if (round % 3)
            quicksort(numbers, 0, count - 1);
        else
            heap_sort(numbers, count);
        radix_sort(items, items + count, count);
        merge_sort(items, items + count, count, by_key);
        record_bytes(numbers, count * sizeof *numbers);
        record_bytes(items, count * sizeof *items);
    }
    return report();
}
