"""A phone in Chromium, whose clock stands still until it is told the time."""

import datetime as dt
import os
import shutil

import pytest

from meridiana.sphere.instrument import setting_text

PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
DEAF_MS = 501  # how long the page ignores taps after it changes


# What iOS 15.0 or Chrome 90 lacks. Every test runs without it.
AS_AN_OLD_BROWSER = """
for (const name of "at findLast findLastIndex toReversed toSorted toSpliced with".split(" "))
    delete Array.prototype[name];
delete String.prototype.at; delete Object.hasOwn; delete Object.groupBy; delete Map.groupBy;
delete Promise.withResolvers; delete Crypto.prototype.randomUUID; delete window.structuredClone;
for (const name of ["union", "intersection", "difference"]) delete Set.prototype[name];
const iterators = Object.getPrototypeOf(Object.getPrototypeOf([].keys()));
for (const name of ["map", "filter", "find", "some", "every", "flatMap", "reduce", "toArray"])
    delete iterators[name];
"""


def chromium():
    names = (
        os.environ.get("MERIDIANA_BROWSER", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        reason = "the tests of the pages need Chromium, on PATH or in MERIDIANA_BROWSER"
        (pytest.fail if os.environ.get("MERIDIANA_REQUIRE_BROWSER") else pytest.skip)(reason)
    return path


class Phone:
    """Its own zone is not the station's."""

    def __init__(self, browser, folder, **options):
        options = PHONE | {"timezone_id": "Asia/Kolkata", "offline": True} | options
        self.context = browser.new_context(**options)
        self.context.set_default_timeout(10_000)
        self.context.add_init_script(AS_AN_OLD_BROWSER)
        self.folder, self.requests, self.errors = folder, [], []
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.context.on("weberror", lambda error: self.errors.append(error.error))

    def open(self, path, moment, *, begin=True):
        self.page = self.context.new_page()
        self.at(moment)
        self.page.goto(path if isinstance(path, str) else path.as_uri())
        self.page.wait_for_selector("#begin")
        if begin:
            self.tap("#begin")

    def at(self, moment):
        self.context.clock.set_fixed_time(moment)

    def pause(self):
        self.context.clock.fast_forward(DEAF_MS)

    def tap(self, *selectors):
        """Each after a pause, and without Playwright's wait for a page that stands still."""
        for selector in selectors:
            middle = self.middle(selector)  # first, since the pause counts from when it is shown
            self.pause()
            self.page.touchscreen.tap(*middle)

    def middle(self, selector):
        return self.page.locator(f"{selector} >> visible=true").first.evaluate(
            """(element) => {
                element.scrollIntoView({ block: "nearest" });
                const { x, y, width, height } = element.getBoundingClientRect();
                return [x + width / 2, y + height / 2];
            }"""
        )

    def text(self, name):
        return self.page.text_content(f"#{name}")

    @property
    def screen(self):
        return self.page.evaluate("shown.screen")

    @property
    def step(self):
        return self.page.evaluate("watch.step")

    def enter(self, *values):
        for value in values:
            self.page.keyboard.insert_text(value) if value else self.pause()
            self.page.keyboard.press("Enter")

    def fill_in(self, night, **fields):
        place = {"latitude": f"{night.latitude:.7f}", "longitude": f"{night.longitude:.7f}"}
        for name, value in (place | {"height": "600", "accuracy": "2"} | fields).items():
            self.page.evaluate("([name, value]) => { inForm(name).value = value }", [name, value])
        self.tap("#form-done")

    def checks(self, night, seconds, weather=None):
        """The clock, against a signal on the whole minute before; and the weather."""
        assert self.step["kind"] == "clock"
        signal = night.at(seconds).replace(second=0, microsecond=0)
        self.at(signal - dt.timedelta(seconds=night.clock))
        self.tap("#stamp", "#next", "#stamp")
        self.enter(*weather or (f"{night.air.pressure_hpa}", f"{night.air.temperature_c}"))

    def point(self, night, seconds, unit="dd.mmss", read="hv", slip=(0, 0), mark=None):
        """Whatever the page asks for, by ERFA's sky; the readings that it typed."""
        step = self.step
        right, down = step["limb"]
        limb = ["", "lower", "upper"][down] + " " + ["", "right", "left"][right]
        in_sky = step["target"] != "mark"
        seen = night.seen(step["target"], seconds, limb) if in_sky else (mark or night.mark, 90)
        readings = night.readings(*seen, step["face"])
        late = night.random.normal() * night.time_noise
        self.at(night.at(seconds - night.clock + late))
        self.page.keyboard.press("Space")
        typed = [
            setting_text(value + error, unit, 2) * (circle in read)
            for circle, value, error in zip("hv", readings, slip, strict=True)
        ]
        self.enter(*typed[: 1 + in_sky])
        return readings

    def saved(self):
        self.tap("#more")
        with self.page.expect_download() as download:
            self.tap("#save")
        download.value.save_as(self.folder / "saved.csv")
        self.tap("#menu-back")
        return self.folder / "saved.csv"


def degrees(text):
    """Of the angle that a text begins with."""
    whole, minutes, seconds = map(float, text.split("″")[0].replace("°", "′").split("′"))
    return whole + minutes / 60 + seconds / 3600


_ANSWER = """([form, entries]) => {
    const settings = { ...PAGE.settings, ...form };
    const job = { page: PAGE, settings, station: stationOf(settings), entries };
    const { lines: [line], queries } = answerOf(job, pointingsOf(job));
    const struck = queries.flatMap(({ kind, numbers }) => (kind === "pointing" ? numbers : []));
    return [{ azimuth: line.azimuth, sigma: line.sigma, struck, queries }, bookOf(job).text];
}"""


def answer_and_book(page, form, entries):
    """What an open page makes of those entries, with no touch of its screen."""
    return page.evaluate(_ANSWER, [form, [each | {"order": k} for k, each in enumerate(entries)]])


def as_entries(rows):
    """Of rows of a target, a face, a moment in ISO or none, and a horizontal reading."""
    ms = [time and dt.datetime.fromisoformat(time).timestamp() * 1000 for _t, _f, time, _h in rows]
    first, entries = next(filter(None, ms)), []
    for k, (target, face, _time, horizontal) in enumerate(rows):
        when = ms[k] or (entries[-1]["ms"] if entries else first)
        reading = {"kind": "reading", "target": target, "face": face, "set": "1", "ms": when}
        entries.append(reading | {"values": [horizontal]})
    return entries
