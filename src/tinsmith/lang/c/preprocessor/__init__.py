"""The C preprocessor (C17 6.10, with C23's and gcc's additions)."""

from tinsmith.lang.c.preprocessor.printing import render
from tinsmith.lang.c.preprocessor.stream import Preprocessor

__all__ = ["Preprocessor", "render"]
