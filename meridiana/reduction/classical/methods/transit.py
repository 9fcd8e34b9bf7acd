"""Clock correction, azimuth and collimation from meridian transits, by Mayer's formula.

    α = T + ΔT + b cos(φ−δ) sec δ + k sin(φ−δ) sec δ + (c−χ) sec δ

b is positive with the west end high, k with the plane's south end toward the east, and c with the
line of sight toward the east in face left. Below the pole δ becomes 180° − δ. The formula gives
the coefficients; the misclosures are exact, so a plane well off the meridian does no harm. The
diurnal aberration χ and a limb are already among the corrections of each sight.
"""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, asin, cos, floats, sin, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.least_squares import covariance, determined

_MOST_GAIN = 30.0


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    timed = np.isfinite(sights.clock_hour_angle)
    for rows in members(np.where(timed, sights.setup, -1)):
        yield from _one_setup(sights.take(rows), latitude, "hour angle" in wanted)


def _one_setup(s: Sights, latitude: float, find_clock: bool) -> Iterator[Solved]:
    south = np.where(cos(s.azimuth) < 0, 1.0, -1.0)
    dec = np.where(np.abs(s.fitted_hour_angle) > 90, np.sign(s.dec) * 180 - s.dec, s.dec)
    b, clamp = -south * s.level, south * s.face
    plane = s.direction - s.axis_correction
    lowest = s.zenith_distance.argmax()
    nominal = 90 * (1 + south[lowest]) - s.reading[lowest]  # the orientation, were k nothing
    design = np.stack([cos(dec), sin(latitude - dec), clamp], axis=1)
    normal = design.T @ design
    free = determined(normal, [0] * find_clock, [(1, _MOST_GAIN), (2, _MOST_GAIN)])
    if (inverse := covariance(normal, free)) is None or not free:
        return

    values = floats([wrap180(s.hour_angle - s.clock_hour_angle)[0], 0, 0])
    if 1 not in free:
        nominal = float(wrap180(s.azimuth - s.direction)[lowest])
    for _step in range(5):
        azimuth, z = triangle.horizontal(latitude, s.clock_hour_angle + values[0], s.dec)
        west = south * asin(sin(z) * sin(azimuth - plane - nominal + values[1]))
        miss = -(west + b * cos(z) + values[2] * clamp)
        values[free] += inverse @ design[:, free].T @ miss
    freedom = len(s) - len(free)
    sigmas = np.full(3, np.nan)
    if freedom:
        sigmas[free] = np.sqrt(np.diag(inverse) * (miss**2).sum() / freedom)

    _clock, k, c = values
    steps = (
        Step("α − T", "seconds", -wrap180(2 * s.clock_hour_angle) / 2),
        Step("b cos(φ−δ) sec δ", "seconds", b * cos(latitude - dec) / cos(dec)),
        Step("k sin(φ−δ) sec δ", "seconds", k * design[:, 1] / cos(dec)),
        Step("c sec δ", "seconds", c * clamp / cos(dec)),
        Step(N_("χ and limb"), "seconds", -south * wrap180(plane - s.reading) * sin(z) / cos(dec)),
    )
    constants = _constants(float(b.mean()), k, c, latitude, free)
    sigma = [None if np.isnan(value) else float(value) for value in sigmas]
    weights = design[:, 0] ** 2
    each = values[0] + miss / cos(dec)
    yield Solved(
        "hour angle",
        s.index[:, None],
        each,
        steps,
        sigma=sigma[0],
        constants=constants,
        weights=weights,
    )
    if 1 in free:
        yield Solved(
            "orientation", [s.index], floats([nominal - k]), sigma=sigma[1], constants=constants
        )


def _constants(b: float, k: float, c: float, latitude: float, free: list[int]) -> tuple[Step, ...]:
    named: dict[str, float | Floats] = {
        N_("inclination b"): b,
        N_("azimuth k"): k if 1 in free else np.nan,
        N_("collimation c"): c if 2 in free else np.nan,
        N_("Bessel's m"): b * cos(latitude) + k * sin(latitude),
        N_("Bessel's n"): b * sin(latitude) - k * cos(latitude),
    }
    return tuple(Step(name, "arcsec", floats([v])) for name, v in named.items() if np.isfinite(v))
