"""A plan, its pack and the kit against bare imports; all transits against astroplan; pair searches.

python -m benchmarks.planning_speed
"""

import statistics
import tempfile
import time
from functools import partial

import numpy as np
from astroplan import Observer
from astropy import units
from astropy.coordinates import SkyCoord
from astropy.time import Time
from astropy.utils import iers

import meridiana
from benchmarks.measure import IMPORTS, MERIDIANA, in_turn, verdict
from meridiana.catalogs.stars import hipparcos
from meridiana.planner.close_pairs import close_pairs

PLACE = ["--lat", "-34.6", "--lon", "-68.3", "--zone", "-03:00", "--date", "2026-03-14"]
WHOLE_DAY = {"start": "12:00", "end": "11:57", "twilight": "none", "max_zenith": 180}


def by_meridiana() -> int:
    night = {"lat": -34.6, "lon": -68.3, "zone": "-03:00", "date": "2026-03-14", **WHOLE_DAY}
    program = meridiana.plan(**night, methods="transit", all_events=True, mag=6, doubles=True)
    return len(meridiana.table(program))


def by_astroplan(places: SkyCoord) -> int:
    """Its fastest call, which gives the upper transits alone."""
    observer = Observer(latitude=-34.6 * units.deg, longitude=-68.3 * units.deg)
    noon = Time("2026-03-14 15:00")
    return len(observer.target_meridian_transit_time(noon, places, "next", grid_times_targets=True))


def timed(job, repeats: int = 1) -> tuple[float, object]:
    runs = []
    for _repeat in range(repeats):
        began, result = time.perf_counter(), job()
        runs.append(time.perf_counter() - began)
    return min(runs), result


def pair_searches() -> None:
    """A search of the square would cost 256 times as much for 16 times the stars, pairs or none."""
    random = np.random.default_rng(0)
    for count, shrink in ((10_000, 1), (160_000, 1 / 4), (160_000, 1 / 16)):
        dec, ra = random.uniform(-90, 90, count), random.uniform(0, 360, count)
        job = partial(close_pairs, dec, dec, 2 * shrink, ra, ra + 15 * shrink, ra)
        seconds, (found, _partners) = timed(job, 3)
        each = seconds / (count + len(found)) * 1e9
        print(f"  {count:7} stars, {len(found):8} pairs: {each:.0f} ns for each star and pair")


def main() -> None:
    base, plan = in_turn([IMPORTS, [*MERIDIANA, "plan", *PLACE]], 25)
    ratio = plan.seconds / base.seconds
    print(
        f"default plan: {plan.seconds:.2f} s, {ratio:.2f} × the imports, {plan.megabytes:.0f} MB:",
        verdict(ratio <= 2.4 and plan.megabytes <= 250),
    )

    with tempfile.TemporaryDirectory() as folder:
        pack = [*MERIDIANA, "plan", *PLACE, "-o", f"{folder}/pack.pdf"]
        kit = [*MERIDIANA, "chart", *PLACE[:2], "-o", f"{folder}/kit.pdf"]
        base, *costs = in_turn([IMPORTS, pack, kit], 15)
    for name, cost in zip(("field pack", "kit"), costs, strict=True):
        ratio = cost.seconds / base.seconds
        print(f"{name}: {cost.seconds:.2f} s, {ratio:.2f} × the imports:", verdict(ratio <= 7))

    iers.conf.auto_download, iers.conf.auto_max_age = False, None
    stars = [(star.ra, star.dec) for star in hipparcos().stars if star.magnitude <= 6]
    rival = partial(by_astroplan, SkyCoord(stars, unit="deg"))
    rows, found = by_meridiana(), rival()  # each has now loaded its tables
    rounds = [(timed(by_meridiana)[0], timed(rival)[0]) for _round in range(61)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    print(
        f"all transits as a Table, {rows} rows: {ours:.3f} s; astroplan, {found}: {theirs:.3f} s;",
        f"{theirs / ours:.1f} × faster:",
        verdict(theirs / ours >= 5),
    )
    print("pair searches:")
    pair_searches()


if __name__ == "__main__":
    main()
