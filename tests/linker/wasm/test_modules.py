"""Modules with no `main`, whose host supplies their imports and calls their exports."""

import json
import re

import outside
import pytest

import tinsmith

SOURCE = """
__attribute__((import_module("host"), import_name("scale"))) int scale(int);
__attribute__((export_name("scaled sum"))) int sum(int a, int b) { return scale(a) + b; }
__attribute__((visibility("default"))) int shown(void) { return 1; }
__attribute__((visibility("hidden"))) int hidden(void) { return 2; }
__attribute__((visibility("hidden"))) int answer = 42, zeros[4];
static int unused(void) { return 3; }
"""
HOST = """
const module = new WebAssembly.Module(require("fs").readFileSync("a.out"));
const env = {}, host = {scale: n => 10 * n};
%s;
const made = new WebAssembly.Instance(module, {env, host}).exports;
const word = address => new Int32Array((made.memory ?? env.memory).buffer)[address / 4];
console.log(JSON.stringify(%s));
"""


def node(expression, setup=""):
    return json.loads(outside.run(outside.tool("node", "nodejs"), "-e", HOST % (setup, expression)))


def link(wasi, *flags, source=SOURCE):
    wasi("-nostdlib", wasi.write("a.c", source), *["-Wl," + flag for flag in flags])
    outside.run(outside.tool("wasm-validate", "wabt"), "a.out")


def exported():
    listing = outside.run(outside.tool("wasm-objdump", "wabt"), "-x", "-j", "Export", "a.out")
    return {line.split('"')[1] for line in listing.splitlines() if "->" in line}


def test_node_supplies_an_import_and_calls_an_export(wasi):
    link(wasi, "--no-entry")
    assert node('made["scaled sum"](4, 2)') == 42


def test_an_import_may_have_a_name_of_the_c_library(wasi):
    source = """
        __attribute__((import_module("host"), import_name("scale"))) int log(int);
        double logarithm(double);
        __attribute__((export_name("go"))) int go(int n) { return log(n) + logarithm(1000); }
    """
    other = "#include <math.h>\ndouble logarithm(double x) { return log(x); }"
    wasi("-w", wasi.write("a.c", source), wasi.write("b.c", other), "-Wl,--fatal-warnings")
    assert node("made.go(4)") == 46


def test_wasm_ld_keeps_the_names_of_our_imports_and_exports(wasi):
    wasi("-c", wasi.write("a.c", SOURCE))
    wasi.gcc("-nostdlib", "-Wl,--no-entry", "a.o")
    assert node('made["scaled sum"](4, 2)') == 42


def test_a_module_names_the_features_of_its_objects(wasi):
    wasi("-c", wasi.write("a.c", SOURCE))
    wasi.gcc("-c", "-msimd128", wasi.write("b.c", "int other;"))
    for linker in (wasi, wasi.gcc):
        linker("-nostdlib", "-Wl,--no-entry", "a.o", "b.o")
        listing = outside.run(outside.tool("wasm-objdump", "wabt"), "-x", "a.out")
        expected = ["[+] bulk-memory", "[+] nontrapping-fptoint", "[+] sign-ext", "[+] simd128"]
        assert re.findall(r"\[[-+]\] \S+", listing) == expected


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ([], set()),
        (["--export=hidden", "--export-if-defined=absent"], {"hidden"}),
        (
            ["--export", "__heap_base", "--export-table"],
            {"__heap_base", "__indirect_function_table"},
        ),
        (["--export-dynamic"], {"shown"}),
    ],
)
def test_flags_choose_the_exports(wasi, flags, names):
    link(wasi, *flags)
    assert exported() == {"memory", "scaled sum", *names}


def test_data_is_exported_as_its_address(wasi):
    link(wasi, "--no-entry", "--export-all")
    facts = "[word(made.answer.value), made.hidden(), made.__heap_base > made.zeros, !made.unused]"
    assert node(facts) == [42, 2, True, True]


def test_what_nothing_needs_is_dropped(wasi):
    link(wasi)
    assert b"hidden" not in (wasi.folder / "a.out").read_bytes()
    link(wasi, "--no-gc-sections")
    assert b"hidden" in (wasi.folder / "a.out").read_bytes()


def test_undefined_functions_may_become_imports(wasi):
    source = (
        "int outer(int); int (*pointer)(int) = outer; int f(void) { return pointer(outer(1)); }"
    )
    link(wasi, "--no-entry", "--export=f", "--allow-undefined", source=source)
    assert node("made.f()", "env.outer = n => n + 3") == 7
    link(
        wasi, "--export=f", "--allow-undefined-file=" + wasi.write("list", "outer\n"), source=source
    )


def test_an_imported_memory_is_small_and_has_its_zeros_written(wasi):
    link(wasi, "--import-memory", "--export=answer", "--export=zeros")
    setup = "env.memory = new WebAssembly.Memory({initial: 2});"
    setup += "new Uint8Array(env.memory.buffer).fill(255)"
    assert node("[word(made.answer.value), word(made.zeros.value + 12)]", setup) == [42, 0]


def test_the_memory_has_the_sizes_and_the_order_that_are_asked_for(wasi):
    sizes = ["--initial-memory=131072", "--max-memory=196608"]
    link(wasi, *sizes, "--global-base=4096", "--export=answer", "--export=__stack_low")
    facts = """[made.answer.value, made.__stack_low > 4096, made.memory.grow(1),
        (() => { try { made.memory.grow(1) } catch { return "full" } })()]"""
    assert node(facts) == [4096, True, 2, "full"]


def test_constructors_run_once_before_any_export(wasi):
    source = """
        static int n;
        __attribute__((constructor)) static void start(void) { n += 10; }
        __attribute__((export_name("next"))) int next(void) { return ++n; }
    """
    link(wasi, "--no-entry", source=source)
    assert node("[made.next(), made.next()]") == [11, 12]
    wasi("a.c", "-mexec-model=reactor")
    assert node("[made.next(), made._initialize(), made.next()]") == [1, None, 12]


def test_a_library_from_python_may_use_the_c_library(wasi):
    source = '#include <stdlib.h>\n__attribute__((export_name("f"))) int f() { return atoi("12"); }'
    tinsmith.link([tinsmith.compile(source, target=outside.WASI)]).write("a.out")
    assert node("made.f()") == 12
