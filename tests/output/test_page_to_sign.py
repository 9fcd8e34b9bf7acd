"""The page to sign is for the client, and its figures can be checked from what it prints."""

import re
from math import hypot
from pathlib import Path

import numpy as np
import pdfplumber
import pyproj
import pytest

import meridiana
from meridiana.output.charts.shapes import Label
from meridiana.output.report.sketch import north_sketch
from tests.ground import Ground
from tests.nights import reduce_text

BOOKS = Path(__file__).parent.parent / "reduction"
TEXAS = (BOOKS / "survey" / "texas-sun.csv").read_text("utf-8")
ANGLE = r"([-+]?)(?:(\d+)°(\d+)′)?([\d.]+)″"


def page(text, tmp_path, code="en", **options):
    with meridiana.language(code):
        meridiana.save(reduce_text(text, **options), tmp_path / "report.pdf")
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        return pdf.pages[0].extract_text()


def arcseconds(text, after, line=-1):
    """The angles that follow those words on a line."""
    rest = re.findall(f"^{after}(.*)", text, re.M)[line]
    return [
        (-1 if sign == "-" else 1) * (int(d or 0) * 3600 + int(m or 0) * 60 + float(s))
        for sign, d, m, s in re.findall(ANGLE, rest)
    ]


@pytest.mark.parametrize(("code", "on_record"), [("en", "on record"), ("es", "declarado")])
def test_it_names_the_job_and_has_no_word_for_the_operator(code, on_record, tmp_path):
    keys = "licence,LS 1\njob,25-114\nmark name,CP-2\nlevel accuracy,60\nleast sets,9\n"
    text = page(keys + TEXAS, tmp_path, code, crs="EPSG:2277")
    assert [word for word in ("CP-1", "CP-2", "LS 1", "25-114", "95 %") if word not in text] == []
    assert re.search(f"{on_record} .*60″", text)
    assert re.findall(r"`|--\w|JSON|unseen|observe ", text) == []


def test_every_figure_follows_from_the_others(tmp_path):
    text = page(TEXAS, tmp_path, crs="EPSG:2277")
    sets = [arcseconds(text, rf"{label} Sun")[0] for label in "123"]
    (mean,), (weights,) = (arcseconds(text, name) for name in ("Mean of", "For their"))
    assert np.mean(sets) == pytest.approx(mean, abs=0.1)
    final, sigma = arcseconds(text, "Grid azimuth of")[:2]
    assert mean + weights + arcseconds(text, "Less the")[0] == pytest.approx(final, abs=0.15)

    north, west = np.divide(arcseconds(text, "Position", 0), 3600)
    convergence = pyproj.Proj(2277).get_factors(-west, north).meridian_convergence * 3600
    assert arcseconds(text, "Convergence")[0] == pytest.approx(convergence, abs=0.01)

    budget = " ".join(text[text.index("Standard error") : text.index("Checks")].split())
    total, *shares = arcseconds(budget, "Standard error")
    assert (total, hypot(*shares)) == pytest.approx((sigma, sigma), abs=0.1)
    interval, least, most = arcseconds(text, "With 95")
    factor = float(re.search(r"([\d.]+) times", budget)[1])
    assert (final - least, most - final, factor * sigma) == pytest.approx([interval] * 3, abs=0.15)


def test_the_convergence_is_of_the_printed_station_though_the_sky_moved_it(tmp_path):
    """Stars at a position that is not solved, and written only to the minute."""
    ground = Ground(50.01, 10.01, xi=0, eta=0)
    keys = {"latitude": "50 00 N", "longitude": "10 00 E", "solve": "azimuth"}
    book = ground.night("stars").text(**keys, clock_correction="0 s")
    text = page(book, tmp_path, crs="EPSG:32632")
    convergence = pyproj.Proj(32632).get_factors(10, 50).meridian_convergence * 3600
    assert arcseconds(text, "Position", 0) == [50 * 3600, 10 * 3600]
    assert arcseconds(text, "Convergence")[0] == pytest.approx(convergence, abs=0.01)
    steps = ("Astronomic azimuth", "Less the", "Meridian of")
    final = arcseconds(text, "Grid azimuth of")[0]
    assert sum(arcseconds(text, step)[0] for step in steps) == pytest.approx(final, abs=0.15)
    assert final == pytest.approx(ground.grid_azimuth(32632) * 3600, abs=1)


@pytest.mark.parametrize("book", ["mistakes/mark-slip", "answers/real-ship"])
def test_a_doubtful_result_says_so_at_the_top(book, tmp_path):
    text = page((BOOKS / f"{book}.csv").read_text("utf-8"), tmp_path)
    assert text.splitlines()[1].startswith("DOUBTFUL")
    assert re.findall(r"`|--\w", text) == []


@pytest.mark.parametrize("azimuth", [0.0, 0.5, 359.0, 95.0, 180.0])
def test_the_sketch_keeps_the_order_of_its_arrows(azimuth):
    true = {"TN": 0, "GN": -1.4, "MN": 3.1, "A": (azimuth + 180) % 360 - 180}
    drawn = {
        shape.text: np.degrees(np.arctan2(*shape.point))
        for shape in north_sketch("A", azimuth, true["GN"], true["MN"])
        if isinstance(shape, Label) and shape.text in true
    }
    assert sorted(drawn, key=drawn.get) == sorted(true, key=true.get)
    assert np.diff(sorted(drawn.values())).min() > 15
