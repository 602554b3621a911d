/* Solves a hard sudoku with Knuth's dancing links, checks the answer, and prints it. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS = 81, CONSTRAINTS = 4 * CELLS };

static const char puzzle[] = "8........"
                             "..36....."
                             ".7..9.2.."
                             ".5...7..."
                             "....457.."
                             "...1...3."
                             "..1....68"
                             "..85...1."
                             ".9....4..";

/* A node says that one choice (a digit in a cell) meets one constraint. */
typedef struct Node {
    struct Node *left, *right, *up, *down, *column;
    union {
        int size;   /* in the head of a column */
        int choice; /* elsewhere: cell * 9 + digit */
    };
} Node;

#define EACH(node, start, way) for (Node *node = (start)->way; node != (start); node = node->way)

static Node root, columns[CONSTRAINTS];
static char grid[CELLS + 1];
static long guesses;

static void append(Node *row, Node *node) {
    node->left = row->left;
    node->right = row;
    row->left->right = node;
    row->left = node;
}

static void add_choice(int cell, int digit) {
    int row = cell / 9, column = cell % 9, box = row / 3 * 3 + column / 3;
    int met[] = {cell, row * 9 + digit, column * 9 + digit, box * 9 + digit};
    Node *nodes = calloc(4, sizeof *nodes);
    if (!nodes)
        abort();
    for (int i = 0; i < 4; i++) {
        Node *head = &columns[i * CELLS + met[i]], *node = &nodes[i];
        *node = (Node){node, node, head->up, head, head, .choice = cell * 9 + digit};
        head->up->down = node;
        head->up = node;
        head->size++;
        if (i)
            append(nodes, node);
    }
}

static void cover(Node *column) {
    column->left->right = column->right;
    column->right->left = column->left;
    EACH(row, column, down) EACH(node, row, right) {
        node->up->down = node->down;
        node->down->up = node->up;
        node->column->size--;
    }
}

static void uncover(Node *column) {
    EACH(row, column, up) EACH(node, row, left) {
        node->up->down = node->down->up = node;
        node->column->size++;
    }
    column->left->right = column->right->left = column;
}

static bool solve(void) {
    Node *best = root.right;
    if (best == &root)
        return true;
    EACH(column, &root, right) if (column->size < best->size) best = column;
    cover(best);
    EACH(row, best, down) {
        guesses++;
        grid[row->choice / 9] = '1' + row->choice % 9;
        EACH(node, row, right) cover(node->column);
        if (solve())
            return true;
        EACH(node, row, left) uncover(node->column);
    }
    uncover(best);
    return false;
}

static bool is_right(void) {
    unsigned seen[3][9] = {0};
    for (int cell = 0; cell < CELLS; cell++) {
        int groups[] = {cell / 9, cell % 9, cell / 27 * 3 + cell % 9 / 3};
        unsigned bit = 1u << (grid[cell] - '1');
        if (puzzle[cell] != '.' && puzzle[cell] != grid[cell])
            return false;
        for (int kind = 0; kind < 3; kind++) {
            if (seen[kind][groups[kind]] & bit)
                return false;
            seen[kind][groups[kind]] |= bit;
        }
    }
    return true;
}

int main(void) {
    root.left = root.right = &root;
    for (Node *column = columns; column < columns + CONSTRAINTS; column++) {
        column->up = column->down = column;
        append(&root, column);
    }
    for (int cell = 0; cell < CELLS; cell++)
        for (int digit = 0; digit < 9; digit++)
            if (puzzle[cell] == '.' || puzzle[cell] == '1' + digit)
                add_choice(cell, digit);

    if (!solve() || !is_right()) {
        fputs("no right solution was found\n", stderr);
        return EXIT_FAILURE;
    }
    for (int row = 0; row < 9; row++)
        printf("%.9s   %.9s\n", puzzle + row * 9, grid + row * 9);
    printf("solved and checked, after %ld guesses\n", guesses);
}
