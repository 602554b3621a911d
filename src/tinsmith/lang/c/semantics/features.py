"""The arguments of the attributes and the `#pragma GCC` lines named `target` and `optimize`."""

from __future__ import annotations

from tinsmith.lang.c.semantics.context import Checker


def named(c: Checker, texts: list[str], position: int) -> tuple[str, ...]:
    """Return the features that `cg` can use. To allow it others changes nothing."""
    words = [word.strip() for text in texts for word in text.split(",")]
    if c.is_x86():
        from tinsmith.lang.c.semantics.builtins import x86

        words = x86.implied_features(c, words, position)
    return tuple([word for word in words if c.module.supports("feature:" + word)])


def check_optimizations(c: Checker, texts: list[str], position: int) -> None:
    """Most are advice, but gcc takes these too, which change what a program means."""
    for word in ",".join(texts).split(","):
        option = word.strip().removeprefix("-f").partition("=")[0]
        if option in ("pack-struct", "short-enums", "single-precision-constant", "trapv"):
            c.error(position, f"the option '{option}' of 'optimize' is not supported")
