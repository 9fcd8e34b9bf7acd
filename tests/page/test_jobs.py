"""Whole jobs on the page, with a plan and with none, against their truth and against `reduce`."""

import datetime as dt
import re
from pathlib import Path

import pytest

import meridiana
from tests.nights import Night, off, wrap
from tests.page.phone import degrees

NAME = '=</script><b>, "x"'
PLAN = {"lat": -34.6, "lon": -68.3, "zone": "-03:00", "date": "2026-03-14", "height": 600}
ERRORS = {"index": 12, "collimation": -9, "trunnion": 6, "mark": 212.3456, "clock": 2.5}


def morning(latitude, longitude, hour=9.0, **errors):
    start = dt.datetime(2025, 3, 14, tzinfo=dt.UTC) + dt.timedelta(
        hours=round(hour - longitude / 15)
    )
    return Night(latitude, longitude, start=start, **errors)


def begin_job(phone, path, night, target, **fields):
    phone.open(path, night.at(-200))
    phone.fill_in(night, **fields)
    phone.tap(f"#choices button:has-text('{target}')")
    phone.checks(night, -100)


def take_sets(phone, night, count, slips=None, **options):
    for k in range(6 * count):
        if phone.step["kind"] == "filter":
            assert "solar filter" in phone.text("told")
            phone.tap("#stamp")
        phone.point(night, 45 * k, slip=(slips or {}).get(k, (0, 0)), **options)
        assert phone.screen == "watch"


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("target", "place", "hour", "read"),
    [
        ("Sun", (-34.6, -68.3), 9, "hv"),
        ("Sun", (48.2, 179.99), 16, "h"),
        ("Polaris", (52.1, 5.2), 23, "hv"),
    ],
)
def test_a_job_with_no_plan_shows_what_reduce_gives(phone, open_page, target, place, hour, read):
    night = morning(*place, hour, noise=2, time_noise=0.15, tilt=(2, -1), **ERRORS)
    gnss = {"latitude": f"{place[0] - 5 / 3600:.7f}", "longitude": f"{place[1] - 7 / 3600:.7f}"}
    begin_job(phone, open_page, night, target, station=NAME, **gnss)
    take_sets(phone, night, 2, read=read)
    shown, quality = phone.text("value"), phone.text("quality")
    phone.tap("#more", "#finish")
    phone.checks(night, 700)
    assert phone.step["kind"] == "done"

    result = meridiana.reduce(phone.saved())
    azimuth = result.azimuths["mark"]
    assert off(azimuth, degrees(shown)) < 1
    assert off(azimuth, night.mark) < 3 * azimuth.total_sigma_arcsec
    assert float(shown.split("± ")[1][:-1]) == pytest.approx(azimuth.total_sigma_arcsec, rel=0.3)
    assert "± 10.0″ is reached" in quality
    assert (result.books[0].station, result.warnings, result.findings) == (NAME, (), ())
    assert [check.correction_s for check in result.books[0].clock_checks] == [2.5, 2.5]
    phone.tap("#to-answer")
    for row, own in zip(
        phone.page.locator("#answer table").first.locator("tr").all()[1:],
        result.lines["mark"].sets,
        strict=True,
    ):
        assert abs(wrap(degrees(row.locator("td").last.text_content()) - own.degrees)) * 3600 < 2.5
    assert "reduce has the last word" in phone.text("answer-body")
    assert phone.page.locator("b").count() == 0


def test_settings_follow_the_sky_and_the_circle(phone, open_page):
    night = morning(40, -3.7, orientation=123.4)
    begin_job(phone, open_page, night, "Sun", vertical="nadir", image="inverted")
    phone.point(night, 0)
    phone.tap("#stamp")
    assert "from north" in phone.text("status")
    assert phone.text("detail") == "face left · upper left limb"
    assert float(phone.page.get_attribute("#finder .disc", "cx")) > 0  # right of the wire
    phone.point(night, 30, read="h")
    for seconds in (60, 900):
        phone.at(night.at(seconds))
        phone.pause()
        horizontal, zenith = night.readings(*night.seen("Sun", seconds, "lower right"), "L")
        assert degrees(phone.text("set-horizontal")) == pytest.approx(horizontal, abs=1 / 3600)
        assert degrees(phone.text("set-vertical")) == pytest.approx(180 - zenith, abs=1 / 3600)


