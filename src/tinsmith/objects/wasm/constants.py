"""The numbers of the core specification's "Binary Format", and of Linking.md."""

from typing import Final

MAGIC: Final = b"\0asm"
HEADER: Final = MAGIC + b"\1\0\0\0"
PAGE_SIZE: Final = 1 << 16

SECTION_NAMES: Final = """CUSTOM TYPE IMPORT FUNCTION TABLE MEMORY GLOBAL EXPORT START ELEM CODE
DATA DATACOUNT TAG""".split()
CUSTOM: Final = 0
TYPE: Final = 1
IMPORT: Final = 2
FUNCTION: Final = 3
TABLE: Final = 4
MEMORY: Final = 5
GLOBAL: Final = 6
EXPORT: Final = 7
START: Final = 8
ELEM: Final = 9
CODE: Final = 10
DATA: Final = 11
TAG: Final = 13

EXTERNAL_KINDS: Final = ["function", "table", "memory", "global", "tag"]  # of imports and exports
VALUE_TYPES: Final = {
    0x7F: "i32",
    0x7E: "i64",
    0x7D: "f32",
    0x7C: "f64",
    0x7B: "v128",
    0x70: "funcref",
    0x6F: "externref",
}
FUNCREF: Final = b"\x70"
CONSTANT_I32: Final = b"\x7f\x00"
MUTABLE_I32: Final = b"\x7f\x01"
NO_SIGNATURE: Final = b"\x60\x00\x00"  # the type of a function with no parameters or results

NOT_DATA: Final = ("code", "global", "other")  # of the kinds of sections
COMMON_PREFIX: Final = ".bss.common."  # marks the segment of a weak symbol that stands for a common
HOST_MODULE: Final = "env"
MEMORY_NAME: Final = "__linear_memory"
TABLE_NAME: Final = "__indirect_function_table"
FEATURES: Final = "target_features"  # a custom section, of names after "+" if used or "-" if barred

LINKING_VERSION: Final = 2
WASM_SEGMENT_INFO: Final = 5
WASM_INIT_FUNCS: Final = 6
WASM_COMDAT_INFO: Final = 7
WASM_SYMBOL_TABLE: Final = 8

SYMBOL_KINDS: Final = ["function", "data", "global", "section", "tag", "table"]
WASM_SYM_BINDING_WEAK: Final = 0x1
WASM_SYM_BINDING_LOCAL: Final = 0x2
WASM_SYM_VISIBILITY_HIDDEN: Final = 0x4
WASM_SYM_UNDEFINED: Final = 0x10
WASM_SYM_EXPORTED: Final = 0x20
WASM_SYM_EXPLICIT_NAME: Final = 0x40
WASM_SYM_NO_STRIP: Final = 0x80
WASM_SYM_ABSOLUTE: Final = 0x200

WASM_SEG_FLAG_STRINGS: Final = 0x1
WASM_SEG_FLAG_TLS: Final = 0x2
WASM_SEG_FLAG_RETAIN: Final = 0x4

WASM_COMDAT_DATA: Final = 0
WASM_COMDAT_FUNCTION: Final = 1
WASM_COMDAT_GLOBAL: Final = 2

FUNCTION_NAMES: Final = 1  # the parts of the "name" section
GLOBAL_NAMES: Final = 7
