from array import array
from bisect import bisect_left

import numpy as np
import pytest
from hypothesis import given, strategies as st

import hpprefix
import model
from hpprefix import Batch


def sliced_batch(strings, dtype):
    """As Arrow slices an array: the offsets start after 0, and end before the data does."""
    data, offsets = model.packed([b"before", *strings, b"after"])
    return Batch(data, np.array(offsets, dtype)[1:-1])


@given(model.byte_strings, model.byte_strings, st.sampled_from([None, np.int32, np.uint32, np.int64, np.uint64]))
def test_batches_agree_with_bisect(given_keys, queries, dtype):
    keys = sorted(set(given_keys))
    index = hpprefix.build(given_keys if dtype is None else sliced_batch(given_keys, dtype))
    batch = queries if dtype is None else sliced_batch(queries, dtype)
    expected = [model.locate(keys, query) for query in queries]

    def ranges(answers):
        return [range(*pair) for pair in np.reshape(answers, (-1, 2))]

    assert len(batch) == len(queries)
    assert list(index.count_batch(batch)) == list(map(len, expected))
    assert list(index.rank_batch(batch)) == [bisect_left(keys, query) for query in queries]
    assert ranges(index.locate_batch(batch)) == expected
    assert ranges(index.locate_weak_batch(batch)) == list(map(index.locate_weak, queries))


@pytest.mark.parametrize("kind", [list, tuple, iter, np.array])
def test_any_iterable_is_a_batch(index, kind):
    assert index.count_batch(kind(["pre", "", "ż"])) == array("q", [2, 5, 1])


@pytest.mark.parametrize("batch", [[], Batch(b"", array("i")), Batch(b"abc", array("q", [2]))])
def test_an_empty_batch_has_no_answers(index, batch):
    assert index.locate_batch(batch) == array("q")


def test_numpy_wraps_the_answers_without_a_copy(index):
    answers = index.count_batch(["pre"])
    wrapped = np.asarray(answers)
    answers[0] = 9
    assert (wrapped.dtype, wrapped[0]) == (np.int64, 9)


def test_out_is_filled_and_returned(index):
    out = np.empty((2, 2), np.uint64)
    assert index.locate_batch(["pre", "s"], out=out) is out
    assert out.tolist() == [[0, 2], [3, 4]]


def test_a_batch_reads_its_buffers_in_place_and_pins_them(index):
    data = bytearray(b"pre")
    batch = Batch(data, array("i", [0, 3]))
    data[:] = b"pri"
    assert index.count_batch(batch)[0] == 1
    with pytest.raises(BufferError):
        data.clear()
    del batch
    data.clear()


def misaligned(count):
    return np.frombuffer(bytearray(8 * count + 1), np.int64, offset=1)


@pytest.mark.parametrize("offsets, error, complaint", [
    ([0, 1], TypeError, "array of integers"),
    (bytes(8), TypeError, "format"),
    (np.zeros(2), TypeError, "format"),
    (np.zeros(2, np.int16), TypeError, "format"),
    (np.zeros(2, ">i4"), TypeError, "format"),
    (np.zeros(4, np.int32)[::2], ValueError, "contiguous"),
    (np.zeros((2, 2), np.int32), ValueError, "dimension"),
    (misaligned(2), ValueError, "aligned"),
    (array("i", [2, 1]), ValueError, "decrease"),
    (array("i", [-1, 1]), ValueError, "offset"),
    (array("q", [0, 4]), ValueError, "within"),
    (array("q", [0, 2**32 + 1]), ValueError, "within"),
], ids=lambda value: type(value).__name__)
def test_bad_offsets_are_refused(index, offsets, error, complaint):
    for use in index.count_batch, index.locate_weak_batch, hpprefix.build:
        with pytest.raises(error, match=complaint):
            use(Batch(b"abc", offsets))


@pytest.mark.parametrize("out, error, complaint", [
    ([0, 0], TypeError, "array of integers"),
    (np.zeros(2), TypeError, "format"),
    (np.zeros(2, np.int32), TypeError, "format"),
    (np.frombuffer(bytes(16), np.int64), TypeError, "read-only"),
    (np.zeros(1, np.int64), ValueError, "exactly 2"),
    (np.zeros(3, np.int64), ValueError, "exactly 2"),
    (np.zeros(4, np.int64)[::2], ValueError, "contiguous"),
    (misaligned(2), ValueError, "aligned"),
], ids=lambda value: type(value).__name__)
def test_a_bad_out_is_refused_and_untouched(index, out, error, complaint):
    with pytest.raises(error, match=complaint):
        index.count_batch(["p", "s"], out=out)
    assert not any(out)


def test_out_may_not_overlap_the_batch(index):
    offsets = np.array([0, 1, 2])
    with pytest.raises(ValueError, match="overlaps"):
        index.count_batch(Batch(b"ps", offsets), out=offsets[1:])


@pytest.mark.parametrize("string", ["pre", b"pre", b"", bytearray(b"pre"), memoryview(b"pre")])
def test_one_string_does_not_pass_for_many(index, string):
    for use in index.count_batch, hpprefix.build, hpprefix.Trie.build:
        with pytest.raises(TypeError, match="put it in a list"):
            use(string)


def test_a_buffer_that_the_iterable_reuses_is_read_as_it_was(index):
    def prefixes(buffer=bytearray()):
        for buffer[:] in b"pre", b"s":
            yield buffer

    assert list(index.count_batch(prefixes())) == [2, 1]
