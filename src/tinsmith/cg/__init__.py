"""The code-generation API: all that a frontend needs, and all that it may import."""

from tinsmith.abi.target import FieldLayout, RecordLayout, Target
from tinsmith.abi.types import (
    F16,
    F32,
    F64,
    F80,
    F128,
    I1,
    I8,
    I16,
    I32,
    I64,
    I128,
    PTR,
    U8,
    U16,
    U32,
    U64,
    U128,
    VOID,
    Array,
    Complex,
    Enum,
    Field,
    Param,
    Pointer,
    Record,
    Signature,
    Type,
    Vector,
)
from tinsmith.backend.options import CodeOptions
from tinsmith.base.diagnostics import Diagnostics, WarningPolicy
from tinsmith.base.errors import Diagnostic, Error
from tinsmith.base.files import Files
from tinsmith.base.limits import (
    MAX_INCLUDE_DEPTH,
    MAX_INITIALIZED_SIZE,
    MAX_NESTING,
    allow_nesting,
)
from tinsmith.base.sources import SourceFile
from tinsmith.cg.context import AsmOperand, Operand, Place
from tinsmith.cg.control import Case
from tinsmith.cg.function import FunctionBuilder
from tinsmith.cg.module import Module, parse_ir
from tinsmith.cg.scopes import Loop, Scope, Switch
from tinsmith.cg.stack import Stack
from tinsmith.cg.support import capabilities
from tinsmith.ir.floats import Float
from tinsmith.ir.function import Address, Symbol, Value
from tinsmith.ir.function import Block as Label
from tinsmith.ir.opcodes import CONTEXT_SIZE

__all__ = [
    "Address",
    "Array",
    "AsmOperand",
    "CONTEXT_SIZE",
    "Case",
    "CodeOptions",
    "Complex",
    "Diagnostic",
    "Diagnostics",
    "Enum",
    "Error",
    "F128",
    "F16",
    "F32",
    "F64",
    "F80",
    "Field",
    "FieldLayout",
    "Files",
    "Float",
    "FunctionBuilder",
    "I1",
    "I128",
    "I16",
    "I32",
    "I64",
    "I8",
    "Label",
    "Loop",
    "MAX_INCLUDE_DEPTH",
    "MAX_INITIALIZED_SIZE",
    "MAX_NESTING",
    "Module",
    "Operand",
    "PTR",
    "Param",
    "Place",
    "Pointer",
    "Record",
    "RecordLayout",
    "Scope",
    "Signature",
    "SourceFile",
    "Stack",
    "Switch",
    "Symbol",
    "Target",
    "Type",
    "U128",
    "U16",
    "U32",
    "U64",
    "U8",
    "VOID",
    "Value",
    "Vector",
    "WarningPolicy",
    "allow_nesting",
    "capabilities",
    "parse_ir",
]


def __dir__() -> list[str]:
    """Leave out the files of this package, which importing makes attributes of it."""
    return __all__