def test_a_slip_is_queried_left_out_and_mended(phone, open_page):
    night = morning(52.1, 5.2, 23, noise=1, **ERRORS)
    begin_job(phone, open_page, night, "Polaris", angles="gon")
    take_sets(phone, night, 2, {7: (0.045, 0)}, unit="gon")
    size = re.fullmatch(
        r"Entry 8 disagrees by about (.*) mgon, and is left out.*", phone.text("query")
    )
    assert float(size[1]) == pytest.approx(50, abs=1.5)
    assert "mgon is not confirmed" in phone.text("quality")
    assert float(phone.text("value").split()[0]) * 0.9 == pytest.approx(night.mark, abs=3 / 3600)
    phone.tap("#to-list", "#entries button:has-text('? 8.')")
    phone.page.fill("#field-0", f"{float(phone.page.input_value('#field-0')) - 0.05:.5f}")
    phone.tap("#next", "#next", "#list nav button")
    assert (phone.text("query"), "is reached" in phone.text("quality")) == ("", True)

    phone.point(night, 600, "gon", slip=(1.8, 0))
    circle, size, unit = phone.text("hint").split()[:3]
    assert (circle, float(size), unit) == ("horizontal:", pytest.approx(2, abs=0.005), "gon")
    phone.tap("#moved")
    assert meridiana.field_book(phone.saved()).rows[-1].setup == "2"


def test_the_zenith_distances_check_the_clock(phone, open_page):
    night = morning(-34.6, -68.3, noise=1, **ERRORS)
    begin_job(phone, open_page, night, "Sun")
    night.clock += 18
    take_sets(phone, night, 1)
    assert "the clock needs 18 s" in phone.text("query")
    assert "is not" in phone.text("quality")


def test_the_phones_own_position(phone, open_page):
    phone.context.grant_permissions(["geolocation"])
    phone.context.set_geolocation({"latitude": -0.214321, "longitude": -78.5, "accuracy": 12})
    night = morning(-0.214321, -78.5)
    phone.open(open_page, night.start)
    phone.tap("#form-done")
    assert phone.text("form-hint").startswith("Latitude: write it as")
    phone.tap("#locate")
    phone.page.wait_for_selector("#form-hint:has-text('12 m')")
    assert phone.text("echo-latitude") == "0°12′51.6″ south"
    phone.tap("#form-done")
    assert "DANGER" in phone.page.text_content("#choices button:has-text('Saturn')")
    assert "DANGER" not in phone.page.text_content("#choices button:has-text('Vega')")
    phone.tap("#choices button", "#skip", "#skip")
    phone.point(night, 0)
    book = meridiana.field_book(phone.saved())
    assert (book.latitude, book.position, book.zone) == (-0.214321, "geodetic", "+05:30")


def test_the_personal_equation_is_measured_and_booked(phone, open_page):
    night = morning(52.1, 5.2, 23)
    begin_job(phone, open_page, night, "Polaris")
    phone.point(night, 0)
    phone.context.clock.pause_at(night.at(5))
    phone.tap("#more", "#to-exercise")
    for late_ms in [900, *[100, 140] * 5]:  # the first is no attempt at the passage
        wait = phone.page.evaluate("exercise.passageMs - performance.now()")
        phone.context.clock.fast_forward(round(wait) + late_ms)
        phone.page.keyboard.press("Space")
    assert "0.12 ± 0.05 s late" in phone.text("exercise-told")
    phone.tap("#exercise-stamp")
    stated = meridiana.field_book(phone.saved()).personal_equation
    assert (stated.seconds, stated.sigma_s) == pytest.approx((0.12, 0.0504), abs=0.002)


def planned(phone, **options):
    program = meridiana.plan(**PLAN | {"start": "23:50", "end": "00:10", "name": NAME} | options)
    meridiana.save(program, phone.folder / "night.html")
    night = Night(-34.6005, -68.3007, program.nights[0].start, orientation=0.1, **ERRORS)
    return program, night, phone.folder / "night.html"


@pytest.mark.sweep
@pytest.mark.parametrize("late_s", [600, 86400 + 120])
def test_a_program_begun_late_is_carried_through(phone, late_s):
    program, night, path = planned(phone, pace=60, face_time=60, repeat_time=60)
    phone.open(path, night.at(late_s - 400))
    phone.checks(night, late_s - 300)
    for k, pointing in enumerate(program.pointings):
        seconds = (pointing.time - night.start).total_seconds() + late_s
        if k == len(program.pointings) // 2:
            phone.page.reload()
            phone.tap("#begin:has-text('Carry on')")
        phone.at(night.at(seconds - night.clock))
        phone.pause()
        settings = [phone.text(f"set-{circle}") for circle in ("horizontal", "vertical")]
        readings = phone.point(night, seconds)
        if hasattr(pointing, "target"):  # well within the telescope's field
            assert (
                max(abs(wrap(degrees(s) - r)) for s, r in zip(settings, readings, strict=True))
                < 0.12
            )
        assert phone.screen == "watch"
    phone.checks(night, late_s + 1600)
    assert (phone.step["kind"], phone.text("query")) == ("done", "")
    assert abs(wrap(degrees(phone.text("value")) - night.mark)) * 3600 < 0.3

    result = meridiana.reduce(phone.saved())
    assert (result.statistics.pointings, result.warnings) == (len(program.pointings), ())
    assert off(result.latitude, night.latitude) < 0.05
    assert off(result.longitude, night.longitude) < 0.05
    assert off(result.azimuths["mark"], night.mark) < 0.05


