/* The bit counts that gcc leaves to a routine where the processor has no instruction for them. */

/* Adds neighbouring counts, in fields of 2, 4 and 8 bits, and then all the bytes at once. */
int __popcountdi2(unsigned long long word) {
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f;
    return word * 0x0101010101010101 >> 56;
}

int __paritydi2(unsigned long long word) {
    return __popcountdi2(word) & 1;
}

/* Counts the bits after the sign bit that are the same as it. */
int __clrsbdi2(long long word) {
    unsigned long long differences = word ^ word >> 63;
    return __builtin_clzll(differences << 1 | 1);
}
