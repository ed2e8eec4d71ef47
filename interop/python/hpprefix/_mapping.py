"""An index with values, as a read-only mapping."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from ._index import Index

# int() alone would also take spaces and underscores.
_is_decimal = re.compile(rb"[-+]?[0-9]+").fullmatch
_BYTES_SHOWN = 40


def _as_text(value: memoryview) -> str:
    try:
        return str(value, "utf-8")
    except UnicodeDecodeError as error:
        error.add_note("A value is not UTF-8; read the values as bytes.")
        raise


def _as_integer(value: memoryview) -> int:
    digits = value.tobytes()
    if not _is_decimal(digits):
        raise ValueError(f"The value {digits[:_BYTES_SHOWN]!r} is not a decimal integer; read it as str or bytes.")
    return int(digits)


def _is_string(key: Any) -> bool:
    try:
        _native.fold(key, 0)
    except (TypeError, UnicodeEncodeError):
        return False
    return True


_DECODERS: dict[type, Callable[[memoryview], Any]] = {str: _as_text, bytes: memoryview.tobytes, int: _as_integer}


class IndexMapping(Mapping[Any, Any]):
    """It holds nothing but the index, and decodes a value at each read."""

    def __init__(self, index: Index[Any], value_type: type) -> None:
        if value_type not in _DECODERS:
            raise ValueError(f"value_type must be str, bytes or int, not {value_type!r}.")
        if not index._summary.has_values:
            raise io.UnsupportedOperation("This index was built without values; build it again with values=.")
        self._index = index
        self._value_type = value_type
        self._decode = _DECODERS[value_type]

    def __getitem__(self, key: Any) -> Any:
        if (value := self._find(key)) is None:
            raise KeyError(key)
        return self._decode(value)

    def __contains__(self, key: object) -> bool:
        return self._find(key) is not None

    def __iter__(self) -> Iterator[Any]:
        return iter(self._index)

    def __reversed__(self) -> Iterator[Any]:
        return reversed(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def items(self) -> ItemsView[Any, Any]:
        return _Items(self)

    def values(self) -> ValuesView[Any]:
        return _Values(self)

    def __repr__(self) -> str:
        return f"<mapping to {self._value_type.__name__} of {self._index!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._index.as_mapping, (self._value_type,)

    def _find(self, key: Any) -> memoryview | None:
        try:
            return self._index.try_get_value(key)
        except (TypeError, UnicodeEncodeError):
            if _is_string(key):
                raise  # It came from the caller's file.
            return None  # As in a dict, what cannot be a key is absent.

    def _each_value(self) -> Iterator[Any]:
        return map(self._decode, map(self._index.get_value, range(len(self))))


# The inherited views would search for each key in turn. These go by rank.

class _Items(ItemsView[Any, Any]):
    _mapping: IndexMapping

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return zip(self._mapping, self._mapping._each_value())

    def __contains__(self, item: object) -> bool:
        return isinstance(item, tuple) and len(item) == 2 and super().__contains__(item)


class _Values(ValuesView[Any]):
    _mapping: IndexMapping

    def __iter__(self) -> Iterator[Any]:
        return self._mapping._each_value()

    def __contains__(self, value: object) -> bool:
        return value in iter(self)
