"""A key must get the weight and the value of its own row, however Dask orders the rows."""

import warnings

import dask
import dask.bag
import dask.dataframe
import pandas
import pytest

import hpprefix.dask

# Dask's own warnings are not under test.
pytestmark = pytest.mark.filterwarnings("ignore")

NUMBERS = range(400)
ROWS = [(f"k{number:03}", number, f"v{number}") for number in NUMBERS]
NAMES = dict(column="k", weight_column="w", value_column="v")


@pytest.fixture(autouse=True)
def threads():
    with dask.config.set(scheduler="threads"):
        yield


@pytest.fixture
def frame():
    rows = pandas.DataFrame(ROWS, columns=["k", "w", "v"]).assign(group=[number * 7 % 13 for number in NUMBERS])
    return dask.dataframe.from_pandas(rows, npartitions=4)


def merged(frame):
    return frame[["k", "w"]].merge(frame[["k", "v"]].repartition(npartitions=3), on="k")


def rows_of(index):
    weights = dict(index.top("", len(index)))
    return [(key, weights[key], bytes(value).decode()) for key, value in index.search_items("")]


REORDERED = pytest.mark.parametrize("reorder", [
    merged,
    lambda frame: frame.shuffle("group"),
    lambda frame: frame.sort_values("group"),
    lambda frame: frame.set_index("group"),
    lambda frame: frame.repartition(npartitions=7),
    lambda frame: frame.groupby("k").agg({"w": "sum", "v": "first"}, split_out=3).reset_index(),
])


