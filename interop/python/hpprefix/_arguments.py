"""The types of arguments, and checks of the options that go to the library."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from ._native import Batch

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"
String: TypeAlias = "str | ReadableBuffer"
Strings: TypeAlias = "Iterable[String] | Batch"
Engine: TypeAlias = Literal["blocked", "zfast", "constant-time"]
KeyStorage: TypeAlias = Literal["embed", "none"]

_LARGEST_OPTION = 2**31 - 1


def at_least(minimum: int, name: str, value: int) -> int:
    if (number := operator.index(value)) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {number}.")
    return number


def option(minimum: int, name: str, value: int | None) -> int:
    """A number as the library takes it, with 0 for its default."""
    return 0 if value is None else min(at_least(minimum, name, value), _LARGEST_OPTION)


def choice(choices: Mapping[str, int], name: str, value: str) -> int:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return choices[value]
