"""GNU ld's command line, which is also the words of `-Wl,` and `-Xlinker`.

A long flag takes one dash or two, and its value after `=` or as the next word.
"""

from __future__ import annotations

import tinsmith
from tinsmith.base.errors import Error, error
from tinsmith.driver import libraries
from tinsmith.driver.libraries import Library
from tinsmith.linker.architectures.registry import EMULATIONS, FORMATS
from tinsmith.linker.elf.dynamic import LOADER_FLAGS
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.model import Object

TYPE_CHECKING = False  # this file stays interpreted, and importing `typing` would slow each link
if TYPE_CHECKING:
    from typing import Final

# Each row is the spellings of a flag, a colon, and the fields of `LinkOptions` that it turns on or,
# after a `!`, off. `z.` stands for `-z`. A row with no field asks for what every link does anyway,
# or for nothing that changes what a program does.
_SWITCHES: Final = """
    shared Bshareable dll: shared
    r i relocatable Ur: relocatable
    pie pic-executable: pie is_pie_chosen
    no-pie: !pie
    static-pie: static pie is_pie_chosen
    no-dynamic-linker: no_dynamic_linker
    nostdlib: !search_system_folders
    E export-dynamic: export_dynamic
    no-export-dynamic: !export_dynamic
    Bsymbolic: bind_locally
    Bsymbolic-functions: bind_functions_locally
    Bno-symbolic: !bind_locally !bind_functions_locally
    default-symver: version_by_soname
    no-undefined-version: check_versioned_names
    undefined-version: !check_versioned_names
    no-undefined z.defs: !allow_undefined
    z.undefs unresolved-symbols=ignore-in-object-files: allow_undefined
    unresolved-symbols=ignore-all: allow_undefined !check_libraries
    unresolved-symbols=ignore-in-shared-libs: !allow_undefined !check_libraries
    unresolved-symbols=report-all: !allow_undefined check_libraries
    warn-unresolved-symbols: allow_undefined warn_of_undefined !check_libraries
    allow-shlib-undefined: !check_libraries
    no-allow-shlib-undefined: check_libraries
    allow-multiple-definition z.muldefs: allow_duplicates
    relax: relax
    no-relax: !relax
    gc-sections: collect_garbage
    no-gc-sections: !collect_garbage
    gc-keep-exported: keep_exported
    print-gc-sections: list_garbage
    print-memory-usage: list_regions
    cref: list_references
    d dc dp: allocate_commons
    s strip-all: strip
    S strip-debug: strip_debug
    x discard-all: strip_locals
    compress-debug-sections=zlib compress-debug-sections=zlib-gabi: compress_debug
    compress-debug-sections=none: !compress_debug
    eh-frame-hdr: index_frames
    no-eh-frame-hdr: !index_frames
    n nmagic: !align_to_pages
    N omagic: !align_to_pages writable_code
    z.now: bind_now
    z.lazy: !bind_now
    z.relro: relro
    z.norelro: !relro
    z.notext z.textoff: allow_text_fixups
    z.text: !allow_text_fixups
    z.execstack: executable_stack
    z.noexecstack: !executable_stack
    enable-new-dtags: use_runpath
    disable-new-dtags: !use_runpath
    t trace: list_inputs
    fatal-warnings: warnings_are_errors
    no-fatal-warnings: !warnings_are_errors
    sort-common X discard-locals g EL Qy:
    fix-cortex-a53-843419 fix-cortex-a53-835769 no-relax-gp z.start-stop-gc:
    sort-section=alignment sort-section=name:
    warn-common warn-once no-warn-mismatch warn-execstack no-warn-execstack warn-rwx-segments:
    no-warn-rwx-segments warn-shared-textrel warn-textrel error-unresolved-symbols demangle:
    no-demangle no-copy-dt-needed-entries no-add-needed no-keep-memory reduce-memory-overheads:
    no-print-gc-sections check-sections no-omagic icf=none orphan-handling=place:
    sort-common=descending sort-common=ascending no-ld-generated-unwind-info:
    z.separate-code z.noseparate-code z.combreloc z.nocombreloc z.nostart-stop-gc:
    z.pack-relative-relocs z.nopack-relative-relocs z.noextern-protected-data z.cet-report=none:
    enable-auto-image-base disable-auto-image-base no-insert-timestamp large-address-aware:
    merge-data-segments no-merge-data-segments no-check-features compress-relocations:
    lto-O0 lto-O1 lto-O2 lto-O3:
    kill-at add-stdcall-alias enable-stdcall-fixup disable-stdcall-fixup:
"""
# The flags that take a value, and the field that it is put in or appended to.
_VALUES: Final = """
    o output: output
    e entry: entry
    h soname: soname
    I dynamic-linker: dynamic_linker
    sysroot: sysroot
    init: init_symbol
    fini: fini_symbol
    Map: map_path
    package-metadata: package_metadata
    dependency-file: dependency_path
    L library-path: library_folders
    R rpath: rpaths
    rpath-link: dependency_folders
    T script default-script dT: scripts
    defsym: assignments
    u undefined: sought_symbols
    require-defined: required_symbols
    wrap: wrapped_symbols
    version-script: version_scripts
    dynamic-list: dynamic_lists
    export-dynamic-symbol: exported_symbols
    exclude-libs: hidden_archives
    retain-symbols-file: symbol_lists
    l library z m b format oformat hash-style O plugin plugin-opt section-start:
    Ttext Tdata Tbss Ttext-segment image-base:
"""
# These go into `LinkOptions.windows_flags`. A switch may have `enable-`, `disable-` or `no-` first.
_WINDOWS_SWITCHES: Final = """
    dynamicbase high-entropy-va nxcompat tsaware forceinteg no-isolation no-seh no-bind wdmdriver
    reloc-section auto-import runtime-pseudo-reloc runtime-pseudo-reloc-v2 export-all-symbols
    exclude-all-symbols
""".split()
_WINDOWS_VALUES: Final = """
    subsystem stack heap out-implib output-def exclude-symbols file-alignment section-alignment
    major-os-version minor-os-version major-image-version minor-image-version
    major-subsystem-version minor-subsystem-version
""".split()
# These are wasm-ld's, and go into `LinkOptions.wasm_flags`.
_WASM_SWITCHES: Final = """
    no-entry export-all allow-undefined import-undefined import-memory export-memory stack-first
    no-stack-first import-table export-table growable-table
""".split()
_WASM_SIZES: Final = ["initial-memory", "max-memory", "global-base"]
_WASM_VALUES: Final = ["export", "export-if-defined", "allow-undefined-file", *_WASM_SIZES]
_POSITIONAL: Final = {
    "as-needed": libraries.AS_NEEDED,
    "no-as-needed": libraries.NO_AS_NEEDED,
    "whole-archive": libraries.WHOLE_ARCHIVE,
    "no-whole-archive": libraries.NO_WHOLE_ARCHIVE,
    "push-state": libraries.PUSH_STATE,
    "pop-state": libraries.POP_STATE,
    **dict.fromkeys(["start-group", "("], libraries.START_GROUP),
    **dict.fromkeys(["end-group", ")"], libraries.END_GROUP),
    **dict.fromkeys(["Bstatic", "static", "dn", "non_shared"], libraries.STATIC),
    **dict.fromkeys(["Bdynamic", "dy", "call_shared"], libraries.DYNAMIC),
}
_MAX_PAGE_SIZE: Final = 1 << 28


