"""The planner's 45 minutes against 1,000 random programs, and against its own simulated nights.

python -m benchmarks.program_quality

The random programs take one star at each of the same 30 moments, in a random face, within the same
limits. All are judged by the worse of latitude and longitude × cos φ.
"""

from dataclasses import replace

import numpy as np

import meridiana
from benchmarks.measure import verdict
from meridiana.catalogs.clocks import Reading
from meridiana.planner.light import span_of
from meridiana.planner.methods.any_time import free_pointings
from meridiana.planner.one_night import Choice, worst_arcsec
from meridiana.planner.request import Request
from meridiana.planner.scene import Scene
from meridiana.planner.worth import on_sky
from meridiana.sphere.arrays import members

GOALS = ("latitude", "longitude")
RANDOM_PROGRAMS, NIGHTS = 1000, 600


def best_random(program) -> float:
    date, ends = program.nights[0].date, (Reading(22 * 3600), Reading(22 * 3600 + 44 * 60))
    request = Request(
        program.station,
        program.instrument,
        program.air,
        program.catalog,
        (date,),
        program.zone,
        *ends,
    )
    scene, random = Scene(request, span_of(request, date, program.zone)), np.random.default_rng(0)
    options = free_pointings(scene)
    options = options.where_all(options.strong)
    slots = members(np.unique(options.instant, return_inverse=True)[1])
    assert len(slots) == len(program.events)

    def one() -> float:
        taken = options.take(np.array([random.choice(slot) for slot in slots]))
        taken = replace(taken, face=random.choice([-1.0, 1.0], len(taken)))
        return worst_arcsec(Choice(scene, taken, taken).predicted(GOALS), GOALS, on_sky(request))

    return min(one() for _program in range(RANDOM_PROGRAMS))


def scatter(program) -> np.ndarray:
    results = (
        meridiana.reduce(meridiana.simulate(program, seed=seed, index_error=10))
        for seed in range(NIGHTS)
    )
    found = np.array([(result.latitude.degrees, result.longitude.degrees) for result in results])
    errors = found - [program.station.latitude, program.station.longitude]
    return np.sqrt(np.mean(errors**2, axis=0)) * 3600


def main() -> None:
    for latitude in (-35, 0, 48, 70):
        program = meridiana.plan(
            lat=latitude,
            lon=0,
            zone="UTC",
            date="2026-03-14",
            start="22:00",
            end="22:44",
            goal=GOALS,
        )
        predicted = np.array(
            [program.predicted.latitude_arcsec, program.predicted.longitude_arcsec]
        )
        sky = predicted * [1, np.cos(np.radians(latitude))]
        rival, ratios = best_random(program), scatter(program) / predicted
        print(
            f"{latitude:+3}°: predicted {sky[0]:.3f}″ and {sky[1]:.3f}″;",
            f"the best random program is {rival / sky.max():.2f} × worse;",
            f"scatter ÷ prediction {ratios[0]:.2f} and {ratios[1]:.2f}:",
            verdict(sky.max() <= 0.5 and rival > sky.max() and np.all(np.abs(ratios - 1) <= 0.1)),
        )


if __name__ == "__main__":
    main()
