/* An interpreter that walks a syntax tree, with tagged values passed by value. */
#include "bench.h"

typedef struct { enum { NIL, INTEGER, REAL } tag; union { long integer; double real; } as; } Value;
typedef enum { CONSTANT, VARIABLE, ASSIGN, BINARY, IF, WHILE, SEQUENCE, CALL } Kind;
typedef struct Node { Kind kind; int detail; Value value; struct Node *a, *b, *c; } Node;
typedef struct { Value slots[4]; } Scope;

static Node *functions[2];

static Value integer(long n) { Value v = {INTEGER, {.integer = n}}; return v; }
static Value real(double x) { Value v = {REAL, {.real = x}}; return v; }
static double to_real(Value v) { return v.tag == REAL ? v.as.real : (double)v.as.integer; }
static int is_true(Value v) { return v.tag == INTEGER ? v.as.integer != 0 : v.tag != NIL; }

static Value arithmetic(int operator, Value left, Value right) {
    if (left.tag == INTEGER && right.tag == INTEGER) {
        long a = left.as.integer, b = right.as.integer;
        switch (operator) {
        case '+': return integer(a + b);
        case '-': return integer(a - b);
        case '*': return integer(a * b);
        case '<': return integer(a < b);
        }
    }
    double a = to_real(left), b = to_real(right);
    switch (operator) {
    case '+': return real(a + b);
    case '-': return real(a - b);
    case '*': return real(a * b);
    case '/': return real(a / b);
    default: return integer(a < b);
    }
}

static Value evaluate(const Node *node, Scope *scope) {
    Value result = {NIL, {0}};
    switch (node->kind) {
    case CONSTANT: return node->value;
    case VARIABLE: return scope->slots[node->detail];
    case ASSIGN: return scope->slots[node->detail] = evaluate(node->a, scope);
    case BINARY:
        result = evaluate(node->a, scope);
        return arithmetic(node->detail, result, evaluate(node->b, scope));
    case IF: return evaluate(is_true(evaluate(node->a, scope)) ? node->b : node->c, scope);
    case WHILE:
        while (is_true(evaluate(node->a, scope)))
            result = evaluate(node->b, scope);
        break;
    case SEQUENCE:
        evaluate(node->a, scope);
        return evaluate(node->b, scope);
    case CALL: {
        Scope inner = {{evaluate(node->a, scope), integer(0)}};
        return evaluate(functions[node->detail], &inner);
    }
    }
    return result;
}

static Node *make(Kind kind, int detail, Node *a, Node *b, Node *c) {
    Node *node = allocate(1, sizeof *node);
    *node = (Node){.kind = kind, .detail = detail, .a = a, .b = b, .c = c};
    return node;
}

static Node *number(long n) {
    Node *node = make(CONSTANT, 0, NULL, NULL, NULL);
    node->value = integer(n);
    return node;
}

#define GET(slot) make(VARIABLE, slot, NULL, NULL, NULL)
#define SET(slot, a) make(ASSIGN, slot, a, NULL, NULL)
#define OP(a, operator, b) make(BINARY, operator, a, b, NULL)
#define APPLY(function, a) make(CALL, function, a, NULL, NULL)

int main(int argc, char **argv) {
    int size = choose_size(argc, 30, 12);
    Node *fibonacci = OP(APPLY(0, OP(GET(0), '-', number(1))), '+',
                         APPLY(0, OP(GET(0), '-', number(2))));
    functions[0] = make(IF, 0, OP(GET(0), '<', number(2)), GET(0), fibonacci);
    Node *term = OP(number(1), '/', OP(GET(0), '*', GET(0)));
    Node *body = make(SEQUENCE, 0, SET(1, OP(GET(1), '+', term)),
                      SET(0, OP(GET(0), '-', number(1))), NULL);
    Node *loop = make(WHILE, 0, OP(number(0), '<', GET(0)), body, NULL);
    functions[1] = make(SEQUENCE, 0, loop, GET(1), NULL);
    Scope scope = {0};
    record_double(to_real(evaluate(APPLY(1, APPLY(0, number(size))), &scope)));
    return report();
}
