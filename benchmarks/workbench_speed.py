"""How soon the workbench's screens follow an edit, in Chromium and with the server warm.

python -m benchmarks.workbench_speed [ROUNDS]

Each time runs in the page, from the key that ends the edit to the new answer's being in it.
"""

import statistics
import subprocess
import sys

from playwright.sync_api import sync_playwright

from benchmarks.measure import IMPORTS, MERIDIANA, run, verdict
from tests.page.phone import chromium
from tests.workbench.bench import Bench

_WATCH = """(id) => {
    window.took = new Promise((resolve) => addEventListener("keydown", (key) => {
        const seen = () => requestAnimationFrame(() => resolve(performance.now() - key.timeStamp));
        new MutationObserver(seen).observe(document.getElementById(id), { childList: true });
    }, { once: true, capture: true }));
}"""


def seconds_after_enter(page, shown: str) -> float:
    page.evaluate(_WATCH, shown)
    page.keyboard.press("Enter")
    return page.evaluate("window.took") / 1000


def main(rounds: int = 9) -> None:
    command = [*MERIDIANA, "app", "--port", "0", "--no-browser"]
    app = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium())
            address = app.stdout.readline().strip()
            planning, reducing = (Bench(browser, address, None) for _screen in range(2))
            planning.open("plan").click("#try")
            planning.shows("#program", "Predicted")
            reducing.open("reduce").select_option("#example", "simulated-hour-angle.csv")
            reducing.shows("#answer", "Azimuth")
            reading = reducing.page.locator(".tabulator-cell", has_text=":").last
            times = []
            for k in range(rounds):
                planning.page.fill("#plan-lat", f"34 {k + 10} S")
                plan = seconds_after_enter(planning.page, "program")
                text = reading.inner_text()
                reading.click()
                reducing.page.keyboard.type(text[:-1] + str((int(text[-1]) + 1) % 10))
                times.append(
                    (run(IMPORTS).seconds, seconds_after_enter(reducing.page, "answer"), plan)
                )
    finally:
        app.terminate()
    floor, answer, plan = map(statistics.median, zip(*times, strict=True))
    print(f"the import floor: {floor:.2f} s")
    print(
        f"an answer after an edit: {answer / floor:.2f} floors; under 1: {verdict(answer < floor)}"
    )
    print(f"a default plan: {plan / floor:.2f} floors; under 2: {verdict(plan < 2 * floor)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
