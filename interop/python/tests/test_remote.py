"""Paged and remote files. The server runs in this process, so it could not answer a call that kept the GIL."""

import gzip
import io
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from hashlib import blake2b
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread, main_thread
from time import sleep

import fsspec
import pytest

import hpprefix

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

KEYS = [f"{number:06}" for number in range(20_000)]
# They do not compress, so the file is far longer than its first read.
VALUES = [blake2b(key.encode(), digest_size=16).digest() for key in KEYS]
DEADLOCK_SECONDS = 120
LOCAL = fsspec.filesystem("file")


def build(path, part=slice(None), values=VALUES, **options):
    options = options or dict(engine="paged", page_size=1024)
    hpprefix.build(KEYS[part], path, values=values[part], weights=range(len(KEYS))[part], **options).close()


def build_shards(path, values=VALUES):
    shards = [path.with_name("low.hpx"), path.with_name("high.hpx")]
    build(shards[0], slice(10_000), values)
    build(shards[1], slice(10_000, None), values, engine="blocked")
    hpprefix.join(path, shards).close()


def check(index):
    for rank in range(0, len(KEYS), 997):
        key = KEYS[rank]
        assert (index.count(key[:-1]), index[rank], index.get_weight(rank)) == (10, key, rank)
        assert index.get_value(rank) == index.try_get_value(key) == VALUES[rank]
    assert index.try_get_value("01500") is None


def exit_code_of(task):
    child = multiprocessing.get_context("fork").Process(target=task)
    child.start()
    child.join(DEADLOCK_SECONDS)
    child.kill()
    return child.exitcode


class FolderHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:].partition("?")[0]
        self.server.asked.append((name, self.headers["Authorization"]))
        if self.server.on_request():
            return
        if not (self.server.folder / name).exists():
            return self.send_error(404)
        content = (self.server.folder / name).read_bytes()
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        self.send_response(206)
        self.send_header("Content-Range", f"bytes {first}-{min(last, len(content) - 1)}/{len(content)}")
        self.end_headers()
        self.wfile.write(content[first:last + 1])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(path):
    with ThreadingHTTPServer(("127.0.0.1", 0), FolderHandler) as server:
        server.folder, server.url = path.parent, f"http://127.0.0.1:{server.server_port}/{path.name}?secret"
        server.asked, server.on_request, server.is_stopping = [], lambda: False, Event()
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.is_stopping.set()
        server.shutdown()


@pytest.fixture
def source(request, path, server):
    """Gives the arguments of open_remote for what the folder holds now."""
    def in_memory():
        memory = fsspec.filesystem("memory")
        memory.pipe({str(file): file.read_bytes() for file in path.parent.iterdir()})
        return dict(source=f"memory://{path}", filesystem=memory)

    with ExitStack() as files:
        yield {
            "url": lambda: dict(source=server.url),
            "local": lambda: dict(source=path, filesystem=LOCAL),
            "memory": in_memory,
            "file": lambda: dict(source=files.enter_context(path.open("rb"))),
            "buffer": lambda: dict(source=io.BytesIO(path.read_bytes())),
            "gzip": lambda: dict(source=gzip.open(io.BytesIO(gzip.compress(path.read_bytes(), 1)))),
        }[request.param]


def sources(*kinds):
    return pytest.mark.parametrize("source", kinds, indirect=True)


@sources("url", "local")
@pytest.mark.parametrize("engine", ["paged", "blocked"])
def test_a_remote_file_opens_with_its_changes_and_leads_to_later_ones(path, source, engine):
    build(path, slice(1, None), engine=engine)
    with hpprefix.IndexEditor.open(path) as editor:
        editor.add(KEYS[0], weight=0, value=VALUES[0])
    with hpprefix.open_remote(**source()) as index:
        check(index)
        pickled = pickle.dumps(index)
        assert len(pickle.loads(pickled)) == len(KEYS)
        with hpprefix.IndexEditor.open(path) as editor:
            editor.remove(KEYS[1])
        latest = index.open_latest()
    assert latest[:2] == [KEYS[0], KEYS[2]] and latest[-1] == pickle.loads(pickle.dumps(latest))[-1] == KEYS[-1]
    with pytest.raises(pickle.UnpicklingError, match="has changed"):
        pickle.loads(pickled)


