"""The effort of the default hour, and what 45 minutes give against their own simulated nights.

python -m benchmarks.program_quality [NIGHTS]
"""

import sys

import numpy as np

import meridiana
from benchmarks.measure import verdict
from meridiana.planner.program import stops

LATITUDES = (-35, 0, 48, 70)
DATES = [f"2026-{month:02}-14" for month in range(1, 13)]
PACES = {
    "the usual times": ({}, 0.42),
    "--pace 90 --min-zenith 10": ({"pace": 90, "min_zenith": 10}, 0.50),
}


def plan(latitude: float, date: str = "2026-03-14", **options):
    return meridiana.plan(lat=latitude, lon=0, zone="UTC", date=date, **options)


def effort(program) -> tuple[int, bool, float, float]:
    """The visits; whether each has both faces; the degrees turned; and the median magnitude."""
    visits = stops(program.events)
    turns = np.diff([visit[0].azimuth for visit in visits])
    return (
        len(visits),
        all({event.face for event in visit} == {"L", "R"} for visit in visits),
        float(np.abs((turns + 180) % 360 - 180).sum()),
        float(np.median([visit[0].magnitude for visit in visits])),
    )


def forty_five_minutes(latitude: float, date: str = "2026-03-14", **options):
    return plan(latitude, date, start="22:00", end="22:45", goal="latitude,longitude", **options)


def on_sky(program) -> np.ndarray:
    shrink = np.cos(np.radians(program.station.latitude))
    return np.array(
        [program.predicted.latitude_arcsec, program.predicted.longitude_arcsec * shrink]
    )


def simulated(program, nights: int) -> tuple[np.ndarray, np.ndarray]:
    """The scatter of the results, and the mean standard error that they state: on the sky."""
    books = (meridiana.simulate(program, seed=seed, index_error=10) for seed in range(nights))
    results = [(r.latitude, r.longitude) for r in map(meridiana.reduce, books)]
    truth = program.station.latitude, program.station.longitude
    errors = np.array([[e.degrees for e in pair] for pair in results]) - truth
    sigmas = np.array([[e.sigma_arcsec for e in pair] for pair in results])
    shrink = [1, np.cos(np.radians(truth[0]))]
    return np.sqrt(np.mean(errors**2, axis=0)) * 3600 * shrink, sigmas.mean(axis=0) * shrink


def main(nights: int) -> None:
    for latitude in LATITUDES:
        # The Sun keeps a summer night at 70° too light for all but a few stars.
        dates = [d for d in DATES if latitude < 60 or not "04" <= d[5:7] <= "08"]
        visits, faces, turning, magnitude = zip(
            *(effort(plan(latitude, d)) for d in dates), strict=True
        )
        print(
            f"{latitude:+3}°, the worst default hour of {len(dates)} months: {max(visits)} visits,",
            f"{max(turning):.0f}° of turning, median Hp {max(magnitude):.2f}:",
            verdict(
                max(visits) <= 14 and all(faces) and max(turning) <= 720 and max(magnitude) <= 2.7
            ),
        )
        for name, (options, aim) in PACES.items():
            worst = max(on_sky(forty_five_minutes(latitude, d, **options)).max() for d in dates)
            program = forty_five_minutes(latitude, **options)
            sky = on_sky(program)
            scatter, stated = simulated(program, nights) / sky
            print(
                f"  {name}: {sky[0]:.3f}″ and {sky[1]:.3f}″ (worst month {worst:.3f}″),",
                f"z from {min(event.zenith_distance for event in program.events):.0f}°;",
                f"scatter ÷ prediction {scatter.round(2)}, stated ÷ prediction {stated.round(2)}:",
                verdict(worst <= aim and np.abs(np.append(scatter, stated) - 1).max() <= 0.1),
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
