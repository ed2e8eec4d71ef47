"""The ways to make an index. Each has overloads, because `binary` decides the type of its keys."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterable, Mapping
from typing import Any, Literal, overload

from . import _native
from ._arguments import (
    BuildSettings, ConflictRule, Engine, KeyStorage, Normalization, Path, Strings, Values, Weights, absolute, choice,
    option,
)
from ._folding import folding_flags
from ._index import Index
from ._line_ends import watch_line_ends
from ._owners import watch_owner


@overload
def build(
    keys: Strings, path: Path | None = ..., *, binary: Literal[False] = ..., weights: Weights | None = ...,
    count_duplicates: bool = ..., values: Values | None = ..., on_conflict: ConflictRule = ..., engine: Engine = ...,
    compact: bool = ..., both_ends: bool = ..., key_storage: KeyStorage = ..., ignore_case: bool = ...,
    normalize: Normalization | None = ..., require_sorted: bool = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ..., memory_limit: int | None = ..., temporary_directory: Path | None = ...,
    page_size: int | None = ...,
) -> Index[str]: ...


@overload
def build(
    keys: Strings, path: Path | None = ..., *, binary: Literal[True], weights: Weights | None = ...,
    count_duplicates: bool = ..., values: Values | None = ..., on_conflict: ConflictRule = ..., engine: Engine = ...,
    compact: bool = ..., both_ends: bool = ..., key_storage: KeyStorage = ..., ignore_case: bool = ...,
    normalize: Normalization | None = ..., require_sorted: bool = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ..., memory_limit: int | None = ..., temporary_directory: Path | None = ...,
    page_size: int | None = ...,
) -> Index[bytes]: ...


@overload
def build(
    keys: Strings, path: Path | None = ..., *, binary: bool, weights: Weights | None = ...,
    count_duplicates: bool = ..., values: Values | None = ..., on_conflict: ConflictRule = ..., engine: Engine = ...,
    compact: bool = ..., both_ends: bool = ..., key_storage: KeyStorage = ..., ignore_case: bool = ...,
    normalize: Normalization | None = ..., require_sorted: bool = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ..., memory_limit: int | None = ..., temporary_directory: Path | None = ...,
    page_size: int | None = ...,
) -> Index[Any]: ...


def build(
    keys: Strings, path: Path | None = None, *, binary: bool = False, weights: Weights | None = None,
    count_duplicates: bool = False, values: Values | None = None, on_conflict: ConflictRule = "error",
    engine: Engine = "blocked", compact: bool = False, both_ends: bool = False, key_storage: KeyStorage = "embed",
    ignore_case: bool = False, normalize: Normalization | None = None, require_sorted: bool = False,
    max_threads: int | None = None, constant_time_levels: int | None = None, memory_limit: int | None = None,
    temporary_directory: Path | None = None, page_size: int | None = None,
) -> Index[Any]:
    """Index keys that come in any order, in a file or else in memory, and drop duplicates.

    weights and values run beside the keys, one for each. The weights of a repeated key add up, and with
    count_duplicates each occurrence weighs 1. Two different values for a key are an error, unless on_conflict keeps
    the "first" or the "last". The file appears atomically: after an error or Ctrl-C, any older one is still whole.

    engine="auto" picks the fastest engine for the keys. With "auto", "automaton" or "grammar", both_ends also holds
    the keys reversed, which about doubles the file and speeds up typos and patterns that end in plain text.

    engine="paged" gives the smallest file, and the one for open_remote. It is read in compressed pages, which hold
    page_size bytes before compression: from 64 to 2**20, and 32,768 by default.
    """
    if count_duplicates and weights is not None:
        raise ValueError("count_duplicates gives the keys their weights; leave it out, or leave out weights.")
    if isinstance(weights, Mapping) or isinstance(values, Mapping):
        raise TypeError("weights and values run beside the keys and cannot be a mapping; pass its values().")
    rule = choice(_native.CONFLICT_RULES, "on_conflict", on_conflict)

    # The iterable may change the working directory.
    file = absolute(path)
    flags = folding_flags(ignore_case, normalize) | (_native.REQUIRE_SORTED if require_sorted else 0)
    flags |= _native.BOTH_ENDS if both_ends else 0
    settings = build_settings(
        flags, engine, compact, key_storage, max_threads, constant_time_levels, memory_limit, temporary_directory,
        page_size,
    )._replace(weighted=bool(count_duplicates) or weights is not None, values=0 if values is None else rule)
    values = None if values is None else watch_line_ends(values, "values")
    with watch_owner(file):
        index: Index[Any] = Index._build(watch_line_ends(keys, "keys"), weights, values, file, settings)
    return index._set_up(file, binary)


@overload
def build_sidecar(
    text_path: Path, path: Path, *, binary: Literal[False] = ..., separator: bytes = ..., engine: Engine = ...,
    compact: bool = ..., ignore_case: bool = ..., normalize: Normalization | None = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ..., memory_limit: int | None = ..., temporary_directory: Path | None = ...,
) -> Index[str]: ...


@overload
def build_sidecar(
    text_path: Path, path: Path, *, binary: Literal[True], separator: bytes = ..., engine: Engine = ...,
    compact: bool = ..., ignore_case: bool = ..., normalize: Normalization | None = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ..., memory_limit: int | None = ..., temporary_directory: Path | None = ...,
) -> Index[bytes]: ...


@overload
def build_sidecar(
    text_path: Path, path: Path, *, binary: bool, separator: bytes = ..., engine: Engine = ..., compact: bool = ...,
    ignore_case: bool = ..., normalize: Normalization | None = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ..., memory_limit: int | None = ..., temporary_directory: Path | None = ...,
) -> Index[Any]: ...


def build_sidecar(
    text_path: Path, path: Path, *, binary: bool = False, separator: bytes = b"\n", engine: Engine = "blocked",
    compact: bool = False, ignore_case: bool = False, normalize: Normalization | None = None,
    max_threads: int | None = None, constant_time_levels: int | None = None, memory_limit: int | None = None,
    temporary_directory: Path | None = None,
) -> Index[Any]:
    """Index a text file whose lines are in byte order. The keys stay there, and the file is not changed."""
    file, flags = os.fsencode(path), folding_flags(ignore_case, normalize)
    settings = build_settings(
        flags, engine, compact, "external", max_threads, constant_time_levels, memory_limit, temporary_directory
    )
    with watch_owner(file):
        index: Index[Any] = Index._build_sidecar(os.fsencode(text_path), file, separator, settings)
    return index._set_up(file, binary)


@overload
def join(path: Path, shards: Iterable[Path], *, binary: Literal[False] = ...) -> Index[str]: ...


@overload
def join(path: Path, shards: Iterable[Path], *, binary: Literal[True]) -> Index[bytes]: ...


@overload
def join(path: Path, shards: Iterable[Path], *, binary: bool) -> Index[Any]: ...


def join(path: Path, shards: Iterable[Path], *, binary: bool = False) -> Index[Any]:
    """Write a manifest that makes index files over disjoint key ranges one index, atomically. No key is copied."""
    if isinstance(shards, (str, bytes)):
        raise TypeError("Expected many paths but got one; put it in a list.")
    file = os.fsencode(path)
    with watch_owner(file):
        index: Index[Any] = Index._join(file, tuple(map(os.fsencode, shards)))
    return index._set_up(file, binary)


def build_settings(
    flags: int, engine: Engine, compact: bool, key_storage: str, max_threads: int | None,
    constant_time_levels: int | None, memory_limit: int | None, temporary_directory: Path | None,
    page_size: int | None = None,
) -> BuildSettings:
    return BuildSettings(
        flags | (_native.COMPACT if compact else 0),
        choice(_native.ENGINES, "engine", engine),
        choice(_native.KEY_STORAGES, "key_storage", key_storage),
        option(1, "max_threads", max_threads),
        option(2, "constant_time_levels", constant_time_levels),
        option(1, "memory_limit", memory_limit, largest=sys.maxsize),
        absolute(temporary_directory),
        threading.get_ident() == threading.main_thread().ident,
        page_size=option(1, "page_size", page_size),
    )
