"""The page's answer beside that of `reduce`: blunders, several marks, grids and the printout."""

import json

import numpy as np
import pypdf
import pytest
from scipy import stats

import meridiana
from meridiana.catalogs.grids import WGS84, datum_named, grid_named
from meridiana.reduction.survey.grid import OnGrid
from meridiana.reduction.survey.grid_table import grid_table
from meridiana.sphere.sexagesimal import bearing
from tests.nights import off, reduce_text, wrap
from tests.page.phone import answer_and_book, as_entries, degrees
from tests.page.test_jobs import ERRORS, NAME, begin_job, morning, planned, take_sets
from tests.rough_jobs import SHORT_JOBS


def test_the_page_and_reduce_both_strike_and_average_as_the_hand_does(phone, open_page):
    phone.open(open_page, morning(0, 0).start, begin=False)
    for case in json.loads(SHORT_JOBS.read_text()):
        form = {"latitude": case["latitude"], "longitude": case["longitude"], "offsetMs": 0}
        answer, book = answer_and_book(phone.page, form, as_entries(case["rows"]))
        result = reduce_text(book)
        first = result.books[0].rows[0].line
        assert [each.line - first + 1 for each in result.rejected] == case["struck"]
        assert answer["struck"] == case["struck"]
        assert abs(wrap(answer["azimuth"] - case["azimuth"])) * 3600 < 0.5
        assert off(result.azimuths["mark"], case["azimuth"]) < 0.5
    for freedoms in ((1, 2), (1, 7.3), (2, 40), (12, 10)):
        limit = phone.page.evaluate("([a, b]) => fLimit(a, b, 0.001)", freedoms)
        assert limit == pytest.approx(stats.f.isf(0.001, *freedoms), rel=1e-3)


def test_two_marks_in_us_units_on_a_state_plane(phone, tmp_path, cli):
    assert (
        cli("page", "--date", "2025-03-01", "--crs", "EPSG:2277", "-o", tmp_path / "tx.html").status
        == 0
    )
    night, marks = morning(30.3, -97.7, noise=1, **ERRORS), [ERRORS["mark"], 359.9995]
    phone.open(tmp_path / "tx.html", night.at(-200))
    phone.page.fill("#form-height", "600")
    phone.page.select_option("#form-units", "us")
    phone.tap("#add-mark")
    for field, name in zip(
        phone.page.locator("#form-marks input").all(), ("CP-2", "cp-2"), strict=True
    ):
        field.fill(name)
    records = {"observer": NAME, "instrument": "TS16", "compensator": "dual", "clockSource": "WWV"}
    phone.fill_in(night, height=phone.page.input_value("#form-height"), gnss="0.07", **records)
    assert phone.text("form-hint") == "Name of mark 2: give each mark a name of its own"
    field.fill("Water tower")
    phone.tap("#form-done", "#choices button:has-text('Sun')")
    phone.checks(night, -100, ("940",))
    assert phone.text("hint") == "pressure, inHg: type a number from 8 to 32, in inHg"
    phone.page.fill("#field-0", "27.76")
    phone.tap("#next")
    phone.enter("46.4")
    for k in range(16):
        if phone.step["kind"] == "filter":
            phone.tap("#stamp")
        mark = phone.step.get("mark") or 0
        assert phone.text("name") in ("Sun", ("CP-2", "Water tower")[mark])
        phone.point(night, 45 * k, mark=marks[mark])
    assert phone.text("quality").endswith("is reached")
    phone.tap("#more", "#finish")
    phone.checks(night, 900, ("27.76", "46.4"))
    assert "will lack" not in phone.text("told")

    result = meridiana.reduce(phone.saved())
    book = result.books[0]
    assert (book.height, book.rows[0].pressure_hpa, book.rows[0].temperature_c) == pytest.approx(
        (600, 940, 8), abs=0.1
    )
    assert [each.code for each in result.evidence if each.status == "open"] == []
    phone.tap("#to-answer")
    shown = phone.page.locator("#answer h2").all_text_contents()
    for k, (line, truth) in enumerate(zip(result.lines.values(), marks, strict=True)):
        assert off(line.astronomic, truth) < 3 * line.astronomic.total_sigma_arcsec
        for text, estimate in zip(shown[2 * k :], (line.astronomic, line.grid), strict=False):
            assert off(estimate, degrees(text)) < 1
            sigma = float(text.split("± ")[1].split("″")[0])
            assert sigma == pytest.approx(estimate.total_sigma_arcsec, rel=0.15)
            assert text.endswith(bearing(estimate.degrees)[-2:])
            assert bearing(estimate.degrees)[:6] in text
    assert list(result.lines) == ["CP-2", "Water tower"]

    phone.page.pdf(path=tmp_path / "result.pdf", format="Letter")
    [sheet] = pypdf.PdfReader(tmp_path / "result.pdf").pages
    text = " ".join(sheet.extract_text().split())
    for words in ("page's own reduction", "Texas Central", "27.76 inHg", NAME, shown[3][:11]):
        assert words in text
    assert text.count("Sun L") == text.count("Sun R") == 8


