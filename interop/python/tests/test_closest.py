"""The closest keys, against a scan with a table of distances."""

import pickle
from random import Random

import pytest

import hpprefix


def distance(one, other):
    """The optimal string alignment distance."""
    table = [[row + column for column in range(len(other) + 1)] for row in range(len(one) + 1)]
    for i in range(1, len(one) + 1):
        for j in range(1, len(other) + 1):
            swapped = i > 1 and j > 1 and one[i - 2:i] == other[j - 2:j][::-1]
            table[i][j] = min(
                table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (one[i - 1] != other[j - 1]),
                table[i - 2][j - 2] + 1 if swapped else i + j,
            )
    return table[-1][-1]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("layout", [
    {}, {"engine": "auto"}, {"engine": "automaton", "both_ends": True}, {"engine": "grammar", "both_ends": True},
], ids=str)
def test_the_closest_keys_come_by_typos_then_weight_then_key(layout, weighted):
    random = Random(1)
    strings = ["".join(random.choices("abż😀", k=random.randrange(7))) for _ in range(330)]
    weights = {key: random.randrange(4) if weighted else None for key in strings[30:]}
    index = hpprefix.build(weights, weights=weights.values() if weighted else None, **layout)
    for text in strings[:30]:
        ranked = sorted((distance(text, key), -(weight or 0), key) for key, weight in weights.items())
        expected = [(key, typos, weights[key]) for typos, _, key in ranked]
        assert index.closest(text) == [row for row in expected if row[1] <= 2][:10]
        k, most = random.choice([0, 1, 5, 2**70]), random.randrange(4)
        assert index.closest(text.encode(), k=k, typos=most) == [row for row in expected if row[1] <= most][:k]


def test_a_result_has_named_fields_and_the_type_of_the_keys():
    [best] = hpprefix.build(["Make"], ignore_case=True, count_duplicates=True).closest("MKAE")
    assert (best.key, best.typos, best.weight) == ("make", 1, 1) == pickle.loads(pickle.dumps(best))
    assert hpprefix.build([b"caf\xe9"], binary=True).closest("cafe") == [hpprefix.CloseKey(b"caf\xe9", 1, None)]
    with pytest.raises(UnicodeDecodeError):
        hpprefix.build([b"caf\xe9"]).closest("cafe")


def test_long_keys_are_not_cut_off_as_a_page_is():
    keys = [f"{'x' * (1 << 20)}{letter}" for letter in "abcdefghijklmnopqrst"]
    assert [found.key for found in hpprefix.build(keys).closest(keys[0], k=20, typos=1)] == keys


@pytest.mark.parametrize("options, error", [
    ({"typos": 4}, ValueError), ({"typos": -1}, ValueError), ({"typos": None}, TypeError), ({"k": -1}, ValueError),
    ({"k": 1.5}, TypeError),
])
def test_a_wrong_number_is_refused(index, options, error):
    with pytest.raises(error):
        index.closest("pres", **options)
