"""An object's symbols have the binding, visibility, size and kind of section that gcc gives."""

import outside
import pytest

PROGRAM = """
    int tentative, initialized = 1;
    static int private_data[3] = {1};
    const int constant = 2;
    _Thread_local int per_thread = 3;
    extern int unused_import, weak_later;
    int *uses_it = &weak_later;
    extern int weak_later __attribute__((weak));
    int hidden __attribute__((visibility("hidden"))) = 4;
    #pragma GCC visibility push(protected)
    int protected_data = 5;
    #pragma GCC visibility pop
    int renamed __asm__("other_name") = 6;
    #pragma redefine_extname old_name new_name
    int old_name(void);
    struct { int n, items[]; } flexible = {1, {2, 3}};
    int forced_common __attribute__((common));

    static void unused_static(void) {}
    static inline void unused_inline(void) {}
    static inline __attribute__((used)) void kept_inline(void) {}
    static inline void used_inline(void) {}
    inline void only_inline(void) {}
    extern inline void extern_inline(void) {}
    void declared_first(void);
    inline void declared_first(void) {}
    extern inline __attribute__((gnu_inline)) void offered(void) {}
    void weak_function(void) __attribute__((weak));
    void weak_function(void) { used_inline(); only_inline(); offered(); old_name(); }
    void other_name_for_it(void) __attribute__((alias("weak_function")));
"""


def symbols(path):
    table = outside.run(outside.tool("readelf", "binutils"), "-sW", path)
    rows = [line.split() for line in table.splitlines()[3:]]
    listed = outside.run(outside.tool("nm", "binutils"), path).splitlines()
    letters = {line.split()[-1]: line.split()[-2] for line in listed}
    return {
        row[7]: (letters[row[7]], row[4], row[5], row[2] if row[3] == "OBJECT" else "")
        for row in rows
        if len(row) == 8 and row[7] in letters and row[7] != "_GLOBAL_OFFSET_TABLE_"
    }


@pytest.mark.parametrize("flag", ["-std=gnu17", "-std=gnu89", "-fcommon", "-fvisibility=hidden"])
def test_symbols_are_as_gcc_makes_them(flag, build, tmp_path):
    ours = build(PROGRAM, "-c", flag)
    outside.run(outside.tool("gcc"), "-c", flag, "case.c", "-o", "gcc.o", cwd=tmp_path)
    assert symbols(ours) == symbols(tmp_path / "gcc.o")


def test_versioned_names_and_indirect_functions_are_as_gcc_makes_them(build, tmp_path):
    source = """
        __attribute__((symver("open_box@V1"))) int open_box_old(void) { return 1; }
        __attribute__((symver("open_box@@V2"))) int open_box_new(void) { return 2; }
        static void *pick(void) { return open_box_new; }
        int picked(void) __attribute__((ifunc("pick")));
    """
    ours = build(source, "-c")
    outside.run(outside.tool("gcc"), "-c", "case.c", "-o", "gcc.o", cwd=tmp_path)
    nm = outside.tool("nm", "binutils")
    listed = [outside.run(nm, "-g", "--defined-only", path) for path in (ours, tmp_path / "gcc.o")]
    kinds = [[line.split()[1:] for line in text.splitlines()] for text in listed]
    assert kinds[0] == kinds[1]
    assert ["i", "picked"] in kinds[0]


@pytest.mark.parametrize(
    ("attribute", "flag", "instruction", "is_added"),
    [
        ("no_stack_protector", "-fstack-protector-all", "__stack_chk_fail", False),
        ("stack_protect", "-fstack-protector-explicit", "__stack_chk_fail", True),
        ("nocf_check", "-fcf-protection=branch", "endbr64", False),
        ('target("avx2")', "-O1", "popcnt", True),
        ("interrupt", "-mgeneral-regs-only", "iret", True),
    ],
)
def test_an_attribute_changes_its_functions_code(attribute, flag, instruction, is_added, build):
    source = "void f(int *p) { *p = __builtin_popcount(*p); }"
    assert (instruction in build(source, "-S", flag).read_text()) != is_added
    marked = f"__attribute__(({attribute})) {source}"
    assert (instruction in build(marked, "-S", flag).read_text()) == is_added


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_a_global_variable_lives_in_its_register(cc, level):
    text = """
        register long *top __asm__("%r15");
        register int count __asm__("rbx");
        static long stack[4];
        __attribute__((noinline)) int push(long n) { *top++ = n; return ++count; }
        int main(void) {
            long *outer = top, *seen;
            int outer_count = count;
            top = stack, count = 0;
            count += push(5) + 10;
            push(7);
            __asm__ volatile("addq $8, %0" : "+r"(top));
            __asm__ volatile("movq %%r15, %0" : "=r"(seen));
            int result = (seen - stack) * 100 + *(top -= 2) + count--;
            result = result == 320 && count == 12 && __builtin_thread_pointer() != 0;
            top = outer, count = outer_count;
            return result;
        }"""
    cc.run(cc.write("machine.c", text), level, status=1)


def test_a_debugger_is_told_the_declared_type_of_a_bit_field(cc):
    source = cc.write("bits.c", "typedef int small; struct s { small a : 3; long b : 40; } v;")
    cc(source, "-g", "-c")
    shown = outside.run(outside.tool("gdb"), "-batch", "-ex", "ptype v", "bits.o")
    assert "small a : 3;" in shown and "long b : 40;" in shown


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_a_function_can_realign_the_stack(cc, level):
    text = r"""
        __attribute__((noinline)) long skew(void *p) {
            _Alignas(16) char own;
            char *volatile seen = &own;
            return (long)p % 16 + (long)seen % 16;
        }
        __attribute__((force_align_arg_pointer)) long entry(void) {
            _Alignas(16) char buffer[16];
            return skew(buffer) + 1;
        }
        __asm__(".text; .globl main; main: call entry; ret");"""
    cc.run(cc.write("skewed.c", text), level, status=1)


def test_retained_data_survives_garbage_collection(cc):
    text = """
        __attribute__((retain, used, section(".kept"))) static char kept[] = "still here";
        __attribute__((used, section(".lost"))) static char lost[] = "gone away";
        int main(void) {}"""
    cc.run(cc.write("retain.c", text), "-Wl,--gc-sections")
    program = (cc.folder / "program").read_bytes()
    assert b"still here" in program and b"gone away" not in program


def test_a_table_in_a_section_has_every_used_entry_at_the_alignment_asked_for(cc):
    text = """
        #define ENTRY __attribute__((used, section("table"), aligned(4)))
        static struct __attribute__((aligned(32))) { char text[32]; } wide ENTRY;
        _Static_assert(__alignof__(wide) == 4, "");
        extern char __start_table[], __stop_table[];
        int main(void) {
            if (0) { static int never_reached ENTRY = 1; }
            return __stop_table - __start_table;
        }"""
    cc.run(cc.write("table.c", text), status=36)


def test_an_inline_function_with_a_table_of_labels_has_one_body(cc):
    text = """
        inline int pick(int n) {
            static void *const labels[] = {&&one, &&two};
            goto *labels[n];
            one: return 1;
            two: return 2;
        }
        int first(int n) { return pick(n); }
        extern int pick(int);"""
    cc(cc.write("labels.c", text), "-O2", "--emit=ir", "-o", "labels.ir")
    assert (cc.folder / "labels.ir").read_text().count("\nfunction ") == 2
