/* Pointer chasing: an AVL tree with a free list, and a linked list that is sorted and reversed. */
#include "bench.h"

typedef struct Node { struct Node *left, *right; int key, height; } Node;
typedef struct Link { struct Link *next; unsigned value; } Link;

static Node *spare;

static int height(const Node *node) { return node ? node->height : 0; }

static Node *measure(Node *node) {
    int left = height(node->left), right = height(node->right);
    node->height = 1 + (left > right ? left : right);
    return node;
}

static Node *rotate_left(Node *node) {
    Node *top = node->right;
    node->right = top->left;
    top->left = measure(node);
    return measure(top);
}

static Node *rotate_right(Node *node) {
    Node *top = node->left;
    node->left = top->right;
    top->right = measure(node);
    return measure(top);
}

static Node *balance(Node *node) {
    int lean = height(node->left) - height(node->right);
    if (lean > 1) {
        if (height(node->left->left) < height(node->left->right))
            node->left = rotate_left(node->left);
        return rotate_right(node);
    }
    if (lean < -1) {
        if (height(node->right->right) < height(node->right->left))
            node->right = rotate_right(node->right);
        return rotate_left(node);
    }
    return measure(node);
}

/* Inserts the key if it is missing, and removes it if it is there. */
static Node *toggle(Node *node, int key) {
    if (!node) {
        node = spare;
        spare = node->left;
        *node = (Node){NULL, NULL, key, 1};
    } else if (key < node->key) {
        node->left = toggle(node->left, key);
    } else if (key > node->key) {
        node->right = toggle(node->right, key);
    } else if (node->left && node->right) {
        const Node *next = node->right;
        while (next->left)
            next = next->left;
        node->key = next->key;
        node->right = toggle(node->right, node->key);
    } else {
        Node *child = node->left ? node->left : node->right;
        node->left = spare;
        spare = node;
        return child;
    }
    return balance(node);
}

static long weigh(const Node *node, int depth) {
    if (!node)
        return 0;
    return weigh(node->left, depth + 1) + (long)node->key * depth + weigh(node->right, depth + 1);
}

static Link *sort(Link *list) {
    if (!list || !list->next)
        return list;
    Link *slow = list;
    for (Link *fast = list->next; fast && fast->next; fast = fast->next->next)
        slow = slow->next;
    Link *b = sort(slow->next), *head, **tail = &head;
    slow->next = NULL;
    Link *a = sort(list);
    while (a && b) {
        Link **least = a->value <= b->value ? &a : &b;
        *tail = *least;
        tail = &(*least)->next;
        *least = *tail;
    }
    *tail = a ? a : b;
    return head;
}

int main(int argc, char **argv) {
    int count = choose_size(argc, 12000, 100);
    Node *nodes = allocate(count, sizeof *nodes), *root = NULL;
    Link *links = allocate(count, sizeof *links), *list = links;
    spare = nodes;
    for (int i = 0; i + 1 < count; i++) {
        nodes[i].left = &nodes[i + 1];
        links[i].next = &links[i + 1];
    }
    for (int round = 0; round < 30; round++) {
        for (int i = 0; i < count; i++)
            root = toggle(root, (int)random_below(count));
        record(weigh(root, 1));
        Link *reversed = NULL;
        for (Link *link = list, *next; link; link = next) {
            next = link->next;
            link->next = reversed;
            link->value = random_bits();
            reversed = link;
        }
        list = sort(reversed);
        record(list->next->value);
    }
    return report();
}
