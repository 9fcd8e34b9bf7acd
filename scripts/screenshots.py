"""The pictures of the README and the manual that show the product: python -m scripts.screenshots"""

import io
import tempfile
from pathlib import Path

import pdfplumber
from PIL import Image
from playwright.sync_api import sync_playwright

import meridiana
from tests.page.phone import Phone, chromium
from tests.page.test_jobs import ERRORS, begin_job, morning, take_sets
from tests.workbench.bench import Bench, serving

ROOT = Path(__file__).parent.parent
NIGHT = {"lat": "34 37 S", "lon": "68 20 W", "zone": "-03:00", "date": "2026-03-14"}


def keep(image, name):
    image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(
        ROOT / "docs" / "figures" / name, optimize=True
    )


def part_of(pdf, number, box):
    """`box` is left, top, right and bottom, as shares of the page."""
    with pdfplumber.open(pdf) as document:
        image = document.pages[number].to_image(150, antialias=True).original
    return image.crop(
        [round(share * side) for share, side in zip(box, image.size * 2, strict=True)]
    )


def on_paper(folder):
    meridiana.chart(folder / "chart.pdf", **NIGHT, time="22:00", methods="elongation")
    keep(part_of(folder / "chart.pdf", 0, (0.03, 0.082, 0.97, 0.745)), "chart.png")
    meridiana.save(meridiana.plan(**NIGHT, start="21:00"), folder / "program.pdf")
    keep(part_of(folder / "program.pdf", 1, (0.06, 0.05, 0.94, 0.5)), "program.png")


def on_the_phone(folder):
    meridiana.page(folder / "page.html", date="2025-03-01")
    screens = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        for target, night in (
            ("Sun", morning(-34.6, -68.3, noise=2, **ERRORS)),
            ("Acrux", morning(-34.6, -68.3, 22, noise=2, **ERRORS)),
        ):
            phone = Phone(browser, folder, timezone_id="America/Argentina/Mendoza")
            begin_job(phone, folder / "page.html", night, target)
            take_sets(phone, night, 1)
            phone.point(night, 300)
            phone.context.clock.fast_forward(1000)
            screens.append(phone.page.screenshot())
        phone.tap("#stamp")
        phone.page.keyboard.insert_text("290.4517")
        screens.append(phone.page.screenshot())
    row = Image.new("RGB", (3 * 368 + 8, 656), "grey")
    for k, screen in enumerate(screens):
        row.paste(Image.open(io.BytesIO(screen)), (8 + 368 * k, 8))
    keep(row, "phone.png")


def in_the_workbench(folder):
    with serving() as address, sync_playwright() as playwright:
        bench = Bench(playwright.chromium.launch(executable_path=chromium()), address, folder)
        page = bench.open("plan")
        bench.fill("plan", **NIGHT)
        page.click("#program tr[data-key] >> nth=6")
        bench.shows("#star", "azimuth")
        keep(Image.open(io.BytesIO(page.screenshot())), "workbench.png")
        bench.open("reduce").select_option("#example", "cuautlalpan-1997-sun-longitude.csv")
        bench.shows("#answer", "Longitude")
        page.wait_for_timeout(500)
        keep(Image.open(io.BytesIO(page.screenshot())), "workbench-reduce.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        on_paper(Path(temporary))
        on_the_phone(Path(temporary))
        in_the_workbench(Path(temporary))
