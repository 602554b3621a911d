"""One row for each architecture that we can link for."""

from __future__ import annotations

from tinsmith.base.errors import error
from tinsmith.base.triples import Triple
from tinsmith.linker.architectures.interface import Architecture
from tinsmith.linker.architectures.x86_64 import X86_64


def architecture_of(triple: Triple) -> Architecture:
    if triple.architecture == "x86_64":
        return X86_64()
    raise error(f"linking for {triple.name} is not supported")
