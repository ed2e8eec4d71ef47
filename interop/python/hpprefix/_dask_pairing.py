"""Pairs keys with weights and values that come as series or bags of their own, by position.

Dask may compute a shuffle or a merge once for each of them, with its rows in another order each time. So what shows
signs of that is refused, and whatever is not proved to line up gets a warning.
"""

import re
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

from dask.core import get_dependencies

from ._dask_columns import Columns, as_bag, bag_or_series, gather_partition, is_bag, map_to_bag

_REMEDY = "pass one frame, or one bag of rows, and name its columns with column=, weight_column= and value_column="

# What Dask calls the tasks that send rows to other partitions, and those that take one column and keep every row.
_SHUFFLE = re.compile("shuffle|(hash|broadcast|bcast)[-_]?join")
_SELECTION = re.compile("(getitem|pluck)-[0-9a-f]{32}")


def gather_separate(given: dict[str, Any], count_duplicates: bool) -> Any:
    """A bag with one Columns in each partition."""
    if any(isinstance(column, str) for column in given.values()):
        raise TypeError(f"Expected a Dask bag, series or index, not str; {_REMEDY}.")
    names, columns = [*given], [*map(bag_or_series, given.values())]
    if len(columns) > 1 and not any(map(is_bag, columns)):
        # A column that was persisted alone has lost its shuffle, while the others will run theirs again.
        moved_apart = len({bool(_shuffles_of(column)) for column in columns}) > 1
        keys_are_labels = hasattr(given["keys"], "to_series")
        gather = partial(_gather_series, names, count_duplicates, moved_apart, keys_are_labels)
        gathered = map_to_bag(gather, *_with_equal_partitions(columns))
    else:
        first, *others = columns = _with_equal_partitions([*map(as_bag, columns)])
        if any(_shuffles_of(other) != _shuffles_of(first) for other in others):
            raise ValueError(
                "The keys and their weights or values went through different shuffles, so their rows may not line up; "
                f"{_REMEDY}."
            )
        gathered = first.map_partitions(partial(gather_partition, names, count_duplicates), *others)

    if len(columns) > 1 and not _share_their_rows(columns):
        warnings.warn(
            f"The keys and the {' and '.join(names[1:])} are computed apart, so Dask may order their rows differently "
            f"and pair them wrongly; {_REMEDY}.", stacklevel=3,
        )
    return gathered


def _share_their_rows(columns: list[Any]) -> bool:
    first, *others = map(_sources_of, columns)
    return first is not None and all(other == first for other in others)


def _sources_of(column: Any) -> list[set[Any]] | None:
    """The task that each partition is selected from, or None if the order of its rows may not be that task's."""
    graph, partitions = dict(column.__dask_graph__()), column.__dask_keys__()
    if not all(_SELECTION.fullmatch(name) for name, _ in partitions):
        return None
    # A bag's tasks run as they are. A frame's may run twice, and one that joins several inputs may then differ.
    if not is_bag(column) and any(len(get_dependencies(graph, task)) > 1 for task in graph):
        return None
    sources = [get_dependencies(graph, partition) for partition in partitions]
    return sources if all(len(source) == 1 for source in sources) else None


def _with_equal_partitions(columns: list[Any]) -> list[Any]:
    if any(column.npartitions != columns[0].npartitions for column in columns):
        raise ValueError(
            f"The keys have {columns[0].npartitions} partitions; give the weights and values the same ones, "
            "as the columns of one frame have."
        )
    return columns


def _shuffles_of(collection: Any) -> set[str]:
    steps = {str(task[0] if isinstance(task, tuple) else task) for task in collection.__dask_graph__()}
    return set(filter(_SHUFFLE.search, steps))


def _gather_series(
    names: list[str], count_duplicates: bool, moved_apart: bool, keys_are_labels: bool, *series: Any
) -> list[Columns]:
    if keys_are_labels and (matched := _matched_by_label(series)):
        return gather_partition(names, count_duplicates, *matched)

    gathered = gather_partition(names, count_duplicates, *series)
    for name, column in zip(names, series):
        if not _label_the_same_rows(series[0].index, column.index):
            raise ValueError(
                f"The keys and the {name} have different labels, so their rows may not line up; {_REMEDY}."
            )
        if moved_apart and not _identify_rows(column.index):
            raise ValueError(
                "Only some of the keys, weights and values are still to be shuffled, so their rows may not line up; "
                f"{_REMEDY}."
            )
    return gathered


def _matched_by_label(series: Sequence[Any]) -> Sequence[Any] | None:
    """The series in one order, if they have the same labels in any. Rows with equal labels keep their order."""
    def agree(columns: Sequence[Any]) -> bool:
        return all(column.index.equals(columns[0].index) for column in columns)

    if agree(series):
        return series
    ordered = [column.iloc[column.index.map(repr).astype(object).argsort(kind="stable")] for column in series]
    return ordered if agree(ordered) else None


def _label_the_same_rows(first: Any, second: Any) -> bool:
    """reset_index numbers the rows from 0, and those numbers say nothing against other labels."""
    return first.equals(second) or (
        [*range(len(first))] in ([*first], [*second]) and set(first) != set(second)
    )


def _identify_rows(labels: Any) -> bool:
    """Labels that repeat do not, nor the row numbers that a merge gives."""
    are_row_numbers = labels.name is None and [*labels] == [*range(len(labels))]
    return len(labels) == 0 or (labels.is_unique and not are_row_numbers)
