"""The largest departures from ERFA: of planned directions, and of noise-free reductions.

python -m benchmarks.agreement
"""

import meridiana
from benchmarks.measure import verdict
from meridiana.sphere.methods import METHOD_NAMES
from tests import oracle
from tests.nights import Night, off

STATIONS = ((-70, -60), (-34.6, -68.3), (0, 179.9999), (48.1, 11.6), (70, -179.9999))


def directions() -> list[float]:
    errors = []
    for latitude, longitude in STATIONS:
        for method in (None, *METHOD_NAMES):
            program = meridiana.plan(lat=latitude, lon=longitude, date="2026-03-14", methods=method)
            for event in program.events:
                seen = oracle.observed(event.target, event.time, program.station, program.air)[:2]
                errors.append(oracle.arcsec_between(event.azimuth, event.zenith_distance, *seen))
    return errors


def reductions() -> list[float]:
    errors = []
    for latitude, longitude in STATIONS:
        night = Night(latitude, longitude, index=17, collimation=-12, trunnion=8).round_of_stars()
        result = night.reduce(latitude=latitude + 1, longitude=longitude + 1)
        errors += [off(result.latitude, latitude), off(result.longitude, longitude)]
        errors.append(off(result.azimuths["mark"], night.mark))
    return errors


if __name__ == "__main__":
    for name, errors, limit in (
        ("directions", directions(), 0.05),
        ("results", reductions(), 0.02),
    ):
        print(f"{len(errors)} {name}: at most {max(errors):.4f}″:", verdict(max(errors) <= limit))
