import re
import signal
import tracemalloc
from collections import Counter
from random import Random

import numpy as np
import pytest

import hpprefix

PATHS = sorted({f"{number % 7}/{number % 5}/é{number}" for number in range(9000)} | {"readme"})


@pytest.fixture(scope="module", params=[("blocked", False), ("grammar", False), ("automaton", True)], ids=str)
def paths(request):
    engine, both_ends = request.param
    return hpprefix.build(PATHS, weights=map(len, PATHS), engine=engine, both_ends=both_ends)


def test_children_list_a_folder_with_counts_and_weights(paths):
    counts = Counter(path[:4] for path in PATHS if path.startswith("3/"))
    expected = [(name, counts[name], sum(len(p) for p in PATHS if p.startswith(name))) for name in sorted(counts)]
    assert list(paths.children("3/", "/")) == expected
    assert list(paths.children("3/", separator=b"/", offset=1, limit=2)) == expected[1:3]
    assert [child.name for child in paths.children("", "no such separator")] == PATHS
    assert list(hpprefix.build(["a", "aé"], binary=True).children("a")) == [(b"a", 1, None), ("aé".encode(), 1, None)]


def test_children_start_after_a_name(paths):
    assert [child.name for child in paths.children("3/", "/", start_after="3/2/")] == ["3/3/", "3/4/"]
    assert [child.name for child in paths.children("3/", "/", start_after=b"3/2", offset=1, limit=1)] == ["3/3/"]
    assert [child.name for child in hpprefix.build(["", "a"]).children("", start_after="")] == ["a"]


@pytest.mark.parametrize("count, padding", [(200_000, 0), (600, 100_000)])
@pytest.mark.parametrize("method", ["_match", "_children"])
def test_a_listing_streams_in_bounded_pages_that_pass_over_nothing(monkeypatch, method, count, padding):
    keys = [f"{number:06}" + "x" * padding for number in range(count)]
    index, pages = hpprefix.build(keys), []
    fetch = getattr(index, method)

    def noted(*arguments):
        rows, goes_on = fetch(*arguments)
        pages.append((arguments[-2], len(rows)))
        return rows, goes_on

    monkeypatch.setattr(index, method, noted)
    page = {"offset": 7, "limit": count - 10}
    children = (child.name for child in index.children("", "/", **page)) if method == "_children" else None
    assert list(children or index.match(glob="**", **page)) == keys[7:-3]
    offsets, sizes = zip(*pages)
    assert sum(offsets) == 7 and sum(sizes) == count - 10 and max(sizes) < count / 3


def test_patterns_list_and_count_what_a_scan_finds(paths):
    expected = [path for path in PATHS if re.fullmatch(r"[0-5]/./é\d+", path)]
    assert list(paths.match(glob="[0-5]/*/?*")) == list(paths.match(regex=r"[0-5]/./é\d+")) == expected
    assert list(paths.match(glob="[0-5]/**", offset=3, limit=5000)) == expected[3:5003]
    assert paths.count_matches(glob="[0-5]/**") == len(expected)
    assert list(paths.match(fuzzy="raedme")) == [("readme", 1)]
    assert paths.count_matches(fuzzy="raedme", typos=0) == 0


@pytest.mark.parametrize("pattern, error, words", [
    ({}, TypeError, "exactly one"), ({"glob": "a", "regex": "a"}, TypeError, "exactly one"),
    ({"glob": "a", "typos": 1}, TypeError, "fuzzy"), ({"fuzzy": "a", "typos": 4}, ValueError, "0 to 3"),
    ({"regex": r"(a)\1"}, ValueError, "back-reference"), ({"glob": b"\xff"}, ValueError, "not UTF-8"),
])
def test_a_mistake_is_raised_at_the_call(paths, pattern, error, words):
    with pytest.raises(error, match=words):
        paths.match(**pattern)


