"""The types of arguments, and checks of the options that go to the library."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, SupportsIndex, TypeAlias

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from ._native import Batch


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> object: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"
String: TypeAlias = "str | ReadableBuffer"
Strings: TypeAlias = "Iterable[String] | Batch | ArrowArray | ArrowStream"
Values: TypeAlias = "Strings | Iterable[String | SupportsIndex]"
Engine: TypeAlias = Literal["blocked", "auto", "automaton", "grammar", "paged", "zfast", "constant-time"]
KeyStorage: TypeAlias = Literal["embed", "compress", "none"]
ConflictRule: TypeAlias = Literal["error", "first", "last"]
Weights: TypeAlias = "Iterable[SupportsIndex] | ArrowArray | ArrowStream"
Tokens: TypeAlias = "Iterable[SupportsIndex] | ArrowArray | ArrowStream"
Normalization: TypeAlias = Literal["nfc"]

# Where a sidecar's text is: a path, a URL, milliseconds, attempts and any headers.
# Pickles hold it, so it is a plain tuple.
KeySource: TypeAlias = (
    tuple[bytes | None, bytes | None, int, int] | tuple[bytes | None, bytes | None, int, int, tuple[bytes, ...]]
)
RECORDED_SOURCE: KeySource = (None, None, 0, 0)

_LARGEST_OPTION = 2**31 - 1


class BuildSettings(NamedTuple):
    """The flags and options of a build, in the order in which the extension reads them."""

    flags: int
    engine: int
    key_storage: int
    max_threads: int
    constant_time_levels: int
    memory_limit: int
    temporary_directory: bytes | None
    on_main_thread: bool
    weighted: bool = False
    values: int = 0
    page_size: int = 0


def absolute(path: Path | None) -> bytes | None:
    """A path that still holds after the working directory has changed."""
    if path is None:
        return None
    # abspath would cancel ".." against the name before it, even where that is a link.
    name = os.fsencode(path)
    return name if not name or os.path.isabs(name) else os.path.join(os.getcwdb(), name)


def at_least(minimum: int, name: str, value: int) -> int:
    if (number := operator.index(value)) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {number}.")
    return number


def option(minimum: int, name: str, value: int | None, largest: int = _LARGEST_OPTION) -> int:
    """A number as the library takes it, with 0 for its default."""
    return 0 if value is None else min(at_least(minimum, name, value), largest)


def byte_limit(name: str, value: int | None) -> int:
    """The library takes 0 for its default, and a limit of one byte allows as little as one of none."""
    return 0 if value is None else max(1, option(0, name, value, largest=sys.maxsize))


def checked_seed(seed: int) -> int:
    if not 0 <= (number := operator.index(seed)) < 2**64:
        raise ValueError(f"seed must be from 0 to 2**64 - 1, not {number}.")
    return number


def choice(choices: Mapping[str, int], name: str, value: str) -> int:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return choices[value]
