/* A stack machine with a switch in a loop, running a sieve and Collatz sequences. */
#include "bench.h"

enum { PUSH, GET, SET, LOAD, STORE, ADD, MULTIPLY, AND, SHIFT, LESS, JUMP, UNLESS, CALL, RETURN, HALT };

struct frame { const uint8_t *return_to; int64_t *locals; };
struct machine {
    uint8_t code[512];
    int size;
    int64_t stack[256], memory[32768];
    struct frame frames[16];
};

#define OPERAND() (pc += 2, pc[-2] | pc[-1] << 8)
#define BINARY(operator) top--; top[-1] = top[-1] operator top[0]; break

static int64_t run(struct machine *vm, int entry) {
    const uint8_t *pc = vm->code + entry;
    int64_t *locals = vm->stack, *top = locals + 4;
    int depth = 0;
    for (;;) {
        switch (*pc++) {
        case PUSH: *top++ = OPERAND(); break;
        case GET: *top++ = locals[OPERAND()]; break;
        case SET: locals[OPERAND()] = *--top; break;
        case LOAD: top[-1] = vm->memory[top[-1]]; break;
        case STORE: top -= 2; vm->memory[top[0]] = top[1]; break;
        case ADD: BINARY(+);
        case MULTIPLY: BINARY(*);
        case AND: BINARY(&);
        case SHIFT: BINARY(>>);
        case LESS: BINARY(<);
        case JUMP: { int to = OPERAND(); pc = vm->code + to; break; }
        case UNLESS: { int to = OPERAND(); if (!*--top) pc = vm->code + to; break; }
        case CALL: {
            int to = OPERAND();
            vm->frames[depth++] = (struct frame){pc, locals};
            locals = top - 1;
            top += 3;
            pc = vm->code + to;
            break;
        }
        case RETURN:
            locals[0] = top[-1];
            top = locals + 1;
            pc = vm->frames[--depth].return_to;
            locals = vm->frames[depth].locals;
            break;
        case HALT: return top[-1];
        default: abort();
        }
    }
}

static struct machine vm;

static void op(int code) { vm.code[vm.size++] = (uint8_t)code; }
static int with(int code, int operand) { op(code); op(operand); op(operand >> 8); return vm.size; }
static void land(int jump) { vm.code[jump - 2] = vm.size & 255; vm.code[jump - 1] = vm.size >> 8; }
static void add_to(int local, int code, int operand) {
    with(GET, local); with(code, operand); op(ADD); with(SET, local);
}

/* steps = 0; while (1 < n) { n = n & 1 ? n * 3 + 1 : n >> 1; steps++; } return steps; */
static void assemble_collatz(void) {
    with(PUSH, 0); with(SET, 1);
    int loop = vm.size;
    with(PUSH, 1); with(GET, 0); op(LESS);
    int done = with(UNLESS, 0);
    with(GET, 0); with(PUSH, 1); op(AND);
    int even = with(UNLESS, 0);
    with(GET, 0); with(PUSH, 3); op(MULTIPLY); with(PUSH, 1); op(ADD);
    int join = with(JUMP, 0);
    land(even);
    with(GET, 0); with(PUSH, 1); op(SHIFT);
    land(join);
    with(SET, 0); add_to(1, PUSH, 1); with(JUMP, loop);
    land(done);
    with(GET, 1); op(RETURN);
}

/* Sums the Collatz steps of the primes below the limit. */
static void assemble_sieve(int limit) {
    with(PUSH, 2); with(SET, 0); with(PUSH, 0); with(SET, 2);
    int outer = vm.size;
    with(GET, 0); with(PUSH, limit); op(LESS);
    int done = with(UNLESS, 0);
    with(GET, 0); op(LOAD); with(PUSH, 1); op(LESS);
    int composite = with(UNLESS, 0);
    with(GET, 0); with(CALL, 0); with(GET, 2); op(ADD); with(SET, 2);
    with(GET, 0); int inner = with(SET, 1);
    add_to(1, GET, 0);
    with(GET, 1); with(PUSH, limit); op(LESS);
    int marked = with(UNLESS, 0);
    with(GET, 1); with(PUSH, 1); op(STORE); with(JUMP, inner);
    land(composite); land(marked);
    add_to(0, PUSH, 1); with(JUMP, outer);
    land(done);
    with(GET, 2); op(HALT);
}

int main(int argc, char **argv) {
    int rounds = choose_size(argc, 13, 1);
    vm.size = 0; /* main may be called again */
    assemble_collatz();
    int entry = vm.size;
    for (int round = 0; round < rounds; round++) {
        vm.size = entry;
        assemble_sieve(argc > 1 ? 500 : 30000 + (int)random_below(2000));
        record(run(&vm, entry));
    }
    return report();
}
