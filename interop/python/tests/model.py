"""The oracle, which is bisect on a sorted list, and the sets to try it on."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from random import Random

from hypothesis import strategies as st

ENGINES = ["blocked", "automaton", "grammar", "paged", "zfast", "constant-time"]


def locate(keys, prefix):
    return range(bisect_left(keys, prefix), bisect_right(keys, prefix, key=lambda key: key[:len(prefix)]))


def random_strings(seed, count):
    """Few distinct bytes, so that strings share prefixes. Most are not UTF-8."""
    random = Random(seed)
    return [bytes(random.choices(b"\0ab\xff", k=random.randrange(9))) for _ in range(count)]


def packed(strings):
    return b"".join(strings), [0, *accumulate(map(len, strings))]


byte_strings = st.one_of(
    st.lists(st.binary(max_size=6), max_size=20),
    st.builds(random_strings, st.integers(0, 1000), st.integers(0, 600)),
)
queries = st.builds(random_strings, st.integers(0, 1000), st.just(40))
