"""Arrays and series must act as lists of their strings, wherever many strings are taken."""

import struct
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import hpprefix
from arrow_producer import FORMATS, NUMBER_CODES, Array, Stream, Struct, unreleased

WORDS = ["press", "a key that no view holds inline", "żółw", "twelve bytes", "prefix", "thirteen byte", "pre"]
ENCODED = [word.encode() for word in WORDS]


@pytest.fixture(autouse=True)
def everything_is_released():
    unreleased.clear()
    yield
    assert not unreleased


def chunked(items, format="u", size=3):
    chunks = [Array([None, *items[start:start + size]], format, offset=1) for start in range(0, len(items), size)]
    return Stream([Array([], format), *chunks[:1], Array([], format), *chunks[1:]], format)


def in_struct(items, format="u"):
    """The struct and its child are both slices, with nulls on either side."""
    child = Array([None] * 9 + [*items, None], format, offset=6)
    return Struct([None] * 3 + [""] * len(items), child, offset=3)


def table_of(items, format="u"):
    return Stream([in_struct(items[:2], format), in_struct([], format), in_struct(items[2:], format)], "+s", [format])


COLUMNS = {
    "U": np.array(WORDS),
    "S": np.array(ENCODED),
    "object": np.array(WORDS, object),
    "strided": np.repeat(WORDS, 2)[::2],
    "masked": np.ma.array(WORDS, mask=False),
    "series": pd.Series(WORDS, index=range(70, 0, -10)),
    "string series": pd.Series(WORDS, dtype="string"),
    "categories": pd.Series(WORDS, dtype="category"),
    "pandas index": pd.Index(WORDS),
    **{f"arrow {format}": Array(WORDS, format) for format in FORMATS},
    **{f"slice {format}": Array(["x", None] * 5 + WORDS, format, offset=10, counts_nulls=False) for format in FORMATS},
    **{f"misaligned {format}": Array(WORDS, format, shift=1) for format in FORMATS},
    **{f"chunks {format}": chunked(WORDS, format) for format in FORMATS},
    **{f"struct {format}": in_struct(WORDS, format) for format in FORMATS},
    **{f"table {format}": table_of(WORDS, format) for format in FORMATS},
}
WITH_NULLS = {
    "None": ["a", "b", None],
    "NaN": pd.Series(["a", "b", np.nan]),
    "NA": pd.Series(["a", "b", None], dtype="string"),
    "category": pd.Series(["a", "b", None], dtype="category"),
    "object": np.array(["a", "b", np.float64("nan")], object),
    "narrow NaN": ["a", "b", np.float32("nan")],
    "scalar": ["a", "b", SimpleNamespace(is_valid=False)],
    "masked": np.ma.array(["a", "b", "c"], mask=[0, 0, 1]),
    "uncounted": Array(["a", "b", None], counts_nulls=False),
    "null in a child": table_of(["a", "b", None]),
    "null struct": Struct(["", "", None], Array(["a", "b", "c"])),
    "only nulls": Stream([Array([], "n"), Array([None], "n")], "n"),
    **{f"slice {format}": Array([None] * 7 + ["a", "b", None], format, offset=7) for format in FORMATS},
    **{f"chunks {format}": chunked(["a", "b", None], format, size=1) for format in FORMATS},
}
if hasattr(getattr(np, "dtypes", None), "StringDType"):
    COLUMNS["StringDType"] = np.array(WORDS, np.dtypes.StringDType())
    WITH_NULLS["StringDType"] = np.array(["a", "b", np.nan], np.dtypes.StringDType(na_object=np.nan))


@pytest.mark.parametrize("name", COLUMNS)
def test_a_column_acts_as_a_list(name):
    column = COLUMNS[name]
    index = hpprefix.build(column, values=column, weights=range(len(WORDS)))
    assert list(index.items()) == [(word, word) for word in sorted(WORDS)]
    assert index.top("", 1) == [(WORDS[-1], len(WORDS) - 1)]
    assert list(index.count_batch(column)) == [sum(key.startswith(word) for key in WORDS) for word in WORDS]
    assert list(index.rank_batch(column)) == [*map(sorted(WORDS).index, WORDS)]

    table = hpprefix.Table.build({"unused": [], "b": WORDS[::-1], "a": column}, ["a", "b"])
    assert len(table) == len(WORDS) and table.count({"a": "żó", "b": "prefix"}).count == 1
    found = hpprefix.Suggester.build(column, values=column).suggest("")
    assert {(each.text, each.value) for each in found} == {*zip(WORDS, ENCODED)}


