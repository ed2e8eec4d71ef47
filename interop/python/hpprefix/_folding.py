"""Folding text as an index does."""

from typing import AnyStr

from . import _native
from ._arguments import Normalization, choice


def folding_flags(ignore_case: bool, normalize: Normalization | None) -> int:
    form = 0 if normalize is None else choice({"nfc": _native.NORMALIZE_NFC}, "normalize", normalize)
    return form | (_native.IGNORE_CASE if ignore_case else 0)


def fold(text: AnyStr, /, *, ignore_case: bool = False, normalize: Normalization | None = None) -> AnyStr:
    """The text as an index with these options stores and compares it. Bytes that are not UTF-8 stay as they are."""
    folded = _native.fold(text, folding_flags(ignore_case, normalize))
    return folded.decode() if isinstance(text, str) else folded
