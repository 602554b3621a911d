"""The block cache, and its two tiers.

A block is first translated alone, without the optimizer, and its runs are counted. One that gets
hot is translated again with the warm blocks that it leads to, short of calls and returns.

Code that the guest can write to checks its own bytes whenever it runs. All other code changes
only by a system call, and `forget` is told of those.
"""

from __future__ import annotations

import gc
from collections.abc import Callable
from typing import Final, final

from tinsmith.cg import Value
from tinsmith.emulator import layout
from tinsmith.emulator.cells import Cells
from tinsmith.emulator.layout import PAGE
from tinsmith.emulator.lifter import TRANSLATION, Lifter, Unknown
from tinsmith.emulator.memory import Memory
from tinsmith.emulator.native import Native
from tinsmith.objects.fields import read_u16, read_u32

HOT_RUNS: Final = 30_000
_WARM_SHARE: Final = 64  # a warm block has run at least this much less often
_BLOCK_BYTES: Final = 256
_REGION_BYTES: Final = 2400
_COLLECTION_BYTES: Final = 200_000  # of guest code, after which its IR is freed


@final
class _Block:
    def __init__(self, address: int, code: bytes, can_change: bool) -> None:
        self.address = address
        self.code = code
        self.can_change = can_change
        self.successors: list[int] = []
        self.is_optimized = False


@final
class Translator:
    """`lift` takes one instruction. With `has_short_words`, one may have 16 bits, as in RISC-V."""

    def __init__(
        self,
        native: Native,
        memory: Memory,
        lift: Callable[[Lifter, int], None],
        has_short_words: bool,
        hot_runs: int,
    ) -> None:
        self._native = native
        self._memory = memory
        self._lift = lift
        self._has_short_words = has_short_words
        self._hot_runs = hot_runs
        self._cells = Cells(native)
        self._blocks: dict[int, _Block] = {}
        self._pages: dict[int, set[int]] = {}  # the translations that each is a part of
        self._sites: list[int] = []
        self._lifted_bytes = 0
        self._is_exact = False

    def translate(self, address: int) -> bool:
        """Return False if there is no instruction to run at the address."""
        self._make_room()
        code, can_change = self._memory.fetch(address, _BLOCK_BYTES)
        if address & (1 if self._has_short_words else 3) or not self._length(code, 0):
            return False
        block = self._blocks[address] = _Block(address, code, can_change)
        g = self._start(0)
        self._lift_block(g, block)
        block.code, block.successors = code[: g.next_pc - address], g.successors
        if can_change:  # only now is it known which bytes to check
            g = self._start(0)
            g.check_code(address, block.code)
            self._lift_block(g, block)
        self._cells.set_counted_code(address, self._install(g, [block]), self._hot_runs)
        return True

    def optimize(self, address: int) -> None:
        if self._make_room():
            return
        region = self._region(self._blocks[address])
        g = self._start(2)
        sources: dict[int, list[int]] = {}
        for block in region:
            g.labels[block.address], sources[block.address] = g.f.label(), []
        sources[address].append(layout.GUEST_SIZE)  # from anywhere
        for block in region:
            for successor in block.successors:
                if successor in sources:
                    sources[successor].append(block.address)

        endings: dict[int, list[Value | None]] = {}
        for block in region:
            before = sources[block.address]
            values = endings.get(before[0]) if len(before) == 1 else None
            g.start_block(block.address, values, block.successors)
            if max(before) >= block.address:  # every loop has such a block
                g.poll(block.address)
            if block.can_change:
                g.check_code(block.address, block.code)
            self._lift_block(g, block)
            endings[block.address] = g.values
        region[0].is_optimized = True
        self._cells.set_code(address, self._install(g, region))

    def forget(self, start: int, end: int) -> None:
        """Drop all that was translated from the pages of these addresses."""
        for page in [page for page in self._pages if start // PAGE <= page <= (end - 1) // PAGE]:
            for address in self._pages.pop(page):
                self._blocks.pop(address, None)
                self._cells.drop_code(address)

    def be_exact(self) -> None:
        """From now on, let the guest see its registers at a fault, and go on from there."""
        if not self._is_exact:
            self._is_exact = True
            self._drop_all()

    def last_access(self) -> int:
        """Return the address of the last instruction that touched memory."""
        return self._sites[self._native.slots[layout.SITE]]

    def _region(self, entry: _Block) -> list[_Block]:
        """Return blocks that each come after one that leads to them."""
        region, size, index = [entry], len(entry.code), 0
        most_left = self._hot_runs - self._hot_runs // _WARM_SHARE
        while index < len(region):
            for address in region[index].successors:
                block = self._blocks.get(address)
                if block is None or block.is_optimized or block in region:
                    continue
                if size < _REGION_BYTES and self._cells.runs_left(address) <= most_left:
                    region.append(block)
                    size += len(block.code)
            index += 1
        return region

    def _start(self, opt: int) -> Lifter:
        module = self._native.module(opt)
        f = module.define(module.declare_function("code", TRANSLATION))
        return Lifter(f, self._native, self._cells, self._sites, self._is_exact)

    def _length(self, code: bytes, at: int) -> int:
        """Return that of the instruction at an offset, or 0 if the code ends first."""
        is_short = self._has_short_words and at < len(code) and code[at] & 3 != 3
        length = 2 if is_short else 4
        return length if at + length <= len(code) else 0

    def _lift_block(self, g: Lifter, block: _Block) -> None:
        code, at = block.code, 0
        while g.is_open:
            length = self._length(code, at)
            if not length:
                g.jump(g.next_pc)
                break
            g.pc = block.address + at
            g.next_pc = g.pc + length
            try:
                self._lift(g, read_u32(code, at) if length == 4 else read_u16(code, at))
            except Unknown:
                g.leave(layout.UNKNOWN, g.pc)
            at += length
        self._lifted_bytes += at

    def _install(self, g: Lifter, blocks: list[_Block]) -> int:
        for block in blocks:
            for address in (block.address, block.address + len(block.code) - 1):
                self._pages.setdefault(address // PAGE, set()).add(blocks[0].address)
        g.f.finish()
        return self._native.install(g.f.module)["code"]

    def _make_room(self) -> bool:
        """Return whether that took every translation."""
        if self._lifted_bytes > _COLLECTION_BYTES:
            self._lifted_bytes = 0
            gc.collect()
        if not self._native.is_nearly_full() and not self._cells.is_nearly_full():
            return False
        self._drop_all()
        return True

    def _drop_all(self) -> None:
        self._native.drop_code()
        self._cells.clear()
        self._blocks, self._pages, self._sites = {}, {}, []
