"""From the sky to the ellipsoid and the grid, against a truth that is built of coordinates."""

import json
import re
from dataclasses import replace
from itertools import cycle
from math import hypot
from pathlib import Path

import numpy as np
import pdfplumber
import pytest

import meridiana
from meridiana import InputError
from meridiana.cli.main import run
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.writer import book_text
from meridiana.sphere.sexagesimal import direction
from tests.ground import STATION_HEIGHT, Ground, write_geoid
from tests.nights import off, reduce_text, told, wrap
from tests.oracle import deg

SUN_2011 = Path(__file__).parent.parent / "fieldbook" / "cases" / "sun-2011.csv"
# Latitude, longitude, a grid there, and the mark's azimuth.
PLACES = [
    (50.17, 16.97, 5514, 123.4),
    (-34.61, -68.33, 32719, 359.9999),
    (-16.8, 179.9995, 3460, 47.0),
    (0.0004, -78.5, 32617, 250.0),
    (60.2, 24.9, 3067, 312.0),
]


def ecc(metres, kind, degrees):
    return f"{metres:.4f} m {kind} {degrees % 360:.7f}"


@pytest.mark.sweep
@pytest.mark.parametrize("job", ["sun", "stars"])
@pytest.mark.parametrize(("latitude", "longitude", "crs", "azimuth"), PLACES)
def test_eccentric_ends_over_a_sloping_geoid(latitude, longitude, crs, azimuth, job, tmp_path):
    ground = Ground(latitude, longitude, azimuth, instrument=(12.0, 70.0), target=(3.5, 200.0))
    night = ground.night(job)
    keys = ground.keys(
        mark_distance=f"{ground.distance * (1 + STATION_HEIGHT / 6.371e6):.3f} m",
        eccentric_instrument=ecc(12, "reading", 70 - night.orientation),
        eccentric_target=ecc(3.5, "angle", 200 - ground.back_azimuth),
    )
    geoid = write_geoid(tmp_path / "a geoid.gtx", latitude, longitude, ground.xi, ground.eta)
    result = reduce_text(night.text(**keys), crs=f"EPSG:{crs}", geoid=geoid)
    line = result.lines["mark"]
    assert off(line.observed, ground.observed) < 0.02
    assert off(line.observed, azimuth) > 100
    assert off(result.geodetic.azimuths["mark"], azimuth) < 0.05
    assert off(result.geodetic.grid_azimuths["mark"], ground.grid_azimuth(crs)) < 0.05
    assert result.azimuths["mark"] == line.astronomic
    assert off(line.final, line.observed.degrees + sum(line.corrections.values()) / 3600) < 1e-6
    assert hypot(*(s.sigma for s in line.final.budget)) == pytest.approx(
        line.final.total_sigma_arcsec
    )
    assert not result.warnings
    if job == "stars":  # of the monument, which is 0.13″ north of the instrument
        assert off(result.latitude, latitude + ground.xi / 3600) < 0.02


@pytest.mark.parametrize("kind", ["azimuth", "angle"])
@pytest.mark.parametrize("job", ["sun", "polaris", "stars"])
def test_a_station_and_a_mark_on_the_grid_close(job, kind):
    ground = Ground(
        50.17, 16.97, distance=9000, mark_height=1400, instrument=(0.8, 300), target=(0.3, 20)
    )
    (x0, y0), (x1, y1) = ground.coordinates(5513)
    from_line = ground.observed * (kind == "angle")
    text = ground.night(job).text(
        **dict.fromkeys(("latitude", "longitude")),
        crs="EPSG:5513",
        southing=f"{x0:.5f}",
        westing=f"{y0:.5f} m",
        mark_southing=f"{x1:.5f}",
        mark_westing=f"{y1:.5f}",
        xi=ground.xi,
        eta=ground.eta,
        eccentric_instrument=ecc(0.8, kind, 300 - from_line),
        eccentric_target=ecc(0.3, kind, 20 - ground.back_azimuth * (kind == "angle")),
    )
    line = reduce_text(text).lines["mark"]
    bearing = np.degrees(np.arctan2(y1 - y0, x1 - x0)) % 360
    assert abs(wrap(line.as_counted - bearing)) * 3600 < 0.05
    assert abs(wrap(line.misclosure.implied + 180 - bearing)) * 3600 < 0.01
    assert abs(line.misclosure.arcsec) < 0.05
    assert line.misclosure.implied_sigma_arcsec == pytest.approx(
        0.01 * 2**0.5 / 9000 * 206265, 1e-3
    )


