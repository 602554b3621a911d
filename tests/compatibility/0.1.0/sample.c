/* The source of the objects and archives here, which were built with -O1 -g -fdebug-prefix-map=$PWD=. */
struct pair { int count; double weight; };
int from_main(int);

static int started;
static const char *const names[] = {"tin", "smith"};
int table[4] = {1, 2, 3, 4};
_Thread_local int calls = 5;

__attribute__((constructor)) static void start(void) { started = 100; }

struct pair stored(struct pair given, int index) {
    volatile __int128 wide = (__int128)table[index] << 70; /* its division is a helper routine's */
    int count = started + ++calls + names[index][1] + from_main(wide / ((__int128)given.count << 68));
    return (struct pair){count, given.weight * 1.5};
}
