/* qsort and bsearch. As in glibc, equal items keep their order. */
#include "guest.h"

#include <stdlib.h>
#include <string.h>

typedef int Comparison(const void *, const void *, void *);
typedef struct {
    size_t size;
    Comparison *compare;
    void *context;
    char *spare;
} Sort;

static void move_item(char *to, const char *from, size_t size) {
    if (size == sizeof(int))
        __builtin_memcpy(to, from, sizeof(int));
    else if (size == sizeof(long))
        __builtin_memcpy(to, from, sizeof(long));
    else
        memcpy(to, from, size);
}

static void merge_sort(Sort *sort, char *items, size_t count) {
    if (count < 2)
        return;
    size_t size = sort->size;
    char *left = items, *middle = items + count / 2 * size, *right = middle, *to = sort->spare;
    merge_sort(sort, left, count / 2);
    merge_sort(sort, right, count - count / 2);
    for (char *end = items + count * size; left < middle; to += size) {
        char **from =
            right == end || sort->compare(left, right, sort->context) <= 0 ? &left : &right;
        move_item(to, *from, size);
        *from += size;
    }
    memcpy(items, sort->spare, to - sort->spare);
}

void qsort_r(void *items, size_t count, size_t size, Comparison *compare, void *context) {
    if (count < 2 || !size)
        return;
    Sort sort = {size, compare, context, malloc(count * size)};
    if (!sort.spare)
        abort();
    merge_sort(&sort, items, count);
    free(sort.spare);
}

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    qsort_r(items, count, size, (Comparison *)compare, 0);
}

void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = compare(key, (char *)items + middle * size);
        if (!order)
            return (char *)items + middle * size;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return 0;
}
