/* Corners of GNU C where layouts, constants and builtins have to agree with gcc's. */
#include "check.h"
#include <stdarg.h>
#include <stddef.h>

#define ALIGNED(n) __attribute__((aligned(n)))

static void alignment_inside_declarators(void) {
    struct { char c; int *ALIGNED(16) *p; } to_aligned;
    struct { char c; int (ALIGNED(16) *p); } in_parentheses;
    struct { char c; int *ALIGNED(2) p; } lowered;
    struct { char c; int *ALIGNED(16) p; } raised;
    CHECK(sizeof to_aligned == 2 * sizeof(void *) && sizeof in_parentheses == sizeof to_aligned);
    CHECK(sizeof lowered == 2 + sizeof(void *) && sizeof raised == 32);
}

struct pair { int a, b; };
struct named { const char *name; struct pair pair; };
static int cells[4];
static const struct named table[] = {{"one", {1, 2}}, {"two", {3, 4}}};
static const struct { int low : 4, high : 9; _Bool flag : 1; } fields = {1, -200, 1};

static struct named row = table[1];
static struct pair member = table[0].pair;
static int high = fields.high, flag = fields.flag;
static int is_somewhere = &cells[1] != 0, *either = &cells[2] ?: cells;
static size_t rest = __builtin_strlen(&"abc"[1]);
static const char **by_default = _Generic(0, default: (const char *[]){"a", "b"});
static struct { int before; struct { int count; int items[]; } list; } hollow = {1, {2, {}}};

static void static_initializers(void) {
    int *const third = &cells[3];
    static int *copy = third;
    static int grouped = ({ 5; }), literal = (int){6};
    CHECK(!strcmp(row.name, "two") && row.pair.b == 4 && member.a == 1 && member.b == 2);
    CHECK(high == -200 && flag == 1 && is_somewhere == 1 && either == cells + 2 && rest == 2);
    CHECK(*by_default[1] == 'b' && hollow.list.count == 2);
    CHECK(copy == cells + 3 && grouped == 5 && literal == 6);
    CHECK(offsetof(struct { int n; struct pair pairs[2]; }, pairs->b) == 8);
}

static void zeros_keep_their_signs(void) {
    static const double _Complex product = __builtin_complex(0.0, 0.0) * __builtin_complex(-1.0, 0.0);
    static const double _Complex below = __builtin_complex(-1.0, -0.0) * __builtin_complex(1.0, 0.0);
    static const double _Complex ratio = __builtin_complex(1.0, -0.0) / __builtin_complex(1.0, 0.0);
    CHECK(__builtin_signbit(__real__ product) && !__builtin_signbit(__imag__ product));
    CHECK(__builtin_signbit(__imag__ below) && __builtin_signbit(__imag__ ratio));
}

static void atomics_of_a_named_size(void) {
    unsigned words[2] = {0xffffffff, 7}, expected = 5;
    void *untyped = words;
    CHECK(__atomic_fetch_add_4(untyped, 2, __ATOMIC_SEQ_CST) == 0xffffffff);
    CHECK(__sync_add_and_fetch_4(untyped, 4) == 5 && words[1] == 7);
    CHECK(__atomic_compare_exchange_4(untyped, &expected, 9, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
    CHECK(__atomic_load_4(untyped, __ATOMIC_SEQ_CST) == 9);
}

#ifdef HAS_INT128
static long long second_of(int count, ...) {
    va_list list;
    va_start(list, count);
    va_arg(list, long long);
    long long second = va_arg(list, long long);
    va_end(list);
    return second;
}

static void narrow_fields_of_int128_pass_as_one_word(void) {
    struct { __int128 a : 40, b : 64; } wide = {-2, 3};
    CHECK(second_of(2, wide.a, wide.b) == 3);
}
#endif

static void substatements_are_blocks(void) {
    enum { SEEN = 1 };
    int seen = 0;
    if (seen)
        (void)sizeof(enum { SEEN = 2 });
    else
        seen = SEEN;
    do
        (void)sizeof(enum { SEEN = 3 });
    while ((seen += SEEN) < 0);
    CHECK(seen == 2);
}

static size_t row_size(int n, int rows[][(int){n}]) { return sizeof *rows; }

static int cleaned;
static void first_cleanup(int *p) { cleaned = 1; }
static void last_cleanup(int *p) { cleaned = 2; }

int main(void) {
    alignment_inside_declarators();
    static_initializers();
    zeros_keep_their_signs();
    atomics_of_a_named_size();
    substatements_are_blocks();
#ifdef HAS_INT128
    narrow_fields_of_int128_pass_as_one_word();
#endif
    { int twice __attribute__((cleanup(first_cleanup), cleanup(last_cleanup))); }
    CHECK(cleaned == 2 && row_size(3, 0) == 3 * sizeof(int));
}
