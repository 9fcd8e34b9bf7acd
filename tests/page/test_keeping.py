"""Nothing is lost: to a double tap, a second tab, a killed browser or a missing network."""

import os
import signal
import subprocess
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import meridiana
from tests.page.phone import PHONE, Phone, chromium
from tests.page.test_jobs import begin_job, morning, planned, take_sets

STATE = """() => [
    shown.screen, pad.active, inputs.map(({ value }) => value), document.documentElement.className,
    store.entries.map(({ kind, struck, values, face, limb }) => [kind, struck, values, face, limb]),
]"""


def counts(phone):
    return phone.page.evaluate(
        "store.entries.filter((e) => e.kind === 'reading' && e.values && !e.struck).length"
    )


def test_a_double_tap_on_every_button_does_no_more_than_one_tap(phone, open_page):
    """One walk meets every button but the pad's digits, which must repeat."""
    night, met = morning(40, -3.7), set()

    def twice(*selectors):
        for selector in selectors:
            phone.pause()
            spot = phone.middle(selector)
            met.add(
                phone.page.evaluate(
                    "([x, y]) => document.elementFromPoint(x, y).closest('button, .stamp').id", spot
                )
            )
            phone.page.touchscreen.tap(*spot)
            once, downloads_before = phone.page.evaluate(STATE), phone.page.evaluate("sent")
            phone.context.clock.fast_forward(250)
            phone.page.touchscreen.tap(*spot)
            assert (phone.page.evaluate(STATE), phone.page.evaluate("sent")) == (
                once,
                downloads_before,
            ), selector

    phone.context.add_init_script(
        "window.sent = 0; HTMLAnchorElement.prototype.click = () => sent++;"
        "window.print = () => sent++;"
        "navigator.canShare = () => true; navigator.share = async () => { sent++ };"
    )
    phone.open(open_page, night.start, begin=False)
    phone.context.clock.pause_at(night.at(1))
    twice("#start-theme", "#begin", "#form-back", "#begin", "#locate", "#add-mark")
    phone.page.fill("#form-latitude", "40 00 00")
    phone.page.fill("#form-longitude", "3 42 00 W")
    twice("#form-done", "#choices button", "#stamp", "#next", "#stamp")
    phone.enter("940")
    phone.page.keyboard.insert_text("8")
    twice("#minus", "#next")
    phone.point(night, 10)
    twice("#stamp")
    phone.point(night, 20)

    phone.point(night, 30, slip=(200, 0))
    twice("#retype", "#next", "#next")
    assert (phone.page.is_visible("#keep"), counts(phone)) == (
        True,
        2,
    )  # the blunder is not let through
    twice("#keep", "#to-list", "#entries li button >> nth=1", "#entries li button >> nth=1")
    twice("#entries li button", "#other-face", "#other-limb", "#cancel", "#list nav button")
    phone.point(night, 40, slip=(90, 0))
    twice("#moved", "#stamp", "#cancel", "#skip", "#to-answer", "#print", "#answer nav button")
    twice("#more", "#save", "#share", "#show-book", "#theme", "#marks button")
    phone.enter("100")
    twice("#more", "#marks button >> nth=1")
    phone.enter("10")
    twice("#another-mark", "#to-list", "#save-list", "#entries li button", "#other-mark", "#cancel")
    twice("#list nav button")
    twice("#more", "#weather", "#cancel")
    twice("#more", "#clock", "#signal nav button", "#more", "#clock", "#signal-stamp", "#cancel")
    twice("#more", "#to-notes", "#notes nav button", "#more", "#to-station", "#form-done")
    twice("#more", "#to-exercise", "#exercise-stamp", "#exercise nav button")
    twice("#more", "#to-targets", "#targets nav button", "#setup", "#more", "#finish")
    twice("#more", "#to-start", "#begin", "#more", "#menu-back")
    every = phone.page.evaluate(
        "[...document.querySelectorAll('button[id], .stamp')].map(({ id }) => id)"
    )
    assert set(every) - met == set()
    assert (counts(phone), phone.page.evaluate("sent")) == (6, 4)


