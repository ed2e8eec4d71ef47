"""Editors, and what the rest of the package makes of a file with changes."""

import copy
import gc
import io
import itertools
import math
import multiprocessing
import os
import pickle
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hpprefix
from hpprefix import CommitSummary, IndexEditor, Suggester, SuggesterEditor

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

DEADLOCK_SECONDS = 120


def content_of(index):
    return {key: (index.get_weight(rank), value) for rank, (key, value) in enumerate(index.items())}


def build_model(model, path=None, **options):
    weights, values = [weight for weight, _ in model.values()], [value for _, value in model.values()]
    return hpprefix.build(model, path, weights=weights, values=values, **options)


def exit_code_of(task):
    child = multiprocessing.get_context("fork").Process(target=task)
    child.start()
    child.join(DEADLOCK_SECONDS)
    child.kill()
    return child.exitcode


@pytest.fixture
def changed(path):
    build_model({"june": (6, "summer"), "march": (3, "spring")}, path).close()
    with IndexEditor.open(path) as editor:
        editor.remove("june")
        editor.add("may", weight=5, value=31)
    return {"march": (3, "spring"), "may": (5, "31")}


@pytest.mark.parametrize("engine", ["blocked", "automaton", "paged"])
def test_a_history_of_changes_agrees_with_a_dict(path, engine):
    chance = random.Random(engine)
    keys = ["".join(letters) for length in range(4) for letters in itertools.product("abż", repeat=length)]
    committed = {key: (2, "old") for key in keys[::2]}
    reader, states = build_model(committed, path, engine=engine), []
    with IndexEditor.open(path) as editor:
        for turn in range(12):
            model, named = dict(committed), chance.choices(keys, k=12)
            for key in named:
                weight, value = model.get(key, (None, ""))
                match chance.randrange(5):
                    case 0:
                        editor.remove(key)
                        model.pop(key, None)
                    case 1:
                        editor.increment(key, turn)
                        model[key] = (weight or 0) + turn, value
                    case 2:
                        editor.add(key.encode(), weight=turn)
                        model[key] = turn, value
                    case 3:
                        editor.add(key, value="")
                        model[key] = 1 if weight is None else weight, ""
                    case _:
                        editor.add_batch([key], weights=[turn], values=[turn])
                        model[key] = turn, str(turn)
            if turn % 4 == 2:
                editor.rollback()
                continue
            pairs = [(committed.get(key), model.get(key)) for key in set(named)]
            assert editor.commit() == CommitSummary(
                added=sum(not old and bool(new) for old, new in pairs),
                removed=sum(bool(old) and not new for old, new in pairs),
                updated=sum(bool(old and new) and old != new for old, new in pairs),
                unchanged=sum(bool(old) and old == new for old, new in pairs),
                missing=pairs.count((None, None)),
            )
            committed, reader = model, reader.open_latest()
            states += [(editor.snapshot(), model), (reader, model)]
            if turn % 4 == 1:
                assert editor.change_count == reader.info.change_count > 0
                editor.checkpoint()
                assert editor.change_count == 0 and path.read_bytes() == build_model(model, engine=engine).to_bytes()

    for index, model in states:
        assert content_of(index) == model and list(index) == sorted(model) and len(index) == len(model)
        assert index.sum("a") == sum(weight for key, (weight, _) in model.items() if key.startswith("a"))
        assert index.info.key_set_id == hpprefix.build(model).info.key_set_id


def test_with_commits_unless_an_exception_ends_it_and_always_closes(index, path):
    with IndexEditor.open(path) as editor:
        editor.add("kept")
    assert editor.closed and "closed" in repr(editor)
    with pytest.raises(ZeroDivisionError), IndexEditor.open(path, timeout=0) as editor:
        editor.add("raised")
        1 / 0
    with IndexEditor.open(path, timeout=0) as editor:
        editor.add("closed")
        editor.close()
    IndexEditor.open(path, timeout=0).add("forgotten")
    with pytest.raises(ValueError, match="closed"):
        editor.add("late")
    IndexEditor.open(path, timeout=0).close()
    assert set(index.open_latest()) - set(index) == {"kept"}


