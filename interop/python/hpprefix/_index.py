"""An index as a sequence. Its queries are methods of its base, in C."""

from __future__ import annotations

import io
import operator
import os
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, AnyStr, Self, SupportsIndex, TypeVar, overload

from . import _native
from ._arguments import RECORDED_SOURCE, KeySource, Path, String, at_least, checked_seed, option
from ._halves import Locator, Trie
from ._info import Info, Summary, describe
from ._mapping import IndexMapping
from ._owners import watch_owner
from ._readers import FileReader
from ._remote import Remote, Traffic
from ._walking import Child, CloseKey, paged, pattern_of

_Value = TypeVar("_Value", str, bytes, int)

# A listing reads ahead in runs that grow, so that its first key comes soon and a long one takes few requests.
_FIRST_RUN = 1 << 10
_LONGEST_RUN = 1 << 18
_RUN_GROWTH = 16

# Up to this step, a slice is cheaper to list whole than to read key by key.
_LONGEST_LISTED_STEP = 64


def _page(ranks: range, limit: int | None, offset: int, descending: bool) -> range:
    ranks = (ranks[::-1] if descending else ranks)[at_least(0, "offset", offset):]
    return ranks if limit is None else ranks[:at_least(0, "limit", limit)]


def _seed_or_random(seed: int | None) -> int:
    return int.from_bytes(os.urandom(8)) if seed is None else checked_seed(seed)


