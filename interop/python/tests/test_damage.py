import random

import pytest

import hpprefix
import model

KEYS = [b"%d" % number for number in range(70)]
QUERIES = [
    lambda index: index.info,
    lambda index: index.count(b"1"),
    lambda index: index.rank(b"5x"),
    lambda index: list(index),
    lambda index: [bytes(value) for _, value in index.search_items(b"1")],
    lambda index: list(index.search_range(b"1", b"3", descending=True)),
    lambda index: index.top(b""),
    lambda index: index.sum(b"2"),
    lambda index: index.sample(b"", seed=1),
    lambda index: index.prefixes_of(b"171"),
]


@pytest.mark.parametrize("key_storage", ["embed", "compress"])
@pytest.mark.parametrize("engine", model.ENGINES)
def test_a_damaged_index_answers_or_raises_a_format_error_and_never_verifies(engine, key_storage):
    intact = hpprefix.build(KEYS, weights=range(70), values=KEYS, engine=engine, key_storage=key_storage).to_bytes()
    chance = random.Random(1)
    outcomes = set()
    for position in chance.choices([position for position, byte in enumerate(intact) if byte], k=200):
        damaged = bytearray(intact)
        damaged[position] ^= chance.randrange(1, 256)
        with pytest.raises(hpprefix.IndexFormatError):
            hpprefix.open_buffer(damaged, verify=True)
        for query in QUERIES:
            try:
                query(hpprefix.open_buffer(damaged, binary=True))
                outcomes.add("answered")
            except hpprefix.IndexFormatError:
                outcomes.add("refused")
    assert outcomes == {"answered", "refused"}