def test_a_program_is_joined_anywhere_and_any_star_is_added(phone):
    program, night, path = planned(phone, goal="latitude", end="00:30")
    phone.open(path, night.at(-200))
    phone.tap("#skip", "#skip", "#more", "#to-targets", "#choices button:text-matches('^3 · ')")
    assert phone.step["set"] == "3"
    phone.point(night, 60)
    phone.tap("#skip")
    assert phone.step["set"] == "4"
    phone.tap("#more", "#to-targets")
    phone.page.fill("#search", "siri")
    phone.tap("#choices button:has-text('Sirius') >> nth=-1")
    for seconds in (120, 180):
        phone.point(night, seconds)
    assert phone.step["set"] == "4"
    phone.tap("#more", "#to-targets", "#choices button:has-text('✓ 3 · ')")
    phone.point(night, 240)
    rows = meridiana.field_book(phone.saved()).rows
    third = program.catalog.plain_name(next(e.target for e in program.events if e.set == "3"))
    assert [row.target for row in rows] == [third, "Sirius", "Sirius", third]
    assert [row.face for row in rows[1:3]] == ["L", "R"]


def test_events_keep_their_moment_on_another_night_and_a_missed_one_is_a_free_pointing(phone):
    phone.context.add_init_script(
        "window.calls = []; navigator.audioSession = {};"
        "OscillatorNode.prototype.start = function () { calls.push(this.frequency.value); };"
        "OscillatorNode.prototype.stop = () => {};"
        "if (navigator.wakeLock) navigator.wakeLock.request = async (kind) => calls.push(kind);"
    )
    program, night, path = planned(phone, methods="equal-altitude-pair", start="22:00", end="23:00")
    due = [(event.time - night.start).total_seconds() + 86164.09 for event in program.events]
    phone.open(path, night.at(due[0] - 300))
    phone.checks(night, due[0] - 200)
    for left, shown in ((65, "−1:05"), (9.8, "−0:10"), (-0.2, "+0:00")):
        phone.at(night.at(due[0] - night.clock - left + 0.1))
        phone.pause()
        assert phone.text("countdown") == shown
        assert degrees(phone.text("set-vertical")) == pytest.approx(
            program.events[0].vertical, abs=1e-3
        )
    assert phone.page.evaluate("[navigator.audioSession.type, ...calls]") == [
        "playback",
        "screen",
        660,
        880,
        1320,
    ]
    for k, seconds in enumerate(due[:4]):
        phone.point(night, seconds + 300 * (k == 3))
    book = meridiana.field_book(phone.saved())
    assert [row.method for row in book.rows] == ["equal-altitude-pair"] * 2 + [""] * 2
    assert off(meridiana.reduce(book).longitude, night.longitude) < 1


def test_a_book_that_the_released_page_saved_still_reduces():
    result = meridiana.reduce(Path(__file__).parent.parent / "released" / "page-book-1.csv")
    assert off(result.latitude, -34.6005) < 0.02
    assert off(result.longitude, -68.3007) < 0.02
    assert off(result.azimuths["mark"], 359.9995) < 0.02


def test_a_spanish_page_saves_a_spanish_book(phone, tmp_path):
    with meridiana.language("es"):
        meridiana.page(tmp_path / "es.html", date="2025-03-01")
    night = morning(-34.6, -68.3, **ERRORS)
    begin_job(phone, tmp_path / "es.html", night, "Sol")
    for k in range(6):
        if phone.step["kind"] == "filter":
            phone.tap("#stamp")
        phone.point(night, 45 * k)
    phone.tap("#more", "#finish")
    phone.checks(night, 400)
    text = (path := phone.saved()).read_text("utf-8-sig")
    assert all(words in text for words in ("resolver,azimut", ",astro,", ",mira,", ",C.D.,"))
    assert off(meridiana.reduce(path).azimuths["mark"], night.mark) < 3
