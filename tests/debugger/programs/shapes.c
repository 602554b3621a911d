#include "tour.h"

static const char *message = "other";

struct point make_point(int x) {
    static int calls = 40;
    calls++;
    return (struct point){x, x + 1}; /* point */
}
double halve(int n) { return n / 2.0; }
struct mixed make_mixed(void) { return (struct mixed){0.5, *message == 'o' ? 5 : 0}; }
struct record copy_record(const struct record *record) { return *record; }
long double widen(long n) { return n; }

struct secret { int code; } *secret = &(struct secret){42};
enum access { READ = 1, WRITE = 2, RUN = 4 } access = READ | RUN;
enum { LARGEST = 0xFFFFFFFF } largest = LARGEST;
typedef int wchar_t;
wchar_t wide_text[] = L"wide";
