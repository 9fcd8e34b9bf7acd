"""A six-shot job, a robotic instrument's nights, and books of many set-ups and blunders.

python -m benchmarks.reduction_speed
"""

import datetime as dt
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

from benchmarks.measure import IMPORTS, MERIDIANA, in_turn, run, verdict


def write_book(path: Path, count: int, setups: int, slips: int, method: str) -> None:
    """Made with ERFA, with 2″ of noise, and slips of 1′ evenly spread."""
    import numpy as np

    from meridiana.catalogs.stars import hipparcos
    from tests import oracle
    from tests.nights import Night

    night = Night(-34.6, -68.3, index=9, collimation=-6, noise=2)
    stars = [star for star in hipparcos().stars[:900] if not star.double]
    each = count // setups - 2  # and two readings of the mark
    moments = np.array_split(np.arange(each), -(-each // 50))
    seconds = iter(np.linspace(0, 8 * 3600, setups * len(moments)))
    for setup in range(setups):
        night.orientation = night.random.uniform(0, 360)
        night.read_mark(setup=setup)
        for together in moments:
            moment = night.at(round(next(seconds), 2))
            azimuth, z = oracle.many_observed(stars, moment, night.station)
            chosen = night.random.choice(np.flatnonzero((z > 15) & (z < 70)), len(together))
            for k, seen in zip(chosen, oracle.refracted(z[chosen], night.air), strict=True):
                horizontal, vertical = night.readings(azimuth[k], seen, "LR"[len(night.rows) % 2])
                time = moment + dt.timedelta(seconds=night.random.normal() * 0.1)
                row = {"target": stars[k].name, "time": time, "setup": setup}
                night.rows.append(row | {"horizontal": horizontal, "vertical": vertical})
    sky = [row for row in night.rows if "vertical" in row]
    for n, k in enumerate(np.linspace(0, len(sky), slips + 2)[1:-1].astype(int)):
        circle = ("vertical", "horizontal")[n % 2]
        sky[k][circle] = (sky[k][circle] + 1 / 60) % 360
    path.write_text(night.text(latitude=-34.5, method=method or None), "utf-8")


def write_job(path: Path, kind: str) -> None:
    from tests.jobs import make_job

    job = make_job(kind, 1)
    path.write_text(job.night.text(**job.keys), "utf-8")


def write_rough_job(path: Path, seed: int, blunders: int) -> None:
    from tests.rough_jobs import rough_job

    job = rough_job(seed, blunders)
    path.write_text(job.night.text(**job.keys), "utf-8")


def blunders_in_process() -> float:
    """The time of 100 rough jobs with three blunders each, over that of the same jobs without."""
    import meridiana
    from meridiana.fieldbook.reader import parse_book
    from tests.rough_jobs import rough_job

    seconds = {0: 0.0, 3: 0.0}
    for seed, blunders in product(range(100), seconds):
        job = rough_job(seed, blunders)
        book = parse_book(job.night.text(**job.keys).encode())
        began = time.perf_counter()
        meridiana.reduce(book)
        seconds[blunders] += time.perf_counter() - began
    return seconds[3] / seconds[0]


def command(folder: str, *recipe: object) -> list[str]:
    """The book is written in a process of its own, since a child inherits its parent's peak."""
    path = str(Path(folder, "-".join(map(str, recipe)) + ".csv"))
    subprocess.run([sys.executable, "-m", __spec__.name, path, *map(str, recipe)], check=True)
    return [*MERIDIANA, "reduce", path]


def main(folder: str) -> None:
    kinds = ("sun 1", "sun 2", "polaris 1", "polaris 2")
    floor, *jobs = in_turn([IMPORTS, *(command(folder, kind) for kind in kinds)], 9)
    for kind, job in zip(kinds, jobs, strict=True):
        ratio = job.seconds / floor.seconds
        print(
            f"six shots, {kind}: {job.seconds:.2f} s, {ratio:.1f} × the imports:",
            verdict(ratio <= 2.4),
        )
    floor, *jobs = in_turn([IMPORTS, *(command(folder, seed, 3) for seed in range(6))], 21)
    ratios = sorted(job.seconds / floor.seconds for job in jobs)
    print(
        f"three blunders: {ratios[0]:.1f} to {ratios[-1]:.1f} × the imports:",
        verdict(ratios[-1] <= 3),
    )
    books = [command(folder, seed, 0)[-1] for seed in range(30)]
    one, each = in_turn(
        [[*MERIDIANA, "reduce", books[0]], [*MERIDIANA, "reduce", "--each", *books]], 7
    )
    ratio = each.seconds / one.seconds
    print(f"thirty short books with --each take {ratio:.1f} × one:", verdict(ratio <= 4))
    for method in ("", "hour-angle"):
        small, large = in_turn(
            [command(folder, n, 1, n // 1000, method) for n in (10_000, 100_000)], 3
        )
        ratio = large.seconds / small.seconds
        print(
            f"{method or 'no method'}:",
            f"10,000 pointings in {small.seconds:.1f} s and {small.megabytes:.0f} MB;",
            f"100,000 take {ratio:.1f} × the time:",
            verdict(small.seconds <= 3 and ratio <= 12),
        )
    few, many = in_turn([command(folder, 10 * n, n, round(n / 5), "") for n in (50, 499)], 3)
    ratio = many.seconds / few.seconds
    print(
        f"50 set-ups with 10 slips in {few.seconds:.1f} s; 499 with 100 take {ratio:.1f} × that:",
        verdict(ratio <= 12),
    )
    largest = run(command(folder, 249_500, 499, 100, "hour-angle"))
    print(
        f"249,500 rows in 499 set-ups: {largest.seconds:.0f} s and {largest.megabytes:.0f} MB:",
        verdict(largest.megabytes <= 2000),
    )
    ratio = blunders_in_process()  # last, since a child inherits its parent's peak of memory
    print(f"three blunders take {ratio:.1f} × a clean book:", verdict(ratio <= 3))


if __name__ == "__main__":
    match sys.argv[1:]:
        case [path, kind]:
            write_job(Path(path), kind)
        case [path, seed, blunders]:
            write_rough_job(Path(path), int(seed), int(blunders))
        case [path, count, setups, slips, method]:
            write_book(Path(path), int(count), int(setups), int(slips), method)
        case _:
            with tempfile.TemporaryDirectory() as scratch:
                main(scratch)
