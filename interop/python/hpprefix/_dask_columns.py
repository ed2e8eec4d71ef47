"""Reads the keys, weights and values of a Dask build from the rows of one frame or bag, a partition at a time."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import dask
import dask.bag

from . import _native

# Keys, and any weights and values beside them, under the names of hpprefix.build's arguments.
Columns = dict[str, list[Any]]


def is_bag(collection: Any) -> bool:
    return isinstance(collection, dask.bag.Bag)


def is_frame(collection: Any) -> bool:
    return bool(dask.is_dask_collection(collection)) and hasattr(collection, "to_bag") and collection.ndim == 2


def bag_or_series(collection: Any) -> Any:
    """An index becomes a series that has it as both labels and items."""
    if is_bag(collection):
        return collection
    if dask.is_dask_collection(collection) and hasattr(collection, "to_bag") and collection.ndim == 1:
        return collection.to_series() if hasattr(collection, "to_series") else collection
    raise TypeError(f"Expected a Dask bag, series or index, not {type(collection).__name__}.")


def as_bag(collection: Any) -> Any:
    return collection if is_bag(collection) else collection.to_bag()


def column_of(rows: Any, label: Hashable) -> Any:
    """A field of a bag's rows, or a column or the index of a frame, which may be Dask's or pandas'."""
    if is_bag(rows):
        return rows.pluck(label)
    if label in rows.columns:
        return rows[label]
    if label == rows.index.name:
        return rows.index
    raise ValueError(f"The frame has no column {label!r}; name one of {', '.join(map(repr, rows.columns))}.")


def gather_named(rows: Any, labels: dict[str, Hashable], count_duplicates: bool) -> Any:
    """A bag with one Columns in each partition. One task reads all of a partition's, so no row can come apart."""
    if is_bag(rows):
        return rows.map_partitions(partial(_gather_rows, labels, count_duplicates))
    if not is_frame(rows):
        raise TypeError(f"column= needs a Dask frame or a bag of rows, not {type(rows).__name__}.")
    for label in labels.values():
        column_of(rows, label)  # A wrong name fails here, and not on a worker.

    # Selecting the columns first would let Dask's optimizer compute some of them in a plan of their own.
    return map_to_bag(partial(_gather_frame, labels, count_duplicates), rows)


def map_to_bag(gather: Callable[..., list[Columns]], first: Any, *others: Any) -> Any:
    """Calls a function with each partition of some frames or series, within one plan of Dask's."""
    return first.map_partitions(
        partial(_as_series, gather), *others, meta=("columns", "object"), align_dataframes=False,
        transform_divisions=False,
    ).to_bag()


def _as_series(gather: Callable[..., list[Columns]], *partitions: Any) -> Any:
    # Bags do not need it.
    import pandas

    return pandas.Series(gather(*partitions), dtype=object)


def _gather_frame(labels: dict[str, Hashable], count_duplicates: bool, frame: Any) -> list[Columns]:
    return gather_partition([*labels], count_duplicates, *(column_of(frame, label) for label in labels.values()))


def _gather_rows(labels: dict[str, Hashable], count_duplicates: bool, partition: Iterable[Any]) -> list[Columns]:
    rows = [*partition]
    # A number would pick one of a string's characters.
    if any(isinstance(row, (str, bytes)) for row in rows):
        raise TypeError("column= needs rows such as tuples or dicts; leave it out for a bag of strings.")
    return gather_partition([*labels], count_duplicates, *([row[label] for row in rows] for label in labels.values()))


def gather_partition(names: list[str], count_duplicates: bool, keys: Any, *beside: Iterable[Any]) -> list[Columns]:
    """Keys that come alone lose their duplicates here, before the shuffle."""
    encoded = _native.EachString(keys)
    if not beside:
        counts = Counter(encoded)
        return [{"keys": [*counts], "weights": [*counts.values()]} if count_duplicates else {"keys": [*counts]}]

    columns: Columns = {"keys": [*encoded]}
    count = len(columns["keys"])
    if count_duplicates:
        columns["weights"] = [1] * count
    for name, column in zip(names[1:], beside):
        columns[name] = [*_native.EachString(column, True)] if name == "values" else [*column]
        if len(columns[name]) != count:
            raise ValueError(f"A partition has {count} keys and {len(columns[name])} {name}; give one for each key.")
    return [columns]
