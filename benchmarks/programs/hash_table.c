/* Counts words in a chained table, and churns integers through one with open addressing. */
#include "bench.h"

struct word { struct word *next; const char *text; size_t length; uint32_t hash, count; };
struct slot { uint64_t key; int value; };
struct map { struct slot *slots; size_t mask, used; };

static struct word *buckets[4096];

static uint32_t hash_text(const char *text, size_t length) {
    uint32_t hash = 2166136261u;
    while (length--)
        hash = (hash ^ (unsigned char)*text++) * 16777619u;
    return hash;
}

static int same_text(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (a[i] != b[i])
            return 0;
    return 1;
}

static struct word *intern(const char *text, size_t length) {
    uint32_t hash = hash_text(text, length);
    struct word **link = &buckets[hash % 4093];
    for (; *link; link = &(*link)->next)
        if ((*link)->hash == hash && (*link)->length == length &&
            same_text((*link)->text, text, length))
            return *link;
    *link = allocate(1, sizeof **link);
    **link = (struct word){NULL, text, length, hash, 0};
    return *link;
}

static size_t home(const struct map *map, uint64_t key) {
    key = (key ^ key >> 31) * 0xd6e8feb86659fd93u;
    return (key ^ key >> 32) & map->mask;
}

static struct slot *find(const struct map *map, uint64_t key) {
    size_t at = home(map, key);
    while (map->slots[at].key && map->slots[at].key != key)
        at = (at + 1) & map->mask;
    return &map->slots[at];
}

static void grow(struct map *map) {
    struct map old = *map;
    map->mask = old.mask * 2 + 1;
    map->slots = allocate(map->mask + 1, sizeof *map->slots);
    for (size_t i = 0; i <= old.mask; i++)
        if (old.slots[i].key)
            *find(map, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

static void erase(struct map *map, struct slot *slot) {
    size_t hole = slot - map->slots;
    for (size_t at = (hole + 1) & map->mask; map->slots[at].key; at = (at + 1) & map->mask)
        if (((at - home(map, map->slots[at].key)) & map->mask) >= ((at - hole) & map->mask)) {
            map->slots[hole] = map->slots[at];
            hole = at;
        }
    map->slots[hole].key = 0;
    map->used--;
}

int main(int argc, char **argv) {
    int size = choose_size(argc, 300000, 1000);
    const char *text = random_text(size);
    struct map map = {allocate(8, sizeof(struct slot)), 7, 0};
    for (int round = 0; round < 25; round++) {
        for (const char *start = text, *p = text; *p; p++)
            if (*p <= ' ') {
                record(++intern(start, p - start)->count);
                start = p + 1;
            }
        for (int i = 0; i < size / 2; i++) {
            uint64_t key = 1 + random_below(size / 16);
            struct slot *slot = find(&map, key);
            if (!slot->key) {
                *slot = (struct slot){key, 1};
                if (++map.used * 4 > map.mask * 3)
                    grow(&map);
            } else if (++slot->value > 3)
                erase(&map, slot);
        }
        record(map.used);
    }
    return report();
}
