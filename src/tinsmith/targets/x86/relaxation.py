"""Lays out a function's bytes, with each jump as short as it can be.

All else is encoded first. Jumps start at two bytes and grow until none has to.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter, write_i32_le

from tinsmith.backend.instructions import BRANCH, JUMP, NONE, MachineFunction
from tinsmith.backend.section_writer import SectionWriter
from tinsmith.targets.x86.encoder import encode_instruction
from tinsmith.targets.x86.forms import X86Form

_MAX_ROUNDS: Final = 6  # after which every jump is made long
_LOOP_ALIGN: Final = 16
_JMP_SHORT: Final = 0xEB
_JCC_SHORT_BIAS: Final = 0x10  # below the second byte of the long opcode

# The sequences that Intel recommends, by length.
_NOP_TEXTS: Final = (
    ",90,6690,0f1f00,0f1f4000,0f1f440000,660f1f440000,0f1f8000000000,0f1f840000000000"
)
_NOPS: Final = [bytes.fromhex(text) for text in _NOP_TEXTS.split(",")]


@final
class _Gap:
    """A jump to a label, or else the label itself, at `offset` among the other bytes."""

    def __init__(self, offset: int, label: int, form: X86Form | None, is_aligned: bool) -> None:
        self.offset = offset
        self.label = label
        self.form = form
        self.is_aligned = is_aligned
        self.size = 0 if form is None else 2
        self.end = 0


def encode(function: MachineFunction, section: SectionWriter) -> list[int]:
    final_bytes, relocations = section.bytes, section.section.relocations
    first_relocation = len(relocations)
    plain = section.bytes = BytesWriter()
    gaps = []
    for instruction in function.code:
        form = instruction.form
        if not isinstance(form, X86Form):
            gaps.append(_Gap(len(plain), instruction.imm, None, instruction.size != 0))
        elif form.flow == JUMP or form.flow == BRANCH:
            gaps.append(_Gap(len(plain), instruction.imm, form, False))
        else:
            encode_instruction(section, form, instruction)
    section.bytes = final_bytes

    start, labels = len(final_bytes), [NONE] * len(function.is_target)
    rounds = 0
    while _relax(gaps, labels, start, rounds >= _MAX_ROUNDS):
        rounds += 1
    _write(final_bytes, plain.getvalue(), gaps, labels)
    shift, passed = start, 0
    for index in range(first_relocation, len(relocations)):
        relocation = relocations[index]
        while passed < len(gaps) and gaps[passed].offset <= relocation.offset:
            shift += gaps[passed].size
            passed += 1
        relocation.offset += shift
    return labels


def _relax(gaps: list[_Gap], labels: list[int], shift: int, gives_up: bool) -> bool:
    """Place every label, and return whether that made a jump grow."""
    for gap in gaps:
        if gap.is_aligned:
            gap.size = -(gap.offset + shift) % _LOOP_ALIGN
        shift += gap.size
        gap.end = gap.offset + shift
        if gap.form is None:
            labels[gap.label] = gap.end
    grew = False
    for gap in gaps:
        form = gap.form
        if form is not None and gap.size == 2:
            if gives_up or not -128 <= labels[gap.label] - gap.end < 128:
                gap.size = 5 + len(form.escape)
                grew = True
    return grew


def _write(out: BytesWriter, plain: bytes, gaps: list[_Gap], labels: list[int]) -> None:
    done = 0
    for gap in gaps:
        if not gap.size:
            continue
        out.write(plain[done : gap.offset])
        done, form, distance = gap.offset, gap.form, labels[gap.label] - gap.end
        if form is None:
            out.write(_NOPS[min(gap.size, 8)] + _NOPS[max(gap.size - 8, 0)])
        elif gap.size == 2:
            out.append(_JMP_SHORT if form.flow == JUMP else form.opcode - _JCC_SHORT_BIAS)
            out.append(distance & 0xFF)
        else:
            out.write(form.escape)
            out.append(form.opcode)
            write_i32_le(out, distance)
    out.write(plain[done:])
