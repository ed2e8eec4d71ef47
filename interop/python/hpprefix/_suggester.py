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
from ._cells import Cells, DetailColumns, Details, Texts, read_filters
from ._line_ends import watch_line_ends
from ._owners import watch_owner
from ._readers import FileSystem
from ._remote import Source, Traffic, remote_of

_AUTO_TYPOS = -1
_Matches: TypeAlias = tuple[tuple[int, int], ...]
_Weights: TypeAlias = "Iterable[SupportsFloat] | ArrowArray | ArrowStream"


class Suggestion(NamedTuple):
    """An entry that was found. text[match_start:match_start + match_length] is the first part to highlight.

    alias and matches tell the rest. They are not among the tuple's six items, so == and _replace leave them out.
    """

    text: str
    weight: int | float
    value: bytes | None
    typos: int
    match_start: int
    match_length: int

    @property
    def alias(self) -> str | None:
        """The other name that matched, as it was written, or None if none did."""
        return None

    @property
    def matches(self) -> _Matches:
        """The start and end of every part to highlight, in order: in the alias if there is one, else in the text."""
        return ((self.match_start, self.match_start + self.match_length),) if self.match_length else ()


class _DetailedSuggestion(Suggestion):
    """One with an alias or several matches, which its six items cannot tell."""

    # A copy from _replace has none.
    _details: tuple[str, _Matches] | None = None

    @property
    def alias(self) -> str | None:
        return None if self._details is None else self._details[0] or None

    @property
    def matches(self) -> _Matches:
        return super().matches if self._details is None else self._details[1]

    def __repr__(self) -> str:
        return f"{repr(Suggestion(*self))[:-1]}, alias={self.alias!r}, matches={self.matches})"


class Suggester(_native.Suggester):
    """The best entries for what has been typed, whatever its case, accents and separators. len() counts the entries."""

    @classmethod
    def build(
        cls, texts: Strings, path: Path | None = None, *, weights: _Weights | None = None,
        values: Values | None = None, later_words: bool = False, sum_duplicates: bool = False,
        exact_first: bool = False, any_order: bool = False, aliases: Cells | None = None,
        keywords: Cells | None = None, filters: Mapping[str, Cells] | None = None,
        on_conflict: ConflictRule = "error", max_threads: int | None = None, memory_limit: int | None = None,
        temporary_directory: Path | None = None,
    ) -> Self:
        """Build from texts in any order, atomically in a file or else in memory.

        weights, any finite numbers, and values run beside the texts. With no weights each weighs 1. Entries with the
        same text stay apart, unless sum_duplicates makes them one. With later_words, "york" finds "New York".

        exact_first puts an entry that is typed in full before heavier ones that only start so. With any_order,
        "http python" finds "python3-httpx". aliases are other names of an entry, and keywords are searched but not
        shown. Both run beside the texts, and each item is a string, a list of strings or None. filters maps the
        name of each field to such a column. Keywords imply any_order, and that and aliases imply exact_first.
        """
        if isinstance(texts, (str, bytes)) or isinstance(values, (str, bytes)):
            raise TypeError("Expected many strings but got one; put it in a list.")
        if isinstance(weights, Mapping) or isinstance(values, Mapping):
            raise TypeError("weights and values run beside the texts and cannot be a mapping; pass its values().")
        rule = choice(_native.CONFLICT_RULES, "on_conflict", on_conflict)
        flags = (_native.LATER_WORDS if later_words else 0) | (_native.SUM_DUPLICATES if sum_duplicates else 0)
        flags |= (_native.EXACT_FIRST if exact_first else 0) | (_native.ANY_ORDER if any_order else 0)
        settings = build_settings(
            flags, "blocked", False, "embed", max_threads, None, memory_limit, temporary_directory
        )
        file = absolute(path)
        values = None if values is None else watch_line_ends(values, "values")
        details = DetailColumns(aliases, keywords, filters)
        entries = _entries(watch_line_ends(texts, "texts"), weights, values, details)
        with watch_owner(file):
            return cls._build(entries, details.fields, file, settings._replace(values=0 if values is None else rule))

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

    def open_latest(self) -> Self:
        """Open the newest commit of this suggester's file, or the file that has replaced it. This one stays as it is.

        It never waits for a writer, and reads only the commits that are new. A remote file is fetched afresh.
        """
        return self._open_latest(type(self))

    @property
    def traffic(self) -> Traffic:
        """The requests and bytes that it has fetched."""
        return Traffic(*self._traffic())

    def suggest(
        self, text: String, /, k: int = 10, *, offset: int = 0, typos: int | Literal["auto"] = "auto",
        where: Mapping[str, Texts] | None = None, exclude: Mapping[str, Texts] | None = None,
    ) -> list[Suggestion]:
        """The k best entries: fewer typos first, then the better kind of match, then the heavier, then by text.

        The kinds are, from the best: the whole text and a whole alias, if it was built with exact_first; a match at
        the start of the text; at the start of an alias; at a later word; in any order; and with keywords.

        typos is 0, 1 or 2. "auto" allows none below four characters, one from four, and two from eight.

        where and exclude map filter fields to a value or a list of values. An entry must have one of the values in
        each field of where, so an empty list there keeps nothing, and it must have none of those in exclude.
        """
        allowed = _AUTO_TYPOS if typos == "auto" else option(0, "typos", operator.index(typos))
        offset, k = option(0, "offset", offset), option(0, "k", operator.index(k))
        required = () if where is None else read_filters("where", where, self.filter_fields)
        excluded = () if exclude is None else read_filters("exclude", exclude, self.filter_fields)
        if where and len({field for field, _ in required}) < len(where):
            k = 0

        has_values, found = self.has_values, []
        rows = self._suggest(text, required, excluded, allowed, offset, k)
        for written, weight, value, typos_found, start, length, details in rows:
            suggestion = Suggestion(
                written, int(weight) if weight.is_integer() else weight, value if has_values else None, typos_found,
                start, length,
            )
            if details is not None:
                suggestion = _DetailedSuggestion(*suggestion)
                suggestion._details = details
            found.append(suggestion)
        return found

    @cached_property
    def filter_fields(self) -> tuple[str, ...]:
        """The fields that where and exclude may name."""
        return tuple(name.decode() for name in self._filter_fields())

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
    texts: Strings, weights: _Weights | None, values: Values | None, details: DetailColumns
) -> Iterator[tuple[bytes, SupportsFloat, bytes, Details | None]]:
    each_weight: Iterator[SupportsFloat] = _native.each_number(repeat(1) if weights is None else weights)
    each_value: Iterator[bytes] = _native.EachString(repeat(b"") if values is None else values, True)
    for text in _native.EachString(texts):
        try:
            yield text, next(each_weight), next(each_value), details.read()
        except StopIteration:
            raise ValueError("There are fewer weights or values than texts; give one for each text.") from None
    for name, given, rest in (("weights", weights, each_weight), ("values", values, each_value)):
        if given is not None and any(True for _ in rest):
            raise ValueError(f"There are more {name} than texts; give one for each text.")
    details.require_end()
