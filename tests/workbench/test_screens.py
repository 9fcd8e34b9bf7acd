"""Each screen in Chromium, from an empty page to a downloaded file."""

import json
import re
from pathlib import Path

import openpyxl
import pypdf
import pytest

import meridiana
from meridiana.fieldbook.values.angles import parse_angle
from meridiana.fieldbook.values.times import time_text
from meridiana.sphere.sexagesimal import direction

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<img src=x onerror=alert(1)></title>&amp;"


def pdf_text(path):
    return "".join(page.extract_text() for page in pypdf.PdfReader(path).pages)


def test_a_plan_is_remembered_and_its_files_are_those_of_its_command(bench, cli, monkeypatch):
    page = bench.open("plan")
    page.check("[name=goal][value=azimuth]")
    bench.fill("plan", date="2025-03-14", name=MARKUP, lat="12 04 S", lon="77 N")
    assert bench.shows("#plan-faults", "77 N").startswith("Longitude: ")
    assert page.get_attribute("#plan-lon", "aria-invalid") == "true"
    bench.fill("plan", lon="77 02 W")
    bench.shows("#program", "Predicted")
    page.reload()
    shown = bench.shows("#program", "Predicted")
    assert MARKUP in shown
    assert page.locator("main img").count() == 0

    printed = cli(*bench.command).out
    assert "America/Lima" in printed
    figures = [sorted(re.findall(r"±[\d.]+″|\d+°\d\d′", text)) for text in (shown, printed)]
    assert figures[0] == figures[1] != []

    book = meridiana.field_book(bench.download("#plan-files [data-kind=book]"))
    (elsewhere := bench.folder / "by-command").mkdir()
    monkeypatch.chdir(elsewhere)
    assert cli(*bench.command).status == 0
    assert book.rows == meridiana.field_book(bench.command[-1]).rows != ()
    assert book.station == MARKUP


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("lat", "lon", "star"), [("34 37 S", "68 20 W", "Canopus"), ("52", "179.9", "Capella")]
)
def test_the_chart_turns_to_a_moment_and_gives_the_figures_of_the_almanac(
    bench, cli, lat, lon, star
):
    page, zone = bench.open("plan"), "-03:00" if "S" in lat else "Pacific/Auckland"
    bench.fill("plan", date="2025-03-14", lat=lat, lon=lon, zone=zone)
    first = page.locator("#program tr[data-key]").first
    _set, time, title = first.inner_text().split("\t")[:3]
    first.click()  # a row of the program finds its star
    bench.shows("#star", title)
    assert page.input_value("#clock") == time

    page.fill("#clock", "0:30")
    page.fill("#find", star)
    page.keyboard.press("Enter")
    bench.shows("#command", "00:30:00")
    bench.shows("#star", star)
    x, y = centre(page, "#finder")
    page.fill("#find", "Sirius")
    page.keyboard.press("Enter")
    bench.shows("#star", "Sirius")
    page.mouse.move(x + 2, y)
    azimuth, zenith_distance = map(
        parse_angle, re.findall(r"[\d°′.]+″", bench.shows("#star", star))[:2]
    )
    [place] = meridiana.almanac(star, lat=lat, lon=lon, date="2025-03-15", time="0:30", zone=zone)
    assert (azimuth, zenith_distance) == pytest.approx(
        (place["azimuth"], 90 - place["altitude"]), abs=0.051 / 3600
    )
    assert direction(azimuth) in cli(*bench.command).out

    # The plane of that azimuth is drawn on the overlay, and so must pass through the star.
    page.fill("#azimuth", f"{azimuth:.4f}")
    page.keyboard.press("Enter")
    assert re.search(rf"00:30:00\t.*{star}", bench.shows("#crossings", "cross"))
    assert pixels_from_the_plane(page, x, y) < 1

    # An hour's turn by hand, clockwise if the pole is the northern one.
    x, y = centre(page, "#sky")
    page.mouse.move(x, y - 200)
    page.mouse.down()
    page.mouse.move(x + 200 * 0.2595 * (-1 if "S" in lat else 1), y - 200 * 0.9657)
    page.mouse.up()
    page.wait_for_function("() => /^01:(29|30)/.test(document.getElementById('clock').value)")
    page.focus("#slider")
    page.keyboard.press("ArrowLeft")
    page.wait_for_function("() => document.getElementById('clock').value === '01:29:00'")
    if "S" in lat:
        assert "Overlay" in pdf_text(bench.download("#kit"))


