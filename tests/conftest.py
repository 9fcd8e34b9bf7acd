import gc
import math
import os
import tempfile
import zlib
from collections import defaultdict
from dataclasses import dataclass

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # parallel workers would fight over the cores

import pytest
from hypothesis import settings

from meridiana.cli.main import run

# Neither the user's language nor a table fetched by `meridiana update` may change a result.
os.environ["LANGUAGE"] = "en"
_empty = tempfile.TemporaryDirectory()
os.environ["MERIDIANA_DATA"] = _empty.name

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--whole", action="store_true", help="run every case of each sweep")


def pytest_collection_modifyitems(config, items):
    """A sweep repeats one check at many stations or seeds. A fixed third of it keeps CI short."""
    sweeps = defaultdict(list)
    for item in items:
        if item.get_closest_marker("sweep") and not config.getoption("whole"):
            sweeps[item.function].append(item)
    ranked = (sorted(cases, key=lambda c: zlib.crc32(c.name.encode())) for cases in sweeps.values())
    left_out = {case for cases in ranked for case in cases[math.ceil(len(cases) / 3) :]}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all that the tests have imported
    gc.set_threshold(50_000, 20, 100)


def pytest_unconfigure():
    _empty.cleanup()


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process: cli("plan", "--lat", -34.6)."""

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return call