@pytest.mark.parametrize("job", ["sun", "polaris"])
@pytest.mark.parametrize("position", ["geodetic", None, "astronomic"])
def test_laplace_is_applied_once_whatever_the_position_is(position, job, tmp_path):
    ground = Ground(52.0, 5.3, mark_height=STATION_HEIGHT, distance=500)
    keys = ground.keys(position=position, mark_distance="500 m")
    if position == "astronomic":
        keys["latitude"], keys["longitude"] = ground.plumb
    geoid = write_geoid(tmp_path / "g.gtx", 52.0, 5.3, ground.xi, ground.eta)
    result = reduce_text(ground.night(job).text(**keys), geoid=geoid, crs="EPSG:32631")
    assert off(result.azimuths["mark"], ground.observed) < 0.05
    assert off(result.geodetic.azimuths["mark"], ground.azimuth) < 0.05
    assert off(result.geodetic.grid_azimuths["mark"], ground.grid_azimuth(32631)) < 0.05
    assert any("taken as geodetic" in remark for remark in result.remarks) == (position is None)


def test_a_stated_deflection_at_an_unnamed_position_is_queried():
    ground = Ground(52.0, 5.3)
    night, keys = ground.night("sun"), ground.keys(xi=7, eta=-11)
    assert "applied twice" in told(night.reduce(**keys | {"position": None}))
    assert "applied twice" not in told(night.reduce(**keys | {"position": "astronomic"}))


@pytest.mark.parametrize("position", ["geodetic", None])
def test_without_a_deflection_the_total_of_a_grid_azimuth_allows_for_one(position):
    """Polaris gives the astronomic azimuth wherever one stands, so all of η tan φ is missing."""
    ground = Ground(60.0, 10.0, distance=500, mark_height=STATION_HEIGHT, xi=0, eta=6)
    night = ground.night("polaris")
    del night.rows[4:]  # many exact readings would begin to measure η
    result = reduce_text(night.text(**ground.keys(position=position)), crs="EPSG:32632")
    line = result.lines["mark"]
    error = off(line.grid, ground.grid_azimuth(32632))
    assert error == pytest.approx(6 * np.tan(np.radians(60)), abs=0.3)
    assert line.grid.budget[0].sigma == pytest.approx(error, rel=0.05)
    assert "no Laplace correction" in told(result)


def test_a_longitude_from_a_poor_clock_yields_to_the_geoid(tmp_path):
    ground = Ground(50.0, 10.0)
    geoid = write_geoid(tmp_path / "g.gtx", 50, 10, ground.xi, ground.eta)
    keys = ground.keys(clock_correction=None, mark_distance="2500 m")
    result = reduce_text(ground.night("stars", clock=0.8).text(**keys), geoid=geoid)
    assert abs(result.geodetic.eta_arcsec - ground.eta) > 7
    # The levelling's 2″, against the clock's 10″, lets a twenty-fifth of 9″ through.
    assert off(result.geodetic.azimuths["mark"], ground.azimuth) < 0.6
    assert result.geodetic.azimuths["mark"].total_sigma_arcsec < 4

    keys = ground.keys(xi=ground.xi + 8, eta=ground.eta)
    assert "by the pointings, which was used" in told(ground.night("stars").reduce(**keys))


@pytest.mark.parametrize("crs", [5513, 2065, 8352])
def test_the_published_krovak_azimuth(crs):
    """It is 27°00′41″, from a mean that allows for no error of the instrument or the clock."""
    result = meridiana.reduce(SUN_2011, crs=f"EPSG:{crs}")
    line = result.lines["mark"]
    assert result.geodetic.convergence * 3600 == pytest.approx(-deg(5, 53, 32) * 3600, abs=0.5)
    assert off(line.grid, deg(27, 0, 41)) < 2
    assert line.as_counted == pytest.approx(line.grid.degrees + 180)
    classical = meridiana.reduce(replace(result.books[0], method="hour-angle")).methods[0]
    on_grid = classical.azimuths["mark"].degrees - result.geodetic.convergence
    assert on_grid * 3600 == pytest.approx(deg(27, 0, 41) * 3600, abs=0.5)
    assert any("change of datum" in remark for remark in result.remarks) == (crs != 8352)