def _table(text: str) -> dict[str, list[str]]:
    rows = [line.partition(":") for line in text.splitlines()]
    return {flag: row[2].split() for row in rows for flag in row[0].split()}


_SWITCH_FIELDS: Final = _table(_SWITCHES)
_VALUE_FIELDS: Final = _table(f"{_VALUES}{' '.join(_WINDOWS_VALUES + _WASM_VALUES)}:")


def apply_linker_flags(
    options: LinkOptions, inputs: list[Object | Library | str], words: list[str]
) -> None:
    """Change `options`, and append to `inputs` what belongs at this place among them.

    The value of the last flag may come in the next call, as in `-Wl,-rpath -Wl,lib`.
    """
    line = _CommandLine(options, inputs)
    for word in words:
        flag, options.unfinished_flag = options.unfinished_flag, ""
        if flag:
            line.apply_value(flag.lstrip("-"), word)
        elif word.startswith("-"):
            line.apply_flag(word)
        elif word:
            inputs.append(word)


class _CommandLine:
    def __init__(self, options: LinkOptions, inputs: list[Object | Library | str]) -> None:
        self.options = options
        self.inputs = inputs

    def apply_flag(self, word: str) -> None:
        flag = word[2:] if word.startswith("--") else word[1:]
        name, equals, value = flag.partition("=")
        if flag in _POSITIONAL:
            self._apply_positional(flag)
        elif flag in _VALUE_FIELDS:
            self.options.unfinished_flag = word
        elif equals and len(name) > 1 and name in _VALUE_FIELDS:
            self.apply_value(name, value)
        elif flag in _WASM_SWITCHES:
            self.options.wasm_flags.append((flag, ""))
        elif name == "build-id":
            self.options.build_id = _build_id_style(value)
        elif flag in ("M", "print-map"):
            self.options.map_path = "-"
        elif flag in ("v", "V", "verbose", "version", "help"):
            self.options.answer = _help_text() if flag == "help" else _version_text()
            self.options.is_only_asking = flag in ("version", "help")
        elif not self._apply_switch(flag) and not self._apply_windows_switch(flag):
            # A long flag that we do not know must not pass for -e, -h, -o or -u and a value.
            is_ambiguous = flag[:1] in "ehou" and (
                "=" in flag or (flag[:1] in "eu" and "-" in flag)
            )
            if word[1:2] not in _VALUE_FIELDS or is_ambiguous:
                raise _unsupported(word)
            self.apply_value(word[1], word[2:])

    def _apply_positional(self, flag: str) -> None:
        options = self.options
        if flag == "static" and not self.inputs:
            options.static = True
            options.pie = options.pie and options.is_pie_chosen
        elif _POSITIONAL[flag] == libraries.DYNAMIC:
            options.static = False
        self.inputs.append(_POSITIONAL[flag])

    def _apply_switch(self, flag: str) -> bool:
        for field in _SWITCH_FIELDS.get(flag, []):
            setattr(self.options, field.lstrip("!"), not field.startswith("!"))
        return flag in _SWITCH_FIELDS

    def _apply_windows_switch(self, flag: str) -> bool:
        for prefix, value in (("", "on"), ("enable-", "on"), ("disable-", "off"), ("no-", "off")):
            name = flag.removeprefix(prefix)
            if name == "exclude-all-symbols":
                name, value = "export-all-symbols", "off"
            if name in _WINDOWS_SWITCHES:
                self.options.windows_flags[name.removesuffix("-v2")] = value
                return True
        return False

    def apply_value(self, flag: str, value: str) -> None:
        options = self.options
        if flag in _WINDOWS_VALUES:
            earlier = options.windows_flags.get(flag) if flag == "exclude-symbols" else None
            options.windows_flags[flag] = f"{earlier},{value}" if earlier else value
        elif flag in _WASM_VALUES:
            text = str(_number("-" + flag, value, 0)) if flag in _WASM_SIZES else value
            options.wasm_flags.append((flag, text))
        elif flag in ("e", "entry") and value[:1].isdigit():
            options.entry = str(_number(flag, value, 0))
        elif _VALUE_FIELDS[flag]:
            field = _VALUE_FIELDS[flag][0]
            old = getattr(options, field)
            setattr(options, field, [*old, value] if isinstance(old, list) else value)
        elif flag in ("l", "library"):
            self.inputs.append(Library(value))
        elif flag == "z":
            self._apply_keyword(value)
        elif flag in ("Ttext-segment", "image-base"):
            options.base = _number(flag, value, 16)
        elif flag in ("Ttext", "Tdata", "Tbss"):
            options.section_addresses["." + flag[1:]] = _number(flag, value, 16)
        elif flag == "section-start":
            name, _, address = value.rpartition("=")
            options.section_addresses[name] = _number(flag, address, 16)
        elif flag == "hash-style":
            options.hash_style = _choice(flag, value, ["gnu", "sysv", "both"])
        elif flag == "m":
            options.target = EMULATIONS[_choice(flag, value, list(EMULATIONS))]
        elif flag == "oformat":
            options.is_raw_binary = _choice(flag, value, _formats()) == "binary"
            options.target = options.target or FORMATS.get(value)
        elif flag in ("b", "format"):
            is_raw = _choice(flag, value, [*_formats(), "default", "elf"]) == "binary"
            self.inputs.append(libraries.RAW_BYTES if is_raw else libraries.NO_RAW_BYTES)
        elif flag == "O":
            _number(flag, value, 10)

    def _apply_keyword(self, keyword: str) -> None:
        options = self.options
        name, _, value = keyword.partition("=")
        if keyword in LOADER_FLAGS:
            options.loader_flags.append(keyword)
        elif keyword in ("ibt", "shstk"):
            options.features.append(keyword)
        elif name == "stack-size":
            options.stack_size = _number("z " + name, value, 0)
        elif name in ("max-page-size", "common-page-size"):
            size = _number("z " + name, value, 0)
            if size & (size - 1) or not 0 < size <= _MAX_PAGE_SIZE:
                raise error(f"the page size {value} is not a power of two up to 256 MiB")
            options.page_size = size if name == "max-page-size" else options.page_size
        elif not self._apply_switch("z." + keyword):
            raise _unsupported("-z " + keyword)


