"""Builds sharded indexes from Dask's frames, series and bags, and queries any index on Dask's workers.

The work runs on whichever scheduler is active. The workers must see the index's folder under the same path.
"""

from __future__ import annotations

import heapq
import os
import pathlib
import pickle
import threading
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache, partial
from hashlib import blake2b
from itertools import chain
from typing import Any, Literal, NamedTuple

from . import _building, _native, _opening
from ._arguments import ConflictRule, Engine, Normalization, Path, String, at_least
from ._folding import folding_flags
from ._index import Index
from ._line_ends import Checked, ends_in_line_break, look_like_lines, warn_of_line_ends
from ._shard_folder import new_generation

try:
    import dask
    import dask.bag
except ImportError as error:
    raise ImportError('hpprefix.dask needs Dask; install it, for example with pip install "dask[bag]".') from error

from ._dask_columns import Columns, as_bag, bag_or_series, column_of, gather_named, is_bag, is_frame
from ._dask_pairing import gather_separate

__all__ = ["build", "count", "locate", "locate_weak", "rank"]

_MAX_SHARDS = 16_384
_SAMPLES_PER_SHARD = 256
_OPEN_INDEXES_PER_WORKER = 8


class _Piece(NamedTuple):
    """What one partition has for one shard."""

    shard: int
    partition: int
    columns: Columns


def build(
    keys: Any, path: Path, *, column: Hashable | None = None, weight_column: Hashable | None = None,
    value_column: Hashable | None = None, shard_count: int | None = None, binary: bool = False, weights: Any = None,
    count_duplicates: bool = False, values: Any = None, on_conflict: ConflictRule = "error", engine: Engine = "blocked",
    compact: bool = False, both_ends: bool = False, key_storage: Literal["embed", "compress"] = "embed",
    ignore_case: bool = False, normalize: Normalization | None = None, max_threads: int | None = 1,
    constant_time_levels: int | None = None, memory_limit: int | None = None, temporary_directory: Path | None = None,
    page_size: int | None = None,
) -> Index[Any]:
    """Index keys in any order, as at most `shard_count` files with about equal shares.

    `keys` is a frame or a bag of rows, in which `column` names the keys, and `weight_column` and `value_column` any
    weights and values. Keys alone may also be a bag, series or index. `weights` and `values` take separate series or
    bags, and warn unless their rows are sure to line up with the keys.

    The manifest at `path` appears when every shard is whole, and until then any older index stays in use. The shards
    go to the folder `path` + ".shards". The input is computed twice; if that is dear, persist it.
    """
    labels, separate = _given(column, weight_column, value_column), _given(None, weights, values)
    if labels and (column is None or separate):
        raise TypeError("Name the keys with column=, and any weights and values with weight_column= and value_column=.")
    if labels:
        columns = gather_named(keys, labels, count_duplicates)
        keys = column_of(keys, column)
    elif is_frame(keys):
        raise TypeError("Expected one column but got a table; name the keys with column=.")
    else:
        columns = gather_separate({"keys": keys, **separate}, count_duplicates)

    shards = min(columns.npartitions if shard_count is None else at_least(1, "shard_count", shard_count), _MAX_SHARDS)
    if key_storage not in ("embed", "compress"):
        raise ValueError(f"A shard holds its keys, so key_storage must be 'embed' or 'compress', not {key_storage!r}.")
    options: dict[str, Any] = dict(
        engine=engine, compact=compact, both_ends=both_ends, key_storage=key_storage, ignore_case=ignore_case,
        normalize=normalize, max_threads=max_threads, constant_time_levels=constant_time_levels,
        memory_limit=memory_limit, on_conflict=on_conflict, page_size=page_size,
    )
    # A wrong option fails here, and not after the shuffle. The temporary directory may exist on the workers only.
    no_weights: list[int] | None = [] if "weights" in labels | separate else None
    _building.build([], weights=no_weights, count_duplicates=count_duplicates, **options).close()
    options["temporary_directory"] = temporary_directory

    folding = folding_flags(ignore_case, normalize)
    manifest = pathlib.Path(os.fsdecode(path)).resolve()
    with new_generation(manifest) as generation:
        bounds = _choose_bounds(as_bag(bag_or_series(keys)), folding, shards)
        numbers = dask.bag.from_sequence(range(columns.npartitions), partition_size=1)
        pieces = columns.map_partitions(partial(_split, bounds, folding), numbers)
        if pieces.npartitions < shards:
            pieces = pieces.repartition(npartitions=shards)
        groups = pieces.groupby(_shard_of, shuffle="tasks")
        generation.publish(groups.starmap(partial(_build_shard, generation.folder, options)).compute())
    return _opening.open(manifest, binary=binary)


def _given(keys: Any, weights: Any, values: Any) -> dict[str, Any]:
    arguments = {"keys": keys, "weights": weights, "values": values}
    return {name: argument for name, argument in arguments.items() if argument is not None}


