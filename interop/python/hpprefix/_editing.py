"""Changing the file of an index or of a suggester in place."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, NamedTuple, Self, SupportsFloat, SupportsIndex, overload

from . import _native
from ._arguments import Path, String, Strings, Values, Weights, absolute, byte_limit, option
from ._cells import Texts, details_of
from ._index import Index
from ._line_ends import watch_line_ends
from ._owners import watch_owner
from ._suggester import Suggester

# A fork waits for every call of the library, and later calls wait for the fork. One of those may be the commit of the
# writer that we wait for, so we wait in short calls.
_LONGEST_WAIT_SECONDS = 0.1


class CommitSummary(NamedTuple):
    """What a commit did. Each key or entry that it named counts once, by how it was before and how it is after.

    An updated one has another weight, value or other detail. An unchanged one was there already, just as it was added.
    A missing one was not there to remove.
    """

    added: int
    removed: int
    updated: int
    unchanged: int
    missing: int


class _Editor(_native.Editor):
    _of_suggester: ClassVar[bool]
    _path: bytes
    _cache_bytes: int

    @classmethod
    def open(
        cls, path: Path, *, timeout: float = 10, defer_checkpoint: bool = False, cache_bytes: int | None = None,
        max_threads: int | None = None, memory_limit: int | None = None, temporary_directory: Path | None = None,
    ) -> Self:
        """Become the one writer of a file, which is not touched until the first commit.

        It waits up to timeout seconds for another writer, and then raises FileBusyError. That may be 0 or math.inf.

        With defer_checkpoint, commits leave checkpoints to you, so that none takes as long as a build. max_threads,
        memory_limit and temporary_directory are a checkpoint's, as in a build. cache_bytes is for the decoded pages of
        a paged index, and is 256 MiB by default.
        """
        if not timeout >= 0:
            raise ValueError(f"timeout must be 0 or more seconds, not {timeout}.")
        file, cache, deadline = os.fsencode(path), byte_limit("cache_bytes", cache_bytes), time.monotonic() + timeout
        threads = option(1, "max_threads", max_threads)
        memory = option(1, "memory_limit", memory_limit, largest=sys.maxsize)
        while True:
            milliseconds = math.ceil(1000 * min(max(deadline - time.monotonic(), 0), _LONGEST_WAIT_SECONDS))
            try:
                editor = cls._open(
                    file, cls._of_suggester, milliseconds, defer_checkpoint, cache, threads, memory,
                    absolute(temporary_directory),
                )
            except _native.FileBusyError:
                if time.monotonic() >= deadline:
                    raise
            else:
                editor._path, editor._cache_bytes = os.path.realpath(file), cache
                return editor

    def commit(self) -> CommitSummary:
        """Make the changes since the last commit part of the file: all or none, and on disk when it returns.

        After an error the file is as it was and the changes are still here, to commit again or to roll back.
        Ctrl-C may come once the commit is on disk, such as during a checkpoint that follows it.
        """
        with watch_owner(self._path):
            return CommitSummary(*self._commit())

    def checkpoint(self) -> None:
        """Build the file again with its committed changes folded in. Those that are not committed stay as they are."""
        with watch_owner(self._path):
            self._checkpoint()

    def close(self) -> None:
        """Drop the changes that have not been committed, and let the next writer in. Snapshots stay open."""
        super().close()

    def __exit__(self, *exception: object) -> None:
        try:
            if exception[0] is None and not self.closed:
                self.commit()
        finally:
            self.close()

    def __repr__(self) -> str:
        return f"<hpprefix.{type(self).__name__} of {os.fsdecode(self._path)!r}{', closed' if self.closed else ''}>"


class IndexEditor(_Editor):
    """Adds, removes and reweighs the keys of an index's file. Within a commit, the later change of a key wins.

    The end of a with block commits, unless an exception ended it, and closes. It serves one thread at a time.
    """

    _of_suggester = False

    def add(
        self, key: String, /, *, weight: SupportsIndex | None = None, value: String | SupportsIndex | None = None
    ) -> None:
        """Add a key, and set its weight and its value.

        Where one is None, a key that is there keeps its own, and a new key weighs 1 or has an empty value.
        """
        self._add(key, weight, None if value is None else _stored(value))

    def remove(self, key: String, /) -> None:
        """Remove a key. As with set.discard, it is no error if it is not there."""
        self._remove(key)

    def increment(self, key: String, /, amount: SupportsIndex = 1) -> None:
        """Add to a key's weight, which is 0 if the key is new. The commit fails if the weight ends up negative."""
        self._increment(key, amount)

    def add_batch(self, keys: Strings, /, *, weights: Weights | None = None, values: Values | None = None) -> None:
        """Add many keys, faster. weights and values run beside them. After an error, some may have been added."""
        if isinstance(weights, Mapping) or isinstance(values, Mapping):
            raise TypeError("weights and values run beside the keys and cannot be a mapping; pass its values().")
        values = None if values is None else watch_line_ends(values, "values")
        self._add_batch(watch_line_ends(keys, "keys"), weights, values)

    def remove_batch(self, keys: Strings, /) -> None:
        """Remove many keys, faster. After an error, some may have been removed."""
        self._remove_batch(keys)

    @overload
    def snapshot(self, *, binary: Literal[False] = ...) -> Index[str]: ...

    @overload
    def snapshot(self, *, binary: Literal[True]) -> Index[bytes]: ...

    @overload
    def snapshot(self, *, binary: bool) -> Index[Any]: ...

    def snapshot(self, *, binary: bool = False) -> Index[Any]:
        """The last commit as an ordinary index, which never changes and outlasts the editor. It reads nothing."""
        index: Index[Any] = self._snapshot(Index, False)
        return index._set_up(self._path, binary, cache_bytes=self._cache_bytes)


class SuggesterEditor(_Editor):
    """Adds, removes and reweighs the entries of a suggester's file. Within a commit, the later change of one wins.

    An entry is named by its text and its value together, exactly as they were written. A name that fits several
    entries is a ValueError. The end of a with block commits, unless an exception ended it, and closes. It serves one
    thread at a time.
    """

    _of_suggester = True

    def add(
        self, text: String, /, *, weight: SupportsFloat | None = None, value: String | SupportsIndex | None = None,
        aliases: Texts | None = None, keywords: Texts | None = None, filters: Mapping[str, Texts | None] | None = None,
    ) -> None:
        """Add an entry, or change the one with this text and value. It keeps what is left at None. A new one weighs 1.

        filters replaces the values in all fields, and an empty list or mapping removes what was there.
        """
        details = details_of(aliases, keywords, filters)
        entry = _native.fold(text, 0), 1 if weight is None else weight, _stored(value), details
        self._add_entry(entry, weight is None, aliases is None, keywords is None, filters is None)

    def remove(self, text: String, /, *, value: String | SupportsIndex | None = None) -> None:
        """Remove the entry with this text and value. It is no error if there is none."""
        self._remove_entry(_native.fold(text, 0), _stored(value))

    def increment(
        self, text: String, /, amount: SupportsFloat = 1, *, value: String | SupportsIndex | None = None
    ) -> None:
        """Add to the weight of the entry with this text and value, which is 0 if the entry is new."""
        self._increment_entry(_native.fold(text, 0), amount, _stored(value))

    def snapshot(self) -> Suggester:
        """The last commit as an ordinary suggester, which never changes and outlasts the editor. It reads nothing."""
        return self._snapshot(Suggester, True)


def _stored(value: String | SupportsIndex | None) -> bytes:
    """A value as a build stores it."""
    return b"" if value is None else next(_native.EachString((value,), True))
