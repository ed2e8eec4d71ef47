import pytest

import hpprefix
import model


def test_a_merge_takes_indexes_and_paths_and_may_replace_one(index, words, path):
    added, removed = hpprefix.build(["apple", "press"], engine="grammar"), hpprefix.build(["price"])
    assert list(hpprefix.merge([path, added], path, minus=[removed])) == sorted({*words, "apple"} - {"price"})
    assert list(hpprefix.merge(iter([index, added]), intersect=True, binary=True, engine="zfast")) == [b"press"]
    assert len(hpprefix.open(path)) == len(index) and not index.closed


def test_weights_add_up_and_values_follow_the_rule():
    both = [hpprefix.build(["a"], weights=[weight], values=[value]) for weight, value in [(2, "x"), (5, "y")]]
    merged = hpprefix.merge(both, on_conflict="last")
    assert merged.top("") == [("a", 7)] and merged.get_value(0) == b"y"
    with pytest.raises(ValueError, match="two values"):
        hpprefix.merge(both)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", [{"engine": "grammar"}, {"compact": True}, {"key_storage": "compress"}], ids=str)
def test_a_layout_is_kept_on_request_and_not_lost_in_silence(index, words, layout):
    first = hpprefix.build(words, **layout)
    assert hpprefix.merge([first, index], engine="same").to_bytes() == first.to_bytes()
    assert hpprefix.merge([first, index], **layout).to_bytes() == first.to_bytes()
    assert hpprefix.merge([first], engine="blocked").to_bytes() == hpprefix.merge([index, first]).to_bytes()
    with pytest.warns(UserWarning, match=f'with {next(iter(layout))}=.* engine="same"') as caught:
        assert hpprefix.merge([first, index]).to_bytes() == index.to_bytes()
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="leave out"):
        hpprefix.merge([first], engine="same", key_storage="embed")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("engine, both_ends", [("automaton", False), ("automaton", True), ("grammar", True)])
def test_an_automaton_and_both_ends_are_kept_unless_a_layout_is_named(index, words, engine, both_ends):
    first = hpprefix.build(words, engine=engine, both_ends=both_ends)
    assert hpprefix.merge([first, index]).to_bytes() == first.to_bytes()
    assert hpprefix.merge([index], engine=engine, both_ends=both_ends).to_bytes() == first.to_bytes()
    assert hpprefix.merge([first], engine="blocked").to_bytes() == index.to_bytes()
    with pytest.warns(UserWarning, match=f'with engine="{engine}"'):
        assert hpprefix.merge([first], compact=True).info.engine == "blocked"
    with pytest.raises(ValueError, match="both_ends"):
        hpprefix.merge([first], engine="same", both_ends=True)
    with pytest.raises(ValueError, match="both ends"):
        hpprefix.merge([first], both_ends=True)


@pytest.mark.parametrize("engine", model.ENGINES)
def test_a_merge_warns_exactly_when_the_engine_changes(words, engine, recwarn):
    assert (hpprefix.merge([hpprefix.build(words, engine=engine)]).info.engine != engine) == bool(recwarn.list)


def test_a_mistake_is_named(index):
    with pytest.raises(TypeError, match="list"):
        hpprefix.merge([index], minus=index)
    with pytest.raises(ValueError, match="having weights"):
        hpprefix.merge([index, hpprefix.build(["a"], count_duplicates=True)])
    index.close()
    with pytest.raises(ValueError, match="closed"):
        hpprefix.merge([index])
