"""A suggester's whole names, any order, aliases, keywords and filters."""

import copy
import os
import pickle
import random
from array import array
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from arrow_producer import FORMATS, Array, Lists, Stream, Struct, unreleased
from hpprefix import Batch, Suggester, Suggestion

CITIES = ["Munich", "Bern", "Moscow", "Rome"]
ONE_EACH = ["München", None, "Москва, the long name", None]
SEVERAL_EACH = [["München", None, "Monaco di Baviera"], None, ["Москва, the long name"], []]


def texts(found):
    return [each.text for each in found]


def highlighted(found):
    return [(found.alias or found.text)[start:end] for start, end in found.matches]


@pytest.mark.parametrize("options, first", [
    ({}, "Barcelona"), ({"exact_first": True}, "Bar"), ({"any_order": True}, "Bar"),
    ({"aliases": [None, "BCN"]}, "Bar"), ({"aliases": [None, None]}, "Barcelona"),
])
def test_a_whole_name_comes_first_on_request(options, first):
    assert Suggester.build(["Bar", "Barcelona"], weights=[1, 90], **options).suggest("bar")[0].text == first


def test_every_match_is_told_in_code_points():
    names = ["😀 żółw python3-httpx"]
    [found] = Suggester.build(names, any_order=True).suggest("http zol")
    assert found.matches == ((2, 5), (15, 19)) and highlighted(found) == ["żół", "http"] and found.alias is None
    assert found == (names[0], 1, None, 0, 2, 3)
    assert Suggester.build(names).suggest("http zol") == []


def test_an_alias_finds_its_entry_once_and_is_told():
    cities = Suggester.build(CITIES, aliases=SEVERAL_EACH)
    assert sorted(texts(cities.suggest("m"))) == ["Moscow", "Munich"]
    [found] = cities.suggest("моск")
    assert (found, found.alias, highlighted(found)) == (("Moscow", 1, None, 0, 0, 0), SEVERAL_EACH[2][0], ["Моск"])
    [found] = cities.suggest("mosc", typos=0)
    assert (found.alias, found.matches) == (None, ((0, 4),))


def test_keywords_find_an_entry_and_are_not_highlighted():
    packages = Suggester.build(["curl", "sed"], keywords=["transfers data from a URL", ["stream", "editor"]])
    assert [(each.text, each.matches) for each in packages.suggest("editor stream")] == [("sed", ())]
    assert [highlighted(each) for each in packages.suggest("transfers cu")] == [["cu"]]


@pytest.mark.parametrize("typed", ["munchen", "bern"])
def test_a_result_stays_a_tuple_of_six(typed):
    [found] = Suggester.build(CITIES, aliases=ONE_EACH).suggest(typed, 1)
    text, weight, value, typos, start, length = found
    assert isinstance(found, Suggestion) and found == Suggestion(text, weight, value, typos, start, length)
    assert hash(found) == hash(tuple(found)) and len(found._asdict()) == 6 and repr(found).startswith("Suggestion(")
    assert found._replace(weight=2)[:2] == (text, 2) and found._replace(weight=2).alias is None
    for same in pickle.loads(pickle.dumps(found)), copy.deepcopy(found):
        assert (same, same.alias, same.matches) == (found, found.alias, found.matches)
    with pytest.raises(AttributeError):
        found.alias = "other"


def test_filters_leave_the_others_out_of_the_same_order(path):
    chance = random.Random(1)

    def some(most):
        return chance.sample(["GB", "gb", "FR", "żó", ""], chance.randint(0, most))

    names = [f"{''.join(chance.choices('ab ', k=5))}{number}" for number in range(200)]
    columns = {field: [some(2) for _ in names] for field in ("country", "język")}
    Suggester.build(names, path, weights=[chance.random() for _ in names], any_order=True, filters=columns).close()

    def has(text, field, values):
        return bool({*columns[field][names.index(text)]} & {*values})

    with Suggester.open(path) as suggester:
        assert suggester.filter_fields == ("country", "język")
        for _ in range(100):
            where, exclude = ({field: some(3) for field in columns if chance.random() < 0.5} for _ in range(2))
            typed = "".join(chance.choices("ab ", k=chance.randint(0, 3)))
            kept = [
                each for each in suggester.suggest(typed, len(names))
                if all(has(each.text, *pair) for pair in where.items())
                and not any(has(each.text, *pair) for pair in exclude.items())
            ]
            assert suggester.suggest(typed, 5, offset=1, where=where, exclude=exclude) == kept[1:6]


def test_a_lone_string_is_one_value():
    cities = Suggester.build(["London", "Lyon", "Lima"], filters={"country": ["GB", b"G", ["B", "G"]]})
    assert texts(cities.suggest("l", where={"country": "GB"})) == ["London"]
    assert texts(cities.suggest("l", exclude={"country": b"GB"})) == ["Lima", "Lyon"]


def test_a_frame_serves_as_the_filters():
    cities = Suggester.build(["London", "Lyon"], filters=pd.DataFrame({"country": ["GB", None]}))
    assert texts(cities.suggest("l", exclude={"country": np.array(["GB"])})) == ["Lyon"]


