/* Spends its time in the C library: formatting, parsing, allocating, copying and sorting. */
#include "../programs/bench.h"

static int by_text(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }

int main(int argc, char **argv) {
    int count = choose_size(argc, 50000, 200);
    char **lines = allocate(count, sizeof *lines), *words = random_text(2000), line[1100];
    for (int n = 0; n < count; n++) {
        unsigned number = random_bits();
        double fraction = random_unit();
        snprintf(line, sizeof line, "%u %.6f %.*s", number, fraction, number % 1000, words);
        lines[n] = strdup(line);
    }
    qsort(lines, count, sizeof *lines, by_text);
    for (int n = 0; n < count; n++) {
        char *rest;
        record(strtoul(lines[n], &rest, 10));
        record_double(strtod(rest, &rest));
        record(strlen(rest) + (strrchr(lines[n], ' ') - lines[n]) + !strstr(rest, "tea"));
        free(lines[n]);
    }
    free(lines);
    free(words);
    return report();
}
