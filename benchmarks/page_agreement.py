"""The field page's azimuth beside that of `reduce`: python -m benchmarks.page_agreement [JOBS]"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import meridiana
from meridiana.sphere.limb import limb_signs
from tests.nights import off, reduce_text, wrap
from tests.page.phone import answer_and_book, as_entries, chromium
from tests.page.test_jobs import morning
from tests.rough_jobs import rough_job


def job(target, sets, read, seed):
    """With every error drawn from its prior; half have a clock check."""
    random, checked = np.random.default_rng(seed), seed % 2
    latitude = random.uniform(-55, 55) if target == "Sun" else random.uniform(25, 60)
    errors = dict(
        zip(("index", "collimation", "trunnion"), random.normal(0, [15, 15, 7]), strict=True)
    )
    errors |= {"clock": random.normal(0, 0.14 if checked else 1), "tilt": random.normal(0, 2, 2)}
    hour = random.choice([8.6, 15.6]) if target == "Sun" else 22
    night = morning(
        latitude, random.uniform(-180, 180), hour, noise=2, time_noise=0.2, seed=seed, **errors
    )
    entries = [{"kind": "clock", "ms": night.start.timestamp() * 1000, "values": [0]}] * checked
    entries.append({"kind": "weather", "ms": night.start.timestamp() * 1000, "values": [940, 8]})
    for k, face in enumerate(("LLLRRRRRRLLL" * sets)[: 6 * sets]):
        limb = ("lower right" if face == "L" else "upper left") * (target == "Sun")
        entry = {"kind": "reading", "face": face, "set": str(k // 6 + 1)}
        if k % 6 in (0, 5):
            values = [night.readings(night.mark, 90, face)[0]]
            entry |= {"target": "mark", "ms": night.at(45 * k).timestamp() * 1000}
        else:
            row = night.point(target, 45 * k, face, limb=limb, read="t" + read)
            values = [row["horizontal"], row.get("vertical")]
            entry |= {
                "target": target,
                "ms": row["time"].timestamp() * 1000,
                "limb": limb_signs(limb.split()),
            }
        entries.append(entry | {"values": [value and float(value) for value in values]})
    north, east = random.normal(0, 6 / 3600, 2) / [1, np.cos(np.radians(latitude))]
    form = {"latitude": f"{latitude + north:.7f}", "longitude": f"{night.longitude + east:.7f}"}
    form |= {"height": "600", "accuracy": "2", "offsetMs": 0}
    return night, form, entries


def rough(page, count):
    """Jobs that break the priors. `reduce` may correct a mistake that the page can only query."""
    print("\nblunders  median  95 %  worst  within 1″  same struck  rms: page, reduce, by hand")
    for blunders in (0, 1, 3):
        apart, alike, errors = [], [], []
        for seed in range(count):
            case = (own := rough_job(seed, blunders)).as_case()
            entries = as_entries(case["rows"])
            form = {name: case[name] for name in ("latitude", "longitude")}
            answer, book = answer_and_book(page, form | {"height": "600", "offsetMs": 0}, entries)
            result = reduce_text(book)
            first, azimuth = result.books[0].rows[0].line, result.azimuths["mark"]
            apart.append(off(azimuth, answer["azimuth"]))
            alike.append([each.line - first + 1 for each in result.rejected] == answer["struck"])
            found = np.array([answer["azimuth"], azimuth.degrees, case["azimuth"]])
            errors.append(wrap(found - own.night.mark) * 3600)
        sizes = "".join(f"{size:6.2f}″" for size in np.percentile(apart, [50, 95, 100]))
        shares = "".join(f"{100 * np.mean(s):9.1f} %" for s in (np.less(apart, 1), alike))
        rms = np.sqrt(np.mean(np.square(errors), axis=0)).round(1)
        print(f"{blunders:8} {sizes}{shares}  {rms}")


def main(count):
    print("target   sets circles   median  95 %  worst  within 1″  queried  2σ holds")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        meridiana.page(path := Path(folder, "page.html"), date="2025-01-01")
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        page.goto(path.as_uri())
        for kind in [(t, s, r) for t in ("Sun", "Polaris") for s in (1, 3) for r in ("h", "hv")]:
            apart, queried, held = [], [], []
            for seed in range(count):
                night, *asked = job(*kind, seed)
                answer, book = answer_and_book(page, *asked)
                apart.append(off(reduce_text(book).azimuths["mark"], answer["azimuth"]))
                queried.append(bool(answer["queries"]))
                held.append(
                    abs((answer["azimuth"] - night.mark + 180) % 360 - 180) * 1800 < answer["sigma"]
                )
            sizes = "".join(f"{size:6.2f}″" for size in np.percentile(apart, [50, 95, 100]))
            shares = "".join(
                f"{100 * np.mean(s):8.0f} %" for s in (np.less(apart, 1), queried, held)
            )
            print(f"{kind[0]:8} {kind[1]:4} {len(kind[2]):7} {sizes}{shares}")
        rough(page, 2 * count)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
