"""Which machine serves each triple. A target's code is loaded only when it is asked for."""

from __future__ import annotations

from tinsmith.backend.machine import Machine
from tinsmith.base.triples import Triple


def machine_for(triple: Triple, pic: str) -> Machine:
    assert triple.architecture == "x86_64"
    from tinsmith.targets.x86.machine import X86Machine

    return X86Machine(triple, pic)
