"""The field page's azimuth beside that of `reduce`: python -m benchmarks.page_agreement [JOBS]"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import meridiana
from meridiana.sphere.limb import limb_signs
from tests.nights import off, reduce_text
from tests.page.phone import chromium
from tests.page.test_jobs import morning

ANSWER = """([form, entries]) => {
    const settings = { ...PAGE.settings, ...form };
    const job = { page: PAGE, settings, station: stationOf(settings), entries };
    return [answerOf(job, pointingsOf(job)), bookOf(job).text];
}"""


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
    return night, form, [entry | {"order": k} for k, entry in enumerate(entries)]


def main(count):
    print("target   sets circles   median  95 %  worst  within 1″  queried  2σ holds")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        meridiana.page(path := Path(folder, "page.html"), date="2025-03-01")
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        page.goto(path.as_uri())
        for kind in [(t, s, r) for t in ("Sun", "Polaris") for s in (1, 3) for r in ("h", "hv")]:
            apart, queried, held = [], [], []
            for seed in range(count):
                night, *asked = job(*kind, seed)
                answer, book = page.evaluate(ANSWER, asked)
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


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
