"""Warns when the strings of a build are the lines of a file with their line breaks still on."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeVar, cast

from ._arguments import String, Values
from ._native import Batch, is_data_frame, offers_arrow
from ._warnings import warn_caller

_Source = TypeVar("_Source", bound=Values)

_STRINGS_CHECKED = 32
_STRIP_LINES = 'pass (line.rstrip("\\r\\n") for line in lines)'


class Checked(chain[String]):
    """Strings that have had their warning elsewhere."""


_UNWATCHED = (Batch, Checked, str, bytes, bytearray, memoryview)


def watch_line_ends(strings: _Source, name: str, *, remedy: str = _STRIP_LINES, row_width: int = 1) -> _Source:
    """The same strings, which warn as the calling function reads the first of them. In rows, only last cells count."""
    # A batch or an Arrow column is read in place, and a lone string or a data frame is refused later.
    if isinstance(strings, _UNWATCHED) or offers_arrow(strings) or is_data_frame(strings):
        return strings

    def check_first(first: Iterable[String]) -> Iterator[String]:
        ends = []
        for string in first:
            ends.append(ends_in_line_break(string))
            yield string
        if look_like_lines(ends[row_width - 1::row_width], is_file=hasattr(strings, "readline")):
            warn_of_line_ends(name, remedy)

    rest = iter(cast(Iterable[Any], strings))
    return cast(_Source, chain(check_first(islice(rest, _STRINGS_CHECKED * row_width)), rest))


def ends_in_line_break(string: object) -> bool:
    if isinstance(string, str):
        return string.endswith("\n")
    return isinstance(string, (bytes, bytearray)) and string.endswith(b"\n")


def look_like_lines(ends: Sequence[bool], *, is_file: bool = False) -> bool:
    """The last line of each file may lack its break, and one break alone proves nothing outside a file."""
    unbroken = ends.count(False)
    return len(ends) - unbroken >= (1 if is_file else 2) and unbroken <= 1 + len(ends) // 10


def warn_of_line_ends(name: str, remedy: str) -> None:
    warn_caller(f"The {name} end in line breaks, which are stored with them; to drop those, {remedy}.")