def test_the_stamp_is_taken_as_the_finger_goes_down_and_outlives_the_tab(phone, open_page):
    night = morning(52.1, 5.2, 23)
    begin_job(phone, open_page, night, "Polaris")
    phone.pause()
    phone.at(night.at(1.234))
    phone.page.mouse.move(180, 450)
    phone.page.mouse.down()
    phone.at(night.at(3))
    phone.pause()
    phone.page.mouse.up()  # over a key of the pad
    phone.tap(*(f"#pad button:text-is('{key}')" for key in "11.61"), "#next")
    assert phone.text("hint").startswith("horizontal: type 123.45067 for 123°45′06.7″")
    phone.page.close()

    phone.open(open_page, night.at(60))
    assert (phone.page.input_value("#field-0"), phone.text("entry-time")) == (
        "11.61",
        "04:30:01.23",
    )
    phone.tap("#cancel", "#to-list", "#entries button:text-is('Restore')")
    phone.page.fill("#field-0", "11.3")
    phone.tap("#next")
    (row,) = meridiana.field_book(phone.saved()).rows
    assert (row.horizontal, row.time.seconds % 60) == pytest.approx((11.5, 1.23))


def test_a_digit_straight_after_next_is_taken(phone, open_page):
    begin_job(phone, open_page, morning(52.1, 5.2, 23), "Polaris")
    phone.tap("#more", "#weather", "#pad button:text-is('9')", "#pad button:text-is('4')")
    phone.tap("#pad button:text-is('0')", "#next")
    for key in "11":
        phone.page.touchscreen.tap(*phone.middle(f"#pad button:text-is('{key}')"))
    assert phone.page.input_value("#field-1") == "11"


def test_two_tabs_do_not_overwrite_each_other(phone):
    _program, night, path = planned(phone, goal="latitude")
    phone.open(path, night.start, begin=False)
    first = phone.page
    phone.open(path, night.start)
    second, phone.page = phone.page, first
    phone.tap("#begin", "#skip", "#skip")
    for k, tab in enumerate([first, second, second, first]):
        phone.page = tab
        tab.wait_for_function(f"() => watch.step.item === {k}", polling=20)
        phone.point(night, 60 * k)
    books = []
    for phone.page in (first, second):
        phone.page.wait_for_function("() => watch.step.item === 4", polling=20)
        books.append(phone.saved().read_text("utf-8-sig"))
    assert books[0] == books[1]
    assert len(meridiana.field_book(phone.saved()).rows) == 4

    _program, night, path = planned(phone, goal="latitude", pace=100)
    phone.open(path, night.start)
    assert (
        phone.page.evaluate("theJob().entries.length") == 1
    )  # another program has entries of its own


@pytest.mark.parametrize("broken", [["local"], ["database"], ["local", "database"]])
def test_either_store_is_enough_and_with_neither_the_page_says_so(phone, open_page, broken):
    faults = {
        "local": "Storage.prototype.setItem = () => { throw new Error('full'); };",
        "database": "IDBFactory.prototype.open = () => { throw new Error('denied'); };",
    }
    phone.context.add_init_script("".join(faults[name] for name in broken))
    night = morning(52.1, 5.2, 23)
    begin_job(phone, open_page, night, "Polaris")
    phone.point(night, 0)
    assert (phone.page.is_visible("#no-store"), counts(phone)) == (len(broken) == 2, 1)
    if len(broken) == 1:
        phone.open(open_page, night.at(60))
        assert counts(phone) == 1


@contextmanager
def killed_afterwards(playwright, profile):
    """A browser with a profile on disk, which gets no chance to save anything."""
    flags = "--headless --no-first-run --disable-background-networking --disable-component-update"
    flags += " --disable-sync --disable-gpu --remote-debugging-port=0"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    (port_file := profile / "DevToolsActivePort").unlink(missing_ok=True)
    command = [chromium(), *flags.split(), f"--user-data-dir={profile}", "about:blank"]
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None and not (port_file.exists() and port_file.read_text()):
                time.sleep(0.05)
            port = port_file.read_text().split()[0]
            yield playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{port}").contexts[0]
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.skipif(not hasattr(os, "killpg"), reason="it kills a process group")
def test_a_browser_killed_a_second_after_an_entry_reopens_with_it(playwright, open_page, tmp_path):
    night, phone = morning(52.1, 5.2, 23), Phone.__new__(Phone)
    with killed_afterwards(playwright, tmp_path / "profile") as phone.context:
        phone.tap = lambda *buttons: [
            (phone.pause(), phone.page.locator(b).first.click()) for b in buttons
        ]
        begin_job(phone, open_page, night, "Polaris")
        take_sets(phone, night, 1)
        time.sleep(1)
    with killed_afterwards(playwright, tmp_path / "profile") as phone.context:
        phone.open(open_page, night.at(600), begin=False)
        assert phone.text("begin").startswith("Carry on (6 read)")


