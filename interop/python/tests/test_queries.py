import io
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np
import pytest
from hypothesis import given, strategies as st

import hpprefix
import model


@pytest.mark.parametrize("engine", model.ENGINES)
@given(model.byte_strings, model.queries)
def test_queries_agree_with_bisect(engine, given_keys, queries):
    keys = sorted(set(given_keys))
    index = hpprefix.build(given_keys, binary=True, engine=engine)
    assert list(index) == keys
    for query in queries + given_keys[:10] + [key[:1] for key in given_keys[:10]]:
        ranks, below, through = model.locate(keys, query), bisect_left(keys, query), bisect_right(keys, query)
        assert (index.locate(query), index.count(query)) == (ranks, len(ranks))
        assert not ranks or index.locate_weak(query) == ranks
        assert list(index.search(query)) == keys[ranks.start:ranks.stop]
        assert (index.rank(query), query in index) == (below, below < through)
        assert index.predecessor(query) == (below - 1 if below else None)
        assert index.predecessor(query, inclusive=True) == (through - 1 if through else None)
        assert index.successor(query) == (through if through < len(keys) else None)
        assert index.successor(query, inclusive=True) == (below if below < len(keys) else None)


@given(model.byte_strings, model.queries, st.booleans(), st.booleans())
def test_ranges_agree_with_bisect(given_keys, queries, exclude_from, exclude_to):
    keys = sorted(set(given_keys))
    index = hpprefix.build(keys, binary=True)
    ends = {"exclude_from": exclude_from, "exclude_to": exclude_to}
    for low, high in zip(queries, queries[1:]):
        start = (bisect_right if exclude_from else bisect_left)(keys, low)
        stop = (bisect_left if exclude_to else bisect_right)(keys, high)
        assert index.locate_range(low, high, **ends) == range(start, stop)
        assert index.count_range(low, high, **ends) == len(keys[start:stop])
        assert list(index.search_range(low, high, **ends)) == keys[start:stop]


@given(st.sets(st.text("a\0é\uffff\U0001f600", max_size=3)), st.data())
def test_an_index_of_text_acts_as_the_sorted_list(given_keys, data):
    keys, index = sorted(given_keys), hpprefix.build(given_keys)
    assert isinstance(index, Sequence)
    assert (len(index), bool(index), list(reversed(index))) == (len(keys), bool(keys), keys[::-1])
    assert [index[rank] for rank in range(-len(keys), len(keys))] == keys * 2
    assert [index.index(key) for key in keys] == list(range(len(keys)))
    part = data.draw(st.slices(len(keys)))
    assert index[part] == keys[part]


@given(st.none() | st.integers(0, 2**70) | st.integers(0, 5), st.integers(0, 5), st.booleans())
def test_searches_page_like_slices(limit, offset, descending):
    index = hpprefix.build(["a", "b", "ba", "bb", "bc", "c"])
    page = {"limit": limit, "offset": offset, "descending": descending}
    expected = sorted(["b", "ba", "bb", "bc"], reverse=descending)[offset:][:limit]
    assert list(index.search("b", **page)) == list(index.search_range("b", "bc", **page)) == expected


@pytest.mark.parametrize("option", ["limit", "offset"])
def test_a_negative_page_is_refused_at_once(index, option):
    with pytest.raises(ValueError, match=option):
        index.search("p", **{option: -1})


@pytest.mark.parametrize("rank", [5, -6, 2**64, -2**64])
def test_a_rank_outside_the_keys_is_an_index_error(index, rank):
    for read in index.__getitem__, index.key_view:
        with pytest.raises(IndexError):
            read(rank)


def test_a_rank_is_any_integer_and_nothing_else(index):
    assert index[np.int32(1)] == "press"
    with pytest.raises(TypeError):
        index["press"]


@pytest.mark.parametrize("arguments", [("pre",), ("press", 2), ("press", 0, 1), ("press", -3)])
def test_index_finds_only_whole_keys_within_its_bounds(index, arguments):
    assert index.index("press", -4, -3) == 1
    with pytest.raises(ValueError, match="not in the index"):
        index.index(*arguments)


@pytest.mark.parametrize("prefix", [
    "pre", b"pre", bytearray(b"pre"), memoryview(b"xpre")[1:], array("b", b"pre"),
    np.frombuffer(b"pre", np.uint8), np.str_("pre"), np.bytes_(b"pre"),
], ids=lambda prefix: type(prefix).__name__)
def test_a_query_is_text_or_any_bytes(index, prefix):
    assert index.count(prefix) == 2


NOT_STRINGS = pytest.mark.parametrize("query, error", [
    (None, TypeError), (7, TypeError), (["pre"], TypeError), (np.float64("nan"), TypeError),
    (np.array(["pre"]), TypeError), (np.array([b"pre"]), TypeError), (np.array(["pre"], object), TypeError),
    (memoryview(b"pxrxe")[::2], ValueError), ("\ud800", UnicodeEncodeError), ("\udcff", UnicodeEncodeError),
], ids=lambda value: type(value).__name__)


@NOT_STRINGS
def test_what_is_not_one_string_is_refused(index, query, error):
    for ask in index.count, lambda to: index.count_range("a", to), lambda q: index.rank_batch([q]):
        with pytest.raises(error):
            ask(query)


@NOT_STRINGS
def test_what_cannot_be_a_key_is_absent(query, error):
    index = hpprefix.build(["pre", "None", "7"], values=[*"abc"])
    mapping = index.as_mapping()
    if error is ValueError:
        # These bytes do spell a key.
        with pytest.raises(ValueError, match="not contiguous"):
            index.__contains__(query)
    else:
        assert not any(query in keys for keys in (index, mapping, mapping.keys(), mapping.items()))
        assert (query, "a") not in mapping.items() and ("pre", "a") in mapping.items()
        index.close()
        with pytest.raises(ValueError, match="closed"):
            index.__contains__(query)


def test_a_query_does_not_keep_its_buffer(index):
    query = bytearray(b"pr")
    assert (index.count(query), index.count_range(query, query), index.count_batch([query])[0]) == (3, 0, 3)
    query += b"i"
    assert index.count(query) == 1


def test_a_key_that_is_not_text_names_the_remedy(path):
    index = hpprefix.build([b"a", b"\xff"], path)
    with pytest.raises(UnicodeDecodeError) as caught:
        index[1]
    assert "binary=True" in caught.value.__notes__[0]
    assert index.key_view(1) == hpprefix.open(path, binary=True)[1] == b"\xff"


def test_an_index_without_keys_answers_only_weak_queries(words):
    index = hpprefix.build(words, key_storage="none")
    assert (index.locate_weak("pre"), len(index), index.info.key_storage) == (range(2), 5, "none")
    for ask in lambda: index.count("pre"), lambda: index.key_view(0), lambda: index.count_batch(["p"]):
        with pytest.raises(io.UnsupportedOperation):
            ask()


def test_info_describes_the_file(index, path):
    info = index.info
    assert (info.engine, info.key_storage, info.key_count) == ("blocked", "embed", 5)
    assert info.file_bytes == path.stat().st_size
    assert info.index_bytes == sum(size for name, size in info.parts.items() if name.startswith(("heavy", "blocked")))
    assert repr(index) == f"<hpprefix.Index at '{path}', 5 keys>"
