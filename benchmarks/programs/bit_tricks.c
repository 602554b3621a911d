/* Bitboards for Reversi, Life on words, Morton codes and bit-fields. */
#include "bench.h"

struct move { unsigned square : 6, flips : 6, side : 1; signed lead : 8; };

static int population(uint64_t x) {
    x -= x >> 1 & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
    return (int)(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56);
}

static inline uint64_t slide(uint64_t board, int direction) {
    static const int steps[4] = {1, 7, 8, 9};
    static const uint64_t edges[8] = {
        0xfefefefefefefefeu, 0x7f7f7f7f7f7f7f7fu, ~0ull, 0xfefefefefefefefeu,
        0x7f7f7f7f7f7f7f7fu, 0xfefefefefefefefeu, ~0ull, 0x7f7f7f7f7f7f7f7fu,
    };
    int step = steps[direction & 3];
    return (direction < 4 ? board << step : board >> step) & edges[direction];
}

static uint64_t flipped_by(uint64_t square, uint64_t mine, uint64_t theirs) {
    uint64_t all = 0;
    for (int direction = 0; direction < 8; direction++) {
        uint64_t line = 0, next = slide(square, direction);
        for (; next & theirs; next = slide(next, direction))
            line |= next;
        if (next & mine)
            all |= line;
    }
    return all;
}

static uint64_t play(void) {
    uint64_t mine = 0x0000000810000000u, theirs = 0x0000001008000000u;
    for (int turn = 0; turn < 60; turn++) {
        struct move best = {0, 0, 0, 0};
        for (uint64_t empty = ~(mine | theirs); empty; empty &= empty - 1) {
            uint64_t square = empty & -empty;
            int flips = population(flipped_by(square, mine, theirs));
            if (flips > best.flips || (flips && !random_below(4))) {
                best.square = population(square - 1);
                best.flips = flips;
                best.side = turn & 1;
                best.lead = population(mine) - population(theirs);
            }
        }
        uint64_t square = (uint64_t)(best.flips != 0) << best.square;
        uint64_t flips = flipped_by(square, mine, theirs), moved = mine | square | flips;
        mine = theirs & ~flips;
        theirs = moved;
        record(best.lead * 2 + best.side);
    }
    return mine;
}

static uint64_t rotate(uint64_t x, int n) { return x << n | x >> (64 - n); }

static void live(uint64_t *to, const uint64_t *from) {
    for (int y = 0; y < 64; y++) {
        uint64_t up = from[(y + 63) % 64], row = from[y], down = from[(y + 1) % 64];
        uint64_t around[8] = {rotate(up, 1),   up,   rotate(up, 63),   rotate(row, 1),
                              rotate(down, 1), down, rotate(down, 63), rotate(row, 63)};
        uint64_t ones = 0, twos = 0, more = 0;
        for (int i = 0; i < 8; i++) {
            uint64_t carry = ones & around[i];
            ones ^= around[i];
            more |= twos & carry;
            twos ^= carry;
        }
        to[y] = twos & ~more & (ones | row);
    }
}

static uint64_t spread(uint64_t x) {
    x = (x | x << 16) & 0x0000ffff0000ffffu;
    x = (x | x << 8) & 0x00ff00ff00ff00ffu;
    x = (x | x << 4) & 0x0f0f0f0f0f0f0f0fu;
    x = (x | x << 2) & 0x3333333333333333u;
    return (x | x << 1) & 0x5555555555555555u;
}

int main(int argc, char **argv) {
    int rounds = choose_size(argc, 1300, 3);
    uint64_t world[2][64];
    while (rounds--) {
        record(play());
        for (int y = 0; y < 64; y++) {
            world[0][y] = spread(random_bits());
            world[0][y] |= spread(random_bits()) << 1;
        }
        for (int generation = 0; generation < 64; generation++)
            live(world[~generation & 1], world[generation & 1]);
        record_bytes(world[0], sizeof world[0]);
    }
    return report();
}
