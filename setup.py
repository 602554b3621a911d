"""Compiles the hot packages with mypyc, or falls back to plain Python where that cannot be done.

TINSMITH_BUILD=interpreted skips compiling, and TINSMITH_BUILD=compiled forbids the fallback.
TINSMITH_SYMBOLS=1 keeps the names of functions, for a profiler.

Everything goes into one library, since only then does mypyc prove that attributes are always set.
Its C is reshaped so that it builds in a fraction of the time; see `regroup`.
"""

import os
import platform
import re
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

# Frames of compiled code are left out of tracebacks, which lets error paths merge.
NO_TRACEBACKS = "#define CPy_AddTraceback(...) ((void)0)\n"
UNOPTIMIZED = """
#ifdef __clang__
#define RUNS_ONCE __attribute__((optnone, noinline))
#else
#define RUNS_ONCE __attribute__((optimize("O0")))
#endif
"""
# mypyc calls a function for each use of a list. These do the usual case in line, and spare a
# short list most of its growing and shrinking.
QUICK_LISTS = """
#define QUICK static inline __attribute__((always_inline))
#define SHARED static __attribute__((noinline, unused))
#ifndef Py_GIL_DISABLED
QUICK PyObject **place_in(PyObject *list, CPyTagged index) {
    Py_ssize_t size = Py_SIZE(list), n = (Py_ssize_t)index >> 1;
    size_t place = __builtin_constant_p(n) && n < 0 ? n + size : n;
    if (unlikely(CPyTagged_CheckLong(index) || place >= (size_t)size)) return NULL;
    PyObject **found = ((PyListObject *)list)->ob_item + place;
    if (!found) __builtin_unreachable();
    return found;
}
QUICK PyObject *quick_get(PyObject *list, CPyTagged index) {
    PyObject **place = place_in(list, index);
    return place ? Py_NewRef(*place) : CPyList_GetItem(list, index);
}
QUICK PyObject *quick_borrow(PyObject *list, CPyTagged index) {
    PyObject **place = place_in(list, index);
    return place ? *place : CPyList_GetItemBorrow(list, index);
}
QUICK bool quick_set(PyObject *list, CPyTagged index, PyObject *item) {
    PyObject **place = place_in(list, index);
    if (!place) return CPyList_SetItem(list, index, item);
    Py_SETREF(*place, item);
    return true;
}
SHARED int grow_and_append(PyListObject *self, PyObject *item) {
    Py_ssize_t size = Py_SIZE(self), room = size < 4 ? 8 : 2 * size;
    if (size > 32 || self->allocated != size) return PyList_Append((PyObject *)self, item);
    size_t bytes = room * sizeof item;
    PyObject **items = self->ob_item ? PyMem_Realloc(self->ob_item, bytes) : PyMem_Malloc(bytes);
    if (!items) return PyErr_NoMemory(), -1;
    self->ob_item = items, self->allocated = room;
    items[self->ob_base.ob_size++] = Py_NewRef(item);
    return 0;
}
QUICK int quick_append(PyObject *list, PyObject *item) {
    PyListObject *self = (PyListObject *)list;
    if (Py_SIZE(list) >= self->allocated) return grow_and_append(self, item);
    self->ob_item[self->ob_base.ob_size++] = Py_NewRef(item);
    return 0;
}
SHARED PyObject *quick_pop(PyObject *list) {
    PyListObject *self = (PyListObject *)list;
    return Py_SIZE(list) ? self->ob_item[--self->ob_base.ob_size] : CPyList_PopLast(list);
}
#define CPyList_GetItem quick_get
#define CPyList_GetItemShort quick_get
#define CPyList_GetItemBorrow quick_borrow
#define CPyList_GetItemShortBorrow quick_borrow
#define CPyList_SetItem quick_set
#define PyList_Append quick_append
#define CPyList_PopLast quick_pop
#endif
"""
# Each small integer that goes into a list or a dictionary is made once. mypyc's own product
# goes through Python's integers for every negative factor, and every factor past 30 bits.
QUICK_INTEGERS = """
#ifndef Py_GIL_DISABLED
SHARED PyObject *quick_box(CPyTagged number) {
    static PyObject *boxes[1024];
    size_t place = (number + 16) >> 1;
    if (CPyTagged_CheckLong(number) || place >= 1024) return CPyTagged_StealAsObject(number);
    if (!boxes[place]) boxes[place] = CPyTagged_StealAsObject(number);
    return Py_NewRef(boxes[place]);
}
#define CPyTagged_StealAsObject quick_box
#endif
QUICK CPyTagged quick_multiply(CPyTagged left, CPyTagged right) {
    Py_ssize_t product;
    if (unlikely(CPyTagged_CheckLong(left | right)
            || __builtin_mul_overflow((Py_ssize_t)left, (Py_ssize_t)right >> 1, &product)))
        return CPyTagged_Multiply_(left, right);
    return product;
}
#define CPyTagged_Multiply quick_multiply
"""
# Each class keeps some dead instances for its next ones, as Python does for lists, and likewise
# under the GIL. They are chained through their first field. Python's guard against freeing a
# long chain of objects by recursion is needed only past the first few levels.
QUICK_OBJECTS = """
typedef struct Spare { PyObject_HEAD struct Spare *next; } Spare;
typedef struct { Spare *first; int count; } Spares;
static int freeing_depth __attribute__((unused));
#ifdef Py_GIL_DISABLED
#define IS_SHALLOW false
#else
#define IS_SHALLOW (freeing_depth < 16)
#endif
SHARED PyObject *reuse(Spares *spares, PyTypeObject *type, size_t size) {
    Spare *spare = spares->first;
    if (!spare || Py_TYPE(spare) != type) return type->tp_alloc(type, 0);
    spares->first = spare->next, spares->count--;
    memset(&spare->next, 0, size - sizeof(PyObject));
    Py_SET_REFCNT(spare, 1);
    PyObject_GC_Track(spare);
    return (PyObject *)spare;
}
SHARED void retire(Spares *spares, void *object, Py_ssize_t size) {
    Spare *spare = object;
    PyTypeObject *type = Py_TYPE(spare);
    if (spares->count >= 1024 || type->tp_dictoffset || type->tp_basicsize != size)
        type->tp_free(spare);
    else
        spare->next = spares->first, spares->first = spare, spares->count++;
}
"""
# Short lists are kept in the same way, each with its room for eight items. One file's code may
# free what another's made, so all the files share these.
OWN_DEALLOC = "#define _Py_Dealloc tinsmith_dealloc\n"
SPARE_LISTS = """
#undef _Py_Dealloc
PyAPI_FUNC(void) _Py_Dealloc(PyObject *);
__attribute__((weak)) Spares spare_lists;
SHARED PyObject *quick_list(Py_ssize_t size) {
    Spare *spare = spare_lists.first;
    if (!spare || (size_t)size > 8) return PyList_New(size);
    spare_lists.first = spare->next, spare_lists.count--;
    PyListObject *self = (PyListObject *)spare;
    Py_SET_REFCNT(self, 1);
    Py_SET_SIZE(self, size);
    while (size) self->ob_item[--size] = NULL;
    PyObject_GC_Track(self);
    return (PyObject *)self;
}
#define PyList_New quick_list
SHARED void retire_list(PyListObject *self) {
    PyObject_GC_UnTrack(self);
    freeing_depth++;
    for (Py_ssize_t place = Py_SIZE(self); place--;) Py_XDECREF(self->ob_item[place]);
    freeing_depth--;
    Spare *spare = (Spare *)self;
    spare->next = spare_lists.first, spare_lists.first = spare, spare_lists.count++;
}
__attribute__((weak)) void tinsmith_dealloc(PyObject *object) {
    PyListObject *list = (PyListObject *)object;
    if (PyList_CheckExact(object) && list->allocated == 8 && spare_lists.count < 1024 && IS_SHALLOW)
        retire_list(list);
    else if (PY_VERSION_HEX < 0x030D0000)
        Py_TYPE(object)->tp_dealloc(object);
    else
        _Py_Dealloc(object);
}
"""
NEW_OBJECT = re.compile(r"^    self = \((\w+) \*\)type->tp_alloc\(type, 0\);$", re.MULTILINE)
REUSED_OBJECT = r"    self = (\1 *)reuse(&\1_spares, type, sizeof *self);"
FREE_OBJECT = re.compile(
    r"_dealloc\((?P<struct>\w+) \*self\)\n\{\n    PyObject_GC_UnTrack\(self\);\n"
    r"(?=    CPy_TRASHCAN_BEGIN.*\n    (?P<clear>.*)\n    Py_TYPE\(self\)->tp_free)"
)
RETIRED_OBJECT = r"""\g<0>    if (IS_SHALLOW) {
        freeing_depth++; \g<clear> freeing_depth--;
        retire(&\g<struct>_spares, self, sizeof *self);
        return;
    }
"""
# A module's body, the table of constants, and the entry points for callers in plain Python, other
# than those of the API.
SELDOM_RUN = re.compile(
    r"^(?=\w[\w *]*(?:_top_level__|CPyGlobalsInit|CPyExec_\w+|CPyPy_(?!\w*(?:cg|abi|loader)___)\w+)"
    r"\([^;\n]*\)\s*\{)",
    re.MULTILINE,
)
# mypyc writes 45 lines for each import of one compiled module by another. One call does the same.
IMPORT = re.compile(
    r"    \w+ = \(void \*\)&CPyModule_(?P<module>\w+);\n    \w+ = \(void \*\)&CPyImportState_.*\n"
    r"    \w+ = (?P<lock>CPyModuleLockAPI_\w+);\n(?:.*\n){2}"
    r"    \w+ = PyImport_GetModuleDict\(\);\n    \w+ = (?P<name>CPyStatics\S+);.*\n(?:.*\n){3}"
    r"        goto (?P<failed>\w+);\n    }\n    (?P<result>\w+) = \w+;\n(?:.*\n){6}"
    r"    \w+ = (?P<library>CPyStatics\S+);.*\n(?:.*\n){3}        goto (?P=failed);\n(?:.*\n){6}"
    r"        goto (?P=failed);\n    }\n    \w+ = (?P<suffix>CPyStatics\S+);.*\n.*\n"
    r"    \w+ = CPyImport_ImportNative\(.*, (?P<is_package>\d)\);\n(?:.*\n){3}"
    r"        goto (?P=failed);\n    }\n    (?P=result) = \w+;\n"
)
SHORT_IMPORT = r"""    \g<result> = import_native(
        \g<name>, CPyInitOnly_\g<module>, CPyExec_\g<module>,
        &CPyModule_\g<module>__internal, &CPyModule_\g<module>, &CPyImportState_\g<module>,
        \g<lock>, \g<library>, \g<suffix>, \g<is_package>);
    if (!\g<result>) goto \g<failed>;
"""
# Python would search the disk for each package around a module, and load its stub.
IMPORT_NATIVE = """
#include "__native_internal_tinsmith.h"
#define PACKAGE(name, id) {name, sizeof name - 1, CPyInitOnly_##id, CPyExec_##id, \\
    &CPyModule_##id##__internal, &CPyModule_##id, &CPyImportState_##id},
static const struct Package {
    const char *name;
    Py_ssize_t length;
    void *init, *exec;
    PyObject **internal;
    void *module, *state;
} packages[] = {%s {NULL}};
static bool import_packages(PyObject *inner, void *lock, PyObject *file, PyObject *suffix) {
    Py_ssize_t length;
    const char *text = PyUnicode_AsUTF8AndSize(inner, &length);
    for (const struct Package *p = packages; text && p->name; p++) {
        if (*p->internal || p->length >= length || text[p->length] != '.') continue;
        if (memcmp(text, p->name, p->length)) continue;
        PyObject *name = PyUnicode_InternFromString(p->name);
        PyObject *found = name ? CPyImport_ImportNative(
            name, p->init, p->exec, p->internal, p->module, p->state, lock, file, suffix, 1) : NULL;
        Py_XDECREF(name);
        if (!found) return false;
        Py_DECREF(found);
    }
    return text != NULL;
}
SHARED PyObject *import_native(PyObject *name, void *init, void *exec, void *internal, void *module,
        void *state, void *lock, PyObject *library, PyObject *suffix, int is_package) {
    if (CPyImport_IsInitialized(state)) return CPyDict_GetItem(PyImport_GetModuleDict(), name);
    PyObject *found = CPyDict_GetItem(PyImport_GetModuleDict(), library);
    PyObject *file = found ? PyObject_GetAttrString(found, "__file__") : NULL;
    Py_XDECREF(found);
    if (!file) return NULL;
    found = import_packages(name, lock, file, suffix) ? CPyImport_ImportNative(
        name, init, exec, internal, module, state, lock, file, suffix, is_package) : NULL;
    Py_DECREF(file);
    return found;
}
"""
# Compiled code has no use for these at run time, and importing them slows `cc`'s start-up.
NEEDLESS_IMPORT = re.compile(
    r"/\* \((?:'(?:annotations|Any|Final|final|NoReturn|TYPE_CHECKING|cast)',? ?)+\) \*/\n"
    r".*/\* '(?:typing|__future__)' \*/\n.*\n(    \w+) = CPyImport_ImportFromMany.*"
)
# Plain Python can call every function through a wrapper, which few private ones have a use for.
PRIVATE_ENTRY = re.compile(
    r'    \{"(?P<name>_[a-z]\w*[a-z0-9])",\s+\(PyCFunction\)(?P<wrapper>CPyPy_\w+),\s+METH_.*\n'
)
WRAPPER = re.compile(r"^PyObject \*(CPyPy_\w+)\(.*\{\n(?:.*\n)*?\}\n", re.MULTILINE)
# The finder in the package's `__init__.py` starts modules by this, so that they need no stubs.
LIBRARY_DEFINITION = re.compile(r"(static PyModuleDef module_def_[^}]*\.m_methods = )NULL")
WITH_START_MODULE = r"""
static PyObject *start_module(PyObject *library, PyObject *name) {
    PyObject *capsule = PyObject_GetAttr(library, name);
    if (!capsule) return NULL;
    PyObject *(*start)(void) = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule));
    Py_DECREF(capsule);
    return start ? Py_XNewRef(start()) : NULL;
}
static PyMethodDef library_methods[] = {{"start_module", start_module, METH_O}, {NULL}};
\1library_methods"""
# A package has a stub that loads the library. Reading Python.h would be most of its build.
STUB_DECLARATIONS = """
#include <stddef.h>
typedef struct _object PyObject;
#define PyMODINIT_FUNC __attribute__((visibility("default"))) PyObject *
#define Py_DECREF Py_DecRef
PyObject *Py_BuildValue(const char *, ...), *PyObject_GetAttrString(PyObject *, const char *);
PyObject *PyImport_ImportModuleLevel(const char *, PyObject *, PyObject *, PyObject *, int);
void *PyCapsule_GetPointer(PyObject *, const char *), Py_DecRef(PyObject *), PyErr_Clear(void);
"""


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
        regroup(library)
        stubs = [stub for stub in stubs if needs_stub(stub.name)]
        library.extra_compile_args += ["-Wno-all", "-Wno-error", *FLAGS.get(sys.platform, [])]
        library.extra_compile_args += GCC_FLAGS if can_compile("-Werror", *GCC_FLAGS) else []
        library.extra_link_args += (
            [] if os.getenv("TINSMITH_SYMBOLS") else LINK_FLAGS.get(sys.platform, [])
        )
        libc, version = platform.libc_ver()
        if libc == "glibc" and [int(part) for part in version.split(".")[:2]] >= [2, 36]:
            library.extra_link_args.append("-Wl,-z,pack-relative-relocs")
        for stub in stubs:
            stub.extra_link_args = STUB_LINK_FLAGS.get(sys.platform, [])
            source = Path(stub.sources[0])
            source.write_text(source.read_text().replace("#include <Python.h>", STUB_DECLARATIONS))
    return [library, *stubs]