class Index(_native.Index, Sequence[AnyStr]):
    """A sorted, read-only sequence of distinct keys, as the package's functions build and open it.

    A query is a str, which means its UTF-8, or a bytes-like object. Keys come back as str, or as bytes from an
    index that was built or opened with binary=True. count() counts the keys with a prefix, not equal keys.
    """

    _binary: bool
    _path: bytes | None
    _source: KeySource
    _in_memory: bool
    _cache_bytes: int
    _remote: Remote | None = None

    def _set_up(
        self, path: bytes | None, binary: bool, source: KeySource = RECORDED_SOURCE, in_memory: bool = False,
        cache_bytes: int = 0,
    ) -> Self:
        self._source = source
        self._cache_bytes = cache_bytes
        self._in_memory = bool(in_memory)
        self._path = None if path is None else os.path.realpath(path)
        self._binary = bool(binary)
        return self

    @classmethod
    def _at(cls, remote: Remote, binary: bool, verify: bool = False) -> Self:
        index = cls._open_remote(*remote, verify)._set_up(None, binary)
        index._remote = remote
        return index

    @overload
    def __getitem__(self, rank: SupportsIndex, /) -> AnyStr: ...

    @overload
    def __getitem__(self, rank: slice, /) -> list[AnyStr]: ...

    def __getitem__(self, rank: SupportsIndex | slice, /) -> Any:
        if isinstance(rank, slice):
            return list(self._keys(range(len(self))[rank]))
        return self._bytes_at(rank) if self._binary else self._text_at(rank)

    def __iter__(self) -> Iterator[AnyStr]:
        return self._keys(range(len(self)))

    def __reversed__(self) -> Iterator[AnyStr]:
        return self._keys(range(len(self))[::-1])

    def index(self, key: String, start: int = 0, stop: int | None = None, /) -> int:
        """The rank of a key. Raises ValueError if it is none, or lies outside self[start:stop]."""
        ranks = self.locate_range(key, key) if key in self else None
        if not ranks or ranks.start not in range(len(self))[start:stop]:
            raise ValueError(f"{key!r} is not in the index.")
        return ranks.start

    def key_view(self, rank: SupportsIndex, /) -> memoryview:
        """The bytes of a key, read-only, and not copied if the file embeds it. The view stays valid after close()."""
        return self._view_at(rank) if self._embeds_keys else memoryview(self._bytes_at(rank))

    def search(
        self, prefix: String, /, *, limit: int | None = None, offset: int = 0, descending: bool = False
    ) -> Iterator[AnyStr]:
        """The keys that start with the prefix, in order: at most limit of them, after skipping offset."""
        return self._keys(_page(self.locate(prefix), limit, offset, descending))

    def search_items(
        self, prefix: String, /, *, limit: int | None = None, offset: int = 0, descending: bool = False
    ) -> Iterator[tuple[AnyStr, memoryview]]:
        """The same keys, each with its value as get_value gives it."""
        ranks = _page(self.locate(prefix), limit, offset, descending)
        return zip(self._keys(ranks), map(self.get_value, ranks))

    @overload
    def items(self, value_type: None = ...) -> Iterator[tuple[AnyStr, AnyStr]]: ...

    @overload
    def items(self, value_type: type[_Value]) -> Iterator[tuple[AnyStr, _Value]]: ...

    def items(self, value_type: Any = None) -> Iterator[tuple[AnyStr, Any]]:
        """Each key with its value, in order. The value_type is that of as_mapping."""
        return iter(self.as_mapping(value_type).items())

    @overload
    def as_mapping(self, value_type: None = ...) -> Mapping[AnyStr, AnyStr]: ...

    @overload
    def as_mapping(self, value_type: type[_Value]) -> Mapping[AnyStr, _Value]: ...

    def as_mapping(self, value_type: Any = None) -> Mapping[AnyStr, Any]:
        """A read-only view from each key to its value, which works while the index is open.

        The value_type is str, bytes, or int for decimal text. By default it is the type of the keys.
        """
        return IndexMapping(self, (bytes if self._binary else str) if value_type is None else value_type)

    def search_range(
        self, from_key: String, to_key: String, /, *, exclude_from: bool = False, exclude_to: bool = False,
        limit: int | None = None, offset: int = 0, descending: bool = False,
    ) -> Iterator[AnyStr]:
        """The same for the keys between two strings, both included unless excluded."""
        ranks = self.locate_range(from_key, to_key, exclude_from=exclude_from, exclude_to=exclude_to)
        return self._keys(_page(ranks, limit, offset, descending))

    def top(self, prefix: String, /, k: int = 10) -> list[tuple[AnyStr, int]]:
        """The k heaviest keys that start with the prefix, with their weights: heaviest first, and ties in key order."""
        key_at = self._key_at
        return [(key_at(rank), weight) for rank, weight in self._top(prefix, self._room_for(k))]

    def sample(self, prefix: String, /, k: int = 10, *, seed: int | None = None) -> list[AnyStr]:
        """k distinct keys drawn uniformly from those that start with the prefix, in order, or all if there are fewer.

        The same seed draws the same keys on every machine. With none, each call draws anew.
        """
        return [*map(self._key_at, self._sample(prefix, self._room_for(k), _seed_or_random(seed)))]

    def prefixes_of(self, text: String, /) -> list[AnyStr]:
        """The keys that the text starts with, shortest first."""
        return [*map(self._key_at, self._prefixes_of(text))]

    def longest_prefix_of(self, text: String, /) -> AnyStr | None:
        """The longest key that the text starts with, or None."""
        rank = self._longest_prefix_of(text)
        return None if rank is None else self[rank]

    def children(
        self, prefix: String, /, separator: String = "", *, start_after: String | None = None,
        limit: int | None = None, offset: int = 0,
    ) -> Iterator[Child[AnyStr]]:
        """List a folder: the distinct starts of the keys under the prefix, up to the first separator after it.

        A key with no separator there is kept whole. With an empty separator, a key is cut after its next character.
        With start_after, a whole name, the listing seeks the first child whose name comes after it.
        """
        folder = _native.fold(prefix, 0), _native.fold(separator, 0)
        start = None if start_after is None else _native.fold(start_after, 0)
        rows = paged(lambda last, *part: self._children(*folder, last[0] if last else start, *part), offset, limit)
        has_weights = self._summary.has_weights
        return (Child(self._as_name(name), count, weight if has_weights else None) for name, count, weight in rows)

    @overload
    def match(self, *, glob: String, limit: int | None = ..., offset: int = ...) -> Iterator[AnyStr]: ...

    @overload
    def match(self, *, regex: String, limit: int | None = ..., offset: int = ...) -> Iterator[AnyStr]: ...

    @overload
    def match(
        self, *, fuzzy: String, typos: int | None = ..., limit: int | None = ..., offset: int = ...
    ) -> Iterator[tuple[AnyStr, int]]: ...

    def match(
        self, *, glob: String | None = None, regex: String | None = None, fuzzy: String | None = None,
        typos: int | None = None, limit: int | None = None, offset: int = 0,
    ) -> Iterator[Any]:
        """The keys that match one pattern as a whole, in order.

        For fuzzy, they are those within typos of the text, 1 by default, and each comes with its distance.
        To get the best ones first, use closest.
        """
        pattern = pattern_of(glob, regex, fuzzy, typos)
        rows = paged(lambda last, *part: self._match(pattern, last[1] + 1 if last else 0, *part), offset, limit)
        if fuzzy is None:
            return (self._as_result(rank, key) for key, rank, _ in rows)
        return ((self._as_result(rank, key), distance) for key, rank, distance in rows)

    def count_matches(
        self, *, glob: String | None = None, regex: String | None = None, fuzzy: String | None = None,
        typos: int | None = None,
    ) -> int:
        """The number of keys that match gives. Where all keys under a prefix match, it reads none of them."""
        return self._count_matches(pattern_of(glob, regex, fuzzy, typos))

    def closest(self, text: String, /, k: int = 10, typos: int = 2) -> list[CloseKey[AnyStr]]:
        """Correct a spelling: the k best keys within typos of the text, by fewer typos, then weight, then key order.

        It tries a further typo only if it has too few keys, and is faster on an index with both_ends.
        """
        rows = self._closest(text, option(0, "k", operator.index(k)), option(0, "typos", operator.index(typos)))
        has_weights = self._summary.has_weights
        return [
            CloseKey(self._as_result(rank, key), distance, self.get_weight(rank) if has_weights else None)
            for key, rank, distance in rows
        ]

    def _as_name(self, name: bytes) -> Any:
        return name if self._binary else name.decode()

    @cached_property
    def _summary(self) -> Summary:
        return Summary(*self._summarize())

    def _room_for(self, k: int) -> int:
        return min(option(0, "k", operator.index(k)), len(self))

    @property
    def _key_at(self) -> Callable[[int], Any]:
        return self._bytes_at if self._binary else self._text_at

    def _keys(self, ranks: range) -> Iterator[Any]:
        if not self._embeds_keys and abs(ranks.step) <= _LONGEST_LISTED_STEP:
            return self._listing(ranks)
        return map(self._key_at, ranks)

    def _listing(self, ranks: range) -> Iterator[Any]:
        step, run_length = abs(ranks.step), _FIRST_RUN
        while ranks:
            run = ranks[:run_length // step]
            keys = self._list(min(run[0], run[-1]), max(run[0], run[-1]) + 1, run.step < 0)[::step]
            for rank, key in zip(run, keys):
                yield self._as_result(rank, key)
            ranks, run_length = ranks[len(keys):], min(run_length * _RUN_GROWTH, _LONGEST_RUN)

    def _as_result(self, rank: int, key: bytes) -> Any:
        if not self.closed:
            try:
                return key if self._binary else key.decode()
            except UnicodeDecodeError:
                pass
        return self._text_at(rank)  # It raises either error, with its advice.

    @property
    def info(self) -> Info:
        """What the index holds and how large it is.

        For a remote manifest, this opens every shard. If commits have added or removed keys, its first use reads all
        keys for key_set_id.
        """
        return describe(self)

    @property
    def traffic(self) -> Traffic:
        """The requests and bytes that it has fetched, with any shards, or its reads of a local paged file."""
        return Traffic(*self._traffic())

    @cached_property
    def _embeds_keys(self) -> bool:
        return self._remote is None and self._summary.embeds_keys

    def trie(self) -> Trie:
        """The index's own trie, not copied. Only the zfast and constant-time engines have one."""
        return Trie._of(self)

    def locator(self) -> Locator:
        """The index's own range locator, not copied. Only the zfast and constant-time engines have one."""
        return Locator._of(self)

    def open_latest(self) -> Self:
        """Open the newest commit of this index's file, or the file that has replaced it. This index stays as it is.

        It never waits for a writer, and reads only the commits that are new. A remote file is opened afresh.
        """
        latest = self._open_latest(type(self))
        latest._binary, latest._path, latest._remote = self._binary, self._path, self._remote
        latest._source, latest._in_memory, latest._cache_bytes = self._source, self._in_memory, self._cache_bytes
        return latest

    def save(self, path: Path) -> None:
        """Write the index to a file, atomically."""
        with watch_owner(path):
            self._save(os.fsencode(path))

    def __repr__(self) -> str:
        name = self._path if self._remote is None else self._remote[2]
        place = "in memory" if name is None else f"at {os.fsdecode(name)!r}"
        return f"<hpprefix.Index {place}, {'closed' if self.closed else f'{len(self)} keys'}>"

    # Stored pickles call _from_file, _from_remote and _from_content, so their names and arguments must stay.

    def __reduce__(self) -> tuple[Any, ...]:
        if self._remote is not None:
            return self._reduce_remote(self._remote)
        cause = None
        if self._path is not None:
            reference = (self._path, self._identity(), self._binary, self._source)
            try:
                self._from_file(*reference).close()
                return self._from_file, reference + (self._in_memory, self._cache_bytes)
            except (OSError, ValueError, pickle.UnpicklingError) as error:
                cause = error  # The file was edited, replaced or removed, and only this mapping still has the content.
        try:
            return self._from_content, (self.to_bytes(), self._binary, self._cache_bytes)
        except io.UnsupportedOperation:
            raise pickle.PicklingError(f"{self!r} spans files that no longer open as it; open it again.") from cause

    def _reduce_remote(self, remote: Remote) -> tuple[Any, ...]:
        if isinstance(remote[1], FileReader):
            raise pickle.PicklingError(
                f"{self!r} reads an open file, which another process cannot; open it by its URL or with filesystem=."
            )
        return self._from_remote, (remote, Summary(*self._summarize()).version, self._binary)

    def _identity(self) -> str:
        if self._summary.change_count:
            return f"changed {self._summary.version:016x}"  # Its key set id would cost a read of every key.
        return f"{self.info.key_set_id} {self._checksum():016x}"

    @classmethod
    def _from_file(
        cls, path: bytes, identity: str, binary: bool, source: KeySource = RECORDED_SOURCE, in_memory: bool = False,
        cache_bytes: int = 0,
    ) -> Self:
        index = cls._open(path, False, in_memory, source, cache_bytes)
        index._set_up(path, binary, source, in_memory, cache_bytes)
        if index._identity() != identity:
            index.close()
            raise pickle.UnpicklingError(f"{os.fsdecode(path)} has changed since it was pickled; open it again.")
        return index

    @classmethod
    def _from_remote(cls, remote: Remote, version: int, binary: bool) -> Self:
        index = cls._at(remote, binary)
        if index._summary.version != version:
            index.close()
            raise pickle.UnpicklingError(f"{remote[2].decode()} has changed since it was pickled; open it again.")
        return index

    @classmethod
    def _from_content(cls, content: bytes, binary: bool, cache_bytes: int = 0) -> Self:
        return cls._open_buffer(content, False, cache_bytes)._set_up(None, binary, cache_bytes=cache_bytes)
