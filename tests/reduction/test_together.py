"""Several books: each by itself, and the nights of one station."""

import csv
import datetime as dt
import io
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest

import meridiana
from meridiana.reduction.together.batch import robust_mean
from meridiana.reduction.together.nights import added_to_the_mean, first_date
from tests.nights import EXAMPLES, off

MARKUP = '=1+1 <script>alert("x")</script> & $x$'


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    (station := tmp_path_factory.mktemp("station") / "s.toml").write_text(
        '[station]\nposition = "geodetic"\n[instrument]\ncompensator = "dual"\nangle_accuracy = 1\n'
    )
    return meridiana.plan(
        station, lat="34 36 52.3 S", lon="68 19 48.1 W", name=MARKUP, date="2026-03-14",
        zone="-03:00", start="21:00", end="21:30", goal="latitude,longitude",
    )  # fmt: skip


def night(program, day, xi, eta=-8):
    planned = meridiana.field_book(program)
    later = dt.timedelta(days=day)
    rows = [
        replace(r, planned_date=r.planned_date and r.planned_date + later) for r in planned.rows
    ]
    planned = replace(planned, date=planned.date + later, rows=tuple(rows))
    return meridiana.simulate(planned, deflection=(xi, eta), seed=day)


def test_each_book_gives_what_it_gives_alone_and_a_bad_one_stops_nothing(tmp_path, cli):
    for path in sorted(EXAMPLES.glob("*.csv"))[:4]:
        shutil.copy(path, tmp_path)
    (tmp_path / "bad.csv").write_text("latitude,91\ntarget,time\nSun,9:00:01\n")
    run = cli("reduce", "--each", tmp_path, "--format", "json")
    rows = json.loads(run.out)["rows"]
    assert (run.status, len(rows)) == (0, 5)
    assert [row["file"] for row in rows if row["error"]] == [str(tmp_path / "bad.csv")]
    for row in (row for row in rows if not row["error"]):
        alone = meridiana.reduce(row["file"])
        assert (row["verdict"], row["station"]) == (alone.verdict, alone.books[0].station)
        for name, estimate in alone.by_name.items():
            key = name.partition(":")[0]
            assert row[key] == estimate.degrees
            assert row[f"{key}_total_sigma_arcsec"] == estimate.total_sigma_arcsec
    assert cli("reduce", "--each", tmp_path / "*.csv", "--strict").status == 1
    assert cli("reduce", "--each", tmp_path / "bad.csv").status == 2
    for _again in range(2):
        cli("reduce", "--each", tmp_path, "-o", tmp_path / "all.csv")
    assert len((tmp_path / "all.csv").read_text("utf-8").splitlines()) == 6


def test_a_student_with_a_lean_stands_out(program, tmp_path):
    books = [replace(night(program, 0, 5), observer="A"), night(program, 1, 5)]
    books += [night(program, 2, 25), night(program, 3, 5)]
    by_mean = meridiana.reduce_each(books).comparisons[0]
    assert (by_mean.result, by_mean.is_truth) == ("latitude", False)
    assert by_mean.differences_arcsec == pytest.approx([0, 0, 20, 0], abs=1.2)
    batch = meridiana.reduce_each(books, true_lat="34 36 50.3 S")
    assert batch.comparisons[0].differences_arcsec == pytest.approx([3, 3, 23, 3], abs=1.2)
    for suffix in ("txt", "csv", "xlsx", "pdf"):
        meridiana.save(batch, tmp_path / f"class.{suffix}")
    assert (tmp_path / "class.txt").read_text("utf-8").count("beyond its total") == 4
    header, first, *_rest = openpyxl.load_workbook(tmp_path / "class.xlsx").active.rows
    cells = {key.value: cell for key, cell in zip(header, first, strict=True)}
    assert (cells["station"].value, cells["station"].data_type) == (MARKUP, "s")
    assert cells["xi_arcsec"].value == pytest.approx(5, abs=1.2)
    [row, *_rest] = csv.DictReader(io.StringIO((tmp_path / "class.csv").read_text("utf-8-sig")))
    assert row["station"] == f"'{MARKUP}"


def test_a_robust_mean_round_zero():
    degrees = np.array([-4, -2, 1, 3, 600, 648_000]) / 3600 % 360
    assert (robust_mean(degrees, 2) + 1) % 360 == pytest.approx(1 - 0.5 / 3600)


def test_the_variance_between_nights_by_hand():
    """With equal weights, the mean's whole error is the scatter of the nights over √n."""
    values, own = np.array([5.0, 6.4, 4.1, 5.9]), 0.3
    added = added_to_the_mean(values, np.full(4, own**2))
    assert np.hypot(added, own / 2) == pytest.approx(np.std(values, ddof=1) / 2)
    assert added_to_the_mean(values, np.full(4, 1.0)) == 0