def test_a_failed_commit_keeps_its_changes_and_ends_a_with_block(changed, path):
    with pytest.raises(ValueError, match="would weigh -1"), IndexEditor.open(path) as editor:
        editor.increment("may", -6)
    with IndexEditor.open(path, timeout=0) as editor:
        editor.increment("may", -6)
        with pytest.raises(ValueError, match="would weigh -1"):
            editor.commit()
        editor.increment("may", 3)
    assert content_of(hpprefix.open(path))["may"] == (2, "31")


def test_batches_take_what_a_build_takes(changed, path):
    with IndexEditor.open(path) as editor:
        editor.add_batch(np.array(["a", "b"]), weights=np.array([7, 8]), values=np.array([1, 2]))
        editor.add_batch(hpprefix.Batch(b"cd", np.array([0, 1, 2])))
        editor.remove_batch(key for key in editor.snapshot() if editor.change_count)
        with pytest.warns(UserWarning, match="line breaks"):
            editor.add_batch(io.StringIO("e\n"))
        editor.remove_batch({"e\n", b"d"})
    assert content_of(hpprefix.open(path)) == {"a": (7, "1"), "b": (8, "2"), "c": (1, "")}


@pytest.mark.parametrize("error, words, change", [
    (TypeError, "many strings", lambda editor: editor.add_batch("abc")),
    (TypeError, "many strings", lambda editor: editor.remove_batch(b"may")),
    (TypeError, "many strings", lambda editor: editor.add_batch(["a"], values="b")),
    (TypeError, "mapping", lambda editor: editor.add_batch(["a"], weights={"a": 1})),
    (ValueError, "fewer weights", lambda editor: editor.add_batch(["a", "b"], weights=[1])),
    (TypeError, "list", lambda editor: editor.add(["a"])),
    (TypeError, "float", lambda editor: editor.add("a", weight=1.5)),
    (TypeError, "float", lambda editor: editor.add("a", value=1.5)),
    (ValueError, "at least 0", lambda editor: editor.add("a", weight=-1)),
    (OverflowError, "too big", lambda editor: editor.increment("a", 2**63)),
    (TypeError, "pickle", pickle.dumps),
])
def test_a_wrong_change_is_refused(changed, path, error, words, change):
    with IndexEditor.open(path) as editor:
        with pytest.raises(error, match=words):
            change(editor)
        assert not any(editor.commit())


def test_what_cannot_be_edited_or_has_no_later_state_is_refused(index, path, tmp_path):
    with IndexEditor.open(path) as editor, pytest.raises(io.UnsupportedOperation, match="no weights"):
        editor.increment("press")
    hpprefix.join(tmp_path / "all.hpx", [path]).close()
    with pytest.raises(io.UnsupportedOperation, match="manifest"):
        IndexEditor.open(tmp_path / "all.hpx")
    with pytest.raises(FileNotFoundError):
        IndexEditor.open(tmp_path / "absent.hpx")
    with pytest.raises(hpprefix.IndexFormatError, match="suggester"):
        SuggesterEditor.open(path)
    with pytest.raises(ValueError, match="timeout"):
        IndexEditor.open(path, timeout=math.nan)
    with pytest.raises(io.UnsupportedOperation, match="by its path"):
        hpprefix.build(["a"]).open_latest()


@pytest.mark.parametrize("defers, change_count", [(False, 0), (True, 5000)])
def test_a_commit_runs_a_checkpoint_unless_that_is_deferred(index, path, defers, change_count):
    with IndexEditor.open(path, defer_checkpoint=defers, max_threads=1, memory_limit=1 << 26) as editor:
        editor.add_batch(map(str, range(5000)))
    assert (index.open_latest().info.change_count, len(index.open_latest())) == (change_count, len(index) + 5000)