def test_ctrl_c_ends_a_long_search():
    index = hpprefix.build((f"{number:0200}" for number in range(200_000)), key_storage="compress")
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.01)
            while True:
                index.count_matches(regex=".*7.{9}")
    finally:
        signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize("engine, bits", [("blocked", 32), ("grammar", 16), ("automaton", 32), ("auto", 16)])
def test_next_tokens_are_those_of_a_scan(engine, bits, path):
    random = Random(1)
    keys = [[random.choice([0, 256, random.randrange(500)]) for _ in range(random.randrange(5))] for _ in range(2000)]
    keys.append([7] * 300)
    hpprefix.TokenIndex.build(map(np.array, keys), path, engine=engine, token_bits=bits).close()
    index = hpprefix.TokenIndex.open(path, verify=True)
    assert list(index) == [*map(list, sorted({*map(tuple, keys)}))] and index[-1] == max(keys)

    prefixes = [key[:2] for key in keys[:60]] + [[7] * 299, [70_000]]
    expected = [sorted({key[len(p)] for key in keys if len(key) > len(p) and key[:len(p)] == p}) for p in prefixes]
    assert [*map(index.next_tokens, prefixes)] == index.next_tokens_batch(map(tuple, prefixes)) == expected
    masks = index.next_token_masks(prefixes, np.ones((len(prefixes), 500), bool))
    assert [np.flatnonzero(row).tolist() for row in masks] == expected
    assert index.next_token_mask(prefixes[0], out=bytearray(500)) == masks[0].tobytes()
    assert [7] * 300 in index and [7] * 299 not in index and index.count([7, 7, 7, 7, 7]) == 1


def test_the_kept_tokens_of_wide_nodes_are_right_in_any_batch_and_never_shared():
    follows = {(): range(400), (1,): range(5, 305), (1, 7): range(300, 600), (2,): [9], (1, 7, 300): [], (9, 9): []}
    keys = [[*prefix, token] for prefix, tokens in follows.items() for token in tokens]
    random = Random(1)
    for _ in range(10):
        index = hpprefix.TokenIndex.build(keys)
        for _ in range(10):
            one, *many = random.choices(list(follows), k=random.randrange(1, 6))
            answers = [index.next_tokens(one), *index.next_tokens_batch(many)]
            assert answers == [list(follows[prefix]) for prefix in [one, *many]]
            for answer in answers:
                answer.append(-1)


def test_only_so_many_tokens_of_wide_nodes_are_kept():
    width = 100_000
    index = hpprefix.TokenIndex.build(np.indices((12, width)).reshape(2, -1).T)
    tracemalloc.start()
    try:
        assert all(index.next_tokens([first]) == list(range(width)) for first in range(12))
        held, peak = tracemalloc.get_traced_memory()
        kept = index.next_tokens([11])[-1]
        index.next_tokens_batch([[0]] * 6)
        assert index.next_tokens([11])[-1] is kept
        index.close()
        assert tracemalloc.get_traced_memory()[0] < 1e6 < held and peak < 35e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("dtype", ["i1", "u2", "i4", "i8", ">i4"])
def test_any_array_of_integers_is_a_sequence(dtype):
    index = hpprefix.TokenIndex.build(np.array([[1, 2, 3], [1, 2, 4]], dtype))
    assert index.next_tokens(np.array([2, 9, 1], dtype)[::-2]) == [3, 4]
    assert index.next_tokens_batch(np.array([[1, 1], [5, 2]], dtype).T) == [[], [3, 4]]


def test_what_is_no_token_or_no_mask_is_refused():
    index = hpprefix.TokenIndex.build([[1, 9]])
    refused = [([-100], ValueError), (np.array([-1], "i2"), ValueError), ([1.0], TypeError), ("a", TypeError)]
    for prefix, error in refused:
        with pytest.raises(error):
            index.next_tokens(prefix)
    for mask in [np.zeros(9, bool), np.zeros(10), np.zeros((1, 10), bool)]:
        with pytest.raises(ValueError):
            index.next_token_mask([1], mask)
    with pytest.raises(TypeError):
        index.next_tokens_batch([1, 9])