def test_nights_that_differ_widen_the_total(program, cli, tmp_path):
    books = [night(program, 0, 4), night(program, 1, 6.5)]
    result = meridiana.reduce(books)
    alone = [meridiana.reduce(book).latitude for book in books]
    assert [each.latitude for each in result.nights] == alone
    assert result.verdict != "doubtful"
    assert result.latitude.budget[0].source == "between nights"
    half_apart = abs(alone[0].degrees - alone[1].degrees) * 1800
    assert result.deflection.xi_sigma_arcsec == pytest.approx(half_apart, rel=0.05)
    meridiana.save(result, tmp_path / "r.txt")
    starts = [line[:10] for line in (tmp_path / "r.txt").read_text("utf-8").splitlines()]
    assert {"2026-03-14", "2026-03-15", "together  "} <= set(starts)
    assert meridiana.reduce(books[0], night(program, 1, 24)).verdict == "doubtful"


@pytest.mark.sweep
@pytest.mark.parametrize(("xi", "eta"), [(4.5, 0), (5.5, 0), (7, 0), (0, 4), (0, 7)])
def test_neither_of_two_nights_is_passed_over(program, xi, eta):
    result = meridiana.reduce(night(program, 0, 5), night(program, 1, 5 + xi, -8 + eta))
    own = result.deflection
    for each in (one.deflection for one in result.nights):
        assert abs(each.xi_arcsec - own.xi_arcsec) < 2 * own.xi_sigma_arcsec + each.xi_sigma_arcsec
        assert abs(each.eta_arcsec - own.eta_arcsec) < 2 * own.eta_sigma_arcsec
    assert not result.corrected


def test_the_deflection_and_the_residuals_from_python(program):
    result = meridiana.reduce(book := night(program, 0, 5))
    own = result.deflection
    assert (own.xi_arcsec, own.eta_arcsec) == pytest.approx((5, -8), abs=3 * own.eta_sigma_arcsec)
    rows = {row["quantity"]: row for row in meridiana.table(result)}
    assert (rows["xi"]["arcsec"], rows["eta"]["total_sigma_arcsec"]) == (
        own.xi_arcsec,
        own.eta_sigma_arcsec,
    )
    assert list(meridiana.table([result, result])["eta_arcsec"]) == [own.eta_arcsec] * 2
    residuals = meridiana.table(result, residuals=True)
    assert len(residuals) == 2 * sum(row.time is not None for row in book.rows)
    assert residuals["residual_arcsec"].unit == "arcsec"
    assert 0.5 < np.std(residuals["residual_arcsec"]) < 2.5
    assert result.station.name == MARKUP


class Read(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, _attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_every_result_has_a_short_repr_and_html_in_which_text_stays_text(program, tmp_path):
    book = replace(night(program, 0, 5), file=f"{MARKUP}.csv".replace("/", ""))
    result = meridiana.reduce(book)
    (table := tmp_path / "line.csv").write_text(
        f"station,latitude,longitude,xi,eta\n{MARKUP},50,10,1,2\n<img>,50,10.1,1,2"
    )
    batch, line = meridiana.reduce_each(book, true_lat=-34.6), meridiana.profile(table)
    for each in (program, book, result, batch, line):
        page = Read(each._repr_html_())
        assert len(repr(each)) < 200
        assert MARKUP in page.text
        assert not page.tags & {"script", "img"}
    meridiana.save(result, tmp_path / "report.html", working=True)
    page = Read((tmp_path / "report.html").read_text("utf-8"))
    assert {"svg", "table", "title"} <= page.tags
    assert "script" not in page.tags


def test_several_processes_give_the_same_rows_in_the_users_language(tmp_path):
    for path in sorted(EXAMPLES.glob("*.csv"))[:2]:
        shutil.copy(path, tmp_path)
    (tmp_path / "z.csv").write_text("nothing")
    script = (
        "import meridiana, multiprocessing, sys\n"
        "multiprocessing.set_start_method('spawn')\n"  # as on Windows
        "with meridiana.language('es'):\n"
        "    meridiana.save(meridiana.reduce_each(sys.argv[1], processes=2), sys.argv[2])"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path, tmp_path / "a.json"], check=True)
    with meridiana.language("es"):
        meridiana.save(meridiana.reduce_each(tmp_path), tmp_path / "b.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()


def test_one_book_of_two_nights_shows_each():
    program = meridiana.plan(
        lat=-34.6, lon=-68.3, zone="-03:00", date="2026-03-14", nights=2, start="23:45",
        end="00:15", goal="azimuth",
    )  # fmt: skip
    book = meridiana.simulate(program, azimuth=40, seed=1)
    result = meridiana.reduce(book)
    assert [str(first_date(each.books[0])) for each in result.nights] == [
        "2026-03-14",
        "2026-03-15",
    ]
    assert sum(len(each.books[0].rows) for each in result.nights) == len(book.rows)
    for each in result.nights:
        assert off(each.azimuths["mark"], 40) < 3 * each.azimuths["mark"].total_sigma_arcsec
        assert not each.nights
