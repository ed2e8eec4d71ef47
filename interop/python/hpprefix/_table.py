"""A table, which counts rows by the prefixes of several columns."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any, Literal, Protocol, Self

from . import _native
from ._arguments import Engine, Normalization, Path, String, absolute, checked_seed, option
from ._building import build_settings
from ._folding import folding_flags
from ._line_ends import watch_line_ends
from ._owners import watch_owner
from ._readers import FileSystem
from ._remote import Source, Traffic, remote_of


class Frame(Protocol):
    """Anything that gives a column by its name."""

    def __getitem__(self, name: str, /) -> Any: ...


@dataclass(frozen=True, kw_only=True)
class RowEstimate:
    """How many rows match. Unless count is exact, low and high are the ends of a 95% confidence interval."""

    count: int
    low: int
    high: int
    is_exact: bool


class Table(_native.Table):
    """Rows of strings, counted by the prefixes of any of their columns. len() is the number of rows."""

    @classmethod
    def build(
        cls, rows: Iterable[Iterable[String]] | Frame, columns: Iterable[str], path: Path | None = None, *,
        engine: Engine = "blocked", compact: bool = False, key_storage: Literal["embed", "compress"] = "embed",
        ignore_case: bool = False, normalize: Normalization | None = None, max_threads: int | None = None,
        constant_time_levels: int | None = None, memory_limit: int | None = None,
        temporary_directory: Path | None = None,
    ) -> Self:
        """Build from rows with a string for each named column, atomically in a file or else in memory.

        In place of rows it takes a data frame, an Arrow table or a dict, and reads the named columns of that.
        Rows come in any order, and repeated ones all count. The options are those of hpprefix.build.
        """
        if isinstance(columns, str):
            raise TypeError("Expected many column names but got one; put it in a list.")
        columns = tuple(columns)
        names, flags = tuple(map(str.encode, columns)), folding_flags(ignore_case, normalize)
        settings = build_settings(
            flags, engine, compact, key_storage, max_threads, constant_time_levels, memory_limit, temporary_directory
        )
        remedy = 'split line.rstrip("\\r\\n")'
        cells = _cells(_rows_of(rows, columns), len(names))
        cells = watch_line_ends(cells, "rows", remedy=remedy, row_width=max(1, len(names)))
        with watch_owner(path):
            return cls._build(cells, names, absolute(path), settings)

    @classmethod
    def open(cls, path: Path, *, verify: bool = False, in_memory: bool = False) -> Self:
        """Map a table file, in time that does not depend on its rows unless verify or in_memory reads it all."""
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

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(map(bytes.decode, self._column_names()))

    def count(
        self, prefixes: Mapping[str, String], /, *, budget: int = _native.DEFAULT_BUDGET, seed: int = 0
    ) -> RowEstimate:
        """The number of rows in which each named column starts with its prefix.

        It is exact if the rows of some prefix fit the budget. Otherwise the seed picks a sample of them.
        """
        conditions = tuple((self._number_of(name), _native.fold(prefix, 0)) for name, prefix in prefixes.items())
        count, low, high, is_exact = self._count(conditions, option(1, "budget", budget), checked_seed(seed))
        return RowEstimate(count=count, low=low, high=high, is_exact=is_exact)

    def save(self, path: Path) -> None:
        """Write the table to a file, atomically."""
        with watch_owner(path):
            self._save(os.fsencode(path))

    def __len__(self) -> int:
        return self._row_count()

    def __repr__(self) -> str:
        return f"<hpprefix.Table, {'closed' if self.closed else f'{len(self)} rows of {self.columns}'}>"

    def _number_of(self, name: str) -> int:
        if name not in self.columns:
            raise ValueError(f"The table has no column {name!r}; name one of {', '.join(map(repr, self.columns))}.")
        return self.columns.index(name)


def _rows_of(source: Any, names: tuple[str, ...]) -> Any:
    # A dict whose keys are tuples is an iterable of rows.
    if isinstance(source, Mapping):
        has_columns = isinstance(next(iter(source), None), str)
    else:
        has_columns = hasattr(source, "columns") and hasattr(source, "shape")
    return _rows_across([_column(source, name) for name in names], names) if has_columns else source


def _column(frame: Frame, name: str) -> Iterator[bytes]:
    try:
        yield from _native.EachString(frame[name])
    except (KeyError, TypeError, ValueError) as error:
        error.add_note(f"The column {name!r} is the cause.")
        raise


def _rows_across(columns: list[Iterator[bytes]], names: tuple[str, ...]) -> Iterator[tuple[bytes, ...]]:
    for position, row in enumerate(zip_longest(*columns)):
        if None in row:
            raise ValueError(f"The column {names[row.index(None)]!r} ends after {position} rows; give all one length.")
        yield row


def _cells(rows: Iterable[Iterable[String]], width: int) -> Iterator[String]:
    for position, row in enumerate(rows):
        # Iterating these would give characters, numbers or column names.
        if isinstance(row, (str, bytes, bytearray, Mapping)):
            raise TypeError(f"Row {position} is a {type(row).__name__}; give a tuple with a string for each column.")
        if len(cells := tuple(row)) != width:
            raise ValueError(f"Row {position} has {len(cells)} cells and the table {width} columns; give one for each.")
        for column, cell in enumerate(cells):
            # Further on, only a cell's position among all cells is known.
            if not isinstance(cell, (str, bytes)):
                _require_string(cell, position, column)
        yield from cells


def _require_string(cell: Any, row: int, column: int) -> None:
    try:
        _native.fold(cell, 0)
    except TypeError:
        raise TypeError(
            f"Row {row} needs a string in column {column}, not {type(cell).__name__}; drop the row or fill the cell."
        ) from None
