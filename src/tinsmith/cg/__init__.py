"""The code-generation API: all that a frontend needs, and all that it may import."""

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

__all__ = [
    "MAX_INCLUDE_DEPTH",
    "MAX_INITIALIZED_SIZE",
    "MAX_NESTING",
    "Diagnostic",
    "Diagnostics",
    "Error",
    "Files",
    "SourceFile",
    "WarningPolicy",
    "allow_nesting",
]
