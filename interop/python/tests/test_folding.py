import os
import pickle
import subprocess
import sys
import unicodedata
from bisect import bisect_left

import pytest
from hypothesis import given, strategies as st

import hpprefix
import model

texts = st.text("aAeE\u00e9\u00c9\u0301sSßΣσς", max_size=4)


def folded(text, ignore_case, normalize):
    if normalize and ignore_case:
        text = unicodedata.normalize("NFD", text)
    if ignore_case:
        text = text.casefold()
    return unicodedata.normalize("NFC", text) if normalize else text


@given(st.lists(texts), st.lists(texts, min_size=1), st.booleans(), st.sampled_from([None, "nfc"]))
def test_every_query_folds_as_python_does(given_keys, queries, ignore_case, normalize):
    options = {"ignore_case": ignore_case, "normalize": normalize}
    keys = sorted({folded(key, **options) for key in given_keys})
    index = pickle.loads(pickle.dumps(hpprefix.build(given_keys, **options)))
    assert (list(index), index.info.ignore_case, index.info.normalize) == (keys, ignore_case, normalize)
    assert [index.index(key) for key in given_keys] == [keys.index(folded(key, **options)) for key in given_keys]
    for query in queries:
        plain = folded(query, **options)
        assert (hpprefix.fold(query, **options), hpprefix.fold(query.encode(), **options)) == (plain, plain.encode())
        assert (query in index, index.rank(query)) == (plain in keys, bisect_left(keys, plain))
        assert index.rank_batch([query])[0] == bisect_left(index, hpprefix.fold(query, **options))
        assert list(index.search(query)) == [keys[rank] for rank in model.locate(keys, plain)]


def test_final_sigma_and_accents_fold_alike_in_keys_and_prefixes(path):
    hpprefix.build(["ΟΔΟΣ", "οδος", "οδοστρωτήρας", "Cafe\u0301"], path, ignore_case=True, normalize="nfc")
    index = hpprefix.open(path)
    assert (index.count("οδος"), index.count("ΟΔΟΣ"), index.rank("ΟΔΟΣΤ")) == (2, 2, 2)
    assert "CAF\u00c9" in index and index[0] == "caf\u00e9"


def test_a_pickle_notices_the_same_keys_with_another_folding(path):
    pickled = pickle.dumps(hpprefix.build(["a"], path, ignore_case=True))
    hpprefix.build(["a"], path, normalize="nfc")
    with pytest.raises(pickle.UnpicklingError):
        pickle.loads(pickled)


def test_missing_icu_has_its_own_error(path):
    hpprefix.build(["a"], path, ignore_case=True)
    program = f"import hpprefix; print(len(hpprefix.build(['a']))); hpprefix.open({str(path)!r})"
    environment = {**os.environ, "HPPREFIX_ICU": "./no-icu.so"}
    result = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert result.stdout == "1\n" and "hpprefix.MissingICUError: " in result.stderr
