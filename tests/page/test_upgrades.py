"""What each released page stored, opened by today's; and a page that cannot run."""

import base64
import hashlib
import json
import re
from pathlib import Path

import pytest

import meridiana
from meridiana.output.fieldpage import page
from tests.nights import off
from tests.page.phone import Phone
from tests.page.test_jobs import PLAN, begin_job, morning, planned

RELEASED = Path(__file__).parent.parent / "released"
START = morning(0, 0).start


def with_store(phone, path, name):
    stored = json.loads((RELEASED / name).read_text())
    phone.open(path, START, begin=False)
    phone.page.evaluate("(stored) => Object.assign(localStorage, stored)", stored)
    phone.page.reload()
    return stored


def saved_from_the_list(phone):
    with phone.page.expect_download() as download:
        phone.tap("#save-list")
    download.value.save_as(phone.folder / "recovered.csv")
    return phone.folder / "recovered.csv"


def assert_same_result(path, name):
    ours, theirs = meridiana.reduce(path), meridiana.reduce(RELEASED / name)
    assert ours.statistics.pointings == theirs.statistics.pointings
    assert off(ours.azimuths["mark"], theirs.azimuths["mark"].degrees) < 0.05
    for coordinate in ("latitude", "longitude") if theirs.latitude else ():
        assert off(getattr(ours, coordinate), getattr(theirs, coordinate).degrees) < 0.05


def test_a_night_of_the_first_release_is_recovered_by_a_page_with_no_plan(phone, open_page):
    stored = with_store(phone, open_page, "page-store-1.json")
    phone.tap("#other-jobs button:has-text('From another page (13 read)')", "#form-done")
    assert phone.text("form-hint").startswith("Latitude")  # which that page never stored
    phone.fill_in(morning(PLAN["lat"], PLAN["lon"]))
    assert phone.page.locator("#entries li").count() == 15
    assert_same_result(saved_from_the_list(phone), "page-store-1.csv")
    [(key, value)] = stored.items()
    assert phone.page.evaluate("(key) => localStorage[key]", key) == value


def test_the_jobs_of_the_second_release_are_recovered_whatever_the_plan_now_is(phone, open_page):
    path = planned(phone, lat=40, lon=-3.7, date="2025-03-14", goal="latitude")[2]
    with_store(phone, path, "page-store-2.json")
    for station, name in (("Released page", "program"), ("Released Sun", "sun")):
        phone.tap(f"#other-jobs button:has-text('{station}')")
        assert_same_result(saved_from_the_list(phone), f"page-store-2-{name}.csv")
        phone.page.reload()
    phone.open(open_page, START)  # the page with no plan carries its own job on
    assert (phone.screen, phone.text("value")[:6]) == ("watch", "212°20")


def test_a_job_keeps_its_program_for_any_later_page(phone, open_page):
    program, night, path = planned(phone, methods="equal-altitude-pair", start="22:00", end="23:00")
    due = [(event.time - night.start).total_seconds() for event in program.events[:2]]
    phone.open(path, night.at(due[0] - 100))
    phone.tap("#skip", "#skip")
    for seconds in due:
        phone.point(night, seconds)
    own = phone.saved().read_text("utf-8-sig")
    phone.open(open_page, night.start, begin=False)
    phone.tap("#other-jobs button")
    assert saved_from_the_list(phone).read_text("utf-8-sig") == own
    assert own.count("equal-altitude-pair") == 2


@pytest.mark.parametrize("fault", ["const = 1;", "[].toSorted();"])
def test_a_script_that_fails_says_so_and_offers_the_entries(phone, open_page, fault):
    night = morning(40, -3.7)
    begin_job(phone, open_page, night, "Sun")
    phone.point(night, 0)
    text, script = open_page.read_text("utf-8"), page._linked("app")
    digests = (
        base64.b64encode(hashlib.sha256(s.encode()).digest()).decode()
        for s in (script, fault + script)
    )
    (broken := phone.folder / "broken.html").write_text(
        text.replace(script, fault + script).replace(*digests), "utf-8"
    )
    phone.page.goto(broken.as_uri())
    assert "has failed" in phone.page.inner_text("#failed")
    with phone.page.expect_download() as download:
        phone.page.click("#failed button")
    entries = json.loads(download.value.path().read_text("utf-8")).values()
    [reading] = [entry for entry in entries if entry["kind"] == "reading"]
    assert (reading["target"], reading["utc"]) == ("mark", "2025-03-14T09:00:00.000Z")
    assert phone.errors.pop()


def test_no_script_looks_behind_in_a_pattern():
    """Safari before 16.4 would not parse it. `npm run check` holds the rest to ES2021."""
    assert not re.search(r"\(\?<[=!]", page._linked("app"))


@pytest.mark.parametrize(("system", "warns"), [("17_5", True), ("18_4", False)])
def test_an_iphones_home_screen_app_says_if_it_cannot_stay_awake(
    browser, open_page, tmp_path, system, warns
):
    phone = Phone(
        browser, tmp_path, user_agent=f"Mozilla/5.0 (iPhone; CPU iPhone OS {system} like Mac OS X)"
    )
    phone.context.add_init_script("navigator.standalone = true")
    phone.open(open_page, START, begin=False)
    assert phone.page.is_visible("#start-wake") == warns
    phone.context.close()
