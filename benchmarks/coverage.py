"""How often the 95 % intervals hold the truth, and how often a blunder is the only rejection.

python -m benchmarks.coverage [NIGHTS]

Each night is made with ERFA at a random station: 16 stars and 4 readings of the mark, with 2″ and
0.1 s of noise and random instrument errors. It is reduced as it is, then with a 1′ slip in one
reading of one star.
"""

import sys

import numpy as np

from benchmarks.measure import verdict
from tests.nights import Night, off


def one_night(seed: int) -> list[bool]:
    random = np.random.default_rng([seed, 1])
    errors = dict(
        zip(("index", "collimation", "trunnion"), random.normal(size=3) * [10, 10, 3], strict=True)
    )
    place = random.uniform(-70, 70), random.uniform(-179, 179)
    night = Night(*place, mark=random.uniform(0, 360), noise=2, time_noise=0.1, seed=seed, **errors)
    start = {"latitude": round(place[0], 1), "longitude": round(place[1], 1)}
    result = night.round_of_stars().reduce(**start)
    pairs = (
        (result.latitude, place[0]),
        (result.longitude, place[1]),
        (result.azimuths["mark"], night.mark),
    )
    held = [off(estimate, truth) <= estimate.interval_arcsec for estimate, truth in pairs]

    row, circle = random.integers(2, 18), random.choice(["horizontal", "vertical"])
    night.rows[row][circle] = (night.rows[row][circle] + random.choice([-1, 1]) / 60) % 360
    rejected = night.reduce(**start).rejected
    alone = [r.line for r in rejected] == [night.line_of(row)]
    return [
        *held,
        alone,
        alone and f"1′ in the {circle}" in rejected[0].reason,
        bool(result.rejected),
    ]


def main(nights: int) -> None:
    shares = 100 * np.mean([one_night(seed) for seed in range(nights)], axis=0)
    print(f"{nights} nights")
    for name, share in zip(("latitude", "longitude", "azimuth"), shares, strict=False):
        print(f"{name} within its 95 % interval: {share:.1f} %:", verdict(93 <= share <= 97))
    print(f"the blunder is the only rejection: {shares[3]:.1f} %:", verdict(shares[3] >= 95))
    print(f"and is named for what it is: {shares[4]:.1f} %")
    print(f"a clean night loses a pointing: {shares[5]:.1f} %")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3000)
