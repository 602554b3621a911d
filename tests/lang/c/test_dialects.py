"""What `-std=` and other flags change, and what gcc 12 cannot run for comparison."""

import outside


def test_c23_has_its_keywords_attributes_and_literals(build):
    program = """
        [[nodiscard]] static bool is_null(void *pointer [[maybe_unused]], int) {
            return pointer == nullptr;
        }
        enum level : unsigned char { HIGHEST = 255 };
        static thread_local alignas(16) int zeros[2] = {};
        static_assert(sizeof(enum level) == 1 && sizeof true == 1 && alignof(bool) == 1);
        static_assert(_Generic(nullptr, void *: 0, typeof(nullptr): 1) && 1'000 == 0b1111101000);
        int main() {
            const auto wide = 1L;
            typeof_unqual(wide) changed = wide;
        label:
            bool ok = is_null(nullptr, 0) && ++changed == 2 && sizeof changed == sizeof(long);
            return ok && !zeros[1] ? false : true;
        }
    """
    outside.run(build(program, "-std=c23", "-Werror"))


def test_older_standards_leave_those_words_to_the_program(build):
    program = """
        typedef int bool;
        static inline, restrict, asm, typeof, nullptr;
        main() { bool true = 0; return true + inline + restrict + asm + typeof + nullptr; }
    """
    outside.run(build(program, "-std=c89", "-Werror"))


def test_plain_char_follows_the_flag(build):
    outside.run(build("int main(void) { char c = -1; return c != 255; }", "-funsigned-char"))


def test_atomics_of_any_size_need_no_other_library(build):
    program = """
        struct three { char a, b, c; };
        _Atomic struct three odd;
        _Atomic __int128 wide = -1;
        _Atomic long double real = 1;
        _Atomic _Complex float z = 1;
        int main(void) {
            odd = (struct three){1, 2, 3};
            struct three copy = odd;
            int ok = copy.c == 3 && ++wide == 0 && __atomic_fetch_or(&wide, 4, 5) == 0 && wide == 4;
            return !(ok && (real *= 2.5) == 2.5 && real-- == 2.5 && (z += 2i) == 1 + 2i);
        }
    """
    outside.run(build(program))


def test_a_header_may_use_what_it_deprecates(build, tmp_path):
    (tmp_path / "old.h").write_text("""
        __attribute__((deprecated)) static inline int old(void) { return 0; }
        static inline int wrapper(void) { return old(); }
    """)
    outside.run(build('#include "old.h"\nint main(void) { return wrapper(); }', "-Werror"))
