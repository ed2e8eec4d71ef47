"""A signal handler's exception ends a long call from inside the library."""

import signal
import sys
from contextlib import contextmanager

import pytest

import hpprefix

KEYS = [f"{number:07}" for number in range(300_000)]


@pytest.fixture(scope="module")
def weighted():
    return hpprefix.build(KEYS, count_duplicates=True, engine="grammar")


@contextmanager
def interrupted_inside(method):
    """Raises KeyboardInterrupt from a handler that runs within a method of the extension, and expects it to fail."""
    inside, failed = [], []

    def follow(frame, event, function):
        if event.startswith("c_") and function.__name__ == method:
            inside[:] = [frame] * (event == "c_call")
            failed.append(event == "c_exception")

    def handle(number, frame):
        # Python also runs a handler in follow, whose frame is another.
        if frame in inside:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGALRM, handle)
    signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
    sys.setprofile(follow)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        sys.setprofile(None)
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert failed[-1]


@pytest.mark.parametrize("method, call", [
    ("_children", lambda index: index.children("", "/", offset=10**12)),
    ("_match", lambda index: index.match(glob="*7", offset=10**12)),
    ("_top", lambda index: index._top("", len(index))),
    ("_sample", lambda index: index._sample("", len(index) // 2, 1)),
])
def test_a_query_ends(weighted, method, call):
    with interrupted_inside(method):
        for _ in range(500):
            call(weighted)


def test_suggestions_from_a_huge_offset_end():
    suggester = hpprefix.Suggester.build(KEYS[:100_000])
    with interrupted_inside("_suggest"):
        for _ in range(500):
            suggester.suggest("", offset=10**9)


def test_a_merge_ends_and_leaves_no_file(weighted, path):
    with interrupted_inside("_merge"):
        hpprefix.merge([weighted] * 300, path, engine="same")
    assert not list(path.parent.iterdir())


def test_a_checkpoint_ends_and_leaves_the_commits(weighted, path):
    weighted.save(path)
    with hpprefix.IndexEditor.open(path) as editor:
        with interrupted_inside("_checkpoint"):
            for _ in range(50):
                editor.increment(KEYS[0])
                editor.commit()
                editor.checkpoint()
        weight = editor.snapshot().get_weight(0)
        editor.increment(KEYS[0])
    assert hpprefix.open(path).get_weight(0) == weight + 1 > 2
    assert list(path.parent.iterdir()) == [path]


def test_a_wait_for_another_writer_ends(index, path):
    with hpprefix.IndexEditor.open(path), interrupted_inside("_open"):
        hpprefix.IndexEditor.open(path, timeout=120)
