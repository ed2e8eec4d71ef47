import os
import signal
import subprocess
import sys
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from threading import Event
from time import monotonic, sleep

import dask
import dask.bag
import dask.dataframe
import fsspec
import pandas
import psutil
import pytest
from distributed import Client, LocalCluster

import hpprefix
import hpprefix.dask
import model

# Dask's own warnings are not under test.
pytestmark = pytest.mark.filterwarnings("ignore")

DEADLOCK_SECONDS = 120


@pytest.fixture(autouse=True)
def one_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.fixture
def client(one_thread, tmp_path_factory):
    # With no dashboard, each node still serves HTTP, and on every interface unless it is given an address.
    with LocalCluster(
        n_workers=0, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False},
        local_directory=tmp_path_factory.mktemp("workers"),
    ) as cluster, Client(cluster) as client:
        cluster.new_spec["options"]["dashboard"] = False
        cluster.scale(2)
        client.wait_for_workers(2, DEADLOCK_SECONDS)
        processes = map(psutil.Process, [os.getpid(), *client.run(os.getpid).values()])
        assert {socket.laddr.ip for process in processes for socket in process.connections()} == {"127.0.0.1"}
        yield client


def bag(keys, partitions=4):
    return dask.bag.from_sequence(keys, npartitions=partitions)


def series(keys):
    # With pyarrow, Dask would decode bytes as text.
    with dask.config.set({"dataframe.convert-string": False}):
        return dask.dataframe.from_pandas(pandas.Series(keys, dtype=object), npartitions=3)


def files_beside(path):
    return sorted(file for file in path.parent.rglob("*") if file.is_file() and file != path)


@pytest.mark.parametrize("collect", [bag, series])
@pytest.mark.parametrize("shards", [None, 1, 9])
def test_a_build_has_each_key_once_in_byte_order(path, collect, shards):
    # In UTF-16, the last two are the other way round.
    keys = [*model.random_strings(1, 2000), "ab", "\uffff", "\U00010000"]
    index = hpprefix.dask.build(collect(keys * 2), path, shard_count=shards, binary=True, key_storage="compress")
    assert list(index) == sorted({key.encode() if isinstance(key, str) else key for key in keys})
    assert index.info.key_storage == "compress"
    assert index.info.shard_count == len(files_beside(path)) == (shards or collect(keys).npartitions)


def test_shards_are_even_whatever_the_keys_repeat_or_share(path):
    keys = ["hot"] * 20_000 + [f"a long shared start/{number}" for number in range(8000)]
    hpprefix.dask.build(bag(keys, 7), path, shard_count=4)
    assert [len(hpprefix.open(shard)) for shard in files_beside(path)] == pytest.approx([2000] * 4, rel=0.25)


def test_shards_are_ranges_of_folded_keys(path):
    keys = ["ΟΔΟΣ", "a", "Z", "E\u0301", "B", "b", "\u00e9", "οδος"]
    index = hpprefix.dask.build(bag(keys), path, shard_count=100, ignore_case=True, normalize="nfc")
    assert (list(index), index.info.shard_count, index.index("Οδος")) == (["a", "b", "z", "\u00e9", "οδοσ"], 5, 4)
    empty = hpprefix.dask.build(bag(keys).filter(lambda key: False), path, ignore_case=True)
    assert (len(empty), empty.info.ignore_case, files_beside(path)) == (0, True, [])


def test_queries_keep_the_order_and_the_labels(index, words):
    prefixes = ["s", "pre", "żó", "p"]
    ranges = [model.locate(words, prefix) for prefix in prefixes]
    assert hpprefix.dask.count(index, bag([*prefixes, b"x"])).compute() == [*map(len, ranges), 0]
    assert hpprefix.dask.locate(index, bag(prefixes)).compute() == ranges

    labelled = series(["skipped", "skipped", *prefixes])
    labelled = labelled[labelled != "skipped"]
    ranks = hpprefix.dask.rank(index, labelled).compute()
    assert ranks.to_dict() == {label: bisect_left(words, prefix) for label, prefix in enumerate(prefixes, 2)}
    frame = hpprefix.dask.locate_weak(index, labelled).compute()
    assert list(map(range, frame["start"], frame["stop"])) == ranges