class Quiet(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Cache-Control", "no-store")  # so that only the worker can have kept it
        super().end_headers()

    def log_message(self, *arguments):
        pass


def test_the_app_reloads_with_its_server_stopped(browser, tmp_path, cli):
    assert cli("page", "-o", f"{tmp_path}/host/app/", "--date", "2025-03-01").status == 0
    assert sum(file.stat().st_size for file in (tmp_path / "host" / "app").iterdir()) < 1_000_000
    night, phone = morning(52.1, 5.2, 23), Phone(browser, tmp_path, offline=False)
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Quiet, directory=tmp_path / "host")
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        url = f"http://127.0.0.1:{server.server_port}/app/"
        try:
            begin_job(phone, url, night, "Polaris")
            phone.page.wait_for_selector("#installed:has-text('Ready')", state="attached")
            session = phone.context.new_cdp_session(phone.page)
            assert session.send("Page.getAppManifest")["errors"] == []
        finally:
            server.shutdown()
    phone.point(night, 0)
    phone.page.reload()
    phone.tap("#begin:has-text('Carry on (1 read)')")
    assert phone.text("name") == "α UMi (Polaris)"
    assert (phone.errors, [u for u in phone.requests if not u.startswith(url)]) == ([], [])
    phone.context.close()


def test_with_no_scripts_it_says_why_and_shows_no_button(browser, open_page):
    with browser.new_context(**PHONE, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(open_page.as_uri())
        assert "iPhone" in page.inner_text("body")
        assert page.locator("button >> visible=true").count() == 0


@pytest.mark.sweep
@pytest.mark.parametrize("size", [(360, 640), (640, 360)])
def test_in_spanish_it_fits_a_small_phone_by_day_and_night(browser, tmp_path, size):
    with meridiana.language("es"):
        meridiana.page(tmp_path / "es.html", date="2025-03-01")
    phone = Phone(browser, tmp_path, viewport=dict(zip(("width", "height"), size, strict=True)))
    night = morning(-34.6, -68.3)
    begin_job(phone, tmp_path / "es.html", night, "Sol")
    for seconds in range(0, 200, 50):
        if phone.step["kind"] == "filter":
            phone.tap("#stamp")
        phone.point(night, seconds)
    phone.context.clock.fast_forward(1000)
    colour = "getComputedStyle(document.documentElement).color"
    assert phone.page.evaluate(colour) == "rgb(0, 0, 0)"
    stamp, skip = (phone.page.locator(name).bounding_box() for name in ("#stamp", "#skip"))
    assert stamp["width"] * stamp["height"] > 0.75 * size[0] * size[1]
    assert stamp["y"] - skip["y"] - skip["height"] > 24
    for step in ("#stamp", "#cancel", "#to-answer", "#answer nav button", "#more", "#theme"):
        phone.tap(step)
        whole = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
        assert tuple(phone.page.evaluate(whole)) == size
    assert phone.page.evaluate(colour) == "rgb(255, 0, 0)"
    phone.context.close()


def test_what_is_written_and_refused(tmp_path, cli):
    line = (
        "plan",
        "--lat",
        -34.6,
        "--lon",
        -68.3,
        "--from",
        "21:00",
        "--to",
        "06:00",
        "--include",
        "Moon",
    )
    assert (
        cli(
            *line, "--date", "2026-03-30", "-o", f"{tmp_path}/app/", "-o", tmp_path / "n.html"
        ).status
        == 0
    )
    assert sum(file.stat().st_size for file in (tmp_path / "app").iterdir()) < 1_000_000
    assert (tmp_path / "n.html").stat().st_size < 1_000_000
    assert "end its name in .html" in cli("page", "-o", tmp_path / "page.pdf").err
    (tmp_path / "index.html").write_text("<h1>My own site</h1>")
    assert "is not overwritten" in cli("page", "-o", tmp_path).err