def centre(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pixels_from_the_plane(page, x, y):
    return page.locator("#plane-sheet path").evaluate(
        """(path, [x, y]) => Math.min(...Array.from({ length: 1500 }, (_none, k) => {
            const along = path.getPointAtLength((path.getTotalLength() * k) / 1500);
            const shown = along.matrixTransform(path.getScreenCTM());
            return Math.hypot(shown.x - x, shown.y - y);
        }))""",
        [x, y],
    )


def test_a_sheet_is_mended_and_its_answer_is_that_of_the_downloaded_book(bench, cli, monkeypatch):
    clean = (EXAMPLES / "simulated-grid-bearing.csv").read_text()
    text = clean.replace("time,horizontal", "time,Zirkel").replace("321 32 15", "321 37 15")
    (own := bench.folder / "night.csv").write_text(text := text.replace("20:55:30.6", "20:75:30.6"))
    page = bench.open("plan")
    bench.drop(own)
    bench.shows("#headings", "Zirkel")
    assert page.locator(".tabulator-cell.fault").all_inner_texts() == ["20:75:30.6"]
    page.click("#faults .fault button")
    page.keyboard.type("20:55:30.6")
    page.keyboard.press("Tab")
    page.keyboard.type("141 31 57\n")  # over the next cell, and not after its text
    page.select_option("#headings select", "horizontal")
    bench.shows("#answer", "line 29: it misses by horizontal +")
    struck = bench.shows("#answer .strong", "123°24′0")
    assert "321 37 15" in page.locator(".tabulator-cell.struck").all_inner_texts()

    page.click("circle[data-key^='struck 29 ']")  # the observer's word restores the blunder
    bench.shows("#answer .strong", "doubtful")
    assert bench.cell(29, 5).inner_text() == "yes"
    page.keyboard.press("Enter")  # and the same dot, from the keyboard, strikes it out
    page.wait_for_selector("circle[data-key^='struck 29 ']")
    page.click("tr[data-key^='used 30 ']")
    page.wait_for_selector("circle[data-key^='struck 30 ']")
    page.reload()
    answer = bench.shows("#answer .strong", "123°24′")
    assert answer != struck

    mended = bench.download("#reduce-files [data-kind=book]")
    monkeypatch.chdir(bench.folder)
    assert bench.command == ["reduce", mended.name] == ["reduce", "night-mended.csv"]
    result = json.loads(cli(*bench.command, "--format", "json").out)
    assert [shot["line"] for shot in result["shots"] if not shot["used"]] == [29, 30]
    assert re.search(r"123°\S+ ± \S+", cli(*bench.command).out)[0] in answer
    assert re.search(r"123°\S+", answer)[0] in pdf_text(bench.download("[data-kind=report]"))
    assert own.read_text() == text


def test_a_blank_book_takes_pasted_cells_in_spanish_and_an_edit_can_be_undone(bench):
    page = bench.open("reduce", "es")
    page.select_option("#blank", "polaris")
    bench.shows("#faults", "latitud")
    page.click("#faults button >> nth=0")
    line = int(page.inner_text(".tabulator-row:has(.tabulator-range-selected) .number"))
    assert bench.cell(line, 0).inner_text() == "latitud"
    assert "fault" in bench.cell(line, 1).get_attribute("class")
    page.evaluate(
        """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            const paste = new ClipboardEvent("paste", { clipboardData, bubbles: true });
            document.activeElement.dispatchEvent(paste);
        }""",
        "50 N\r\n14 E\r\n",
    )
    page.wait_for_selector(".tabulator-cell:text-is('14 E')")
    assert "longitud" not in bench.shows("#faults", "fecha")
    page.keyboard.press("Control+z")
    bench.shows("#faults", "longitud")
    assert bench.cell(line, 1).inner_text().strip() == ""


def test_an_instruments_points_get_their_stars_and_several_books_make_a_table(bench):
    source = meridiana.field_book(EXAMPLES / "simulated-grid-bearing.csv")
    records = []
    for row in source.rows:
        packed = [
            direction(angle, 0).replace("°", "").replace("′", "").rstrip("″")
            for angle in (row.horizontal, row.vertical or {"L": 90, "R": 270}[row.face])
        ]
        records.append(
            f"110001+{1 if row.mark else 7:08} 21.324+{packed[0]:0>7}0 22.324+{packed[1]:0>7}0 "
        )
    (gsi := bench.folder / "job.gsi").write_text("\n".join(records))
    times = [time_text(row.time) for row in source.rows if row.time]
    (log := bench.folder / "log.txt").write_text("\n".join(times))
    page = bench.open("reduce")
    bench.drop(EXAMPLES / "lagunilla-1997-polaris-azimuth.csv", gsi)
    page.fill("#points [data-point='7']", "Polaris")
    page.click("#import-form summary")
    page.set_input_files("#times", log)
    place = {"lat": str(source.latitude), "lon": str(source.longitude), "date": "2025-03-14"}
    bench.fill("import", **place, zone="UTC")
    assert "123°24′1" in bench.shows("#answer", "Azimuth")

    rows = list(openpyxl.load_workbook(bench.download("[data-kind=table]")).active.values)
    assert [row[0] for row in rows[1:]] == ["lagunilla-1997-polaris-azimuth.csv", "job.csv"]
    assert "--each" in bench.command
    page.click("#books .close >> nth=1")
    page.reload()
    assert "job.csv" not in bench.shows("#books", "lagunilla")
