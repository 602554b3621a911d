"""A Brainfuck JIT. It runs the file that it is given, or a greeting.

python examples/brainfuck.py program.bf
"""

import re
import sys
from collections.abc import Callable
from pathlib import Path

import tinsmith
from tinsmith import cg

GREETING = (
    "++++++++[>+++++++++>+++++++++++++>++++<<<-]>.>---.+++++++..+++.>.<++++++++.--------.+++."
    "------.--------.>+.[-]++++++++++."
)
TAPE_SIZE = 1 << 16  # the head is 16 bits, so it wraps and never leaves the tape


def run(program: str, read: Callable[[], int], write: Callable[[int], None]) -> None:
    module = cg.Module("brainfuck")
    get = module.declare_function("get", cg.Signature(cg.U8, []))
    put = module.declare_function("put", cg.Signature(cg.VOID, [cg.U8]))
    with module.function("program", cg.VOID, {"tape": cg.Pointer(cg.U8)}) as f:
        head = f.local(cg.I16)
        f.store(head, 0)

        def cell() -> cg.Place:
            return f.deref(f.ptradd(f.load(f.params[0]), f.zext(f.load(head), cg.I64)), cg.U8)

        def add(place: cg.Place, amount: int) -> None:
            f.store(place, f.add(f.load(place), amount))

        loops: list[cg.Loop] = []
        for word in re.findall(r"\[-\]|[-+]+|[<>]+|[][.,]", program):
            if word == "[-]":
                f.store(cell(), 0)
            elif word[0] in "+-":
                add(cell(), (word.count("+") - word.count("-")) % 256)
            elif word[0] in "<>":
                add(head, (word.count(">") - word.count("<")) % TAPE_SIZE)
            elif word == ".":
                f.call(put, [f.load(cell())])
            elif word == ",":
                f.store(cell(), f.call(get))
            elif word == "[":
                loops.append(f.loop())
                loops[-1].break_if(f.eq(f.load(cell()), 0))
            elif loops:
                loops.pop().close()
            else:
                raise ValueError("a ']' has no '['")
        if loops:
            raise ValueError("a '[' has no ']'")
    with tinsmith.jit(module, symbols={"get": read, "put": write}) as library:
        library.program(bytearray(TAPE_SIZE))


if __name__ == "__main__":
    run(
        Path(sys.argv[1]).read_text() if len(sys.argv) > 1 else GREETING,
        read=lambda: ord(sys.stdin.buffer.read(1) or b"\0"),
        write=lambda byte: sys.stdout.buffer.write(bytes([byte])),
    )
