"""Every method, planned at ten stations, simulated and reduced: does the plan foresee it all?

python -m benchmarks.every_method [SEEDS]

A reduction may have no finding, no warning that the plan did not give, and no unchecked mistake
that the plan did not name.
"""

import sys

import meridiana
from benchmarks.measure import verdict
from meridiana.sphere.methods import METHOD_NAMES

STATIONS = {
    "McMurdo": ("77 50 47 S", "166 40 06 E", "Antarctica/McMurdo", "2026-05-20"),
    "Ushuaia": ("54 48 07 S", "68 18 11 W", "-03:00", "2026-08-02"),
    "Buenos Aires": (-34.6, -58.4, "-03:00", "2026-09-10"),
    "Sydney": ("33 51 35 S", "151 12 17 E", "Australia/Sydney", "2026-04-04"),
    "Suva": ("18 08 30 S", "178 26 31 E", "+12:00", "2026-06-21"),
    "Quito": (-0.22, -78.51, "America/Guayaquil", "2026-03-14"),
    "Mexico City": ("19 19 50 N", "99 11 04 W", "-06:00", "2026-01-15"),
    "Denver": (39.74, -104.99, "America/Denver", "2026-10-31"),
    "Greenwich": ("51 28 38 N", "0 00 05 W", "Europe/London", "2026-07-01"),
    "Tromsø": (70.0, 19.0, "Europe/Oslo", "2026-02-10"),
}
BY_THE_SUN = ("hour-angle", "altitude", "circummeridian", "corresponding-altitudes", "transit")
REQUESTS = [
    *({"methods": method} for method in (None, *METHOD_NAMES)),
    *({"methods": method, "stars": "Sun"} for method in (None, *BY_THE_SUN)),
    {"goal": "azimuth", "target": 5},
    {"goal": "latitude,longitude", "target": 1},
]


def planned(station: str, request: dict):
    lat, lon, zone, date = STATIONS[station]
    return meridiana.plan(lat=lat, lon=lon, zone=zone, date=date, **request)


def surprises(program, seed: int) -> list[str]:
    """What the reduction says that the plan did not."""
    result = meridiana.reduce(meridiana.simulate(program, seed=seed, index_error=8, collimation=-5))
    foreseen = {item.code for item in program.unchecked}
    return [
        *(finding.text for finding in result.findings),
        *(warning for warning in result.warnings if warning not in program.warnings),
        *(item.text for item in result.unchecked if item.code not in foreseen),
    ]


def main(seeds: int) -> None:
    programs = empty = surprising = 0
    for station in STATIONS:
        for request in REQUESTS:
            program = planned(station, request)
            if not program.events:
                empty += 1
                print(f"{station}, empty: {program.warnings[-1]}")
                continue
            programs += 1
            for seed in range(seeds):
                if told := surprises(program, seed):
                    surprising += 1
                    print(f"{station}, {request}, seed {seed}:", *told, sep="\n    ")
    print(
        f"{programs} programs and {empty} empty ones; {surprising} of {programs * seeds}",
        f"reductions say something that the plan did not: {verdict(not surprising)}",
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1)
