"""Suggestions for a search box."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import repeat
from typing import Literal, NamedTuple, Self, SupportsFloat, TypeAlias

from . import _native
from ._arguments import ArrowArray, ArrowStream, ConflictRule, Path, String, Strings, Values, absolute, choice, option
from ._building import build_settings
from ._line_ends import watch_line_ends
from ._owners import watch_owner
from ._readers import FileSystem
from ._remote import Source, Traffic, remote_of

_AUTO_TYPOS = -1
_Weights: TypeAlias = "Iterable[SupportsFloat] | ArrowArray | ArrowStream"


class Suggestion(NamedTuple):
    """An entry that was found. text[match_start:match_start + match_length] is the part to highlight."""

    text: str
    weight: int | float
    value: bytes | None
    typos: int
    match_start: int
    match_length: int


class Suggester(_native.Suggester):
    """The best entries for what has been typed, whatever its case, accents and separators. len() counts the entries."""

    @classmethod
    def build(
        cls, texts: Strings, path: Path | None = None, *, weights: _Weights | None = None,
        values: Values | None = None, later_words: bool = False, sum_duplicates: bool = False,
        on_conflict: ConflictRule = "error", max_threads: int | None = None, memory_limit: int | None = None,
        temporary_directory: Path | None = None,
    ) -> Self:
        """Build from texts in any order, atomically in a file or else in memory.

        weights, any finite numbers, and values run beside the texts. With no weights each weighs 1. Entries with the
        same text stay apart, unless sum_duplicates makes them one. With later_words, "york" finds "New York".
        """
        if isinstance(texts, (str, bytes)) or isinstance(values, (str, bytes)):
            raise TypeError("Expected many strings but got one; put it in a list.")
        if isinstance(weights, Mapping) or isinstance(values, Mapping):
            raise TypeError("weights and values run beside the texts and cannot be a mapping; pass its values().")
        rule = choice(_native.CONFLICT_RULES, "on_conflict", on_conflict)
        flags = (_native.LATER_WORDS if later_words else 0) | (_native.SUM_DUPLICATES if sum_duplicates else 0)
        settings = build_settings(
            flags, "blocked", False, "embed", max_threads, None, memory_limit, temporary_directory
        )
        file = absolute(path)
        values = None if values is None else watch_line_ends(values, "values")
        entries = _entries(watch_line_ends(texts, "texts"), weights, values)
        with watch_owner(file):
            return cls._build(entries, file, settings._replace(values=0 if values is None else rule))

    @classmethod
    def open(cls, path: Path, *, verify: bool = False, in_memory: bool = False) -> Self:
        """Map a file, in time that does not depend on its size unless verify or in_memory reads it all."""
        return cls._open(os.fsencode(path), verify, in_memory)

    @classmethod
    def open_remote(
        cls, source: Source, *, filesystem: FileSystem | None = None, headers: Mapping[str, str] | None = None,
        timeout: float | None = None, retries: int | None = None, max_download_bytes: int | None = None,
    ) -> Self:
        """Fetch a file whole and verify it. The arguments are those of hpprefix.open_remote."""
        remote = remote_of(source, filesystem, headers, timeout, retries, max_download_bytes)
        return cls._open_remote(*remote, False)

    @property
    def traffic(self) -> Traffic:
        """The requests and bytes that it has fetched."""
        return Traffic(*self._traffic())

    def suggest(
        self, text: String, /, k: int = 10, *, offset: int = 0, typos: int | Literal["auto"] = "auto"
    ) -> list[Suggestion]:
        """The k best entries: fewer typos first, then a match at the start, then the heavier, then by text.

        typos is 0, 1 or 2. "auto" allows none below four characters, one from four, and two from eight.
        """
        allowed = _AUTO_TYPOS if typos == "auto" else option(0, "typos", operator.index(typos))
        rows = self._suggest(text, allowed, option(0, "offset", offset), option(0, "k", operator.index(k)))
        has_values = self.has_values
        return [
            Suggestion(written, int(weight) if weight.is_integer() else weight, value if has_values else None, *match)
            for written, weight, value, *match in rows
        ]

    @cached_property
    def has_values(self) -> bool:
        """Whether it was built with values."""
        return self._describe()[1]

    def save(self, path: Path) -> None:
        """Write the suggester to a file, atomically."""
        with watch_owner(path):
            self._save(os.fsencode(path))

    def __len__(self) -> int:
        return self._describe()[0]

    def __repr__(self) -> str:
        return f"<hpprefix.Suggester, {'closed' if self.closed else f'{len(self)} entries'}>"


def _entries(
    texts: Strings, weights: _Weights | None, values: Values | None
) -> Iterator[tuple[String, SupportsFloat, String]]:
    each_weight: Iterator[SupportsFloat] = _native.each_number(repeat(1) if weights is None else weights)
    each_value: Iterator[bytes] = _native.EachString(repeat(b"") if values is None else values, True)
    for text in _native.EachString(texts):
        try:
            yield text, next(each_weight), next(each_value)
        except StopIteration:
            raise ValueError("There are fewer weights or values than texts; give one for each text.") from None
    for name, given, rest in (("weights", weights, each_weight), ("values", values, each_value)):
        if given is not None and any(True for _ in rest):
            raise ValueError(f"There are more {name} than texts; give one for each text.")