def test_copies_of_a_changed_index_have_its_changes(changed, path, tmp_path):
    index = hpprefix.open(path)
    index.save(tmp_path / "saved.hpx")
    by_path = pickle.dumps(index)
    copies = [
        pickle.loads(by_path), copy.copy(index), copy.deepcopy(index), hpprefix.open(tmp_path / "saved.hpx"),
        hpprefix.open_buffer(index.to_bytes(), verify=True), hpprefix.open(path, in_memory=True),
        hpprefix.merge([index]), hpprefix.open_remote(io.BytesIO(path.read_bytes())),
    ]
    assert b"spring" not in by_path

    with IndexEditor.open(path) as editor:
        editor.increment("may")
    with pytest.raises(pickle.UnpicklingError, match="has changed"):
        pickle.loads(by_path)
    for each in *copies, pickle.loads(pickle.dumps(index)):
        assert content_of(each) == changed
    assert dict(pickle.loads(pickle.dumps(index.as_mapping()))) == {"march": "spring", "may": "31"}
    with pytest.raises(hpprefix.FileReplacedError, match="would lose"):
        index.save(path)


def test_only_info_reads_all_keys_of_a_changed_index(path):
    keys = [random.Random(number).randbytes(16).hex() for number in range(5000)]
    hpprefix.build(keys, path, count_duplicates=True, values=keys, engine="paged", page_size=1024).close()
    with IndexEditor.open(path) as editor:
        editor.add("new")
    index = hpprefix.open(path)
    assert index.key_view(-1) == b"new" and index.as_mapping()["new"] == "" and list(index.search("ne")) == ["new"]
    assert len(pickle.dumps(index)) < 1000 and "5001 keys" in repr(index)
    before = index.traffic.bytes
    assert index.info.change_count == 1 and index.traffic.bytes > 3 * before


@pytest.mark.parametrize("order", itertools.permutations(range(3)))
def test_an_editor_and_its_readers_close_in_any_order(changed, path, is_mapped, order):
    editor = IndexEditor.open(path)
    snapshot = editor.snapshot(binary=True)
    handles = [editor, snapshot, snapshot.open_latest()]
    views = [snapshot.key_view(0), snapshot.key_view(1), snapshot.get_value(1)]
    for number in order:
        handles[number].close()
        assert all(list(each) == [b"march", b"may"] for each in handles[1:] if not each.closed)
        assert editor.closed or editor.snapshot()[0] == "march"
    assert views == [b"march", b"may", b"31"] and is_mapped()
    del views
    gc.collect()
    assert not is_mapped()


def test_a_second_writer_is_busy_or_waits_without_holding_up_threads_and_forks(index, path):
    with ThreadPoolExecutor(1) as pool, IndexEditor.open(path) as first:
        for timeout in 0, 0.01:
            with pytest.raises(hpprefix.FileBusyError, match="another writer"):
                IndexEditor.open(path, timeout=timeout)
        waiting = pool.submit(IndexEditor.open, path, timeout=math.inf)
        with pytest.raises(TimeoutError):
            waiting.result(0.05)
        assert exit_code_of(lambda: None) == 0
        first.add("first")
    with waiting.result(DEADLOCK_SECONDS) as second:
        assert "first" in second.snapshot()


def test_a_call_during_another_is_refused_and_a_close_waits_for_it(path):
    hpprefix.build(map(str, range(100_000)), path).close()
    editor, refused = IndexEditor.open(path), threading.Event()

    def work():
        while not refused.is_set():
            editor.add(os.urandom(8))
            editor.commit()
            editor.checkpoint()

    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        try:
            with pytest.raises(RuntimeError, match="middle of another call"):
                while not working.done():
                    editor.remove("absent")
            editor.close()
        finally:
            refused.set()
        assert working.exception() is None or "closed" in str(working.exception())
    with IndexEditor.open(path, timeout=0) as editor:
        editor.snapshot().verify()


