"""Programs that a person can carry out: visits, their effort, and what a program says of itself."""

import datetime as dt
import json
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pytest

import meridiana
from benchmarks import every_method, program_quality
from meridiana.catalogs.clocks import Reading
from meridiana.output.program.data import event_record
from meridiana.planner.charts.finder import finders
from meridiana.planner.program import stops
from tests import oracle
from tests.nights import off, wrap

MUNICH = {"lat": "48 08 14 N", "lon": "11 34 32 E", "zone": "+01:00", "date": "2026-03-14"}
FLAGS = ["--lat", "48 08 14 N", "--lon", "11 34 32 E", "--zone", "+01:00", "--date", "2026-03-14"]


def plan(**options):
    return meridiana.plan(**MUNICH | options)


def gaps(events):
    return [(b.time - a.time).total_seconds() for a, b in pairwise(events)]


@pytest.mark.parametrize("latitude", program_quality.LATITUDES)
def test_the_default_hour_is_light_work(latitude):
    program = program_quality.plan(latitude)
    visits, both_faces, turning, magnitude = program_quality.effort(program)
    assert (visits <= 14, both_faces, turning <= 720, magnitude <= 2.7) == (True,) * 4
    assert min(event.zenith_distance for event in program.events) >= 35
    assert all(a[-1].face == b[0].face for a, b in pairwise(stops(program.events)))


@pytest.mark.parametrize("latitude", program_quality.LATITUDES)
@pytest.mark.parametrize(("options", "aim"), program_quality.PACES.values())
def test_what_45_minutes_give(latitude, options, aim):
    program = program_quality.forty_five_minutes(latitude, **options)
    visits = stops(program.events)
    best_possible = ((2**2 / len(visits[0]) + 0.5**2) / len(visits)) ** 0.5
    assert best_possible <= program_quality.on_sky(program).min()
    assert program_quality.on_sky(program).max() <= aim


def test_the_three_times_and_a_stated_pace(tmp_path):
    assert gaps(plan().events[:7]) == [20, 20, 45, 20, 20, 90]
    assert set(gaps(plan(pace=100).events)) == {100}
    assert gaps(plan(pace=100, face_time=30, repeat_time=10).events[:7]) == [
        10,
        10,
        30,
        10,
        10,
        100,
    ]
    (site := tmp_path / "site.toml").write_text(
        "[instrument]\nface_time = 60\nrepeat_time = 15\ndiagonal = true\n"
    )
    program = meridiana.plan(site, **MUNICH, goal="latitude,longitude")
    assert gaps(program.events[:7]) == [15, 15, 60, 15, 15, 90]
    assert min(event.zenith_distance for event in program.events) < 35


def test_the_shortest_azimuth_program_is_the_mark_and_polaris_twice_in_each_face():
    program = plan(goal="azimuth", target=5)
    rows = [
        (row.target, row.face) for row in meridiana.field_book(program).rows if not row.planned_role
    ]
    assert [name for name, _rows in groupby(row[0] for row in rows)] == ["mark", "Polaris", "mark"]
    assert sorted(face for name, face in rows if name == "Polaris") == ["L", "L", "R", "R"]
    assert [(c.kind, c.time < program.events[0].time) for c in program.checks] == [
        ("weather", True),
        ("clock", True),
        ("clock", False),
        ("weather", False),
    ]


@pytest.mark.parametrize("options", [{}, {"stars": "Sun", "start": "09:00"}], ids=["stars", "Sun"])
def test_ten_minutes_late_the_target_is_in_the_field(options):
    program = plan(**options)
    for event in program.events[::3]:
        late = event.time + dt.timedelta(minutes=10)
        if event.limb:
            azimuth, z = oracle.body_observed("Sun", [event.time, late], program.station)[:2]
        else:
            azimuth, z = oracle.observed(event.target, [event.time, late], program.station)[:2]
        sign = 1 if event.face == "L" else -1
        across = wrap(azimuth[1] - azimuth[0] - 10 * event.horizontal_per_minute)
        down = z[1] - z[0] - 10 * sign * event.vertical_per_minute
        assert np.hypot(across * np.sin(np.radians(z[0])), down) < 0.15  # a field is 1.5° across


