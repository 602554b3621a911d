/* Every form of initializer, each in static and in automatic storage. */
#include "check.h"

struct point { int x, y; };
struct line { struct point from, to; char name[4]; };
union either { char byte; int word; struct point point; };
struct bits { unsigned a : 3, : 2, b : 7; const char *text; };
static int cell;

#define FORMS(storage) \
    { \
        storage struct line elided[] = {1, 2, 3, 4, "ab", 5}; \
        CHECK(COUNT(elided) == 2 && elided[0].to.y == 4 && elided[0].name[1] == 'b'); \
        CHECK(elided[1].from.x == 5 && elided[1].to.y == 0); \
        storage struct line resumed = {.from.y = 1, 2, 3, .name[2] = 'c', 'd'}; \
        CHECK(resumed.to.x == 2 && resumed.to.y == 3 && !memcmp(resumed.name, "\0\0cd", 4)); \
        storage int sparse[] = {[5] = 1, [2] = 2, 3, [0] 4}; \
        CHECK(COUNT(sparse) == 6 && sparse[3] == 3 && sparse[0] == 4 && sparse[4] == 0); \
        storage struct line replaced = {{1, 2}, {3, 4}, .from = {.y = 5}, .to.x = 6}; \
        CHECK(replaced.from.x == 0 && replaced.from.y == 5 && replaced.to.y == 4); \
        storage union either switched = {.point = {-1, -1}, .byte = 1}; \
        storage union either kept = {.point.x = 1, .point.y = 2}; \
        CHECK(switched.byte == 1 && kept.point.x == 1 && kept.point.y == 2); \
        storage union either ranged[3] = {[0 ... 2].point.x = 1, [1].point.y = 2, [2].byte = 3}; \
        CHECK(ranged[1].point.x == 1 && ranged[1].point.y == 2 && ranged[2].byte == 3); \
        storage int *pointers[3] = {&cell, &cell, [0] = 0, [2] = &cell + 1}; \
        CHECK(!pointers[0] && pointers[1] == &cell && pointers[2] == &cell + 1); \
        storage char ranges[3][4] = {[0 ... 2][1 ... 2] = 7, [1][2] = 8, 9}; \
        CHECK(!memcmp(ranges, "\0\7\7\0\0\7\10\11\0\7\7", 12)); \
        storage struct bits many[] = {[1 ... 3] = {5, 99, "t"}, [0 ... 2].b = 1}; \
        CHECK(COUNT(many) == 4 && many[0].b == 1 && many[2].a == 5 && many[3].b == 99); \
        CHECK(!many[0].text && *many[3].text == 't'); \
        storage struct point old = {y: 1}, none = {}; \
        storage double scalar = {2}; \
        CHECK(old.y == 1 && none.x == 0 && scalar == 2); \
    }

static struct { int count; short items[]; } flexible = {3, {1, 2, 3}}, neighbour = {-1};
static union { struct { int n; char text[]; } head; char room[16]; } roomy = {{1, "in a union"}};
static struct point *literals[] = {&(struct point){1, 2}, (struct point[]){{3, 4}, {5, 6}}};
static struct point copied = (struct point){7, 8};
static const int base = 10;
static int derived = base * 2 + "abc"[1] + __builtin_strlen("");
extern int completed[];
int completed[] = {1, 2, 3};

static int calls;
static int next(void) { return ++calls; }

static void dirty_the_stack(void) {
    volatile char junk[4096];
    for (size_t i = 0; i < sizeof junk; i++) junk[i] = -1;
}

static void automatic(void) {
    FORMS()
    struct point start = {next(), next()};
    struct line line = {start, .to = start, .to.y = 9};
    CHECK(line.from.x + line.from.y == 3 && line.to.y == 9);
    int once[4] = {[0 ... 3] = next()}, mostly_zero[300] = {1, calls};
    CHECK(once[0] == 3 && once[3] == 3 && mostly_zero[1] == 3 && mostly_zero[299] == 0);
    for (int i = 0; i < 2; i++) {
        int *fresh = (int[2]){i};
        CHECK(fresh[0] == i && fresh[1]++ == 0);
    }
}

int main(void) {
    FORMS(static)
    dirty_the_stack();
    automatic();
    CHECK(flexible.items[2] == 3 && neighbour.count == -1 && sizeof flexible == 4);
    CHECK(!strcmp(roomy.head.text, "in a union"));
    CHECK(literals[0]->y == 2 && literals[1][1].x == 5 && copied.y == 8);
    CHECK(derived == 118 && sizeof completed == 12);
}