def test_a_grid_that_counts_from_the_south():
    ground = Ground(-26.2, 28.2)
    keys = ground.keys(xi=ground.xi, eta=ground.eta, mark_distance="2500 m")
    result = reduce_text(ground.night("sun").text(**keys), crs="EPSG:2053")
    (y0, x0), (y1, x1) = ground.coordinates(2053)
    assert result.geodetic.convergence == pytest.approx(0.8 * np.sin(np.radians(26.2)), abs=1e-4)
    bearing = np.degrees(np.arctan2(y1 - y0, x1 - x0))
    assert abs(wrap(result.lines["mark"].as_counted - bearing)) * 3600 < 0.05


def test_the_circle_readings_for_north():
    ground = Ground(-34.61, -68.33)
    night = ground.night("sun")
    text = night.text(**ground.keys(xi=ground.xi, eta=ground.eta))
    result = reduce_text(text, crs="EPSG:32719")
    line = result.lines["mark"]
    assert abs(wrap(line.true_north_reading + night.orientation)) * 3600 < 0.05
    due_north = Ground(-34.61, -68.33, result.geodetic.convergence, 100, STATION_HEIGHT)
    assert abs(wrap(due_north.grid_azimuth(32719))) * 3600 < 0.05
    assert abs(wrap(line.grid_north_reading + night.orientation - due_north.observed)) * 3600 < 0.05


def test_a_misclosure_is_told_and_the_centring_has_its_share():
    ground = Ground(40.0, -3.7, distance=200, mark_height=STATION_HEIGHT, instrument=(1.0, 213.4))
    wrong = Ground(40.0, -3.7, ground.azimuth + 0.05, 200).mark
    result = ground.night("stars").reduce(
        **ground.keys(eccentric_instrument=ecc(1, "azimuth", 213.4)),
        mark_latitude=wrong[0],
        mark_longitude=wrong[1],
        coordinate_accuracy="3 mm",
    )
    line = result.lines["mark"]
    assert line.misclosure.arcsec == pytest.approx(-180, abs=0.1)
    assert "misses that of its coordinates by -180" in told(result)
    share = {share.source: share.sigma for share in result.azimuths["mark"].budget}["centring"]
    assert share == pytest.approx(0.002 / 200 * 206265, rel=0.01)


BAD_KEYS = [
    ("eccentric instrument,0.35 m angle 20", "needs the distance"),
    (
        "eccentric instrument,0.35 m 20 00 00",
        "line 1, eccentric instrument: .* not an eccentricity",
    ),
    ("eccentric instrument,0,35 m,angle 20", "several cells"),
    ("eccentric instrument,35 m angle 20\nmark distance,50 m", "more than half"),
    ("eccentric target,0.1 m reading 20", "has no circle"),
    ("mark distance,1250", "its unit"),
    ("mark distance,1.250 m", "some thousands"),
    ("mark distance,1250 m,Tower", "line 1, mark distance"),
    ("mark latitude,40.01", "both its latitude and its longitude"),
    ("mark latitude,-40.01\nmark longitude,-3.7", "from the station"),
    ("mark latitude,40.01\nmark longitude,-3.7\nmark distance,500 m", "from the station"),
    ("mark easting,440000\nmark northing,4428000", "need the key `crs`"),
    ("crs,EPSG:32630\neasting,4428000\nnorthing,440000", "outside"),
    ("crs,EPSG:32630\neasting,450000\nnorthing,4428000", "km from `latitude`"),
    ("crs,EPSG:32630\neasting,440000 ft\nnorthing,4428000", "the unit of"),
    ("crs,EPSG:2053\neasting,50000\nnorthing,2800000", "counts westing and southing"),
    ("crs,EPSG:3052", "PROJ cannot compute"),
    ("crs,EPSG:32630\ndatum,nonsense 77", "not a datum"),
    ("least sets,2.5", "whole number"),
]


