import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, configuration, settings

import hpprefix

configuration.set_hypothesis_home_dir(str(Path(__file__).parents[3] / "artifacts/python/hypothesis"))
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, and Python then installs no handler for the tests to trigger.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def words():
    return ["prefix", "press", "price", "suffix", "żółw"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "words.hpx"


@pytest.fixture
def index(words, path):
    with hpprefix.build(words, path) as built:
        yield built


@pytest.fixture
def is_mapped(path):
    return lambda: str(path) in Path("/proc/self/maps").read_text()