class Flaky(io.BytesIO):
    error = None

    def read(self, size):
        sleep(0.001)  # Another thread gets the GIL while this one is inside the library.
        if self.error is not None:
            raise self.error
        return super().read(size)


def test_the_page_size_is_recorded_checked_and_kept_by_a_merge(words):
    paged = hpprefix.build(words, engine="paged", page_size=64)
    assert (paged.info.page_size, hpprefix.build(words).info.page_size) == (64, None)
    assert hpprefix.merge([paged]).info.page_size == 64
    assert hpprefix.merge([paged], engine="paged", page_size=128).info.page_size == 128
    for wrong in dict(page_size=64), dict(engine="paged", page_size=63), dict(engine="paged", page_size=0):
        with pytest.raises(ValueError, match="page.size"):
            hpprefix.build(words, **wrong)


@pytest.mark.parametrize("sharded", [False, True])
def test_a_paged_value_is_a_copy_that_the_index_does_not_keep(path, sharded):
    values = [bytes([length % 251]) * length for length in (0, 1, 512, 513, 100_000)]
    index = hpprefix.build([*"abcde"], path, values=values, engine="paged")
    index = hpprefix.join(path.with_name("all.hpx"), [path]) if sharded else index
    views = [*map(index.get_value, range(5)), *map(index.try_get_value, "abcde")]
    index.close()
    assert views == values * 2 and all(view.readonly and type(view.obj) is bytes for view in views)


@pytest.mark.parametrize("cache_bytes", [None, 0])
@pytest.mark.parametrize("options", [{}, {"filesystem": LOCAL}])
def test_only_a_cache_with_room_spares_a_second_read_and_a_pickle_keeps_the_limit(path, options, cache_bytes):
    build(path)
    opened = (hpprefix.open_remote if options else hpprefix.open)(path, cache_bytes=cache_bytes, **options)
    for index in opened, pickle.loads(pickle.dumps(opened)):
        check(index)
        before = index.traffic
        check(index)
        assert (index.traffic == before) == (cache_bytes is None)


@sources("url", "local", "memory", "file", "buffer", "gzip")
def test_opening_takes_one_request_and_a_count_one_more(source, path):
    build(path)
    index = hpprefix.open_remote(**source())
    assert index.traffic == (1, 65536) and "secret" not in repr(index)
    assert (index.count("01500"), index.count("01500"), index.traffic.requests) == (10, 10, 2)
    check(index)
    assert [*index.items(bytes)] == [*zip(KEYS, VALUES)]
    assert [*index.count_batch(["0007", "019"])] == [100, 1000]
    assert (index.top("01", 1), index.count_matches(glob="*777")) == ([("019999", 19_999)], 20)
    assert (index.to_bytes(), index.info) == (path.read_bytes(), hpprefix.open(path).info)
    assert [*hpprefix.merge([hpprefix.open_remote(**source(), verify=True)], binary=True)][-1] == b"019999"


@sources("url", "local", "memory")
def test_a_manifest_opens_only_the_shards_that_are_needed(source, path):
    build_shards(path)
    path.with_name("high.hpx").rename(path.with_name("away.hpx"))
    index = hpprefix.open_remote(**source())
    mapping, copy = index.as_mapping(bytes), pickle.loads(pickle.dumps(index))
    assert (len(index), index.traffic.requests, copy.traffic.requests) == (len(KEYS), 1, 1)
    assert (mapping["000007"], index.key_view(7), [*index.search("00001")]) == (VALUES[7], b"000007", KEYS[10:20])
    assert next(index.children("00001")).weight == 10
    with pytest.raises(OSError):
        index.count("01500")

    path.with_name("away.hpx").rename(path.with_name("high.hpx"))
    source()
    check(index)
    assert index.info.shard_count == 2


