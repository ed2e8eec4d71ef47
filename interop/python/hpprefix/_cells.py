"""A suggester's aliases, keywords and filters. Each entry has a cell of each: a string, several strings or none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from . import _native
from ._arguments import ArrowArray, ArrowStream

Texts: TypeAlias = "str | bytes | Iterable[str | bytes]"
Cells: TypeAlias = "Iterable[Texts | None] | _native.Batch | ArrowArray | ArrowStream"
FieldValues: TypeAlias = tuple[tuple[bytes, bytes], ...]

# An entry's aliases, keywords and filters.
Details: TypeAlias = tuple[tuple[bytes, ...], tuple[bytes, ...], FieldValues]

_BYTES_LIKE = (bytes, bytearray, memoryview)
_ONE_STRING = (str, *_BYTES_LIKE)
_NO_LIST = (*_ONE_STRING, Mapping)
_END = object()


class DetailColumns:
    """Reads the columns in step with the texts."""

    def __init__(self, aliases: Cells | None, keywords: Cells | None, filters: Mapping[str, Cells] | None) -> None:
        filters = {} if filters is None else filters
        _require_fields("filters", filters)
        self._aliases = None if aliases is None else _Column("aliases", aliases)
        self._keywords = None if keywords is None else _Column("keywords", keywords)
        self._filters = {field.encode(): _Column(f"filters[{field!r}]", cells) for field, cells in filters.items()}
        self._columns = [column for column in (self._aliases, self._keywords, *self._filters.values()) if column]
        self.fields = tuple(self._filters)

    def read(self) -> Details | None:
        """Those of the next entry, or None if there are no columns."""
        if not self._columns:
            return None
        return (
            self._aliases.read() if self._aliases else (), self._keywords.read() if self._keywords else (),
            tuple((field, value) for field, column in self._filters.items() for value in column.read()),
        )

    def require_end(self) -> None:
        for column in self._columns:
            column.require_end()


class _Column:
    def __init__(self, name: str, cells: Cells) -> None:
        if isinstance(cells, _ONE_STRING):
            raise TypeError(f"{name} runs beside the texts and cannot be one string; give an item for each text.")
        if isinstance(cells, Mapping):
            raise TypeError(f"{name} runs beside the texts and cannot be a mapping; give an item for each text.")
        self._name, self._position = name, 0
        self._cells: Iterator[object] = (
            _native.EachString(cells) if isinstance(cells, _native.Batch) else _native.each_cell(cells)
        )

    def read(self) -> tuple[bytes, ...]:
        if (cell := next(self._cells, _END)) is _END:
            raise ValueError(f"There are fewer items in {self._name} than texts; give one for each text, or None.")
        try:
            strings = _strings_of(cell, skips_missing=True)
        except (TypeError, UnicodeError) as error:
            error.add_note(f"The item at position {self._position} of {self._name} is the cause.")
            raise
        self._position += 1
        return strings

    def require_end(self) -> None:
        if next(self._cells, _END) is not _END:
            raise ValueError(f"There are more items in {self._name} than texts; give one for each text.")


def details_of(aliases: Texts | None, keywords: Texts | None, filters: Mapping[str, Texts | None] | None) -> Details:
    """Those of one entry."""
    filters = {} if filters is None else filters
    _require_fields("filters", filters)
    pairs = ((name.encode(), value) for name in filters for value in _strings_of(filters[name], skips_missing=True))
    return _strings_of(aliases, skips_missing=True), _strings_of(keywords, skips_missing=True), tuple(pairs)


def read_filters(name: str, filters: Mapping[str, Texts], known: tuple[str, ...]) -> FieldValues:
    """The pairs of a field and a value that a query names."""
    _require_fields(name, filters)
    for field in filters:
        if field not in known:
            remedy = f"use one of {', '.join(map(repr, known))}" if known else "build the suggester with filters"
            raise ValueError(f"There is no filter field {field!r}; {remedy}.")
    return tuple(
        (field.encode(), value) for field, values in filters.items()
        for value in _strings_of(values, skips_missing=False)
    )


def _require_fields(name: str, filters: Mapping[str, object]) -> None:
    # A data frame serves too, and is no Mapping.
    if not hasattr(filters, "items") or not all(isinstance(field, str) for field in filters):
        raise TypeError(f"{name} must be a mapping whose keys are the names of fields, each a str.")


def _strings_of(cell: object, *, skips_missing: bool) -> tuple[bytes, ...]:
    if isinstance(cell, str):
        return (cell.encode(),)
    cell = _unwrapped(cell)
    if skips_missing and _native.is_missing(cell):
        return ()
    items = map(_unwrapped, cell) if isinstance(cell, Iterable) and not isinstance(cell, _NO_LIST) else [cell]
    return tuple(
        _encoded(item) for item in items
        if isinstance(item, _ONE_STRING) or not (skips_missing and _native.is_missing(item))
    )


def _unwrapped(item: object) -> object:
    """Iterating over an array of pyarrow gives scalars of its own."""
    return item.as_py() if hasattr(item, "as_py") else item


def _encoded(item: object) -> bytes:
    if isinstance(item, str):
        return item.encode()
    if isinstance(item, _BYTES_LIKE):
        return bytes(item)
    raise TypeError(f"Expected a string or a list of strings, not {type(item).__name__}; convert it with str().")