def needs_stub(name: str) -> bool:
    """Python has to find a package on disk, and whatever no compiled package leads to."""
    package = PACKAGE.parent.joinpath(*name.split(".")[:-1], "__init__.py")
    return name.endswith(".__init__") or str(package) not in hot_modules()


def without_needless_wrappers(texts: list[str]) -> list[str]:
    """A private function keeps its wrapper if a string or an interpreted module has its name."""
    needed = {name for text in texts for name in re.findall(r"'(_\w+)'", text)}
    for file in set(map(str, PACKAGE.rglob("*.py"))) - set(hot_modules()):
        needed.update(re.findall(r"\b_\w+", Path(file).read_text(encoding="utf-8")))
    dropped = set()

    def entry(match: re.Match[str]) -> str:
        if match["name"] in needed:
            return match[0]
        dropped.add(match["wrapper"])
        return ""

    texts = [PRIVATE_ENTRY.sub(entry, text) for text in texts]
    return [WRAPPER.sub(lambda m: "" if m[1] in dropped else m[0], text) for text in texts]


def with_spare_objects(text: str) -> str:
    structs = {*NEW_OBJECT.findall(text), *(found[0] for found in FREE_OBJECT.findall(text))}
    spares = "".join(f"static Spares {struct}_spares;\n" for struct in sorted(structs))
    return spares + FREE_OBJECT.sub(RETIRED_OBJECT, NEW_OBJECT.sub(REUSED_OBJECT, text))


