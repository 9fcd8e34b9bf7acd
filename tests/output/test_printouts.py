import csv
import datetime as dt
import io
import json
from collections import defaultdict

import icalendar
import numpy as np
import openpyxl
import pdfplumber
import pypdf
import pytest

import meridiana
from meridiana.planner.charts.finder import finders
from tests import oracle
from tests.nights import EXAMPLES, Night, wrap

NIGHT = {"lat": -34.6, "lon": -68.3, "zone": "-03:00", "date": "2026-03-14", "start": "21:00"}


def pages(path):
    return [page.extract_text() for page in pypdf.PdfReader(path).pages]


def test_the_field_pack(tmp_path):
    program = meridiana.plan(**NIGHT, end="02:00", methods="vertical-pair", goal="latitude")
    meridiana.save(program, tmp_path / "pack.pdf")
    texts = pages(tmp_path / "pack.pdf")
    for wanted in ("Twilight", "Moon", "Setting up", "Predicted", "Timeline"):
        assert wanted in texts[0]
    for wanted in ("Finder charts", "Booking sheet", "The sky overhead"):
        assert sum(wanted in text for text in texts) == 1

    listing = [k for k, text in enumerate(texts) if "sidereal" in text]
    assert len(listing) > 2
    pages_of = defaultdict(set)
    for event in program.events:
        time = (event.time + dt.timedelta(seconds=0.5)).strftime("%H:%M:%S")
        pages_of[event.set].add(next(k for k in listing if time in texts[k]))
    assert {len(found) for found in pages_of.values()} == {1}
    with pdfplumber.open(tmp_path / "pack.pdf", pages=[listing[0] + 1]) as document:
        assert min(c["size"] for c in document.pages[0].chars if c["text"] == "°") >= 12


def test_a_finder_shows_the_neighbours_and_the_motion_as_erfa_has_them():
    erect, inverted = (
        meridiana.plan(**NIGHT, methods="hour-angle", stars="Mimosa", image=i)
        for i in ("erect", "inverted")
    )
    event = erect.events[0]
    (finder,), (turned,) = (finders(program, [event]) for program in (erect, inverted))

    def offset(star, seconds):
        azimuth, z = oracle.observed(
            star, event.time + dt.timedelta(seconds=seconds), erect.station
        )[:2]
        return np.array(
            [wrap(azimuth - event.azimuth) * np.sin(np.radians(z)), event.true_zenith_distance - z]
        )

    gacrux = erect.catalog.find("Gacrux")
    (seen,) = (star[:2] for star in finder.neighbours if star[2] == gacrux.magnitude)
    assert seen == pytest.approx(offset(gacrux, 0), abs=0.1)
    assert np.multiply(finder.motion, finder.arcsec_per_second) == pytest.approx(
        offset(event.target, 1) * 3600, abs=0.02
    )
    assert (turned.motion, turned.neighbours[0][0]) == (
        tuple(-np.array(finder.motion)),
        -finder.neighbours[0][0],
    )


def test_the_report_opens_with_the_answer_and_shows_its_working(cli, tmp_path):
    run = cli("reduce", EXAMPLES / "cordoba-1914-azimuth.csv", "--working")
    assert "157°53′3" in run.out.splitlines()[3]
    assert "(S 22°06′2" in run.out.splitlines()[3]
    assert (
        "337°53′3"
        in cli("reduce", EXAMPLES / "cordoba-1914-azimuth.csv", "--azimuth-from", "south").out
    )

    assert (
        cli(
            "reduce",
            EXAMPLES / "uriangato-1996-sun-azimuth.csv",
            "--working",
            "-o",
            tmp_path / "r.pdf",
        ).status
        == 0
    )
    text = " ".join(pages(tmp_path / "r.pdf"))
    for wanted in (
        "semidiameter",
        "parallax",
        "refraction",
        "index error",
        "declination",
        "hour angle",
        "residual",
        "Data and versions",
        "Pointings and residuals",
        "skyfield",
    ):
        assert wanted in text


