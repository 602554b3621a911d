/* Searching text: wildcards by backtracking, Knuth-Morris-Pratt, Horspool and a word count. */
#include "bench.h"

static int matches(const char *pattern, const char *text) {
    for (; *pattern; pattern++, text++) {
        if (*pattern == '*') {
            for (;; text++) {
                if (matches(pattern + 1, text))
                    return 1;
                if (*text == '\0' || *text == '\n')
                    return 0;
            }
        }
        if (*text == '\0' || (*pattern != '?' && *pattern != *text))
            return 0;
    }
    return 1;
}

static int count_by_prefixes(const char *text, const char *word, int length) {
    int fallback[32] = {0}, found = 0;
    for (int i = 1, k = 0; i < length; i++) {
        while (k && word[i] != word[k])
            k = fallback[k - 1];
        fallback[i] = k += word[i] == word[k];
    }
    for (int k = 0; *text; text++) {
        while (k && *text != word[k])
            k = fallback[k - 1];
        if (*text == word[k] && ++k == length) {
            found++;
            k = fallback[k - 1];
        }
    }
    return found;
}

static int count_by_skipping(const char *text, int size, const char *word, int length) {
    unsigned char skips[256];
    int found = 0;
    memset(skips, length, sizeof skips);
    for (int i = 0; i < length - 1; i++)
        skips[(unsigned char)word[i]] = (unsigned char)(length - 1 - i);
    for (int at = 0; at + length <= size; at += skips[(unsigned char)text[at + length - 1]]) {
        int i = length - 1;
        while (i >= 0 && text[at + i] == word[i])
            i--;
        found += i < 0;
    }
    return found;
}

static int capitalize(char *out, const char *text) {
    enum { BETWEEN, INSIDE } state = BETWEEN;
    int words = 0;
    for (char c; (c = *text++) != '\0'; *out++ = c) {
        if (c < 'a' || c > 'z') {
            state = BETWEEN;
        } else if (state == BETWEEN) {
            state = INSIDE;
            c -= 'a' - 'A';
            words++;
        }
    }
    return words;
}

int main(int argc, char **argv) {
    static const char *const patterns[] = {"t*a?o*ss", "e?e", "a*b", "in*the*n "};
    int size = choose_size(argc, 200000, 1000);
    char *text = random_text(size), *copy = allocate(size, 1);
    for (int round = 0; round < 40; round++) {
        const char *word = text + random_below(size - 32);
        int length = 3 + round % 9, found = 0;
        for (const char *p = text; *p; p++)
            found += matches(patterns[round % 4], p);
        record(found);
        record(count_by_prefixes(text, word, length));
        record(count_by_skipping(text, size, word, length));
        record(capitalize(copy, text + round));
    }
    record_bytes(copy, size);
    return report();
}
