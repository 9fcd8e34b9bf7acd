"""The verdict in the report, the data and the exit status."""

import csv
import io
import json
import re
import sys
from pathlib import Path

import pdfplumber
import pytest

from meridiana.cli import console
from tests.nights import EXAMPLES

BOOKS = Path(__file__).parent.parent / "reduction" / "mistakes"


@pytest.mark.parametrize(
    ("book", "verdict", "status"),
    [
        ("deflection-stars", "checked", 0),
        ("sun-hour", "unchecked", 0),
        ("limb-half-named", "doubtful", 1),
    ],
)
def test_the_verdict_is_under_the_answer_and_strict_fails_on_doubt(cli, book, verdict, status):
    path = BOOKS / f"{book}.csv"
    plain, strict = cli("reduce", path), cli("reduce", path, "--strict")
    assert (plain.status, strict.status, strict.out) == (0, status, plain.out)
    assert re.match(rf"Verdict .*\b{verdict}\b", plain.out.splitlines()[4])
    assert json.loads(cli("reduce", path, "--format", "json").out)["verdict"] == verdict
    assert (
        next(csv.DictReader(io.StringIO(cli("reduce", path, "--format", "csv").out)))["verdict"]
        == verdict
    )


@pytest.mark.parametrize("book", ["sun-hour", "sun-clock-18s", "mark-slip", "one-face"])
def test_a_short_job_fits_a_screen_and_its_headline_has_the_total(cli, book):
    lines = cli("reduce", BOOKS / f"{book}.csv").out.splitlines()
    assert len(lines) <= 24 + 10  # and its six shots with their means
    assert max(map(len, lines)) <= 100
    (total,) = (line.split()[1] for line in lines if line.startswith("total"))
    assert f"± {total}" in lines[3]


def test_json_has_the_findings_and_what_is_unchecked(cli):
    run = cli("reduce", BOOKS / "sun-clock-18s.csv", "--format", "json")
    data = json.loads(run.out)
    assert {"code", "lines", "text"} <= data["findings"][0].keys()
    assert {"code", "shift_arcsec", "text"} <= data["unchecked"][0].keys()
    assert data["findings"][0]["text"] in data["warnings"]
    assert data["findings"][0]["text"] in run.err
    assert not any(item["text"] in run.err for item in data["unchecked"])
    mark = data["azimuths"]["mark"]
    assert mark["sigma_arcsec"] < mark["total_sigma_arcsec"] < mark["total_interval_arcsec"]


def test_the_plots_come_before_the_working(cli, tmp_path):
    cli(
        "reduce", EXAMPLES / "uriangato-1996-sun-azimuth.csv", "--working", "-o", tmp_path / "r.pdf"
    )
    with pdfplumber.open(tmp_path / "r.pdf") as pdf:
        to_sign, first, plots, *working = (page.extract_text() for page in pdf.pages)
    assert "Signature" in to_sign
    assert ("Verdict" in first, "Pointings and residuals" in plots) == (True, True)
    assert "semidiameter" in " ".join(working)
    assert working[0].split()[-1] == "4"


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_progress_on_a_terminal_only(cli, monkeypatch, terminal):
    monkeypatch.setattr(console, "PATIENCE_S", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal, raising=False)
    run = cli("reduce", EXAMPLES / "cordoba-1914-azimuth.csv")
    assert ("screening the pointings" in run.err) == terminal
    assert run.err.rpartition("…")[2].strip() == ""