def _number(flag: str, text: str, base: int) -> int:
    try:
        number = int(text, base)
    except ValueError:
        number = -1
    if not 0 <= number < 1 << 64:
        raise error(f"the linker flag '-{flag}' needs a number, not '{text}'")
    return number


def _choice(flag: str, value: str, known: list[str]) -> str:
    if value not in known:
        message = f"'{value}' is not supported for the linker flag '-{flag}'"
        raise error(message, hint=f"it takes one of: {', '.join(known)}")
    return value


def _formats() -> list[str]:
    return [*FORMATS, "binary"]


def _build_id_style(value: str) -> str:
    digits = value[2:].replace("-", "").replace(":", "")
    if value[:2] == "0x" and digits and not len(digits) % 2:
        if not digits.strip("0123456789abcdefABCDEF"):
            return "0x" + digits
    style = "sha1" if value in ("", "fast", "tree") else value
    return _choice("-build-id", style, ["sha1", "md5", "uuid", "none"]).replace("none", "")


def _version_text() -> str:
    """libtool, CMake and Meson look for "GNU", and libtool takes " 0." for an ancient version."""
    return f"tinsmith-ld/{tinsmith.__version__} (compatible with GNU ld 2.40)\n"


def _help_text() -> str:
    common = ["--target=TRIPLE", *map(_spelled, _POSITIONAL)]
    for text, suffix in ((_SWITCHES, ""), (_VALUES, " VALUE")):
        for line in text.strip().splitlines():
            common += [_spelled(flag) + suffix for flag in line.partition(":")[0].split()]
    common += [f"-z {word}" for word in [*LOADER_FLAGS, "ibt", "shstk"]]
    common += ["-z max-page-size=SIZE", "-z stack-size=SIZE", "--build-id[=STYLE]"]
    common += ["-M", "--print-map", "-v", "--version", "--help", "@FILE"]
    windows = [f"--{flag} VALUE" for flag in _WINDOWS_VALUES]
    windows += [f"--[enable-|disable-]{flag}" for flag in _WINDOWS_SWITCHES]
    wasm = [f"--{flag} VALUE" for flag in _WASM_VALUES] + [f"--{flag}" for flag in _WASM_SWITCHES]
    return f"""\
usage: tinsmith ld [FLAGS] FILE...

Links just what it is given; `tinsmith cc` also adds the start code and the C library. The flags
mean what they do for GNU ld. For macOS they are Apple's: see `tinsmith ld -arch arm64 --help`.

{_filled(common)}

For Windows:

{_filled(windows)}

For WebAssembly:

{_filled(wasm)}

tinsmith ld: supported targets: {" ".join(_formats())}
"""


def _filled(flags: list[str]) -> str:
    """Return the flags in order of their names, as many to a line as fit."""
    lines = [""]
    for flag in sorted(flags, key=lambda flag: flag.lstrip("-").lower()):
        if len(lines[-1]) + len(flag) > 96:
            lines.append("")
        lines[-1] += "  " + flag
    return "\n".join(lines)


def _spelled(flag: str) -> str:
    if flag.startswith("z."):
        return "-z " + flag[2:]
    return "-" + flag if len(flag) <= 2 or flag[0] in "BTM" else "--" + flag


def _unsupported(flag: str) -> Error:
    return error(f"the linker flag '{flag}' is not supported")