@given(st.dictionaries(st.binary(max_size=20), st.binary(max_size=20)), st.sampled_from(FORMATS), st.integers(1, 5))
def test_keys_and_values_pair_up_however_they_are_chunked(pairs, format, size):
    keys = chunked([*pairs], format, size)
    index = hpprefix.build(keys, values=chunked([*pairs.values()], "Z"), binary=True)
    assert list(index.items()) == sorted(pairs.items())
    assert list(index.rank_batch(keys)) == [*map(sorted(pairs).index, pairs)]


@pytest.mark.parametrize("name", WITH_NULLS)
def test_a_null_is_refused_by_its_position(index, name):
    position = 0 if name == "only nulls" else 2
    for use in (
        hpprefix.build, index.count_batch, index.locate_weak_batch, hpprefix.Trie.build, hpprefix.Suggester.build,
        lambda column: hpprefix.build([*"xyz"], values=column),
        lambda column: hpprefix.Suggester.build([*"xyz"], values=column),
        lambda column: hpprefix.Table.build({"a": [*"xyz"], "b": column}, ["a", "b"]),
    ):
        with pytest.raises(TypeError, match=f"position {position} is missing"):
            use(WITH_NULLS[name])


@pytest.mark.parametrize("wrong, complaint", [
    (pd.DataFrame({"word": ["a"]}), "one of its columns"),
    (np.array(["2026-01-01"], "M8[ns]"), "not datetime64"),
    (np.array(["NaT"], "M8[D]"), "not datetime64"),
    (np.array([5], "m8[s]"), "timedelta64"),
])
def test_what_only_looks_like_strings_is_refused(index, wrong, complaint):
    for use in (
        hpprefix.build, index.count_batch, hpprefix.Trie.build, hpprefix.Suggester.build,
        lambda column: hpprefix.build(["x"], values=column),
    ):
        with pytest.raises(TypeError, match=complaint):
            use(wrong)


def test_a_table_takes_a_frame_or_rows():
    frame = pd.DataFrame({"number": [1, 2], "b": ["x", "y"], "a": ["p", "q"]})
    for rows in frame, np.array([["p", "x"], ["q", "y"]]), {("p", "x"): 1, ("q", "y"): 1}:
        assert hpprefix.Table.build(rows, ["a", "b"]).count({"a": "q", "b": "y"}).count == 1
    with pytest.raises(TypeError, match="Row 1 needs a string in column 0, not NoneType"):
        hpprefix.Table.build([("p", "x"), (None, "y")], ["a", "b"])
    with pytest.raises(ValueError, match="'b' ends after 1 rows"):
        hpprefix.Table.build({"a": ["p", "q"], "b": ["x"]}, ["a", "b"])


@pytest.mark.parametrize("format", ["u", "U"])
def test_an_array_is_read_in_place_and_kept_until_then(format):
    keys = Array(["old"], format)

    def weights():
        keys.buffers[2][:3] = b"new"
        yield 1

    assert list(hpprefix.build(keys, weights=weights())) == ["new"]


def test_a_build_holds_one_chunk_of_a_stream_at_a_time():
    held = []

    def chunks():
        for word in WORDS:
            held.append(sum(map(bool, unreleased.values())))
            yield Array([word])

    assert list(hpprefix.build(Stream(chunks()))) == sorted(WORDS)
    assert max(held) <= 1


def with_contents(array, number, content):
    array.contents[number] = content
    return array


@pytest.mark.parametrize("column, error, complaint", [
    (Array(["a"], "i"), TypeError, "format 'i'"),
    (Stream([], "+s"), TypeError, "one of its columns"),
    (Struct([""], Array(["a"]), Array(["b"])), TypeError, "one of its columns"),
    (Stream([], "+s", ["+s"]), TypeError, "one of its columns"),
    (in_struct([1], "l"), TypeError, "format 'l'; cast it to strings"),
    (Struct(["", ""], Array(["a"]), offset=1), ValueError, "too short"),
    (Stream([Struct([""])], "+s", ["u"]), ValueError, "child is missing"),
    (Stream([Array(["a"]), "the disk is gone"]), OSError, "the disk is gone"),
    (Stream([Array(["a"]), Array(["b"]), "the disk is gone"]), OSError, "the disk is gone"),
    (with_contents(Array(["a", "b"]), 1, struct.pack("3i", 0, 2, 1)), ValueError, "decrease"),
    (with_contents(Array(["a" * 20], "vu"), 1, struct.pack("i4sii", 20, b"", 2, 0)), ValueError, "outside"),
    (with_contents(Array(["a" * 20], "vu"), 1, struct.pack("i4sii", 20, b"", 0, 1)), ValueError, "outside"),
])
def test_bad_arrow_data_is_refused(index, column, error, complaint):
    for use in hpprefix.build, index.count_batch, hpprefix.Suggester.build:
        with pytest.raises(error, match=complaint):
            use(column)