def test_the_report_gives_what_the_surveyor_delivers(cli, tmp_path):
    book = Night(-34.6, -68.3).round_of_stars().text(position="geodetic", latitude=-34.6 - 5 / 3600)
    (path := tmp_path / "night.csv").write_text(book, "utf-8")
    out = " ".join(cli("reduce", path, "--crs", "EPSG:32719").out.split())
    for wanted in (
        "Deflection ξ, north +5.00″",
        "Geodetic azimuth of the mark 359°59′58.2",
        "Convergence -0°23′5",
        "Grid azimuth of the mark 0°23′4",
    ):
        assert wanted in out
    data = json.loads(cli("reduce", path, "--crs", "EPSG:32719", "--format", "json").out)
    assert data["deflection"]["xi_arcsec"] == pytest.approx(5, abs=0.01)
    assert data["grid"]["azimuths"]["mark"]["degrees"] == pytest.approx(0.397, abs=0.001)


def test_the_corrections_in_the_working_add_up_and_have_their_known_sizes():
    sheet = meridiana.reduce(EXAMPLES / "uriangato-1996-sun-azimuth.csv").sheet
    first = 2  # 60°54′22.1″, on the lower right limb
    size = {(c.name, c.circle): c.degrees[first] * 3600 for c in sheet.corrections}
    sine = np.sin(np.radians(60.65))
    assert size["semidiameter", "vertical"] == pytest.approx(-947.2, abs=0.2)
    assert size["semidiameter", "horizontal"] == pytest.approx(-947.2 / sine, abs=1)
    assert size["parallax", "vertical"] == pytest.approx(-8.68 * sine, abs=0.02)
    total = sum(value for (_name, circle), value in size.items() if circle == "vertical")
    assert sheet.zenith[first] * 3600 == pytest.approx(oracle.deg(60, 54, 22.1) * 3600 + total)


def test_the_calendar(tmp_path):
    program = meridiana.plan(**NIGHT, name="a;b,c\nEND:VEVENT")
    meridiana.save(program, tmp_path / "night.ics")
    entries = icalendar.Calendar.from_ical((tmp_path / "night.ics").read_bytes()).walk("VEVENT")
    assert [entry.start for entry in entries] == [event.time for event in program.events[::6]]
    assert all(
        entry.end > event.time for entry, event in zip(entries, program.events[5::6], strict=True)
    )
    assert entries[0]["location"] == "a;b,c END:VEVENT"


@pytest.mark.parametrize("name", ["=1+1", "<b>[red]$x_1$"])
def test_a_name_stays_text(cli, tmp_path, name):
    place = ("--lat", -34.6, "--lon", -68.3, "--zone", -3, "--date", "2026-03-14", "--name", name)
    short = ("--from", "21:00", "--to", "21:20", "--format", "text")
    assert (
        f"program: {name}\n"
        in cli("plan", *place, *short, "-o", tmp_path / "p.pdf", "--book", tmp_path / "b.xlsx").out
    )
    cell = openpyxl.load_workbook(tmp_path / "b.xlsx").active["B2"]
    assert (cell.value, cell.data_type, cell.number_format) == (name, "s", "@")

    cli("simulate", tmp_path / "b.xlsx", "-o", tmp_path / "b.csv")
    run = cli("reduce", tmp_path / "b.csv", "-o", tmp_path / "r.pdf", "--format", "csv")
    guarded = "'" * name.startswith("=") + name
    assert next(csv.DictReader(io.StringIO(run.out)))["station"] == guarded
    assert f"station,{guarded}\n" in (tmp_path / "b.csv").read_text("utf-8")
    assert json.loads(cli("reduce", tmp_path / "b.csv", "--format", "json").out)["station"] == name
    for path in ("p.pdf", "r.pdf"):  # the last page of each is a chart
        first, *_middle, last = pages(tmp_path / path)
        assert name in first
        assert name in last


def test_a_terminal_gets_no_control_codes_from_a_book(cli, tmp_path):
    text = (
        (EXAMPLES / "cordoba-1914-azimuth.csv").read_text("utf-8").replace("Córdoba", "A\x1b[2JB")
    )
    (tmp_path / "b.csv").write_text(text, "utf-8")
    assert "A [2JB" in cli("reduce", tmp_path / "b.csv").out
