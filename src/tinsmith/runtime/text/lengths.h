/* What the formats of printf and scanf share, for text of type Char. */
#pragma once

typedef unsigned long long uint64;

typedef struct {
    char letter;
    int integer_size;
} Length;

/* The body of a variadic function that hands its `arguments` on. */
#define WITH_ARGUMENTS(call) { va_list arguments; va_start(arguments, pattern); return call; }

static long long read_number(const Char **at) {
    long long number = 0;
    for (; **at >= '0' && **at <= '9'; ++*at)
        number = number > INT_MAX ? number : number * 10 + (**at - '0');
    return number;
}

static Length read_length(const Char **at) {
    Char letter = **at, next = letter ? (*at)[1] : 0;
    switch (letter) {
    case 'h':
        *at += 1 + (next == 'h');
        return (Length){'h', next == 'h' ? 1 : 2};
    case 'l':
        *at += 1 + (next == 'l');
        return (Length){'l', next == 'l' ? 8 : sizeof(long)};
#ifdef _WIN32
    case 'I':
        *at += (next == '3' && (*at)[2] == '2') || (next == '6' && (*at)[2] == '4') ? 3 : 1;
        return (Length){'I', next == '3' ? 4 : 8};
#endif
    case 'j': case 'z': case 't': case 'L': case 'q':
        ++*at;
        return (Length){letter, 8};
    }
    return (Length){0, 4};
}