def prelude() -> str:
    """Return the C that comes before the modules'. Outer packages are listed first."""
    folders = [Path(file).parent for file in hot_modules() if file.endswith("__init__.py")]
    names = sorted(folder.relative_to(PACKAGE.parent).parts for folder in folders)
    packages = "".join(f'PACKAGE("{".".join(name)}", {"___".join(name)})\n' for name in names)
    start = OWN_DEALLOC + "#include <CPy.h>\n" + NO_TRACEBACKS + UNOPTIMIZED
    quick = QUICK_LISTS + QUICK_INTEGERS + QUICK_OBJECTS + SPARE_LISTS
    return start + quick + IMPORT_NATIVE % packages


def regroup(library: Extension) -> None:
    """Join the modules' C files into a few of one size, so that their headers are read seldom."""
    modules = [Path(name) for name in library.sources if Path(name).name.startswith("__native")]
    texts = without_needless_wrappers([module.read_text() for module in modules])
    texts = [SELDOM_RUN.sub("RUNS_ONCE ", text) for text in texts]
    texts = [IMPORT.sub(SHORT_IMPORT, text) for text in texts]
    texts = [NEEDLESS_IMPORT.sub(r"\n\1 = Py_NewRef(Py_None);", text) for text in texts]
    texts = [with_spare_objects(text) for text in texts]
    texts = [LIBRARY_DEFINITION.sub(WITH_START_MODULE, text) for text in texts]
    share = sum(map(len, texts)) // (2 * max(JOBS, 2)) + 1
    library.include_dirs += sorted({str(module.parent) for module in modules})
    library.sources = [name for name in library.sources if Path(name) not in modules]
    while texts:
        group = prelude()
        while texts and len(group) < share:
            group += texts.pop(0)
        file = modules[0].with_name(f"group_{len(library.sources)}.c")
        file.write_text(group)
        library.sources.insert(0, str(file))


setup(
    ext_modules=extensions() if should_compile() else [],
    cmdclass={"build_ext": ParallelBuild, "build_py": BuildSources},
)
