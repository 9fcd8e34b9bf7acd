"""A default plan against bare imports; all transits against astroplan and skyfield; pair searches.

python -m benchmarks.planning_speed
"""

import sys
import time
from functools import partial

from benchmarks.measure import MERIDIANA, in_turn, verdict

PLACE = ["--lat", "-34.6", "--lon", "-68.3", "--zone", "-03:00", "--date", "2026-03-14"]
BATCH = 2280
WHOLE_DAY = {"start": "12:00", "end": "11:57", "twilight": "none", "max_zenith": 180}
TRANSITS = [
    *("plan", *PLACE, "--method", "transit", "--all", "--mag", "6", "--doubles", "--format", "csv"),
    *("--from", "12:00", "--to", "11:57", "--twilight", "none", "--max-zenith", "180"),
]


def by_meridiana() -> int:
    import meridiana

    night = {"lat": -34.6, "lon": -68.3, "zone": "-03:00", "date": "2026-03-14", **WHOLE_DAY}
    program = meridiana.plan(**night, methods="transit", all_events=True, mag=6, doubles=True)
    return len({event.target for event in program.events})


def stars():
    from meridiana.catalogs.stars import hipparcos

    return [star for star in hipparcos().stars if star.magnitude <= 6]


def by_astroplan(grid: bool = False) -> int:
    """Its plain call needs memory as the square of the stars, about 30 GB for all: so in halves."""
    from astroplan import Observer
    from astropy import units
    from astropy.coordinates import SkyCoord
    from astropy.time import Time
    from astropy.utils import iers

    iers.conf.auto_download, iers.conf.auto_max_age = False, None
    places = SkyCoord([s.ra for s in stars()], [s.dec for s in stars()], unit="deg")
    observer = Observer(latitude=-34.6 * units.deg, longitude=-68.3 * units.deg)
    transit = partial(observer.target_meridian_transit_time, Time("2026-03-14 15:00"), which="next")
    if grid:
        return len(transit(places, grid_times_targets=True))
    return sum(len(transit(places[k : k + BATCH])) for k in range(0, len(places), BATCH))


def by_skyfield() -> int:
    from pathlib import Path

    import skyfield_data
    from skyfield import almanac
    from skyfield.api import Star, load, load_file, wgs84

    kernel = load_file(Path(skyfield_data.__file__).parent / "data" / "de421.bsp")
    site, day = (
        kernel["earth"] + wgs84.latlon(-34.6, -68.3),
        load.timescale().utc(2026, 3, [14, 15], 15),
    )
    targets = (Star(ra_hours=star.ra / 15, dec_degrees=star.dec) for star in stars())
    return sum(len(almanac.find_transits(site, target, *day)) > 0 for target in targets)


def timed(job, repeats: int = 1) -> tuple[float, object]:
    runs = []
    for _repeat in range(repeats):
        began, result = time.perf_counter(), job()
        runs.append(time.perf_counter() - began)
    return min(runs), result


def pair_searches() -> None:
    """A search of the square would cost 256 times as much for 16 times the stars, pairs or none."""
    import numpy as np

    from meridiana.planner.close_pairs import close_pairs

    random = np.random.default_rng(0)
    for count, shrink in ((10_000, 1), (160_000, 1 / 4), (160_000, 1 / 16)):
        dec, ra = random.uniform(-90, 90, count), random.uniform(0, 360, count)
        job = partial(close_pairs, dec, dec, 2 * shrink, ra, ra + 15 * shrink, ra)
        seconds, (found, _partners) = timed(job, 3)
        each = seconds / (count + len(found)) * 1e9
        print(f"  {count:7} stars, {len(found):8} pairs: {each:.0f} ns for each star and pair")


def main() -> None:
    imports = [sys.executable, "-c", "import numpy, skyfield.api, typer"]
    base, plan = in_turn([imports, [*MERIDIANA, "plan", *PLACE]], 15)
    ratio = plan.seconds / base.seconds
    print(
        f"default plan: {plan.seconds:.2f} s, {ratio:.2f} × the imports, {plan.megabytes:.0f} MB:",
        verdict(ratio <= 4 and plan.megabytes <= 250),
    )

    jobs = ("by_meridiana()", "by_astroplan()", "by_astroplan(grid=True)")
    scripts = [
        [sys.executable, "-c", f"from benchmarks.planning_speed import *; {job}"] for job in jobs
    ]
    command, ours, plain, gridded = in_turn([[*MERIDIANA, *TRANSITS], *scripts], 3)
    print(f"all transits, whole processes; astroplan takes {plain.seconds:.1f} s")
    for name, cost in (("the library", ours), ("the command, writing CSV", command)):
        ratio = plain.seconds / cost.seconds
        print(f"  {name}: {cost.seconds:.2f} s, {ratio:.0f} ×:", verdict(ratio >= 25))
    print(f"  the library against grid_times_targets: {gridded.seconds / ours.seconds:.1f} ×")
    seconds, count = timed(by_meridiana, 3)
    for name, job in (
        ("astroplan", by_astroplan),
        ("with grid_times_targets", partial(by_astroplan, True)),
        ("skyfield's find_transits", by_skyfield),
    ):
        other, found = timed(job)
        print(
            f"  in process, {count} stars: {seconds:.2f} s;",
            f"{name}, {found}: {other / seconds:.1f} ×",
        )
    print("pair searches:")
    pair_searches()


if __name__ == "__main__":
    main()
