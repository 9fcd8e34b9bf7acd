"""The field page in Chromium, at a phone's size, with a controlled clock."""

import datetime as dt
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import meridiana
from meridiana.planner.program import stops
from meridiana.sphere.instrument import setting_text
from tests.nights import Night, off

NAME = "</script><b>"
NIGHT = {"lat": -34.6, "lon": -68.3, "zone": "-03:00", "date": "2026-03-14", "height": 600}
PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
PHONE_SLOW_S = 2.5


@pytest.fixture(scope="module")
def browser():
    names = (
        os.environ.get("MERIDIANA_BROWSER", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        reason = "the field page's tests need Chromium, on PATH or in MERIDIANA_BROWSER"
        (pytest.fail if os.environ.get("MERIDIANA_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


class Phone:
    """A page whose clock stands still until it is told the time, in a zone not the program's."""

    def __init__(self, browser, folder):
        self.context = browser.new_context(**PHONE, timezone_id="Asia/Tokyo", offline=True)
        self.context.set_default_timeout(10_000)
        self.folder, self.requests, self.errors = folder, [], []
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.context.on("weberror", lambda error: self.errors.append(error.error))

    def open(self, program, name="night.html", *, begin=True):
        meridiana.save(program, self.folder / name)
        self.page = self.context.new_page()
        self.at(program.nights[0].start - dt.timedelta(minutes=5))
        self.page.goto((self.folder / name).as_uri())
        if begin:
            self.page.tap("#begin")

    def at(self, moment):
        self.page.clock.set_fixed_time(moment)

    def enter(self, *values):
        for value in values:
            self.page.keyboard.insert_text(value)
            self.page.keyboard.press("Enter")

    def menu(self, selector):
        self.page.tap("#more")
        self.page.locator(selector).first.tap()

    def saved(self):
        with self.page.expect_download() as download:
            self.menu("#save")
        download.value.save_as(self.folder / "saved.csv")
        return self.folder / "saved.csv"


@pytest.fixture
def phone(browser, tmp_path):
    phone = Phone(browser, tmp_path)
    yield phone
    phone.context.close()
    assert phone.errors == []
    assert [url for url in phone.requests if not url.startswith(("file:", "blob:"))] == []


def program_of(**options):
    return meridiana.plan(**NIGHT | {"start": "23:40", "end": "00:10", "name": NAME} | options)


def observe(phone, night, pointing, unit="dd.mmss"):
    """Point a little late, by ERFA's sky, with a phone that runs slow."""
    seconds = (pointing.time - night.start).total_seconds() + 3.37
    is_star = hasattr(pointing, "target")
    readings = night.readings(
        *night.seen(pointing.target, seconds) if is_star else (night.mark, 90), pointing.face
    )
    phone.at(night.at(seconds - night.clock))
    phone.page.keyboard.press("Space")
    phone.enter(*(setting_text(value, unit, 2) for value in readings[: 1 + is_star]))


def test_a_whole_night_reloaded_halfway_reduces_to_its_truth(phone):
    program = program_of(start="23:50")
    night = Night(
        -34.6005, -68.3007, program.nights[0].start, orientation=0.1, index=9, clock=PHONE_SLOW_S
    )
    phone.open(program)
    page = phone.page
    phone.menu("#weather")
    phone.enter("940", "8")
    phone.menu("#clock")
    phone.at(night.at(-120 - PHONE_SLOW_S))
    page.tap("#signal-stamp")
    page.tap("#next")
    expect(page.locator("#status")).to_contain_text("2.50")

    spares = {event.time: event for event in stops(program.spares)[-1]}
    spare = spares[min(spares)]
    for k, pointing in enumerate(program.pointings):
        if k == len(program.pointings) // 2:
            page.reload()
            expect(page.locator("#begin")).to_contain_text("Carry on")
            page.tap("#begin")
        if pointing.time == spare.time:
            page.tap("#skip")
            phone.menu(f"#spares button:has-text('{spare.target.title}')")
            expect(page.locator("#name")).to_have_text(spare.target.title)
        observe(phone, night, spares.get(pointing.time, pointing))
    expect(page.locator("#name")).to_have_text("The program is done")
    phone.menu("#marks button")
    phone.enter(setting_text(night.readings(night.mark, 90, "L")[0], "dd.mmss", 2))

    result = meridiana.reduce(phone.saved())
    assert result.books[0].station == NAME
    assert (result.statistics.pointings, result.warnings, result.rejected) == (
        len(program.pointings) + 1,
        (),
        (),
    )
    assert off(result.latitude, night.latitude) < 0.02
    assert off(result.longitude, night.longitude) < 0.02
    assert off(result.azimuths["mark"], night.mark) < 0.02


def test_the_stamp_is_taken_as_the_finger_goes_down_and_outlives_the_tab(phone):
    program = program_of(goal="latitude", angles="gon")
    event = program.events[0]
    phone.open(program)
    phone.at(event.time + dt.timedelta(seconds=1.234))
    phone.page.hover("#stamp")
    phone.page.mouse.down()
    phone.at(event.time + dt.timedelta(seconds=2))
    phone.page.mouse.up()
    horizontal, vertical = (setting_text(v, "gon") for v in (event.horizontal, event.vertical))
    for key in horizontal:
        phone.page.tap(f"#pad button:text-is('{key}')")
    phone.page.close()

    phone.open(program)
    expect(phone.page.locator("#field-0")).to_have_value(horizontal)
    phone.page.tap("#next")
    phone.enter(vertical)
    row = meridiana.field_book(phone.saved()).rows[0]
    assert row.time.seconds == pytest.approx(23 * 3600 + 40 * 60 + 1.23)
    assert row.horizontal == pytest.approx(event.horizontal, abs=1e-4)


def test_a_far_reading_is_queried_a_bad_one_refused_and_undo_keeps_the_stamp(phone):
    program = program_of(goal="latitude")
    event = program.events[0]
    phone.open(program)
    page = phone.page
    phone.at(event.time)
    page.tap("#stamp")
    expect(page.locator("#field-0")).to_have_value("")
    phone.enter("12.6100")
    expect(page.locator("#hint")).to_have_text("That is not a valid value.")
    page.fill("#field-0", "")
    phone.enter(*(setting_text(v, "dd.mmss") for v in (event.horizontal, event.vertical + 1)))
    expect(page.locator("#hint")).to_have_text("vertical: 1.00° from the plan.")
    page.tap("#keep")
    expect(page.locator("#progress")).to_contain_text("2 /")

    phone.at(event.time + dt.timedelta(seconds=50))
    page.tap("#undo")
    expect(page.locator("#entry-time")).to_have_text("23:40:00.00")
    expect(page.locator("#field-0")).to_have_value(setting_text(event.horizontal, "dd.mmss"))
    page.tap("#cancel")
    page.tap("#skip")
    page.tap("#undo")
    expect(page.locator("#progress")).to_contain_text("1 /")


def test_it_counts_down_beeps_and_asks_to_stay_awake(phone):
    phone.context.add_init_script(
        "window.calls = [];"
        "OscillatorNode.prototype.start = function () { calls.push(this.frequency.value); };"
        "OscillatorNode.prototype.stop = () => {};"
        "if (navigator.wakeLock) navigator.wakeLock.request = async (kind) => calls.push(kind);"
    )
    program = program_of(goal="latitude")
    phone.open(program)
    for left, shown in ((65, "−1:05"), (9.9, "−0:10"), (-0.1, "+0:00")):
        phone.at(program.events[0].time - dt.timedelta(seconds=left))
        expect(phone.page.locator("#countdown")).to_have_text(shown)
    assert phone.page.evaluate("calls") == ["screen", 880, 1320]
    assert phone.page.locator("#finder .star").count() >= 1


def test_two_programs_never_share_entries(phone):
    phone.open(program_of(goal="latitude"))
    phone.page.tap("#skip")
    phone.open(program_of(goal="latitude", pace=100))
    expect(phone.page.locator("#progress")).to_contain_text("1 /")


def test_a_browser_that_will_not_store_says_so_first(phone):
    phone.context.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); };")
    phone.open(program_of(goal="latitude"), begin=False)
    expect(phone.page.locator("#no-store")).to_be_visible()
    phone.page.tap("#begin")
    phone.page.tap("#skip")
    expect(phone.page.locator("#progress")).to_contain_text("7 /")


def test_in_spanish_it_fits_a_small_phone_and_a_name_stays_text(phone):
    with meridiana.language("es"):
        phone.open(program_of(goal="latitude"), begin=False)
    page = phone.page
    expect(page.locator("#start h1")).to_have_text(f"Programa de observación: {NAME}")
    expect(page.locator("#no-store")).to_be_hidden()
    assert page.locator("b").count() == 0
    for step in ("#begin", "#stamp"):
        page.tap(step)
        size = page.evaluate(
            "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
        )
        assert size == [360, 640]
    assert page.evaluate("getComputedStyle(document.documentElement).color") == "rgb(255, 0, 0)"


def test_a_whole_nights_page_is_under_a_megabyte(tmp_path):
    meridiana.save(program_of(start="21:00", end="06:00", mag=3), tmp_path / "night.html")
    assert (tmp_path / "night.html").stat().st_size < 1_000_000
