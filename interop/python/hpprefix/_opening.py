"""The ways to get an index. Each has overloads, because `binary` decides the type of its keys."""

from __future__ import annotations

import os
import threading
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._arguments import Engine, KeyStorage, Path, Strings, choice, option
from ._index import Index

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


@overload
def build(
    keys: Strings, path: Path | None = ..., *, binary: Literal[False] = ..., engine: Engine = ...,
    key_storage: KeyStorage = ..., require_sorted: bool = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ...,
) -> Index[str]: ...


@overload
def build(
    keys: Strings, path: Path | None = ..., *, binary: Literal[True], engine: Engine = ...,
    key_storage: KeyStorage = ..., require_sorted: bool = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ...,
) -> Index[bytes]: ...


@overload
def build(
    keys: Strings, path: Path | None = ..., *, binary: bool, engine: Engine = ...,
    key_storage: KeyStorage = ..., require_sorted: bool = ..., max_threads: int | None = ...,
    constant_time_levels: int | None = ...,
) -> Index[Any]: ...


def build(
    keys: Strings, path: Path | None = None, *, binary: bool = False, engine: Engine = "blocked",
    key_storage: KeyStorage = "embed", require_sorted: bool = False, max_threads: int | None = None,
    constant_time_levels: int | None = None,
) -> Index[Any]:
    """Index keys that come in any order, in a file or else in memory, and drop duplicates.

    The file appears atomically: after an error or Ctrl-C, any older one is still whole.
    """
    # The iterable may change the working directory.
    file = None if path is None else os.path.abspath(os.fsencode(path))
    index: Index[Any] = Index._build(
        keys,
        file,
        choice(_native.ENGINES, "engine", engine),
        choice(_native.KEY_STORAGES, "key_storage", key_storage),
        option(1, "max_threads", max_threads),
        option(2, "constant_time_levels", constant_time_levels),
        require_sorted,
        threading.get_ident() == threading.main_thread().ident,
    )
    return index._set_up(file, binary)


@overload
def open(path: Path, *, binary: Literal[False] = ..., verify: bool = ...) -> Index[str]: ...


@overload
def open(path: Path, *, binary: Literal[True], verify: bool = ...) -> Index[bytes]: ...


@overload
def open(path: Path, *, binary: bool, verify: bool = ...) -> Index[Any]: ...


def open(path: Path, *, binary: bool = False, verify: bool = False) -> Index[Any]:
    """Map an index file, in time that does not depend on its size unless verify checks every byte."""
    file = os.fsencode(path)
    return Index._open(file, verify)._set_up(file, binary)


@overload
def open_buffer(buffer: ReadableBuffer, *, binary: Literal[False] = ..., verify: bool = ...) -> Index[str]: ...


@overload
def open_buffer(buffer: ReadableBuffer, *, binary: Literal[True], verify: bool = ...) -> Index[bytes]: ...


@overload
def open_buffer(buffer: ReadableBuffer, *, binary: bool, verify: bool = ...) -> Index[Any]: ...


def open_buffer(buffer: ReadableBuffer, *, binary: bool = False, verify: bool = False) -> Index[Any]:
    """Read an index in place from a bytes-like object, which the index keeps alive and which must not change."""
    return Index._open_buffer(buffer, verify)._set_up(None, binary)
