import csv
import io
import json
import os
import socket
import subprocess
import sys

import pytest

import meridiana
from meridiana.cli.main import COMMANDS
from tests.nights import EXAMPLES

PLACE = ("--lat", "34 37 S", "--lon", "68 20 W", "--zone", "-03:00", "--date", "2026-03-14")


def process(*arguments, **environment):
    command = [sys.executable, "-W", "error", "-m", "meridiana", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=os.environ | environment, **pipes)


def test_the_demo_runs_offline_and_can_run_again(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    run = cli("demo", tmp_path / "demo")
    assert (run.status, "warning" in run.err) == (0, False)
    assert "34°36′5" in run.out
    for name in ("program.pdf", "chart.pdf", "reduction.pdf"):
        assert (tmp_path / "demo" / name).read_bytes().startswith(b"%PDF")
    with (tmp_path / "demo" / "observed.csv").open("a") as book:
        book.write("# mine\n")
    again = cli("demo", tmp_path / "demo")
    assert again.status == 2
    assert "observed.csv exists" in again.err


def test_json_and_csv_have_the_documented_keys(cli):
    data = json.loads(cli("plan", *PLACE, "--method", "elongation", "--format", "json").out)
    keys = {
        "utc",
        "method",
        "set",
        "target",
        "hip",
        "designation",
        "azimuth",
        "zenith_distance",
        "true_zenith_distance",
    }
    assert keys <= data["events"][0].keys()
    assert (list(data["predicted"]), data["warnings"]) == (
        ["azimuth_arcsec", "total_azimuth_arcsec"],
        [],
    )
    rows = list(
        csv.DictReader(
            io.StringIO(cli("plan", *PLACE, "--method", "elongation", "--format", "csv").out)
        )
    )
    assert [row["utc"] for row in rows] == [event["utc"] for event in data["events"]]
    assert len(json.loads(cli("plan", *PLACE, "--all", "--format", "json").out)["events"]) > 200

    data = json.loads(
        cli("reduce", EXAMPLES / "uriangato-1996-equal-altitudes.csv", "--format", "json").out
    )
    assert {"seconds", "sigma_seconds"} <= data["clock"].keys()
    assert not {"latitude", "longitude", "azimuths"} & data.keys()
    assert (data["rejected"], data["warnings"], len(data["methods"])) == ([], [], 1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (("plan", "--lat", 95, "--lon", 0), "lat: '95' is not between"),
        (("plan", "--lat", 5), "--lon"),
        (("plan", *PLACE, "--star", "Achernor"), "is it Achernar"),
        (("plan", *PLACE, "--date", "2060-01-01"), "outside the ephemeris"),
        (("plan", *PLACE, "--method", "elongations2"), "is not one of: elongation"),
        (("plan", *PLACE, "--pace", "0"), "pace"),
        (("plan", *PLACE, "--mag", "nan"), "not a number"),
        (("plan", *PLACE, "--to", "19:00"), "before it gets dark"),
        (("plan", *PLACE, "-o", "night.doc"), ".pdf"),
        (("plan", *PLACE, "-o", "no/such/folder.txt"), "cannot write"),
        (("plan", *PLACE, "--lang", "fr"), "use en or es"),
        (("chart", "-o", "kit.pdf"), "--lat"),
        (("reduce", "nothing.csv"), "cannot read nothing.csv"),
        (("reduce", EXAMPLES.parent / "benchmarks"), "this folder has no field book"),
        (("simulate", EXAMPLES / "cordoba-1914-azimuth.csv"), "no row waits"),
        (("almanac", "Sun", "--date", "2026-03-14", "--to", "2026-03-01"), "run forward"),
        (
            ("time", "--date", "2025-03-30", "--time", "02:30", "--zone", "Europe/Madrid"),
            "did not exist",
        ),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, line, cause):
    run = cli(*line)
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("error: ")
    assert run.err.count("\n") == 1
    assert cause in run.err


def test_a_field_book_is_never_overwritten(cli, tmp_path):
    book = tmp_path / "night.csv"
    assert cli("plan", *PLACE, "--book", book).status == 0
    assert "fill in the book" in cli("reduce", book).err
    before = book.read_bytes()
    for line in (
        ("plan", *PLACE, "--book", book),
        ("plan", *PLACE, "-o", book),
        ("simulate", book, "-o", book),
        ("reduce", EXAMPLES / "cordoba-1914-azimuth.csv", "-o", book),
    ):
        assert "never overwritten" in cli(*line).err
    assert book.read_bytes() == before
    assert [cli("plan", *PLACE, "-o", tmp_path / "program.csv").status for _ in range(2)] == [0, 0]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["night.csv", "program.csv"]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850"])
def test_output_is_whole_in_a_legacy_code_page(encoding):
    for line, wanted in (
        (("plan", *PLACE), "alpha "),
        (("--lang", "es", "plan", "--help"), "--lat"),
    ):
        running = process(*line, PYTHONIOENCODING=encoding)
        out, err = running.communicate()
        assert (running.returncode, err) == (0, b"")
        assert wanted in out.decode(encoding)
        assert b"?" not in out
        assert b"\\u" not in out


def test_a_closed_pipe_gives_no_traceback():
    with process("plan", *PLACE, "--all") as running:
        running.stdout.close()
        assert running.stderr.read() == b""


def test_a_plan_loads_no_heavy_library():
    code = (
        "import sys; from meridiana.cli.main import run; run(sys.argv[1:]);print(*{'astropy', "
        "'matplotlib', 'scipy', 'reportlab', 'openpyxl', 'starlette'} & set(sys.modules), end='', "
        "file=sys.stderr)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code, "plan", *PLACE], capture_output=True).stderr
        == b""
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_help_in_both_languages(cli, command):
    english, spanish = (cli(command, "--help", "--lang", code) for code in ("en", "es"))
    assert (english.status, spanish.status) == (0, 0)
    assert english.out.splitlines()[2] != spanish.out.splitlines()[2]


def test_the_public_interface():
    assert all(
        callable(getattr(meridiana, name)) and getattr(meridiana, name).__doc__
        for name in meridiana.__all__
    )
    result = meridiana.reduce(EXAMPLES / "san-rafael-1960-latitude.csv")
    assert meridiana.table(result)["degrees"][0] == result.latitude.degrees


def test_help_lists_an_argument_once(cli):
    options = cli("reduce", "--help").out.partition("Options:")[2]
    assert "--each" in options
    assert "BOOK" not in options
