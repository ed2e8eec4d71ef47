import _thread
import os
import pickle
from itertools import chain, repeat
from random import Random

import pytest

import hpprefix
import model


def test_every_way_to_open_gives_the_same_index(words, index, path, tmp_path):
    hpprefix.build(reversed(words * 2)).save(tmp_path / "saved.hpx")
    assert (tmp_path / "saved.hpx").read_bytes() == path.read_bytes() == index.to_bytes()
    for name in path, str(path), bytes(path):
        assert list(hpprefix.open(name, verify=True)) == words
    assert list(hpprefix.open_buffer(memoryview(b"x" + index.to_bytes())[1:], verify=True)) == words


def test_what_is_read_into_memory_outlives_the_truncation_of_its_file(words, tmp_path):
    files = [tmp_path / name for name in ("index", "table", "trie")]
    hpprefix.build(words, files[0]).close()
    hpprefix.Table.build([("a",), ("b",)], ["letter"], files[1]).close()
    hpprefix.Trie.build(["a", "b"]).save(files[2])

    index = hpprefix.open(files[0], in_memory=True)
    unpickled = pickle.loads(pickle.dumps(index))
    table, trie = hpprefix.Table.open(files[1], in_memory=True), hpprefix.Trie.open(files[2], in_memory=True)
    for file in files:
        os.truncate(file, 0)
    assert list(index) == list(unpickled) == list(pickle.loads(pickle.dumps(index))) == words
    assert (table.count({"letter": "a"}).count, trie.name_length("a")) == (1, 1)


@pytest.mark.parametrize("engine", model.ENGINES)
def test_the_engine_is_the_one_asked_for(words, engine):
    assert hpprefix.build(words, engine=engine, max_threads=1, constant_time_levels=3).info.engine == engine


def test_auto_picks_an_engine_for_the_keys_and_the_store(words, tmp_path):
    def layout(keys, **options):
        info = hpprefix.build(keys, engine="auto", **options).info
        return info.engine, info.has_both_ends

    long_keys = [word * 20 for word in words]
    assert (layout(words), layout(words, both_ends=True)) == (("automaton", False), ("automaton", True))
    assert (layout(long_keys), layout(long_keys, both_ends=True)) == (("blocked", False), ("grammar", True))
    assert layout(words, key_storage="none") == ("blocked", False)
    (tmp_path / "keys.txt").write_text("a\nb\n")
    assert hpprefix.build_sidecar(tmp_path / "keys.txt", tmp_path / "keys.hpx", engine="auto").info.engine == "blocked"


def test_a_compact_index_is_smaller_and_answers_alike(tmp_path):
    keys = sorted(map(str, Random(1).sample(range(10**9), 20_000)))
    (tmp_path / "keys.txt").write_text("\n".join(keys))
    plain = hpprefix.build(keys)
    sidecar = hpprefix.build_sidecar(tmp_path / "keys.txt", tmp_path / "keys.hpx", compact=True)
    for index in hpprefix.build(keys, compact=True), sidecar:
        assert index.info.is_compact and not plain.info.is_compact
        assert index.info.index_bytes < plain.info.index_bytes
        assert index.locate("123") == plain.locate("123")


def test_keys_that_fill_many_chunks_all_arrive():
    keys = [f"{number:0100}" for number in range(30_000)]
    assert list(hpprefix.build(iter(keys), require_sorted=True)) == keys
    with pytest.raises(TypeError, match="NoneType") as caught:
        hpprefix.build([*keys, None])
    assert "position 30000" in caught.value.__notes__[0]


def failing_keys():
    yield from map(str, range(200_000))
    raise ZeroDivisionError


def interrupted_after(keys):
    """Ctrl-C arrives as the keys end, with no Python code left to notice it."""
    return chain(keys, iter(_thread.interrupt_main, None))


@pytest.mark.parametrize("make_keys, options, error", [
    (failing_keys, {}, ZeroDivisionError),
    (lambda: interrupted_after(["a"]), {}, KeyboardInterrupt),
    (lambda: chain(interrupted_after(["a"]), repeat("b")), {}, KeyboardInterrupt),
    (lambda: ["a", "\ud800"], {}, UnicodeEncodeError),
    (lambda: ["b", "a"], {"require_sorted": True}, ValueError),
    (list, {"engine": "fast"}, ValueError),
    (list, {"key_storage": "elsewhere"}, ValueError),
    (list, {"max_threads": 0}, ValueError),
    (list, {"max_threads": 1.5}, TypeError),
    (list, {"constant_time_levels": 1}, ValueError),
    (list, {"engine": "zfast", "compact": True}, ValueError),
    (list, {"both_ends": True}, ValueError),
    (list, {"engine": "automaton", "key_storage": "none"}, ValueError),
    (lambda: map(str, Random(1).sample(range(10**9), 9000)), {"engine": "automaton", "memory_limit": 9999}, ValueError),
    (list, {"engine": "grammar", "key_storage": "none"}, ValueError),
])
def test_a_failed_build_leaves_only_the_old_file(index, path, make_keys, options, error):
    descriptors = os.listdir("/proc/self/fd")
    with pytest.raises(error):
        hpprefix.build(make_keys(), path, **options)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == index.to_bytes()
    assert os.listdir("/proc/self/fd") == descriptors


def test_a_build_keeps_its_path_when_the_keys_change_directory(tmp_path, monkeypatch):
    def keys():
        (tmp_path / "elsewhere").mkdir()
        os.chdir("elsewhere")
        yield from "ba"

    monkeypatch.chdir(tmp_path)
    hpprefix.build(keys(), "here.hpx")
    assert list(hpprefix.open(tmp_path / "here.hpx")) == ["a", "b"]


def test_file_errors_are_the_usual_ones(index, tmp_path):
    for use in hpprefix.open, index.save, lambda name: hpprefix.build([], name):
        with pytest.raises(FileNotFoundError, match="missing"):
            use(tmp_path / "missing/words.hpx")
        with pytest.raises(OSError):
            use(tmp_path)
        with pytest.raises(ValueError, match="null"):
            use(tmp_path / "a\0b")
        with pytest.raises(TypeError):
            use(3)


def test_a_wrong_or_short_file_is_a_format_error(index):
    for content in b"", b"prefix\n" * 20, index.to_bytes()[:-1]:
        with pytest.raises(hpprefix.IndexFormatError):
            hpprefix.open_buffer(content)


def test_verifying_finds_a_changed_key(index, tmp_path):
    content, file = index.to_bytes().replace(b"suffix", b"suffer"), tmp_path / "damaged.hpx"
    file.write_bytes(content)
    for verify in (
        hpprefix.open(file).verify,
        lambda: hpprefix.open(file, verify=True),
        lambda: hpprefix.open_buffer(content, verify=True),
    ):
        with pytest.raises(hpprefix.IndexFormatError):
            verify()
