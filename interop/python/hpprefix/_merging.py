"""Makes one index of several."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, Literal, TypeAlias, cast

from . import _native
from ._arguments import ConflictRule, Engine, KeyStorage, Path, absolute, choice
from ._building import build_settings
from ._index import Index
from ._info import Info
from ._opening import open
from ._owners import watch_owner

Source: TypeAlias = "Index[Any] | Path"


class _Default(str):
    """A default that can be told from the same word, given by the caller."""


_BLOCKED = cast(Engine, _Default("blocked"))
_EMBED = cast(KeyStorage, _Default("embed"))

# With no layout named, the library turns these into the default unless they have both ends, and keeps any other.
_CONVERTED_ENGINES = ("blocked", "zfast", "constant-time", "grammar")


def merge(
    indexes: Iterable[Source], path: Path | None = None, *, intersect: bool = False, minus: Iterable[Source] = (),
    binary: bool = False, on_conflict: ConflictRule = "error", engine: Engine | Literal["same"] = _BLOCKED,
    compact: bool = False, both_ends: bool = False, key_storage: KeyStorage = _EMBED, max_threads: int | None = None,
    constant_time_levels: int | None = None, temporary_directory: Path | None = None, page_size: int | None = None,
) -> Index[Any]:
    """The union of indexes, or their common keys, less those of minus, atomically in a file or else in memory.

    Each is an open index or a path, and path may be one of theirs. Weights add up. Two different values for a key are
    an error, unless on_conflict keeps that of the "first" index or the "last". The other options are those of build.
    With engine="same" the result has the whole layout of the first index. With no engine, an automaton, a paged
    index or one with both ends keeps its layout too, and a merge that changes the layout warns.
    """
    if any(isinstance(many, (Index, str, bytes)) for many in (indexes, minus)):
        raise TypeError("Expected many indexes but got one; put it in a list.")
    names_sizes = constant_time_levels is not None or page_size is not None
    if engine == "same" and (compact or both_ends or key_storage is not _EMBED or names_sizes):
        raise ValueError(
            'engine="same" takes the whole layout from the first index; '
            "leave out compact, both_ends, key_storage, constant_time_levels and page_size, or name an engine."
        )
    flags = (_native.INTERSECT if intersect else 0) | (_native.BOTH_ENDS if both_ends else 0)
    flags |= 0 if engine is _BLOCKED or engine == "same" else _native.EXPLICIT_LAYOUT
    settings = build_settings(
        flags, "blocked", compact, key_storage, max_threads, constant_time_levels, None, temporary_directory, page_size
    )._replace(
        engine=choice({**_native.ENGINES, "same": _native.SAME_ENGINE}, "engine", engine),
        values=choice(_native.CONFLICT_RULES, "on_conflict", on_conflict),
    )

    file, kept = absolute(path), [*indexes]
    with ExitStack() as ours:
        opened = [each if isinstance(each, Index) else ours.enter_context(open(each)) for each in [*kept, *minus]]
        takes_default = bool(kept) and engine is _BLOCKED and not both_ends
        if takes_default and (lost := _lost_layout(opened[0].info, compact, key_storage, constant_time_levels)):
            warnings.warn(
                f'The first index was built with {lost}, but the result is not; pass engine="same" to keep its layout, '
                "or name the engine that you want.", stacklevel=2,
            )
        with watch_owner(file):
            merged: Index[Any] = Index._merge(file, tuple(opened), len(kept), settings)
    return merged._set_up(file, binary)


def _lost_layout(first: Info, compact: bool, key_storage: KeyStorage, levels: int | None) -> str | None:
    """The option of the first index that a merge into the default engine would drop unasked."""
    names_layout = compact or key_storage != _EMBED or levels not in (None, 2)
    if not names_layout and (first.has_both_ends or first.engine not in _CONVERTED_ENGINES):
        return None
    if first.engine != _BLOCKED:
        return f'engine="{first.engine}"'
    if first.is_compact and not compact:
        return "compact=True"
    return 'key_storage="compress"' if first.key_storage == "compress" and key_storage is _EMBED else None
