"""The stated limits. Input past one of them gets a located error, and docs/limits.md lists them."""

import sys
from typing import Final

MAX_NESTING: Final = 512
"""Levels of nested syntax of any kind. Compiled code recurses on the C stack, so this is small."""

MAX_INCLUDE_DEPTH: Final = 200
MAX_ERRORS: Final = 50
MAX_FRAME_SIZE: Final = 2**30
MAX_PATCHABLE_NOPS: Final = 65535
MAX_INITIALIZED_SIZE: Final = 2**30
"""Bytes of one object that has to be written out, as opposed to zero-filled by the loader."""

_FRAMES_PER_LEVEL: Final = 24


def allow_nesting() -> None:
    """Let the interpreted build recurse as far as `MAX_NESTING` needs.

    Python's limit is only ever raised, and calls between Python functions use no C stack.
    """
    needed = MAX_NESTING * _FRAMES_PER_LEVEL + 1000
    if sys.getrecursionlimit() < needed:
        sys.setrecursionlimit(needed)
