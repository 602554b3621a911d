import outside
import pytest
from workbench import Workbench, readelf

from tinsmith.base.triples import X86_64_LINUX
from tinsmith.objects.elf.reader import read_object
from tinsmith.objects.model import Object, Relocation, Section, Symbol
from tinsmith.objects.relocations.x86_64 import (
    R_X86_64_PC32,
    R_X86_64_PLT32,
    R_X86_64_REX_GOTPCRELX,
)


def define(name, binding, section, value=0):
    symbol = Symbol(name, binding)
    symbol.section, symbol.value = section, value
    return symbol


def greeting(opcode, kind):
    """push %rax; <opcode> .L1, %rdi; call puts; xor %eax, %eax; pop %rcx; ret"""
    code = bytes.fromhex(f"50 48 {opcode} 3d 00000000 e8 00000000 31 c0 59 c3")
    text, strings = (
        Section(".text", "code", 16, code),
        Section(".rodata", "constant", 1, b"no hi\0"),
    )
    label, puts = define(".L1", "local", strings, 3), Symbol("puts")
    text.relocations = [Relocation(4, kind, label, -4), Relocation(9, R_X86_64_PLT32, puts, -4)]
    obj = Object("greeting.c", X86_64_LINUX)
    obj.sections, obj.symbols = [text, strings], [define("main", "global", text), label, puts]
    return obj


@pytest.mark.parametrize(("linker", "package"), [("bfd", "binutils"), ("lld", "lld")])
@pytest.mark.parametrize("way", [("8d", R_X86_64_PC32), ("8b", R_X86_64_REX_GOTPCRELX)])
def test_other_linkers_take_our_objects(tmp_path, linker, package, way):
    outside.tool(f"ld.{linker}", package)
    path, program = tmp_path / "a.o", tmp_path / "a"
    path.write_bytes(greeting(*way).to_bytes())
    assert ".note.GNU-stack" in readelf(path, "-a")
    flags = [f"-fuse-ld={linker}", "-Wl,--fatal-warnings"]
    outside.run(outside.tool("gcc"), *flags, path, "-o", program)
    assert outside.run(program) == "hi\n"


def test_labels_are_left_out():
    obj = read_object("a.o", greeting("8d", R_X86_64_PC32).to_bytes())
    relocation = obj.sections[0].relocations[0]
    assert (relocation.symbol.name, relocation.addend) == (".rodata", -1)
    assert [symbol.name for symbol in obj.symbols] == [".rodata", "main", "puts"]


def test_an_object_in_memory_links_twice_and_is_not_changed(tmp_path):
    obj = greeting("8b", R_X86_64_REX_GOTPCRELX)
    before, bench = obj.to_bytes(), Workbench(tmp_path)
    assert bench.run(obj) == "hi\n"
    assert bench.image(obj).to_bytes() == bench.image(obj).to_bytes()
    assert obj.to_bytes() == before


def test_what_is_read_can_be_written_again(tmp_path):
    source = """
        #include <cstdio>
        thread_local int counter = 2;
        template <class T> T twice(T x) { if (x < 0) throw x; return x + x; }
        struct Early { Early() { counter++; } } early;
        int main() { try { twice(-4); } catch (int x) { std::printf("%d", twice(counter) + x); } }
    """
    path = tmp_path / "a.o"
    Workbench(tmp_path).compile("a.cc", source, "-g", compiler="g++")
    path.write_bytes(read_object("a.o", path.read_bytes()).to_bytes())
    assert "COMDAT group" in readelf(path, "-a")
    outside.run(outside.tool("g++"), path, "-o", tmp_path / "a")
    assert outside.run(tmp_path / "a") == "2"


def test_more_sections_than_sixteen_bits_can_count(tmp_path):
    obj = Object("many.c", X86_64_LINUX)
    obj.sections = [Section(f".data.{i}", "data", 1, b"x") for i in range(65300)]
    obj.symbols = [define("last", "global", obj.sections[-1])]
    path = tmp_path / "many.o"
    path.write_bytes(obj.to_bytes())
    assert "65300 last" in readelf(path, "-s")
    assert read_object("many.o", path.read_bytes()).symbols[0].section.name == ".data.65299"
