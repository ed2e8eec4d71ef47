"""An index of token sequences."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Self, SupportsIndex, TypeVar

from . import _native
from ._arguments import Engine, Path, Tokens, absolute, option
from ._building import build_settings
from ._owners import watch_owner
from ._readers import FileSystem
from ._remote import Source, Traffic, remote_of

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_Mask = TypeVar("_Mask", bound="WriteableBuffer")


class TokenIndex(_native.TokenIndex):
    """A sorted set of sequences of integers, which tells a language model what it may say next.

    A sequence is a list, a NumPy array or any iterable of integers from 0 to 2**32 - 1. Keys come back as lists.
    """

    @classmethod
    def build(
        cls, keys: Iterable[Tokens], path: Path | None = None, *, token_bits: int = 32, engine: Engine = "blocked",
        compact: bool = False, max_threads: int | None = None, constant_time_levels: int | None = None,
        memory_limit: int | None = None, temporary_directory: Path | None = None, page_size: int | None = None,
    ) -> Self:
        """Build from sequences in any order, atomically in a file or else in memory, and drop duplicates.

        token_bits is 32, or 16 if every token is below 65,536. The other options are those of hpprefix.build.
        """
        settings = build_settings(
            0, engine, compact, "embed", max_threads, constant_time_levels, memory_limit, temporary_directory, page_size
        )
        with watch_owner(path):
            return cls._build(keys, absolute(path), option(1, "token_bits", token_bits), settings)

    @classmethod
    def open(cls, path: Path, *, verify: bool = False, in_memory: bool = False) -> Self:
        """Map a file, in time that does not depend on its size unless verify or in_memory reads it all."""
        return cls._open(os.fsencode(path), verify, in_memory)

    @classmethod
    def open_remote(
        cls, source: Source, *, filesystem: FileSystem | None = None, headers: Mapping[str, str] | None = None,
        timeout: float | None = None, retries: int | None = None, max_download_bytes: int | None = None,
        cache_bytes: int | None = None,
    ) -> Self:
        """Open a remote file as hpprefix.open_remote does: by pages if it is paged, and else whole."""
        remote = remote_of(source, filesystem, headers, timeout, retries, max_download_bytes, cache_bytes)
        return cls._open_remote(*remote, False)

    @property
    def traffic(self) -> Traffic:
        """The requests and bytes that it has fetched."""
        return Traffic(*self._traffic())

    def count(self, prefix: Tokens, /) -> int:
        """The number of keys that start with the prefix."""
        return len(self.locate(prefix))

    def search(self, prefix: Tokens, /) -> Iterator[list[int]]:
        """The keys that start with the prefix, in order."""
        return map(self._key_at, self.locate(prefix))

    def next_token_mask(self, prefix: Tokens, /, out: _Mask) -> _Mask:
        """Set the flag of each next token in an array of bools or bytes, clear all others, and return the array."""
        return self._mark([prefix], out, 1)

    def next_token_masks(self, prefixes: Iterable[Tokens], /, out: _Mask) -> _Mask:
        """The same for a batch, in an array with a row for each prefix."""
        return self._mark(prefixes, out, 2)

    def save(self, path: Path) -> None:
        """Write the index to a file, atomically."""
        with watch_owner(path):
            self._save(os.fsencode(path))

    def __contains__(self, key: object, /) -> bool:
        return self._contains(key)

    def __getitem__(self, rank: SupportsIndex, /) -> list[int]:
        return self._key_at(range(len(self))[rank])

    def __iter__(self) -> Iterator[list[int]]:
        return self.search(())

    def __len__(self) -> int:
        return self._key_count()

    def __repr__(self) -> str:
        return f"<hpprefix.TokenIndex, {'closed' if self.closed else f'{len(self)} keys'}>"
