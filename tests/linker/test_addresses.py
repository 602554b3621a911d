"""Every way that code reaches a symbol gives the one address that the libraries see too."""

import outside
import pytest
from workbench import Workbench, readelf

MODELS = [
    ("gcc", "-fPIE", True),
    ("gcc", "-fPIC -O2", True),
    ("gcc", "-fPIC -O2 -fno-plt", True),
    ("gcc", "-fPIC -mtls-dialect=gnu2 -O2", True),
    ("gcc", "-fPIC -mcmodel=large", True),
    ("gcc", "-fPIC", False),
    ("gcc", "-fno-pic -O2", False),
    ("clang", "-fPIC -O2 -ffunction-sections -fdata-sections", True),
    ("clang", "-fno-pic", False),
]
each_model = pytest.mark.parametrize(("compiler", "flags", "pie"), MODELS)

LIBRARY = """
    int variable = 5;
    extern int alias __attribute__((alias("variable")));
    _Alignas(256) char aligned[3] = "ab";
    const int constant = 7;
    __thread long theirs = 11;
    extern __thread int ours;
    int function(void) { return alias + theirs + ours; }
    void *function_address(void) { return function; }
    __attribute__((visibility("protected"))) int guarded = 1;
"""


@pytest.fixture
def bench(tmp_path):
    return Workbench(tmp_path)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Workbench(tmp_path_factory.mktemp("library")).shared("x", LIBRARY)


@each_model
def test_variables_and_functions_of_a_library(bench, library, compiler, flags, pie):
    source = """
        #include <assert.h>
        #include <stdlib.h>
        #include <string.h>
        extern int variable, function(void);
        extern char aligned[], **environ;
        extern const int constant;
        void *function_address(void);
        __thread int ours;
        void *in_data = function, *const in_constant[] = {function, aligned + 1};
        int main(void) {
            volatile int one = 1;
            char *volatile place = aligned, *fresh[] = {"ONLY=this", 0};
            variable += constant;
            assert(function() == 23);
            assert(function == function_address() && in_data == function);
            assert(in_constant[one - 1] == function && in_constant[one] == place + 1);
            assert((long)place % 256 == 0 && !strcmp(place, "ab"));
            environ = fresh;
            assert(!strcmp(getenv("ONLY"), "this"));
        }
    """
    main = bench.compile("main.c", source, *flags.split(), compiler=compiler)
    bench.run(main, library, pie=pie)
    bench.run(main, library, "-z", "lazy", pie=pie)


@each_model
def test_thread_local_variables(bench, library, compiler, flags, pie):
    source = """
        #include <assert.h>
        #include <pthread.h>
        extern __thread long theirs;
        extern __thread char elsewhere;
        __thread int ours = 100;
        static __thread short first = 1, second = 2;
        static __thread _Alignas(128) char zero[5];
        int function(void);
        void *work(void *unused) {
            char *volatile place = zero;
            assert(first++ == 1 && second++ == 2 && elsewhere++ == 3);
            assert((long)place % 128 == 0 && place[4]++ == 0);
            theirs += 1000;
            ours += 10;
            assert(function() == 1126);
            return &ours;
        }
        int main(void) {
            pthread_t thread;
            void *mine = work(0), *other;
            pthread_create(&thread, 0, work, 0);
            pthread_join(thread, &other);
            return mine == other;
        }
    """
    main = bench.compile("main.c", source, *flags.split(), compiler=compiler)
    other = bench.compile("other.c", "__thread char elsewhere = 3;")
    bench.run(main, other, library, "-lpthread", pie=pie)


@each_model
def test_indirect_functions(bench, compiler, flags, pie):
    source = """
        static int four(void) { return 4; }
        static void *choose(void) { return four; }
        int chosen(void) __attribute__((ifunc("choose")));
        int (*volatile pointer)(void) = chosen;
        void *seen_by_library(void);
        int main(void) { return chosen() + pointer() + (pointer == seen_by_library()); }
    """
    shared = bench.shared("s", "int chosen(void); void *seen_by_library(void) { return chosen; }")
    main = bench.compile("main.c", source, *flags.split(), compiler=compiler)
    bench.run(main, shared, pie=pie, status=9)


@pytest.mark.parametrize("target", ["(int *)&constant", "(int *)&table"])
def test_constants_cannot_be_written(bench, library, target):
    source = f"""
        extern const int constant;
        __thread int ours;
        const int *const table = &constant;
        int main(void) {{ int *volatile place = {target}; *place = 1; }}
    """
    bench.run(bench.compile("main.c", source, "-fPIE"), library, status=-11)


def test_own_symbols_need_no_got_entry(bench):
    main = """
        extern int v, f(int);
        int g(void) { return f(v); }
        int main(void) { return f(g()) + 1; }
    """
    objects = [
        bench.compile("main.c", main, "-O2", "-fPIC", "-fno-plt"),
        bench.compile("f.c", "int v = 3; int f(int x) { return 2 * x; }"),
    ]
    bench.run(*objects, status=13)
    got = next(section for section in bench.image(*objects).sections if section.name == ".got")
    assert got.size == 8  # for __libc_start_main


def test_fixed_addresses_are_refused_in_a_pie(bench):
    main = bench.compile("main.c", "int v; int main(void) { return (long)&v; }", "-fno-pic")
    message = bench.refusal(main)
    assert "main.o: error: relocation R_X86_64_32 against 'v' in 'main'" in message
    assert "compile it with -fPIC, or link with -no-pie" in message


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ("extern int guarded", "cannot reach a protected symbol"),
        ("extern int theirs", "takes it for no thread-local variable"),
        ("extern __thread int variable", "takes it for a thread-local variable"),
        ('extern __thread __attribute__((tls_model("local-exec"))) int theirs', "with -fPIC"),
        ('extern __attribute__((visibility("hidden"))) int variable', "undefined hidden symbol"),
    ],
)
def test_references_that_cannot_work(bench, library, declaration, message):
    source = f"{declaration}; int main(void) {{ return {declaration.split()[-1]}; }}"
    assert message in bench.refusal(bench.compile("main.c", source, "-fPIE"), library)


def test_a_distance_that_does_not_fit(bench):
    huge = bench.compile("huge.c", "char huge[3L << 30];")
    main = bench.compile("main.c", "static int v; int main(void) { return v; }")
    message = bench.refusal(huge, main)
    assert "in 'main' does not fit" in message and "under 2 GiB" in message
    assert len(bench.image(main, huge).to_bytes()) < 20_000


def test_stripping_tools_keep_the_program_working(bench):
    source = "__thread int t; int z[9], d = 6; int main(void) { return t + z[8] + d; }"
    program = bench.link(bench.compile("main.c", source))
    outside.run(outside.tool("strip", "binutils"), program)
    readelf(program, "-a")
    outside.run(program, status=6)