SHAPES = [Array, chunked, in_struct, table_of, lambda items, format: Array(items, format, shift=1)]


def numbered(count):
    return [f"{number:06}" for number in range(count)]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("format", "cCsSiIlL")
def test_integers_of_every_width_serve_as_values_weights_and_tokens(shape, format):
    limits, keys = np.iinfo(NUMBER_CODES[format]), numbered(5)
    values = [limits.min, limits.max, 0, 1, limits.max // 3]
    weights = [3, min(limits.max, 2**62), 0, 1, 100]
    index = hpprefix.build(keys, weights=shape(weights, format), values=shape(values, format))
    assert [*index.as_mapping(int).values()] == values and [*map(index.get_weight, range(5))] == weights

    found = hpprefix.Suggester.build(keys, weights=shape(weights, format), values=shape(values, format)).suggest("")
    assert [(each.weight, int(each.value)) for each in found] == sorted(zip(weights, values), reverse=True)
    assert [*hpprefix.TokenIndex.build([shape([7, 0, 127, 7], format)])] == [[7, 0, 127, 7]]


def test_integers_stay_in_step_with_keys_across_pieces():
    numbers = [*range(70_000)]
    weights, values = (Stream([Array(numbers[:cut], "i"), Array(numbers[cut:], "i")], "i") for cut in (999, 66_000))
    index = hpprefix.build(numbered(len(numbers)), weights=weights, values=values)
    assert [*index.as_mapping(int).values()] == [*map(index.get_weight, numbers)] == numbers


class SizedCodes(Array):
    """A dictionary array that can also be iterated, as pyarrow's can."""

    dictionary = "l"

    def __len__(self):
        return 3

    def __iter__(self):
        return iter([70, 50, 70])


def test_the_codes_of_a_dictionary_are_not_its_items():
    column = SizedCodes([0, 1, 0], "c")
    index = hpprefix.build([*"abc"], weights=column, values=column)
    assert (index.sum(""), index.as_mapping(int)) == (190, {"a": 70, "b": 50, "c": 70})


@pytest.mark.parametrize("argument", ["weights", "values"])
@pytest.mark.parametrize("column, error, complaint", [
    *((shape([1, 2, None], "s"), TypeError, "position 2 is missing") for shape in SHAPES),
    (Array([1, 2, None], "l", counts_nulls=False), TypeError, "position 2 is missing"),
    (Array([1, 2], "l"), ValueError, "fewer"),
    (chunked([1, 2, 3, 4], "l"), ValueError, "more"),
    (Array([1.5, 2, 3], "g"), TypeError, "float"),
    (Stream([], "d:38,0"), TypeError, "format 'd:38,0'; cast it"),
    (Stream([Array([1], "l"), "the disk is gone"], "l"), OSError, "the disk is gone"),
    (pd.DataFrame([[7, 8, 9]]), TypeError, "one of its columns"),
])
def test_bad_numbers_are_refused(argument, column, error, complaint):
    with pytest.raises(error, match=complaint):
        hpprefix.build([*"abc"], **{argument: column})


@pytest.mark.parametrize("weights, error, complaint", [
    (Array([-1], "c"), ValueError, "at least 0, not -1"),
    (Array([2**63], "L"), OverflowError, "below 2"),
    (Array(["1"]), TypeError, "cast it to 64-bit integers"),
])
def test_an_arrow_weight_has_the_limits_of_any_other(weights, error, complaint):
    with pytest.raises(error, match=complaint):
        hpprefix.build(["a"], weights=weights)


@pytest.mark.parametrize("format", "fg")
def test_floats_are_read_as_they_are(format):
    assert [*hpprefix._native.each_number(table_of([0.5, -2.25, 3], format))] == [0.5, -2.25, 3]


def test_what_cannot_be_a_key_has_no_rank_and_is_no_sequence_of_tokens():
    with pytest.raises(ValueError, match="not in the index"):
        hpprefix.build(["a"]).index(None)
    assert None not in hpprefix.TokenIndex.build([[1]])