@pytest.fixture(scope="module")
def madrid():
    ground = Ground(40.0, -3.7)
    return ground.night("sun").text(**ground.keys(xi=7, eta=-11))


@pytest.mark.parametrize(("lines", "reason"), BAD_KEYS)
def test_bad_keys_are_refused_with_their_reason(lines, reason, madrid):
    with pytest.raises(InputError, match=reason):
        reduce_text(f"{lines}\n{madrid}")


def test_books_of_other_eccentricities_are_not_mixed(madrid):
    keys = "mark distance,2500 m\neccentric {},0.3 m azimuth 20\n"
    other = parse_book(
        Ground(40.0, -3.7).night("polaris").text(**Ground(40.0, -3.7).keys()).encode()
    )
    for end in ("instrument", "target"):
        with pytest.raises(InputError, match=f"differ in `eccentric {end}`"):
            meridiana.reduce(parse_book((keys.format(end) + madrid).encode()), other)


def test_the_keys_are_written_as_they_were_read_in_either_language():
    text = """
estación;A
src;EPSG:32630
este;440 245,12
norte;4 428 000,5 m
ángulos;gon
fecha;2025-03-14
estación excéntrica;0,352 m;ángulo;120,5
mira excéntrica;12 cm azimut 50;Torre
distancia a la mira;1,25 km;torre
este de la mira;441000;Cruz
norte de la mira;4429000;Cruz
cota de la mira;700;Cruz
series mínimas;4
dispersión máxima;10
error estándar máximo;1 mgon
astro;horizontal
mira:Torre;0
mira:Cruz;10
"""
    book = parse_book(text.encode())
    tower, cross = book.marks
    assert (book.position, book.eccentricity.degrees) == ("geodetic", pytest.approx(108.45))
    assert (tower.distance.metres, tower.distance.sigma_m) == pytest.approx((1250, 2.887), abs=1e-3)
    assert (tower.eccentricity.distance.metres, cross.height, book.greatest_sigma_arcsec) == (
        0.12,
        700,
        3.24,
    )
    again = parse_book(book_text(book).encode())
    assert replace(again, rows=()) == replace(book, rows=())
    with pytest.raises(InputError, match="names its mark, one of: Cruz, Torre"):
        parse_book(text.replace(";torre", "").encode())


def four_sets(errors_arcsec=(0, 0, 0, 0), labelled=False):
    """Polaris, with the circle advanced for each set."""
    ground = Ground(45.0, 7.0, mark_height=STATION_HEIGHT)
    night = ground.night("polaris")
    night.rows.clear()
    for k, error in enumerate(errors_arcsec):
        night.orientation = 45.0 * k
        cells = {"setup": k + 1} | ({"set": "ABCD"[k]} if labelled else {})
        night.read_mark(azimuth=ground.observed + error / 3600, **cells)
        for face in "LR":
            night.point("Polaris", 300 * k + 60 * (face == "R"), face, **cells)
    return night, ground.keys(xi=ground.xi, eta=ground.eta, angle_accuracy=5)


@pytest.mark.parametrize(
    ("rule", "passed", "advice"),
    [
        ({"least_sets": 4, "greatest_spread": 11, "greatest_standard_error": 10}, True, ""),
        ({"least_sets": 6}, False, "observe 2 more sets"),
        ({"greatest_spread": 6}, False, "observe set C again"),
        ({"greatest_spread": 0.5}, False, "no majority"),
        ({"greatest_standard_error": 1}, False, "more sets cannot .* levelling"),
    ],
)
def test_acceptance(rule, passed, advice):
    night, keys = four_sets((1, -2, 8, -1), labelled=True)
    result = night.reduce(**keys, **rule)
    line = result.lines["mark"]
    assert [each.residual_arcsec for each in line.sets] == pytest.approx(
        [-0.5, -3.5, 6.5, -2.5], abs=0.05
    )
    assert (result.accepted, line.acceptance.passed) == (passed, passed)
    assert re.search(advice or "^$", "; ".join(line.acceptance.advice))


