"""What an index holds and how large it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import _native


@dataclass(frozen=True, kw_only=True)
class Info:
    """What an index holds and how large it is. Later releases may add fields."""

    format_version: int
    engine: str
    is_compact: bool
    has_both_ends: bool = False
    page_size: int | None = None
    key_storage: str
    ignore_case: bool
    normalize: str | None
    has_weights: bool
    has_values: bool
    shard_count: int
    key_count: int
    change_count: int = 0
    key_set_id: str
    index_bytes: int
    key_bytes: int
    file_bytes: int
    trie_bits: int | None
    hollow_trie_bits: int | None
    parts: Mapping[str, int] = field(hash=False)


class Summary(NamedTuple):
    """What an index knows at once, whereas its info may open every shard or read every key."""

    version: int
    has_weights: bool
    has_values: bool
    embeds_keys: bool
    change_count: int


def describe(index: _native.Index) -> Info:
    fields: dict[str, Any] = index._describe()
    fields["engine"] = _name_in(_native.ENGINES, fields["engine"])
    fields["key_storage"] = _name_in(_native.KEY_STORAGES, fields["key_storage"])
    folding = fields.pop("folding")
    fields["ignore_case"] = bool(folding & _native.IGNORE_CASE)
    fields["normalize"] = "nfc" if folding & _native.NORMALIZE_NFC else None
    fields["page_size"] = fields["page_size"] or None
    fields["parts"] = dict(fields["parts"])
    if fields["key_count"] and not fields["trie_bits"]:
        fields["trie_bits"] = fields["hollow_trie_bits"] = None
    return Info(**fields)


def _name_in(choices: Mapping[str, int], number: int) -> str:
    return {value: name for name, value in choices.items()}[number]
