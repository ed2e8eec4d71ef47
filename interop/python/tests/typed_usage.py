"""What a user's type checker must infer. mypy checks this file, and nothing runs it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import assert_type

import hpprefix

with hpprefix.build(["a", b"b"]) as text:
    assert_type(text[0], str)
    assert_type(text[:1], list[str])
    assert_type(text.count_batch(["a"])[0], int)
    assert_type(text.top("a"), list[tuple[str, int]])
    assert_type(text.closest("a"), list[hpprefix.CloseKey[str]])
    assert_type(text.longest_prefix_of("a"), str | None)
    assert_type(text.items(), Iterator[tuple[str, str]])
    assert_type(text.as_mapping(int), Mapping[str, int])
    keys: Sequence[str] = text

assert_type(hpprefix.open("words.hpx", binary=True).search("a"), Iterator[bytes])
assert_type(hpprefix.open_remote("https://example.com/words.hpx")[0], str)
assert_type(hpprefix.open_remote(open("words.hpx", "rb"), binary=True).traffic.bytes, int)
assert_type(hpprefix.Trie.build(["a"]), hpprefix.Trie)
assert_type(hpprefix.Table.build([("a", b"b")], ["x", "y"]).count({"x": "a"}).is_exact, bool)
cities = hpprefix.Suggester.build(["a", "b"], aliases=[["x", "y"], None], filters={"country": ["GB", None]})
found = cities.suggest("a", where={"country": "GB"}, exclude={"country": ["FR"]})[0]
assert_type(found.alias, str | None)
assert_type(found.matches, tuple[tuple[int, int], ...])
with hpprefix.IndexEditor.open("words.hpx") as editor:
    editor.add("a", weight=2, value=7)
    assert_type(editor.commit().added, int)
    assert_type(editor.snapshot()[0], str)
    assert_type(editor.snapshot(binary=True).open_latest()[0], bytes)
assert_type(hpprefix.SuggesterEditor.open("cities.hpx").snapshot().open_latest(), hpprefix.Suggester)
text.count(1)  # type: ignore[arg-type]