def test_a_circle_advanced_for_each_set_is_found_though_the_book_names_no_setup():
    night, keys = four_sets()
    truth = night.reduce(**keys).azimuths["mark"].degrees
    night.rows[:] = [{k: v for k, v in row.items() if k != "setup"} for row in night.rows]
    result = night.reduce(**keys)
    assert result.corrected == ("setup",)
    assert off(result.azimuths["mark"], truth) < 0.1


def test_a_report_spells_a_star_one_way_however_the_book_does(tmp_path):
    night, keys = four_sets((0, 0))
    stars = [row for row in night.rows if row["target"] == "Polaris"]
    for row, name in zip(stars, ("alf UMi", "HIP 11767", "POLARIS", "alpha UMi"), strict=True):
        row["target"] = name
    meridiana.save(night.reduce(**keys), tmp_path / "report.txt")
    report = (tmp_path / "report.txt").read_text("utf-8")
    assert (report.count("Polaris"), "UMi" in report, "HIP" in report) == (4, False, False)


def test_the_sets_that_are_asked_for_do_reach_the_standard_error():
    rule = {"greatest_standard_error": 2.2, "level_accuracy": 0.5}
    night, keys = four_sets((0, 0))
    (advice,) = night.reduce(**keys, **rule).lines["mark"].acceptance.advice
    count = 2 + int(re.search(r"\d+", advice)[0])
    for sets, passed in ((count, True), (count - 2, False)):
        night, keys = four_sets((0,) * sets)
        # Noise-free readings would shrink a sigma that rests on their scatter.
        night.rows = [
            row | {"horizontal": row["horizontal"] + 5 / 3600 * sign}
            for row, sign in zip(night.rows, cycle([1, -1, -1, 1, -1, 1, 1, -1]))
        ]
        assert night.reduce(**keys, **rule).accepted == passed


def test_sets_without_labels_need_both_faces(madrid):
    assert [(s.pointings, s.faces) for s in reduce_text(madrid).lines["mark"].sets] == [
        (2, "LR")
    ] * 3
    (only,) = meridiana.reduce(SUN_2011).lines["mark"].sets
    assert (only.pointings, only.faces) == (12, "L")


def test_a_station_files_rule_reaches_books_and_reductions(tmp_path, monkeypatch, capsys, madrid):
    monkeypatch.chdir(tmp_path)
    Path("s.toml").write_text(
        'crs = "EPSG:32630"\n[acceptance]\nleast_sets = 4\ngreatest_spread = 9\n'
    )
    blank = meridiana.blank_book("sun", "s.toml")
    assert (blank.crs, blank.least_sets, blank.greatest_spread_arcsec) == ("EPSG:32630", 4, 9)
    Path("b.csv").write_text(madrid)
    assert run(["reduce", "b.csv", "--strict"]) == 0
    capsys.readouterr()
    assert run(["reduce", "b.csv", "--station", "s.toml", "--strict", "--format", "json"]) == 1
    out, err = capsys.readouterr()
    data = json.loads(out)
    assert (data["accepted"], data["lines"]["mark"]["acceptance"]["advice"]) == (
        False,
        ["observe one more set"],
    )
    assert "FAIL: sets 3 (at least 4)" in err
    assert data["grid"]["crs"].startswith("EPSG:32630")


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("code", "words"),
    [
        (
            "en",
            [
                "Grid azimuth",
                "Laplace correction",
                "Arc to chord",
                "Checks",
                "Signature",
                "pyproj",
            ],
        ),
        ("es", ["Azimut de cuadrícula", "Laplace", "Firma", "Aceptación"]),
    ],
)
@pytest.mark.parametrize("sets", [4, 40])
def test_the_page_to_sign_is_the_first_and_is_whole(code, words, sets, tmp_path):
    night, keys = four_sets([k % 3 for k in range(sets)])
    keys |= {"observer": "<b>Ana</b> & Luis", "mark_distance": "2500 m", "least_sets": 3}
    with meridiana.language(code):
        result = reduce_text(night.text(**keys), crs="EPSG:32632")
        meridiana.save(result, tmp_path / "report.pdf")
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        text = pdf.pages[0].extract_text()
    for expected in [*words, "<b>Ana</b> & Luis", direction(result.lines["mark"].sets[-1].degrees)]:
        assert expected in text