def test_a_second_mark_that_nobody_named_gets_an_azimuth_of_its_own(phone, open_page):
    night = morning(-34.6, -68.3, **ERRORS)
    begin_job(phone, open_page, night, "Sun")
    take_sets(phone, night, 1)
    phone.point(night, 300, mark=20.0)
    phone.tap("#another-mark", "#to-answer")
    phone.page.select_option("#grid", "UTM")
    shown = list(map(degrees, phone.page.locator("#answer h2").all_text_contents()))
    phone.tap("#answer nav button")
    lines = meridiana.reduce(phone.saved()).lines
    assert (list(lines), off(lines["2"].astronomic, 20) < 0.5) == (["mark", "2"], True)
    ours = [each for line in lines.values() for each in (line.astronomic, line.grid)]
    assert max(map(off, ours, shown)) < 0.3


def test_a_program_reads_each_mark_and_takes_its_grid_from_the_plan(phone, tmp_path):
    (station := tmp_path / "site.toml").write_text('position = "geodetic"\n')
    program, night, path = planned(phone, station=station, crs="EPSG:22192", pace=100)
    phone.open(path, night.at(-400))
    phone.tap("#more", "#to-station", "#add-mark")
    phone.page.locator("#form-marks input").last.fill("B")
    phone.tap("#form-done")
    phone.checks(night, -300)
    while (step := phone.step)["kind"] == "reading":
        seconds = (program.pointings[step["item"]].time - night.start).total_seconds()
        phone.point(night, seconds, mark=step.get("mark") and 100.0)
    phone.tap("#to-answer")
    shown = list(map(degrees, phone.page.locator("#answer h2").all_text_contents()))
    phone.tap("#answer nav button")
    lines = meridiana.reduce(phone.saved()).lines
    assert abs(lines["B"].corrections["Laplace"]) > 1
    assert max(off(lines["mark"].grid, shown[1]), off(lines["B"].grid, shown[3])) < 0.3


def test_grids_of_every_kind_agree_with_proj_across_their_areas(phone, open_page):
    phone.open(open_page, morning(0, 0).start, begin=False)
    asked = """([grid, latitude, longitude, gnssMetres, azimuth]) => {
        const settings = { grid: grid?.code ?? "UTM", gnssMetres };
        const station = { latitude, longitude };
        const found = gridOf({ settings, station, page: { grid, keys: [] } });
        return [found.code, found.azimuthOf(azimuth)];
    }"""
    places = [(None, *place) for place in ((0, 179.99), (-79, -180), (83, 5.99), (-0.01, -78.5))]
    # A Cassini, an equal-area, one across the date line, and two on old datums.
    places += [("EPSG:3068", 52.4, 13.6), ("EPSG:3035", 60, 25), ("EPSG:3460", -17, -179.9)]
    places += [("EPSG:5513", 50.1, 14.4), ("EPSG:27700", 57.5, -5)]
    for code, *place in places:
        table = code and vars(grid_table(grid_named(code), tuple(np.add(place, 0.2))))
        for gnss, azimuth in ((1, 359.9), (0, 130)):
            chosen, found = phone.page.evaluate(asked, [table, *place, gnss, azimuth])
            grid = grid_named(chosen)
            station = OnGrid.of(grid, datum_named(WGS84) if gnss else grid.datum, tuple(place))
            assert grid.covers(*place)
            assert abs(wrap(found - station.tangent(azimuth))) * 3600 < 0.15, chosen


def test_a_grid_that_the_page_cannot_hold_is_refused_or_left_to_the_book(tmp_path, cli):
    line = ("page", "-o", tmp_path / "page.html")
    assert "depends on the station" in cli(*line, "--crs", "Texas Central").err
    (station := tmp_path / "site.toml").write_text('crs = "Texas Central"\n')
    run = cli(*line, "--station", station)
    assert (run.status, "depends on the station" in run.err) == (0, True)


def test_a_tap_that_is_late_on_the_signal_and_on_the_star_leaves_the_azimuth(phone, tmp_path):
    (station := tmp_path / "site.toml").write_text('personal_equation = "0.4 s"\n')
    meridiana.page(tmp_path / "page.html", station, date="2025-03-01")
    night = morning(-34.6, -68.3, **ERRORS | {"clock": 2.5 - 0.4})  # which makes every tap late
    begin_job(phone, tmp_path / "page.html", night, "Sun")
    take_sets(phone, night, 1, read="h")
    result = meridiana.reduce(phone.saved())
    assert result.books[0].clock_checks[0].correction_s == 2.5
    assert off(result.azimuths["mark"], night.mark) < 0.1
    assert off(result.azimuths["mark"], degrees(phone.text("value"))) < 0.1