def failing_in_shard(number, run=hpprefix._building.build):
    def build(keys, path=None, **options):
        if path is not None and int(path.stem) == number:
            raise ZeroDivisionError
        return run(keys, path, **options)

    return build


@pytest.mark.parametrize("keys, options, error", [
    (bag(["a", None]), {}, TypeError),
    (series(["a", float("nan")]), {}, TypeError),
    (series(["a"]).to_frame(), {}, TypeError),
    (["a"], {}, TypeError),
    (bag(["a"]), {"key_storage": "none"}, ValueError),
    (bag(["a"]), {"engine": "fast"}, ValueError),
    (bag(list("abcd")), {}, ZeroDivisionError),
])
def test_a_failed_build_leaves_what_was_there(path, monkeypatch, keys, options, error):
    def fail():
        with monkeypatch.context() as patch, pytest.raises(error):
            patch.setattr(hpprefix._building, "build", failing_in_shard(1))
            hpprefix.dask.build(keys, path, **options)

    fail()
    assert not any(path.parent.iterdir())
    hpprefix.dask.build(bag(["old", "keys"]), path)
    files = files_beside(path)
    fail()
    assert (list(hpprefix.open(path, verify=True)), files_beside(path)) == (["keys", "old"], files)


def test_an_interrupt_after_the_manifest_is_in_place_keeps_its_shards(path, monkeypatch):
    def join(*arguments):
        hpprefix.join(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(hpprefix._shard_folder, "join", join)
    with pytest.raises(KeyboardInterrupt):
        hpprefix.dask.build(bag(["a", "b"]), path)
    assert list(hpprefix.open(path)) == ["a", "b"]


def test_the_package_works_without_dask():
    program = "import hpprefix; print(len(hpprefix.build(['a']))); import hpprefix.dask"
    result = subprocess.run([sys.executable, "-I", "-c", program], capture_output=True, text=True)
    assert result.stdout == "1\n" and "hpprefix.dask needs Dask" in result.stderr


def test_a_rebuild_on_a_cluster_survives_a_stopped_worker(path, client, tmp_path_factory):
    stalled = tmp_path_factory.mktemp("marks") / "stalled"
    keys = [f"{number:05}" for number in range(20_000)]

    def stall_first_shard():
        """The first shard that any worker starts stops halfway, and leaves a link that names its process."""
        run = hpprefix._building.build

        def stall():
            try:
                stalled.symlink_to(str(os.getpid()))
            except FileExistsError:
                return
            yield Event().wait()

        hpprefix._building.build = lambda keys, *rest, **options: run(chain(keys, stall()), *rest, **options)

    old = hpprefix.dask.build(bag(["old", "keys"]), path)
    workers = client.run(os.getpid).values()
    client.run(stall_first_shard)
    with ThreadPoolExecutor(1) as pool:
        building = pool.submit(hpprefix.dask.build, bag(keys[::-1], 6), path, shard_count=6)
        deadline = monotonic() + DEADLOCK_SECONDS
        while not stalled.is_symlink():
            assert not building.done() and monotonic() < deadline
            sleep(0.02)

        victim = int(os.readlink(stalled))
        assert victim in workers
        try:
            assert any(file.suffix == ".tmp" for file in files_beside(path))
            assert list(hpprefix.open(path, verify=True)) == ["keys", "old"]
            with pytest.raises(BlockingIOError, match="Another build"):
                hpprefix.dask.build(bag(["rival"]), path)
        finally:
            os.kill(victim, signal.SIGKILL)
        index = building.result(DEADLOCK_SECONDS)

    assert (list(hpprefix.open(path, verify=True)), list(old)) == (keys, ["keys", "old"])
    assert [file.name for file in files_beside(path)] == [f"{number:05}.hpx" for number in range(6)]

    client.wait_for_workers(2, DEADLOCK_SECONDS)
    for _ in range(2):
        assert hpprefix.dask.count(index, bag(["001"] * 40, 20)).compute() == [100] * 40

    def count_openings():
        from hpprefix.dask import _load
        return _load.cache_info().misses

    assert max(client.run(count_openings).values()) == 1


@pytest.mark.parametrize("collection", [bag, series])
@pytest.mark.parametrize("columns, options", [
    (["weights"], {}),
    (["weights", "values"], dict(on_conflict="first")),
    (["values"], dict(on_conflict="last", count_duplicates=True)),
    ([], dict(count_duplicates=True)),
])
def test_shards_have_the_weights_and_values_of_one_build(path, collection, columns, options):
    keys = model.random_strings(5, 600)
    known = {"weights": [number % 17 for number in range(600)], "values": [*map(str, range(600))]}
    whole = hpprefix.build(keys, binary=True, **{name: known[name] for name in columns}, **options)
    spread = {name: collection(known[name]) for name in columns}
    index = hpprefix.dask.build(collection(keys), path, shard_count=5, binary=True, **spread, **options)
    assert index.info.shard_count == 5 and index.top("", 600) == whole.top("", 600)
    if "values" in columns:
        assert [*index.search_items("")] == [*whole.search_items("")]


@pytest.mark.parametrize("weights, words", [(bag([1, 2], 1), "2 partitions"), (bag([1, 2, 3], 2), "1 keys and 2")])
def test_weights_need_the_partitions_of_the_keys(path, weights, words):
    with pytest.raises(ValueError, match=words):
        hpprefix.dask.build(bag(["a", "b"], 2), path, weights=weights)


def test_shards_can_be_compact(tmp_path):
    keys = dask.bag.from_sequence(map(str, range(1_000)), npartitions=2)
    index = hpprefix.dask.build(keys, tmp_path / "keys.hpx", compact=True)
    assert (index.info.is_compact, index.info.shard_count, index.count("1")) == (True, 2, 111)


def test_shards_may_use_the_grammar_engine(path):
    keys = sorted(f"{number}" for number in range(2000))
    index = hpprefix.dask.build(bag(keys[::-1]), path, engine="grammar")
    assert (index.info.engine, [*index], index.count("19")) == ("grammar", keys, 111)


def test_workers_build_paged_shards_and_query_them_as_a_remote_index(client, path):
    keys = sorted(f"{number}" for number in range(2000))
    built = hpprefix.dask.build(bag(keys[::-1]), path, engine="paged", page_size=256, shard_count=3)
    assert (built.info.engine, built.info.page_size, built.info.shard_count, [*built]) == ("paged", 256, 3, keys)
    remote = hpprefix.open_remote(path, filesystem=fsspec.filesystem("file"))
    assert hpprefix.dask.count(remote, bag(["19", "7", "x", ""], 2)).compute() == [111, 111, 0, 2000]
    assert remote.traffic.requests == 1


def test_each_shard_gets_its_own_engine_from_auto_and_may_have_both_ends(path):
    keys = [f"a{number:03}" for number in range(500)] + [f"b{number:060}" for number in range(500)]
    index = hpprefix.dask.build(bag(keys[::-1]), path, engine="auto", both_ends=True, shard_count=4)
    engines = {hpprefix.open(shard).info.engine for shard in path.parent.glob("*.shards/*/*.hpx")}
    assert (engines, index.info.has_both_ends, [*index]) == ({"automaton", "grammar"}, True, keys)
    assert index.closest("a0x17", k=1) == [("a017", 1, None)]
    assert [*index.match(glob="*499")] == [keys[499], keys[999]]