def test_an_editor_stays_with_the_parent_of_a_fork(index, path):
    def misuse():
        for call in lambda: editor.add("child"), editor.commit, editor.checkpoint, editor.snapshot:
            with pytest.raises(ValueError, match="before a fork"):
                call()
        editor.close()
        with pytest.raises(hpprefix.FileBusyError):
            IndexEditor.open(path, timeout=0)

    def commit_and_die():
        own = IndexEditor.open(path)
        own.add("child")
        own.commit()
        own.add("lost")
        os.kill(os.getpid(), signal.SIGKILL)

    with IndexEditor.open(path) as editor:
        editor.add("parent")
        assert exit_code_of(misuse) == 0
    assert exit_code_of(commit_and_die) == -signal.SIGKILL
    with IndexEditor.open(path, timeout=0) as editor:
        assert set(editor.snapshot()) - set(index) == {"parent", "child"}


def test_a_suggester_gives_what_a_fresh_build_of_its_changes_does(path):
    built = Suggester.build(
        ["Bern", "Bern", "Berlin", "Bergen"], path, weights=[2, 1, 3, 5], values=range(4), any_order=True,
        aliases=["Bundesstadt", None, None, "Bjørgvin"], filters={"country": ["CH", "US", "DE", "NO"]},
    )
    with SuggesterEditor.open(path) as editor:
        editor.increment("Bern", 0.5, value=0)
        editor.remove("Bern", value="1")
        editor.remove("Bern")
        editor.add("Berlin", value=b"2", aliases="Spree-Athen", keywords=["capital"], filters={"country": ["DE", "EU"]})
        editor.add("Bergen", value=3, weight=9)
        editor.add("Berat")
        with pytest.raises(ValueError, match="region"):
            editor.add("Berat", filters={"region": "south"})
        assert editor.commit() == CommitSummary(added=1, removed=1, updated=3, unchanged=0, missing=1)
        snapshot = editor.snapshot()
        latest = built.open_latest()
        editor.checkpoint()

    fresh = Suggester.build(
        ["Bern", "Berlin", "Bergen", "Berat"], weights=[2.5, 3, 9, 1], values=[0, 2, 3, ""],
        aliases=["Bundesstadt", "Spree-Athen", "Bjørgvin", None], keywords=[None, "capital", None, None],
        filters={"country": ["CH", ["DE", "EU"], "NO", None]},
    )
    for text, where in itertools.product(["", "ber", "bund", "spree", "capital ber"], [None, {"country": "EU"}]):
        for each in snapshot, latest, latest.open_latest():
            assert each.suggest(text, where=where) == fresh.suggest(text, where=where)
    assert [found.weight for found in built.suggest("ber")] == [5, 3, 2, 1]


@pytest.mark.parametrize("given, lost", [
    ({"weight": 2}, []), ({"aliases": []}, ["alias"]), ({"keywords": "other"}, ["keyword"]),
    ({"filters": {}}, ["filter"]), ({"filters": {"country": None}, "aliases": "Berne"}, ["alias", "filter"]),
])
def test_an_entry_keeps_the_details_that_are_not_given(path, given, lost):
    built = Suggester.build(["Bern"], path, aliases=["Bundesstadt"], keywords=["capital"], filters={"country": ["CH"]})
    with SuggesterEditor.open(path) as editor:
        editor.add("Bern", **given)
    find = built.open_latest().suggest
    found = {"alias": find("bundes"), "keyword": find("capital"), "filter": find("bern", where={"country": "CH"})}
    assert [detail for detail, entries in found.items() if not entries] == lost


def test_a_name_that_fits_several_entries_is_refused(path):
    Suggester.build(["Bern", "Bern"], path).close()
    with SuggesterEditor.open(path) as editor, pytest.raises(ValueError, match="one of 2"):
        editor.increment("Bern")
