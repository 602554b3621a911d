struct point { int x, y; };
struct mixed { double ratio; long count; };
enum color { RED, GREEN };
typedef unsigned char byte;
struct record {
    struct point at;
    char name[20];
    unsigned small : 3;
    int negative : 5;
    enum color color;
    double real;
    float single;
    struct record *next;
    int many[30];
    long double wide;
    union { int whole; byte first; };
};

struct point make_point(int x);
double halve(int n);
struct mixed make_mixed(void);
struct record copy_record(const struct record *record);
long double widen(long n);
struct secret;