def _choose_bounds(bag: Any, folding: int, shard_count: int) -> list[bytes]:
    """The smallest folded key of each shard but the first."""
    size = shard_count * _SAMPLES_PER_SHARD
    sample = sorted(bag.reduction(partial(_sample, size, folding), partial(_merge_samples, size)).compute())
    if look_like_lines([*map(ends_in_line_break, sample)]):
        warn_of_line_ends("keys", 'pass keys.str.rstrip("\\r\\n")')
    positions = {len(sample) * number // shard_count for number in range(shard_count)} - {0}
    return [sample[position] for position in sorted(positions)]


def _sample(size: int, folding: int, keys: Iterable[String]) -> list[bytes]:
    return _merge_samples(size, [(_native.fold(key, folding) for key in _native.EachString(keys))])


def _merge_samples(size: int, samples: Iterable[Iterable[bytes]]) -> list[bytes]:
    """The keys with the smallest hashes are a fair sample of the distinct keys, however they repeat or are spread."""
    return heapq.nsmallest(size, set(chain.from_iterable(samples)), key=lambda key: blake2b(key).digest())


def _split(bounds: list[bytes], folding: int, gathered: Iterable[Columns], number: Iterable[int]) -> list[_Piece]:
    [columns], [partition] = gathered, number
    # The first shard is built even with no keys at all, since the manifest takes its options from a shard.
    rows_of: dict[int, list[int]] = {0: []}
    for row, key in enumerate(columns["keys"]):
        rows_of.setdefault(bisect_right(bounds, _native.fold(key, folding) if folding else key), []).append(row)
    return [
        _Piece(shard, partition, {name: [column[row] for row in rows] for name, column in columns.items()})
        for shard, rows in rows_of.items()
    ]


def _shard_of(piece: _Piece) -> int:
    return piece.shard


def _build_shard(folder: pathlib.Path, options: dict[str, Any], number: int, pieces: list[_Piece]) -> pathlib.Path:
    """Running this again, or twice at once, does no harm: each run puts the same bytes in place atomically."""
    if not folder.is_dir():
        raise FileNotFoundError(f"This worker does not see {folder}; build on a file system that all workers share.")
    shard = folder / f"{number:05}.hpx"
    # The shuffle keeps no order, and which value is the first or the last depends on it.
    parts = [piece.columns for piece in sorted(pieces, key=lambda piece: piece.partition)]
    columns: dict[str, Any] = {name: Checked(*[part[name] for part in parts]) for name in parts[0]}
    _building.build(path=shard, **columns, **options).close()
    return shard


def count(index: Index[Any], prefixes: Any) -> Any:
    """The number of keys that start with each prefix of a bag or series, as a lazy one of the same kind."""
    return _query("count", index, prefixes)


def rank(index: Index[Any], keys: Any) -> Any:
    """The number of keys below each string of a bag or series, as a lazy one of the same kind."""
    return _query("rank", index, keys)


def locate(index: Index[Any], prefixes: Any) -> Any:
    """The ranks of the keys with each prefix: a bag of ranges, or for a series a frame of `start` and `stop`."""
    return _query("locate", index, prefixes)


def locate_weak(index: Index[Any], prefixes: Any) -> Any:
    """The same as locate with no key read, for each prefix that some key starts with; otherwise any range."""
    return _query("locate_weak", index, prefixes)


def _query(name: str, index: Index[Any], strings: Any) -> Any:
    if not isinstance(index, Index):
        raise TypeError(f"Expected an index, not {type(index).__name__}; get one from hpprefix.open.")
    pickled = dask.delayed(pickle.dumps(index))
    strings = bag_or_series(strings)
    if is_bag(strings):
        return strings.map_partitions(partial(_answer_bag, name), pickled)
    meta = {"start": "int64", "stop": "int64"} if name.startswith("locate") else (name, "int64")
    return strings.map_partitions(partial(_answer_series, name), pickled, meta=meta)


_load = lru_cache(_OPEN_INDEXES_PER_WORKER)(pickle.loads)
_loading = threading.Lock()


def _answer(name: str, strings: Iterable[String], pickled: bytes) -> Sequence[int]:
    # Without the lock, each of a worker's threads could open the index at its first task.
    with _loading:
        index = _load(pickled)
    answers: Sequence[int] = getattr(index, f"{name}_batch")(strings)
    return answers


def _answer_bag(name: str, strings: Iterable[String], pickled: bytes) -> list[int] | list[range]:
    answers = _answer(name, strings, pickled)
    if name.startswith("locate"):
        return [range(start, stop) for start, stop in zip(answers[::2], answers[1::2])]
    return [*answers]


def _answer_series(name: str, strings: Any, pickled: bytes) -> Any:
    # Bags need neither.
    import numpy
    import pandas

    answers = numpy.asarray(_answer(name, strings, pickled))
    if name.startswith("locate"):
        return pandas.DataFrame(answers.reshape(-1, 2), index=strings.index, columns=["start", "stop"])
    return pandas.Series(answers, index=strings.index, name=name)