def test_a_program_carried_out_late_reduces_with_no_warning():
    book = meridiana.field_book(plan(methods="hour-angle"))
    late = tuple(replace(r, planned_time=Reading(r.planned_time.seconds + 1500)) for r in book.rows)
    filled = meridiana.simulate(replace(book, rows=late), azimuth=10)
    rows = tuple(
        replace(row, planned_time=planned.planned_time)
        for row, planned in zip(filled.rows, book.rows, strict=True)
    )
    result = meridiana.reduce(replace(filled, rows=rows))
    assert (result.warnings, off(result.azimuths["mark"], 10) < 3) == ((), True)


def test_a_visit_prints_rough_settings_and_an_event_exact_ones(cli):
    visits = cli("plan", *FLAGS).out.partition("Pointings of")[2]
    assert ("″" in visits, "per min" in visits, "L ×3" in visits) == (False, True, True)
    assert (visits.count("clock check"), visits.count("weather")) == (2, 2)
    events = cli("plan", *FLAGS, "--method", "elongation").out.partition("Pointings of")[2]
    assert ("″" in events, "per min" in events) == (True, False)


def test_names_in_print_in_the_book_and_in_json(cli):
    flags = [*FLAGS, "--star", "Mahasim,Capella", "--diagonal"]
    printed = cli("plan", *flags).out
    assert ("θ Aur" in printed, "α Aur (Capella)" in printed) == (True, True)
    assert "Mahasim" not in printed
    events = json.loads(cli("plan", *flags, "--format", "json").out)["events"]
    names = {(event["target"], event["designation"]) for event in events}
    assert names == {("Mahasim", "θ Aur"), ("Capella", "α Aur")}
    book = meridiana.field_book(plan(stars="Mahasim,Capella", diagonal=True))
    assert {row.target for row in book.rows} == {"mark", "theta Aur", "Capella"}


@pytest.mark.parametrize(
    ("image", "said", "quarter"),
    [("erect", "lower right", (-1, 1)), ("inverted", "upper left", (1, -1))],
)
def test_the_limb_is_said_and_drawn_as_the_eyepiece_shows_it(cli, image, said, quarter):
    """With its lower right limbs on the wires, a disc lies above them and to the left."""
    program = plan(stars="Sun", methods="hour-angle", image=image)
    left = next(event for event in program.events if event.face == "L")
    assert (left.limb, finders(program, [left])[0].disc) == (("lower", "right"), quarter)
    printed = cli("plan", *FLAGS, "--star", "Sun", "--method", "hour-angle", "--image", image).out
    assert said in next(line for line in printed.splitlines() if "L ×3" in line)


def test_a_sun_program_catches_a_wrong_hour():
    program = plan(stars="Sun", methods="hour-angle", target=5)
    assert "hour" not in {item.code for item in program.unchecked}
    result = meridiana.reduce(meridiana.simulate(program, mistake="hour"))
    assert result.findings[0].code == "hour"


def test_a_full_program_is_checked_and_says_when_more_would_not_help(tmp_path):
    program = plan()
    assert (program.unchecked, meridiana.reduce(meridiana.simulate(program)).verdict) == (
        (),
        "checked",
    )
    assert "the largest share is levelling" in program.remarks[0]
    (site := tmp_path / "levelled.toml").write_text("level_accuracy = 0.2")
    assert meridiana.plan(site, **MUNICH, goal="latitude", target=1).remarks == ()


@pytest.mark.sweep
@pytest.mark.parametrize("k", range(len(every_method.REQUESTS)))
def test_a_reduction_says_nothing_that_the_plan_did_not(k):
    """Each request at one of the benchmark's stations, in turn."""
    stations = ["Buenos Aires", "Mexico City", "Suva", "Denver", "Sydney"]
    program = every_method.planned(stations[k % 5], every_method.REQUESTS[k])
    assert every_method.surprises(program, seed=k) == []


def test_the_table_is_the_json():
    program = plan(methods=["transit", "hour-angle"], stars="Sun", mark_azimuth=10)
    table = meridiana.table(program)
    for row, event in zip(table, program.events, strict=True):
        cells = {key: None if np.ma.is_masked(row[key]) else row[key] for key in table.colnames}
        for key, value in event_record(event).items():
            assert cells[key] == (pytest.approx(value, abs=2e-8) if type(value) is float else value)
    assert len(meridiana.table(plan(mag=-2))) == 0
