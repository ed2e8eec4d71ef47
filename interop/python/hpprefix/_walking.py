"""What the queries that walk the trie share: children, patterns, and fetching results a page at a time."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import AnyStr, Generic, NamedTuple, TypeAlias

from . import _native
from ._arguments import String, at_least, option

# A string and two numbers, as the extension lists them.
Row: TypeAlias = tuple[bytes, int, int]

# Some rows, and whether more may follow. The extension ends a page early if its strings are long.
Page: TypeAlias = tuple[list[Row], bool]

# A kind, a text and the typos allowed.
Pattern: TypeAlias = tuple[int, bytes, int]

# Pages grow, so that the first row comes soon and a long listing compiles its pattern seldom.
_FIRST_PAGE = 1 << 10
_LONGEST_PAGE = 1 << 16
_PAGE_GROWTH = 16


class Child(NamedTuple, Generic[AnyStr]):
    """One line of a folder's listing: a name, the keys that are cut to it, and their total weight or None."""

    name: AnyStr
    count: int  # type: ignore[assignment]
    weight: int | None


class CloseKey(NamedTuple, Generic[AnyStr]):
    """A key that a text may be a misspelling of, the typos between the two, and the key's weight or None."""

    key: AnyStr
    typos: int
    weight: int | None


def paged(fetch: Callable[[Row | None, int, int], Page], offset: int, limit: int | None) -> Iterator[Row]:
    """Streams a listing. fetch takes the row to go on after, if any, an offset from there, and a limit.

    The first page is fetched at once, so that a mistake in the query is raised where it was made.
    """
    offset = min(at_least(0, "offset", offset), sys.maxsize)
    wanted = sys.maxsize if limit is None else at_least(0, "limit", limit)

    def pages(rows: list[Row], goes_on: bool) -> Iterator[Row]:
        yield from rows
        size, left = _FIRST_PAGE, wanted
        while goes_on and (left := left - len(rows)):
            size = min(size * _PAGE_GROWTH, _LONGEST_PAGE)
            rows, goes_on = fetch(rows[-1], 0, min(size, left))
            yield from rows

    return pages(*fetch(None, offset, min(_FIRST_PAGE, wanted)))


def pattern_of(glob: String | None, regex: String | None, fuzzy: String | None, typos: int | None) -> Pattern:
    given = {kind: text for kind, text in {"glob": glob, "regex": regex, "fuzzy": fuzzy}.items() if text is not None}
    if len(given) != 1:
        raise TypeError("A search takes exactly one pattern; give glob, regex or fuzzy.")
    if fuzzy is None and typos is not None:
        raise TypeError("typos applies to fuzzy; leave it out, or give fuzzy.")
    [(kind, text)] = given.items()
    allowed = 0 if fuzzy is None else 1 if typos is None else option(0, "typos", typos)
    return _native.PATTERNS[kind], _native.fold(text, 0), allowed