@sources("url", "local")
@pytest.mark.parametrize("make", [build, build_shards])
def test_a_replaced_file_is_an_error_of_its_own_and_no_pickle_loads_it(source, path, make):
    make(path)
    index = hpprefix.open_remote(**source())
    stored = pickle.dumps(index)
    make(path, values=VALUES[::-1])
    with pytest.raises(hpprefix.FileReplacedError) as caught:
        index.get_value(15_000)
    assert isinstance(caught.value, hpprefix.IndexFormatError) and "secret" not in str(caught.value)
    for content in stored, pickle.dumps(index):
        with pytest.raises(pickle.UnpicklingError, match="words.hpx has changed"):
            pickle.loads(content)
    assert hpprefix.open_remote(**source()).get_value(15_000) == VALUES[4999]


@sources("url", "buffer")
def test_any_other_file_is_fetched_whole_up_to_a_limit(source, path):
    build(path, engine="grammar")
    index = hpprefix.open_remote(**source())
    check(index)
    assert index.traffic.bytes == path.stat().st_size
    with pytest.raises(io.UnsupportedOperation, match="paged"):
        hpprefix.open_remote(**source(), max_download_bytes=100_000)


@sources("url", "buffer")
def test_suggesters_tables_and_token_indexes_open_remotely_too(source, path):
    hpprefix.Suggester.build(["London", "Lodz"], path).close()
    suggester = hpprefix.Suggester.open_remote(**source())
    assert (suggester.suggest("lon")[0].text, suggester.traffic.bytes) == ("London", path.stat().st_size)

    hpprefix.Table.build([("a", "x"), ("ab", "y")], ["one", "two"], path).close()
    table = hpprefix.Table.open_remote(**source())
    assert (table.count({"one": "a", "two": "y"}).count, table.traffic.requests) == (1, 1)

    keys = [[number, *value] for number, value in enumerate(VALUES)]
    hpprefix.TokenIndex.build(keys, path, engine="paged", page_size=1024).close()
    tokens = hpprefix.TokenIndex.open_remote(**source(), cache_bytes=0)
    assert (tokens.traffic.requests, tokens[19_000], keys[18_000] in tokens) == (1, keys[19_000], True)
    assert (tokens.next_tokens([17_000]), tokens.count([16_000])) == ([VALUES[17_000][0]], 1)
    assert tokens.next_tokens_batch([[15_000]]) == [[VALUES[15_000][0]]] and tokens.traffic.requests > 5


@pytest.mark.parametrize("error", [PermissionError("expired"), KeyboardInterrupt(), LookupError()], ids=repr)
@pytest.mark.parametrize("ask", [
    lambda index: index.count("01500"),
    lambda index: "015000" in index,
    lambda index: index.get_value(15_000),
    lambda index: index.get_weight(15_000),
    lambda index: index.as_mapping(bytes)["015000"],
    lambda index: index.count_batch(["01000", "01500", "01900"]),
    lambda index: index[15_000:],
    lambda index: index.count_matches(glob="*777"),
    lambda index: index.to_bytes(),
    lambda index: index.verify(),
    lambda index: hpprefix.merge([index]),
])
def test_an_exception_of_the_file_arrives_as_itself_and_the_next_query_tries_again(path, ask, error):
    build(path)
    file = Flaky(path.read_bytes())
    index = hpprefix.open_remote(file)
    file.error = error
    for call in lambda: ask(index), lambda: hpprefix.open_remote(file):
        with pytest.raises(type(error)) as caught:
            call()
        assert caught.value is error
    file.error = None
    ask(index)


def test_a_type_error_of_the_file_is_not_taken_for_an_absent_key(path):
    build(path)
    file = Flaky(path.read_bytes())
    index = hpprefix.open_remote(file)
    file.error = TypeError("the file's own")
    for container in index, index.as_mapping(bytes):
        with pytest.raises(TypeError, match="own"):
            "015000" in container

    hpprefix.TokenIndex.build(VALUES, path, engine="paged").close()
    file = Flaky(path.read_bytes())
    tokens = hpprefix.TokenIndex.open_remote(file)
    file.error = TypeError("the file's own")
    with pytest.raises(TypeError, match="own"):
        max(VALUES) in tokens