COLUMNS = {
    "iterator": lambda: iter(ONE_EACH),
    "sets": lambda: [each and {*each} for each in SEVERAL_EACH],
    "numpy strings": lambda: np.array([each or "" for each in ONE_EACH]),
    "numpy rows": lambda: np.array([[each or "", ""] for each in ONE_EACH]),
    "pandas with NaN": lambda: pd.Series([each or np.nan for each in ONE_EACH], index=[3, 2, 1, 0]),
    "pandas with NA": lambda: pd.Series(ONE_EACH, dtype="string"),
    "pandas categories": lambda: pd.Series(ONE_EACH, dtype="category"),
    "pandas lists": lambda: pd.Series([each and np.array(each) for each in SEVERAL_EACH]),
    "scalars": lambda: [SimpleNamespace(as_py=lambda each=each: each) for each in SEVERAL_EACH],
    "batch": lambda: Batch("MünchenМосква".encode(), array("i", [0, 8, 8, 20, 20])),
    "arrow stream": lambda: Stream([Array(ONE_EACH[:1]), Array([]), Array(ONE_EACH, offset=1)]),
    "arrow table": lambda: Struct([""] * 5, Array(["x", *ONE_EACH]), offset=1),
    "arrow stream of lists": lambda: Stream([Lists(SEVERAL_EACH[:3]), Lists(SEVERAL_EACH[3:])], "+l", ["u"]),
    **{f"arrow {inner}": lambda inner=inner: Array(["x", *ONE_EACH], inner, offset=1) for inner in FORMATS},
    **{
        f"arrow {outer} of {inner}":
            lambda outer=outer, inner=inner: Lists([["x"], *SEVERAL_EACH], outer, inner, offset=1)
        for outer in ("+l", "+L") for inner in ("u", "Z", "vu")
    },
}


@pytest.mark.parametrize("name", COLUMNS)
def test_any_column_serves(name):
    unreleased.clear()
    column = COLUMNS[name]
    for kind in "aliases", "keywords":
        cities = Suggester.build(CITIES, **{kind: column()})
        assert [texts(cities.suggest(typed, typos=0)) for typed in ("münc", "моск", "nan", "none", "x")] == [
            ["Munich"], ["Moscow"], [], [], [],
        ]
    cities = Suggester.build(CITIES, filters={"name": column()})
    assert texts(cities.suggest("", where={"name": "München"})) == ["Munich"]
    assert not unreleased


def test_an_arrow_column_of_only_nulls_gives_no_aliases():
    assert texts(Suggester.build(["a"], aliases=Array([None], "n")).suggest("a")) == ["a"]


def test_an_arrow_list_past_its_strings_is_refused():
    lists = Lists([["a", "b"]])
    lists.children[0].length = 1
    with pytest.raises(ValueError, match="outside its strings"):
        Suggester.build(["a"], aliases=lists)


@pytest.mark.parametrize("options, error, words", [
    ({"aliases": "ab"}, TypeError, "one string"), ({"keywords": {"a": "x", "b": "y"}}, TypeError, "mapping"),
    ({"aliases": ["x"]}, ValueError, "fewer items in aliases"), ({"keywords": [*"xyz"]}, ValueError, "more items"),
    ({"filters": {"year": ["1", 2]}}, TypeError, "not int"), ({"aliases": [[["x"]], None]}, TypeError, "not list"),
    ({"aliases": [b"\xff", None]}, ValueError, "UTF-8"), ({"aliases": ["x" * 65536, None]}, ValueError, "limit"),
    ({"filters": ["x", "y"]}, TypeError, "mapping"), ({"filters": {1: [*"xy"]}}, TypeError, "each a str"),
    ({"filters": {"": [*"xy"]}}, ValueError, "name of its own"), ({"filters": {"f": "xy"}}, TypeError, "one string"),
    ({"aliases": pd.DataFrame({"x": [*"xy"], "y": [*"xy"]})}, TypeError, "one of its columns"),
])
def test_a_bad_column_leaves_no_file(path, options, error, words):
    with pytest.raises(error, match=words):
        Suggester.build(["a", "b"], path, **options)
    assert not os.listdir(path.parent)


@pytest.mark.parametrize("argument", ["where", "exclude"])
@pytest.mark.parametrize("filters, error, words", [
    ({"land": "GB"}, ValueError, "'land'; use one of 'country', 'kind'"), ({"land": []}, ValueError, "'land'"),
    ({"kind": None}, TypeError, "not NoneType"), ({"kind": [1]}, TypeError, "not int"), ("kind", TypeError, "mapping"),
    ({"kind": b"\xff"}, ValueError, "UTF-8"),
])
def test_a_bad_filter_is_refused(argument, filters, error, words):
    cities = Suggester.build(["London"], filters={"country": ["GB"], "kind": [None]})
    with pytest.raises(error, match=words):
        cities.suggest("l", **{argument: filters})


def test_a_suggester_without_fields_says_so():
    plain = Suggester.build(["London"])
    assert plain.filter_fields == () and texts(plain.suggest("l", where={}, exclude={})) == ["London"]
    with pytest.raises(ValueError, match="build the suggester with filters"):
        plain.suggest("l", where={"country": "GB"})