def warnings_of_build(keys, path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert rows_of(hpprefix.dask.build(keys, path, **options)) == ROWS
    return [warning for warning in caught if "weight_column=" in str(warning.message)]


@REORDERED
def test_named_columns_stay_together_after_rows_move(path, frame, reorder):
    assert warnings_of_build(reorder(frame), path, **NAMES) == []


def test_named_columns_stay_together_when_each_run_takes_another_order(path, frame):
    unsteady = frame.map_partitions(lambda rows: rows.sample(frac=1).reset_index(drop=True))
    assert warnings_of_build(unsteady, path, **NAMES) == []


def test_a_computed_column_or_the_index_may_be_named(path, frame):
    computed = merged(frame).map_partitions(lambda rows: rows.assign(key=rows.k.str.lower()))
    assert warnings_of_build(computed, path, **{**NAMES, "column": "key"}) == []
    assert warnings_of_build(frame.set_index("k").shuffle("group"), path, **NAMES) == []
    assert [*hpprefix.dask.build(frame.set_index("k"), path, column="k")] == [key for key, _, _ in ROWS]


def test_the_fields_of_a_bag_may_be_named(path):
    rows = dask.bag.from_sequence(ROWS, npartitions=3)
    assert warnings_of_build(rows, path, column=0, weight_column=1, value_column=2) == []
    assert warnings_of_build(rows.map(lambda row: dict(zip("kwv", row))), path, **NAMES) == []


def test_a_named_column_counts_its_duplicates(path, frame):
    index = hpprefix.dask.build(frame.astype({"group": str}), path, column="group", count_duplicates=True)
    assert dict(index.top("", 13)) == frame.group.compute().astype(str).value_counts().to_dict()


@pytest.mark.parametrize("arguments, error, complaint", [
    (lambda frame: (frame, {}), TypeError, "name the keys with column="),
    (lambda frame: (frame, dict(weight_column="w")), TypeError, "Name the keys with column="),
    (lambda frame: (frame, dict(column="k", weights=frame.w)), TypeError, "weight_column="),
    (lambda frame: (frame.k, dict(weights="w")), TypeError, "weight_column="),
    (lambda frame: (frame.k, dict(column="k")), TypeError, "frame or a bag of rows, not Series"),
    (lambda frame: (frame.compute(), dict(column="k")), TypeError, "needs a Dask frame"),
    (lambda frame: (frame.k.to_bag(), dict(column=0)), TypeError, "bag of strings"),
    (lambda frame: (frame, dict(column="k", value_column="x")), ValueError, "no column 'x'; name one of 'k', 'w'"),
    (lambda frame: (frame, dict(column="k", weight_column="w", count_duplicates=True)), ValueError, "leave it out"),
])
def test_wrong_names_are_refused(path, frame, arguments, error, complaint):
    keys, options = arguments(frame)
    with pytest.raises(error, match=complaint):
        hpprefix.dask.build(keys, path, **options)
    assert not any(path.parent.iterdir())


@pytest.mark.parametrize("columns, are_proved", [
    (lambda frame: (frame.k, frame.w, frame.v), True),
    (lambda frame: map(merged(frame).persist().__getitem__, "kwv"), True),
    (lambda frame: map(merged(frame)[["k", "w", "v"]].to_bag().pluck, range(3)), True),
    (lambda frame: map(merged(frame).__getitem__, "kwv"), False),
    (lambda frame: ((rows := merged(frame)).apply(lambda row: row.k, axis=1, meta=("k", str)), rows.w, rows.v), False),
    (lambda frame: (frame.k, frame.w, frame.map_partitions(lambda rows: rows).v), False),
    (lambda frame: (frame.k, frame.w + 0, frame.v), False),
    (lambda frame: (frame.k.to_bag(), frame.w.to_bag(), frame.v.to_bag()), False),
])
def test_separate_columns_warn_unless_they_are_proved_to_line_up(path, frame, columns, are_proved):
    keys, weights, values = columns(frame)
    caught = warnings_of_build(keys, path, weights=weights, values=values)
    assert [warning.filename for warning in caught] == ([] if are_proved else [__file__])


@pytest.mark.parametrize("copies", [1, 2])
def test_an_index_finds_its_weights_by_label_when_its_shuffle_runs_twice(path, frame, copies):
    shuffled = dask.dataframe.concat([frame] * copies).set_index("k").shuffle("group")
    again = shuffled.map_partitions(lambda rows: rows.iloc[::-1])
    for weights in shuffled.w, again.w:
        index = hpprefix.dask.build(shuffled.index, path, weights=weights, values=shuffled.v)
        assert rows_of(index) == [(key, weight * copies, value) for key, weight, value in ROWS]


def test_an_index_is_refused_beside_other_labels(path, frame):
    keyed = frame.set_index("k")
    with pytest.raises(ValueError, match="different labels"):
        hpprefix.dask.build(keyed.index, path, weights=keyed.w.map_partitions(lambda rows: rows.rename(str.upper)))


@REORDERED
def test_columns_stay_together_after_rows_move(path, frame, reorder):
    moved = reorder(frame)
    assert rows_of(hpprefix.dask.build(moved.k, path, weights=moved.w, values=moved.v)) == ROWS
    assert rows_of(hpprefix.dask.build(moved.k.str.lower(), path, weights=moved.w + 0, values=moved.v)) == ROWS


def test_columns_stay_together_when_each_alone_would_take_another_order(path, frame, monkeypatch):
    to_bag = dask.dataframe.Series.to_bag

    def to_reordered_bag(series):
        bag = to_bag(series)
        return bag.map_partitions(lambda rows: [*rows][::-1]) if series.name == "w" else bag

    monkeypatch.setattr(dask.dataframe.Series, "to_bag", to_reordered_bag)
    assert rows_of(hpprefix.dask.build(frame.k, path, weights=frame.w, values=frame.v)) == ROWS


def test_an_index_serves_as_keys_and_as_prefixes(path, frame):
    keyed = frame.set_index("k")
    assert list(hpprefix.dask.build(keyed.index, path)) == [key for key, _, _ in ROWS]
    index = hpprefix.dask.build(keyed.index, path, weights=keyed.w, values=keyed.v)
    assert rows_of(index) == ROWS
    assert list(hpprefix.dask.rank(index, keyed.index).compute()) == [*NUMBERS]


@pytest.mark.parametrize("columns", [
    lambda frame: (frame.k, frame.w.map_partitions(lambda rows: rows.iloc[::-1])),
    lambda frame: (frame.k, frame.w.map_partitions(lambda rows: rows.iloc[::-1]).clear_divisions()),
    lambda frame: (frame.shuffle("group").k.to_bag(), frame.w.to_bag()),
    lambda frame: (frame.shuffle("group").k, frame.w.to_bag()),
    lambda frame: (merged(frame).k.persist(), merged(frame).w),
    lambda frame: (merged(frame).k, merged(frame).w.persist()),
    lambda frame: (frame.set_index("group").k.persist(), frame.set_index("group").w),
])
def test_columns_that_may_not_line_up_are_refused(path, frame, columns):
    keys, weights = columns(frame)
    with pytest.raises(ValueError, match="may not line up"):
        hpprefix.dask.build(keys, path, weights=weights)
    assert not path.exists()


def test_persisting_is_safe_for_a_whole_frame_or_where_labels_identify_the_rows(path, frame):
    whole = merged(frame).persist()
    assert rows_of(hpprefix.dask.build(whole.k, path, weights=whole.w, values=whole.v)) == ROWS
    labelled = frame.assign(label=frame.w * 7 % len(NUMBERS)).set_index("label")
    assert rows_of(hpprefix.dask.build(labelled.k.persist(), path, weights=labelled.w, values=labelled.v)) == ROWS


def test_bags_plucked_from_one_shuffled_bag_line_up(path, frame):
    rows = merged(frame)[["k", "w", "v"]].to_bag()
    assert rows_of(hpprefix.dask.build(rows.pluck(0), path, weights=rows.pluck(1), values=rows.pluck(2))) == ROWS


def test_lines_with_their_breaks_give_one_warning(path):
    with pytest.warns(UserWarning, match=r"keys\.str\.rstrip") as caught:
        hpprefix.dask.build(dask.bag.from_sequence([f"{number}\n" for number in NUMBERS], npartitions=2), path)
    assert [warning.filename for warning in caught if "line breaks" in str(warning.message)] == [__file__]