def test_threads_share_one_file(path):
    build(path)
    index = hpprefix.open_remote(Flaky(path.read_bytes()), cache_bytes=0)
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(check, [index] * 8, timeout=DEADLOCK_SECONDS)] == [None] * 8


def test_a_url_gets_the_headers_and_a_wait_for_it_can_time_out_or_be_interrupted(server, path):
    build(path)
    index = hpprefix.open_remote(server.url, headers={"Authorization": "Bearer token"})
    assert pickle.loads(pickle.dumps(index)).count("01500") == 10
    assert server.asked == [(path.name, "Bearer token")] * 3

    server.on_request = server.is_stopping.wait
    with pytest.raises(OSError, match="timed out, in the last of 2"):
        hpprefix.open_remote(server.url, timeout=0.05, retries=1)
    server.on_request = lambda: signal.pthread_kill(main_thread().ident, signal.SIGINT) or server.is_stopping.wait()
    for call in lambda: index.count("01900"), lambda: index[17_000], lambda: hpprefix.open_remote(server.url):
        with pytest.raises(KeyboardInterrupt):
            call()
    assert len(server.asked) <= 8


@sources("url", "local")
def test_a_spawned_process_loads_a_pickle(source, path):
    build(path)
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)[19_000])"
    stored = pickle.dumps(hpprefix.open_remote(**source(), binary=True))
    assert subprocess.check_output([sys.executable, "-c", program], input=stored) == b"b'019000'\n"


@sources("local", "memory", "file", "buffer")
def test_a_forked_child_goes_on_reading(source, path):
    build(path)
    arguments = source()
    indexes = hpprefix.open(path), hpprefix.open_remote(**arguments)
    assert exit_code_of(lambda: [*map(check, [*indexes, hpprefix.open_remote(**arguments)])]) == 0
    check(indexes[1])


def test_a_child_forked_after_a_request_has_the_cached_pages_and_an_error_for_the_rest(server, path):
    build(path)
    index = hpprefix.open_remote(server.url)

    def use_inherited():
        assert index.count("01500") == 10
        with pytest.raises(io.UnsupportedOperation, match="forked"):
            index.count("01900")
        index.close()

    assert (index.count("01500"), exit_code_of(use_inherited), index.count("01900")) == (10, 0, 10)


def test_python_exits_while_a_daemon_thread_is_in_a_file(path):
    build(path)
    program = f"""
import io, threading, time, hpprefix
class Slow(io.BytesIO):
    def read(self, size):
        started.set()
        while True:
            time.sleep(0.0001)
started = threading.Event()
threading.Thread(target=hpprefix.open_remote, args=[Slow()], daemon=True).start()
assert started.wait({DEADLOCK_SECONDS})
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=DEADLOCK_SECONDS).returncode == 0


def test_a_mistake_is_named(path):
    build_shards(path)
    index = hpprefix.open_remote(io.BytesIO(path.read_bytes()))
    with pytest.raises(io.UnsupportedOperation, match="low.hpx.*filesystem="):
        index.count("00123")
    with pytest.raises(pickle.PicklingError, match="open file"):
        pickle.dumps(index)

    readable, writable = os.pipe()
    os.close(writable)
    with open(readable, "rb") as pipe:
        for error, words, source, options in [
            (ValueError, "filesystem=", str(path), {}),
            (TypeError, "filesystem=", path, {}),
            (TypeError, '"rb"', io.StringIO(), {}),
            (io.UnsupportedOperation, "cannot seek", pipe, {}),
            (TypeError, "fsspec.filesystem", path, dict(filesystem="s3")),
            (ValueError, "apply to a URL", path, dict(filesystem=LOCAL, retries=1)),
            (ValueError, "cache_bytes", path, dict(filesystem=LOCAL, cache_bytes=-1)),
            (FileNotFoundError, "absent", path.with_name("absent"), dict(filesystem=LOCAL)),
            (hpprefix.IndexFormatError, "not a HighPerfPrefix", io.BytesIO(), {}),
        ]:
            with pytest.raises(error, match=words):
                hpprefix.open_remote(source, **options)
