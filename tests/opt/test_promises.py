"""What the optimizer must keep, although the program's own output would hardly show it."""

from tinsmith import cg


def test_a_barrier_keeps_the_stores_that_wipe_a_local(cc):
    source = """
        void f(int n) {
            char key[32];
            key[n] = 85;
            __asm__ volatile("" : : "r"(key) : "memory");
        }
    """
    assert "$85" in cc("-O2", "-S", "-o", "-", cc.write("a.c", source))


def test_a_function_that_aligns_the_stack_does_not_jump_to_its_callee():
    module = cg.Module(opt=2)
    with module.function("g", cg.VOID, {}) as g:
        g.symbol.attributes = ("noinline",)
        g.barrier()
        g.ret()
    with module.function("f", cg.VOID, {}) as f:
        f.symbol.stack_align = 64
        f.call(g.symbol)
        f.ret()
    dumps = []
    module.dump_pass("tail-calls", dumps.append)
    module.finish()
    assert "call @g" in dumps[-1]
    assert "tail_call" not in dumps[-1]
