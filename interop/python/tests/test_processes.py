import multiprocessing
import operator
import pickle
import subprocess
import sys
from array import array
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from threading import Event

import pytest

import hpprefix

# Python 3.12 and later warn of any fork in a process with threads.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

DEADLOCK_SECONDS = 120


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
@pytest.mark.parametrize("in_file", [False, True])
def test_a_pickle_keeps_the_keys_and_their_type(path, in_file, protocol):
    for binary, key in (False, "key"), (True, b"key"):
        index = hpprefix.build([key], path if in_file else None, binary=binary)
        assert list(pickle.loads(pickle.dumps(index, protocol))) == [key]


def test_a_file_pickles_as_its_absolute_path(index, words, path, monkeypatch):
    monkeypatch.chdir(path.parent)
    relative = hpprefix.open(path.name)
    monkeypatch.chdir("/")
    pickled = pickle.dumps(relative)
    assert bytes(path) in pickled and b"suffix" not in pickled
    assert list(pickle.loads(pickled)) == words


def test_a_file_that_changed_after_pickling_is_refused(index, path):
    pickled = pickle.dumps(index)
    hpprefix.build(["other"], path)
    with pytest.raises(pickle.UnpicklingError, match="has changed"):
        pickle.loads(pickled)


@pytest.mark.parametrize("change", [lambda path: hpprefix.build(["other"], path), Path.unlink])
def test_a_file_that_changed_before_pickling_travels_as_content(index, words, path, change):
    change(path)
    assert list(pickle.loads(pickle.dumps(index))) == words


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_workers_query_and_build(index, words, method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        def remote(function, *arguments):
            return pool.apply_async(function, arguments).get(DEADLOCK_SECONDS)

        for sent in index, hpprefix.build(words):
            assert list(remote(operator.methodcaller("count_batch", ["pre", "s"]), sent)) == [2, 1]
        assert list(remote(hpprefix.build, words[::-1])) == words


def fork(function, *arguments):
    child = multiprocessing.get_context("fork").Process(target=function, args=arguments)
    child.start()
    return child


def exit_code(child):
    child.join(DEADLOCK_SECONDS)
    child.kill()
    return child.exitcode


def use_inherited(index):
    # The errors allocate enough to start the library's collector, which waits for every thread inside it.
    for _ in range(1000):
        with pytest.raises(FileNotFoundError):
            hpprefix.open("/missing" * 500)
    assert index.count("pre") == len(hpprefix.build("b a".split())) == 2


def test_a_forked_child_inherits_the_mapping_of_a_file(index):
    assert exit_code(fork(use_inherited, index)) == 0


def use_inherited_beside_a_thread(index):
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(use_inherited, index)
        use_inherited(index)
        other.result()


def test_a_forked_child_may_start_threads(words):
    assert exit_code(fork(use_inherited_beside_a_thread, hpprefix.build(words))) == 0


def test_a_fork_may_meet_the_helper_threads_of_a_build(words):
    index, codes = hpprefix.build(words), []

    def keys():
        for number in range(200_000):
            yield b"%049d" % number
            if number % 20_000 == 19_999:
                codes.append(exit_code(fork(use_inherited_beside_a_thread, index)))

    assert (len(hpprefix.build(keys())), codes) == (200_000, [0] * 10)


def test_a_child_works_when_other_threads_were_busy_at_the_fork(words):
    index, started, stop = hpprefix.build(words), Event(), Event()
    batch = hpprefix.Batch(b"pre" * 500_000, array("i", range(0, 1_500_001, 3)))

    def keep_busy():
        while not stop.is_set():
            index.count_batch(batch)
            started.set()

    with ThreadPoolExecutor(2) as pool:
        busy = [pool.submit(keep_busy) for _ in range(2)]
        started.wait(DEADLOCK_SECONDS)
        child = fork(use_inherited, index)
        stop.set()
    assert (exit_code(child), [thread.exception() for thread in busy]) == (0, [None, None])


def test_the_package_needs_nothing_outside_its_wheel():
    program = """
import importlib.util, shutil, hpprefix
assert not importlib.util.find_spec("numpy") and not shutil.which("dotnet")
assert hpprefix.build(["a", "ab"]).count_batch(["a"])[0] == 2
print(next(line.split()[-1] for line in open("/proc/self/maps") if "libhpprefix" in line))
"""
    library = subprocess.check_output([sys.executable, "-I", "-c", program], text=True)
    assert Path(library.strip()).is_relative_to(Path(hpprefix.__file__).resolve().parent)


def test_the_wheel_has_the_version_of_its_library():
    assert metadata.version("hpprefix") == hpprefix.__version__


def test_the_loader_picks_the_vector_code_of_the_processor():
    features = Path("/proc/cpuinfo").read_text().split()
    expected = {"avx512", "avx2"} if {"avx2", "bmi2"} <= set(features) else {"vector128", "scalar"}
    assert hpprefix.kernel() in expected


def test_two_dots_after_a_link_lead_where_the_system_goes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("real/sub").mkdir(parents=True)
    Path("link").symlink_to("real/sub")
    hpprefix.build(["a"], "link/../index.hpx").close()
    assert list(pickle.loads(pickle.dumps(hpprefix.open("link/../index.hpx")))) == ["a"]
    assert [str(path) for path in Path().rglob("*.hpx")] == ["real/index.hpx"]
