"""Tables, against a scan of their rows."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpprefix
import model
from hpprefix import RowEstimate, Table

COLUMNS = ("a", "b", "ż")


def random_rows(seed, count):
    return [*zip(*(model.random_strings(seed + column, count) for column in range(len(COLUMNS))))]


def scan(rows, prefixes):
    return sum(all(row[COLUMNS.index(name)].startswith(start) for name, start in prefixes.items()) for row in rows)


conditions = st.dictionaries(st.sampled_from(COLUMNS), st.sampled_from([b"", b"\0", b"a", b"ab", b"\xff", b"x"]))
engines = st.sampled_from([*model.ENGINES, "auto"])


@given(st.integers(0, 1000), st.integers(0, 400), st.lists(conditions, max_size=10), engines)
def test_counts_within_the_budget_are_exact(seed, count, queries, engine):
    rows = random_rows(seed, count)
    table = Table.build(iter(rows), COLUMNS, engine=engine, key_storage=["embed", "compress"][seed % 2])
    assert (len(table), table.columns) == (count, COLUMNS)
    for prefixes in queries:
        expected = scan(rows, prefixes)
        assert table.count(prefixes) == RowEstimate(count=expected, low=expected, high=expected, is_exact=True)


def test_intervals_hold_the_count_for_most_seeds():
    # The cells take several pieces, each of which must end with a whole row.
    rows, prefixes = random_rows(1, 40_000), {"a": b"a", "ż": b"b"}
    table, expected = Table.build(rows, COLUMNS), scan(rows, prefixes)
    assert table.count(prefixes).count == expected

    estimates = [table.count(prefixes, budget=200, seed=seed) for seed in range(200)]
    assert not any(estimate.is_exact for estimate in estimates) and len(set(estimates)) > 10
    assert sum(estimate.low <= expected <= estimate.high for estimate in estimates) >= 180
    assert estimates[7] == table.count(prefixes, budget=200, seed=7)


def test_a_table_folds_saves_opens_and_closes(path):
    long = "x" * 5000
    Table.build([("Usr", long), ["usr", b"y"], ("etc", long)], ["path", "name"], ignore_case=True).save(path)
    with Table.open(path, verify=True) as table:
        table.verify()
        assert table.count({"path": "US", "name": long}).count == 1
        assert repr(table) == "<hpprefix.Table, 3 rows of ('path', 'name')>"
        with pytest.raises(ValueError, match="no column 'size'; name one of 'path', 'name'"):
            table.count({"size": "1"})
        with pytest.raises(ValueError, match="budget"):
            table.count({}, budget=0)
    with pytest.raises(ValueError, match="closed"):
        table.count({})
    with pytest.raises(hpprefix.IndexFormatError):
        hpprefix.open(path)


def test_an_index_is_not_a_table(index, path):
    with pytest.raises(hpprefix.IndexFormatError, match="not a prefix table"):
        Table.open(path)


@pytest.mark.parametrize("rows, columns, error, words", [
    ([("a", "b"), ("c",), ("d", "e", "f")], ["x", "y"], ValueError, "Row 1 has 1 cells"),
    (["ab"], ["x", "y"], TypeError, "Row 0 is a str"),
    ([{"x": "a", "y": "b"}], ["x", "y"], TypeError, "Row 0 is a dict"),
    ([("a", 1)], ["x", "y"], TypeError, "not int"),
    ([], "xy", TypeError, "got one"),
    ([], ["x", "x"], ValueError, "Two columns"),
    ([], [], ValueError, "0 columns"),
])
def test_bad_rows_and_columns_leave_no_file(path, rows, columns, error, words):
    with pytest.raises(error, match=words):
        Table.build(rows, columns, path)
    assert not [*path.parent.iterdir()]
