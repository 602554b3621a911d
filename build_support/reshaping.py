"""Reshapes the C that mypyc writes, so that it builds sooner, takes less room and runs faster.

The patterns are those of the mypyc that pyproject.toml pins. Code that none matches stays as it
is, and is still right. The headers beside this file have what the replacements call.
"""

import re
from pathlib import Path

from setuptools import Extension

HEADERS = Path(__file__).parent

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
# Where a class makes an instance, and where it frees one that has no finalizer or weak references.
NEW_OBJECT = re.compile(r"^    self = \((\w+) \*\)type->tp_alloc\(type, 0\);$", re.MULTILINE)
REUSED_OBJECT = r"    self = (\1 *)new_instance(&\1_spares, type, sizeof *self);"
FREE_OBJECT = re.compile(
    r"_dealloc\((\w+) \*self\)\n\{\n    PyObject_GC_UnTrack\(self\);\n(?=    CPy_TRASHCAN_BEGIN.*\n"
    r"    (\w+_clear)\(\(PyObject \*\)self\);\n    Py_TYPE\(self\)->tp_free)"
)
RETIRED_OBJECT = r"\g<0>    RETIRE_AND_RETURN(&\1_spares, self, \2)\n"
LIBRARY_METHODS = re.compile(r"(static PyModuleDef module_def_[^}]*\.m_methods = )NULL")


def reshape(
    library: Extension, stubs: list[Extension], interpreted: list[Path], jobs: int
) -> list[Extension]:
    """Rewrite the library's C, and return the stubs that are still needed."""
    modules = [Path(name) for name in library.sources if Path(name).name.startswith("__native")]
    texts = without_needless_wrappers([module.read_text() for module in modules], interpreted)
    texts = [SELDOM_RUN.sub("RUNS_ONCE ", text) for text in texts]
    texts = [IMPORT.sub(SHORT_IMPORT, text) for text in texts]
    texts = [NEEDLESS_IMPORT.sub(r"\n\1 = Py_NewRef(Py_None);", text) for text in texts]
    texts = [with_spare_objects(text) for text in texts]

    names = [stub.name.rpartition(".") for stub in stubs]
    packages = sorted(package for package, _, module in names if module == "__init__")
    if any(LIBRARY_METHODS.search(text) for text in texts):
        texts = [LIBRARY_METHODS.sub(r"\1library_methods", text) for text in texts]
        stubs = [stub for stub in stubs if needs_stub(stub.name, packages)]
    for source in [Path(stub.sources[0]) for stub in stubs]:
        declarations = (HEADERS / "stub.h").read_text()
        source.write_text(source.read_text().replace("#include <Python.h>", declarations))

    library.include_dirs += [str(HEADERS), *sorted({str(module.parent) for module in modules})]
    library.sources = [name for name in library.sources if Path(name) not in modules]
    for group in groups(texts, 2 * max(jobs, 2)):
        file = modules[0].with_name(f"group_{len(library.sources)}.c")
        file.write_text(prelude(packages) + group)
        library.sources.insert(0, str(file))
    return stubs


def without_needless_wrappers(texts: list[str], interpreted: list[Path]) -> list[str]:
    """A private function keeps its wrapper if a string or an interpreted module has its name."""
    needed = {name for text in texts for name in re.findall(r"'(_\w+)'", text)}
    for file in interpreted:
        needed.update(re.findall(r"\b_\w+", file.read_text(encoding="utf-8")))
    dropped = set()

    def entry(match: re.Match[str]) -> str:
        if match["name"] in needed:
            return match[0]
        dropped.add(match["wrapper"])
        return ""

    texts = [PRIVATE_ENTRY.sub(entry, text) for text in texts]
    return [WRAPPER.sub(lambda m: "" if m[1] in dropped else m[0], text) for text in texts]


def with_spare_objects(text: str) -> str:
    structs = {*NEW_OBJECT.findall(text), *(struct for struct, _ in FREE_OBJECT.findall(text))}
    spares = "".join(f"static Spares {struct}_spares;\n" for struct in sorted(structs))
    return spares + FREE_OBJECT.sub(RETIRED_OBJECT, NEW_OBJECT.sub(REUSED_OBJECT, text))


def needs_stub(name: str, compiled_packages: list[str]) -> bool:
    """Python has to find a package on disk, and whatever no compiled package leads to."""
    package, _, module = name.rpartition(".")
    return module == "__init__" or package not in compiled_packages


def groups(texts: list[str], count: int) -> list[str]:
    """Join the modules into a few files of one size, so that their headers are read seldom."""
    share = sum(map(len, texts)) // count + 1
    joined: list[list[str]] = []
    size = share
    for text in texts:
        if size >= share:
            joined.append([])
            size = 0
        joined[-1].append(text)
        size += len(text)
    return ["".join(group) for group in joined]


def prelude(packages: list[str]) -> str:
    rows = " ".join(f'PACKAGE("{name}", {name.replace(".", "___")})' for name in packages)
    return f'#define COMPILED_PACKAGES {rows}\n#include "prelude.h"\n'
