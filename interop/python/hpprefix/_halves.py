"""The two halves of a weak search."""

import os
from typing import Self

from . import _native
from ._arguments import Path, Strings, option
from ._line_ends import watch_line_ends
from ._owners import watch_owner


class _Half(_native.Half):
    @classmethod
    def build(cls, keys: Strings, *, symbol_bits: int = 8, max_threads: int | None = None) -> Self:
        """Build in memory from distinct keys in byte order. A symbol has 1, 8, 16 or 32 bits."""
        keys = watch_line_ends(keys, "keys")
        return cls._build(keys, option(1, "symbol_bits", symbol_bits), option(1, "max_threads", max_threads))

    @classmethod
    def open(cls, path: Path, *, verify: bool = False, in_memory: bool = False) -> Self:
        """Map a file that save wrote, or read it into memory."""
        return cls._open(os.fsencode(path), verify, in_memory)

    def save(self, path: Path) -> None:
        """Write a file of this half alone, atomically."""
        with watch_owner(path):
            self._save(os.fsencode(path))


class Trie(_Half, _native.Trie):
    """A hollow trie: takes a prefix to the length of its exit node's name. It holds no key."""


class Locator(_Half, _native.Locator):
    """A range locator: takes a node's name to the ranks of the keys under it. It holds no key."""
