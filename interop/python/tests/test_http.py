"""The server runs in this process, so it could not answer a call that kept the GIL."""

import io
import multiprocessing
import pickle
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

import pytest

import hpprefix

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

KEYS = [f"{number:06}" for number in range(30_000)]
DEADLOCK_SECONDS = 120


class RangeHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests += 1
        if server.is_silent:
            server.is_stopping.wait()
        elif server.failures:
            self.send_error(server.failures.pop())
        else:
            first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {first}-{last}/{len(server.text)}")
            self.end_headers()
            self.wfile.write(server.text[first:last + 1])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(path):
    with ThreadingHTTPServer(("127.0.0.1", 0), RangeHandler) as server:
        server.text, server.url = "\n".join(KEYS).encode(), f"http://127.0.0.1:{server.server_port}/keys?secret"
        server.requests, server.failures, server.is_silent, server.is_stopping = 0, [], False, Event()
        text = path.with_suffix(".txt")
        text.write_bytes(server.text)
        hpprefix.build_sidecar(text, path).close()
        text.unlink()

        Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.is_stopping.set()
        server.shutdown()


@pytest.mark.parametrize("ask, answer, requests", [
    (lambda index: index.locate_weak("0012"), range(1200, 1300), 0),
    (lambda index: index.count("0012"), 100, 1),
    (lambda index: "001234" in index, True, 1),
    (lambda index: index.successor("001234"), 1235, 1),
    (lambda index: index.count_range("001", "002"), 1000, 2),
    (lambda index: index[-1], "029999", 1),
    (lambda index: index.key_view(7), b"000007", 1),
    (lambda index: list(index.count_batch(["0012", "0013"])), [100, 100], 1),
    (lambda index: list(index.search("0012")) == KEYS[1200:1300], True, 2),
    (lambda index: list(index) == KEYS, True, 3),
    (lambda index: index[::-2] == KEYS[::-2], True, 3),
    (lambda index: index.verify(), None, 1),
])
def test_queries_release_the_gil_and_make_few_requests(server, path, ask, answer, requests):
    index = pickle.loads(pickle.dumps(hpprefix.open(path, keys_url=server.url, retries=0)))
    assert (ask(index), server.requests) == (answer, requests)


def test_retries_are_bounded_and_errors_hide_the_query(server, path):
    index = hpprefix.open(path, keys_url=server.url, retries=1)
    server.failures = [503] * 3
    with pytest.raises(OSError, match="status 503") as caught:
        index.count("0")
    assert "secret" not in f"{caught.value} {index!r}"
    assert (index.count("0"), server.requests) == (len(KEYS), 4)


def test_a_silent_server_or_a_changed_text_is_an_error(server, path):
    server.text = server.text.replace(b"001234", b"001243")
    with pytest.raises(hpprefix.IndexFormatError):
        hpprefix.open(path, keys_url=server.url).count("001234")
    server.is_silent = True
    with pytest.raises(OSError, match="timed out"):
        hpprefix.open(path, keys_url=server.url, timeout=0.05, retries=0).count("0")


@pytest.mark.parametrize("options", [{"timeout": 0}, {"retries": -1}, {"keys_path": "too"}, {"keys_url": "s3://a/b"}])
def test_wrong_options_are_refused(server, path, options):
    with pytest.raises(ValueError):
        hpprefix.open(path, **{"keys_url": server.url, **options})


def test_a_child_forked_after_a_request_gets_an_error_and_no_hang(server, path):
    index = hpprefix.open(path, keys_url=server.url)

    def use_inherited():
        for call in lambda: index.count("0"), lambda: hpprefix.open(path, keys_url=server.url):
            with pytest.raises(io.UnsupportedOperation, match="forked"):
                call()
        index.close()

    assert index.count("0012") == 100
    child = multiprocessing.get_context("fork").Process(target=use_inherited)
    child.start()
    child.join(DEADLOCK_SECONDS)
    child.kill()
    assert (child.exitcode, index.count("0012")) == (0, 100)


def test_a_child_forked_before_any_thread_makes_requests(server, path):
    program = f"""
import os, signal, hpprefix
if os.fork() == 0:
    signal.alarm({DEADLOCK_SECONDS})
    print(hpprefix.open({str(path)!r}, keys_url={server.url!r}).count("0012"))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "100\n"
