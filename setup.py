"""Compiles the hot packages with mypyc, or falls back to plain Python where that cannot be done.

TINSMITH_BUILD=interpreted skips compiling, and TINSMITH_BUILD=compiled forbids the fallback.
TINSMITH_SYMBOLS=1 keeps the names of functions, for a profiler.

Everything goes into one library, since only then does mypyc prove that attributes are always set.
Its C is reshaped so that it builds in a fraction of the time; see build_support/reshaping.py.
"""

import os
import platform
import re
import runpy
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

PACKAGE = Path("src/tinsmith")
# What is seldom used or never hot stays interpreted.
COLD = """
    __init__.py __main__.py debugger dump emulator explorer
    abi/win64.py assembler/{floats,coff,macho,seh}.py
    cg/{stack,inspection,ir_text,c_text,nasm,exploring}.py
    cli/{run,explore,cpp,as_,ld,ar,objdump,dbg,emu,cc_assembly,cc_jobs,cc_queries}.py
    cli/{response_files,system_tools,system_flags,x86_flags,machine_flags}.py
    debuginfo/{assembly_unit.py,line_reader.py,codeview}
    driver/{guest_library,guest_linking}.py
    driver/{binaries,linker_flags,mingw,windows_linking,macos_flags,macos_linking,wasm_linking}.py
    ir/{interpreter,text,verifier,shapes.py}
    lang/toy lang/c/semantics/{nesting,conventions}.py
    lang/c/semantics/builtins/{x86,evaluation,machines}.py
    lang/odin/syntax/asm_templates.py lang/odin/checker/{hashes,intrinsics/simd,intrinsics/asm}.py
    lang/odin/lowering/{debug_info,llvm_names,intrinsics/simd,intrinsics/asm}.py
    linker/{map.py,partial.py,versions.py,macho,wasm} linker/pe/{resources,settings,exports}.py
    linker/scripts/{grammar,expressions,plan,addresses,segments,version_scripts}.py
    objects/{archive_writer.py,wasm} objects/coff/{definitions,import_library}.py
    objects/macho/{archives,frames,reader,relocation_reader,text_stubs}.py
    targets/{csource,wasm/text.py} targets/x86/{microsoft.py,nasm,assembly/rows,assembly/intel.py}
    targets/arm64/assembly/{arguments,catalog,matching,session}.py
    targets/riscv/assembly/{rows,modes,raw,arguments,statements}.py
"""
# These take any object that a user passes, and the loader's classes need Python's own layout.
COLD += "loader driver/{front_door,in_memory,assembling,debugging}.py"
# Of what is compiled, only these are installed as source too: type checkers need them for the API.
TYPED = """
    cg abi base ir/{floats,function,opcodes}.py backend/options.py linker/image.py
    objects/{model,relocations/kinds}.py
"""
# Most calls go into the Python library. The rest is for size: a stub then takes one block of disk.
FLAGS = {"linux": ["-fno-plt", "-fno-asynchronous-unwind-tables"]}
LINK_FLAGS = {"linux": ["-s"]}
STUB_LINK_FLAGS = {"linux": ["-s", "-nostdlib", "-Wl,-z,noseparate-code,-z,norelro"]}
# These passes of gcc's find little in mypyc's code, and take a good part of the build.
GCC_FLAGS = """
    --param=ggc-min-heapsize=250000 -fira-region=one -fno-tree-pta -fno-dse -fno-tree-dse
    -fno-ipa-modref -fno-ipa-pure-const -fno-ipa-reference -fno-tree-slsr -fno-tree-phiprop
    -fno-tree-reassoc
""".split()
JOBS = os.cpu_count() or 1


class ParallelBuild(build_ext):
    """setuptools builds extensions in parallel, but the files of each one in turn."""

    def build_extensions(self) -> None:
        compile_files = self.compiler.compile
        with ThreadPoolExecutor(JOBS) as pool:

            def compile_each(sources: list[str], **options: object) -> list[str]:
                return list(pool.map(lambda file: compile_files([file], **options)[0], sources))

            if os.name != "nt":
                self.compiler.compile = compile_each
            self.parallel = JOBS + 1
            super().build_extensions()


class BuildSources(build_py):
    """A compiled module's source serves only type checkers. As a .pyi, it gets no bytecode."""

    def build_module(self, module: str, module_file: str, package: str) -> object:
        copied = super().build_module(module, module_file, package)
        target = Path(self.get_module_outfile(self.build_lib, package.split("."), module))
        if self.distribution.ext_modules and module_file in hot_modules():
            if module_file.startswith(paths(TYPED)):
                target.replace(target.with_suffix(".pyi"))
            else:
                target.unlink()
        return copied


def can_compile(*extra_flags: str) -> bool:
    """Say whether this machine has a C compiler and Python's headers."""
    if os.name == "nt":
        return False  # no compiled build has been tried there
    compiler = os.getenv("CC") or sysconfig.get_config_var("CC") or "cc"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text("#include <Python.h>\n")
        flags = ["-shared", "-fPIC", "-I", sysconfig.get_path("include"), "probe.c", *extra_flags]
        try:
            done = subprocess.run(compiler.split() + flags, cwd=folder, capture_output=True)
        except OSError:
            return False
    return done.returncode == 0


def should_compile() -> bool:
    choice = os.getenv("TINSMITH_BUILD", "")
    if choice == "interpreted" or not {"bdist_wheel", "build_ext"} & set(sys.argv):
        return False
    if choice == "compiled" or can_compile():
        return True
    print("tinsmith: no C compiler or no Python.h; installing the interpreted build")
    return False


def paths(words: str) -> tuple[str, ...]:
    return tuple(str(PACKAGE / name) for word in words.split() for name in spelled_out(word))


def spelled_out(word: str) -> list[str]:
    """Expand one pair of braces, as a shell does."""
    before, choices, after = re.fullmatch(r"([^{]*)\{?([^}]*)\}?(.*)", word).groups()
    return [before + choice + after for choice in choices.split(",")]


@cache
def hot_modules() -> list[str]:
    cold = paths(COLD)
    return sorted(str(file) for file in PACKAGE.rglob("*.py") if not str(file).startswith(cold))


def extensions() -> list[Extension]:
    from mypyc.build import mypycify

    library, *stubs = mypycify(
        ["--platform=linux", *hot_modules()],
        opt_level="1",
        debug_level="0",
        multi_file=True,
        group_name="tinsmith",
    )
    if os.name != "nt":
        interpreted = [file for file in PACKAGE.rglob("*.py") if str(file) not in hot_modules()]
        reshape = runpy.run_path("build_support/reshaping.py")["reshape"]
        stubs = reshape(library, stubs, interpreted, JOBS)
        library.extra_compile_args += ["-Wno-all", *FLAGS.get(sys.platform, [])]
        library.extra_compile_args += GCC_FLAGS if can_compile("-Werror", *GCC_FLAGS) else []
        library.extra_link_args += (
            [] if os.getenv("TINSMITH_SYMBOLS") else LINK_FLAGS.get(sys.platform, [])
        )
        libc, version = platform.libc_ver()
        if libc == "glibc" and [int(part) for part in version.split(".")[:2]] >= [2, 36]:
            library.extra_link_args.append("-Wl,-z,pack-relative-relocs")
        for stub in stubs:
            stub.extra_link_args = STUB_LINK_FLAGS.get(sys.platform, [])
    return [library, *stubs]


setup(
    ext_modules=extensions() if should_compile() else [],
    cmdclass={"build_ext": ParallelBuild, "build_py": BuildSources},
)
