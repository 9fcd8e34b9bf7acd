"""Clock correction, azimuth and collimation from meridian transits."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, asin, cos, floats, sin, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.least_squares import covariance, determined

# The dilution of precision beyond which k or c is not solved. It is empirical: a higher limit
# would solve them from stars too alike in declination, and spoil the clock correction.
_MOST_DILUTION = 30.0


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The correction to the hour angle and the circle's orientation, in degrees, for each set-up.

    ΔT, k and c are solved by least squares from Mayer's formula:

        α = T + ΔT + b cos(φ−δ) sec δ + k sin(φ−δ) sec δ + (c−χ) sec δ

    b is positive with the west end high, k with the plane's south end toward the east, and c with
    the line of sight toward the east in face left. Below the pole δ becomes 180° − δ. The formula
    gives the coefficients; the misclosures are exact, so a plane well off the meridian does no
    harm. The diurnal aberration χ and a limb are already among the corrections of each sight.

    Source: "Determinación de las coordenadas jeográficas de algunas ciudades de la provincia de
    Aconcagua", the section on azimuth and collimation.
    """
    timed = np.isfinite(sights.clock_hour_angle)
    for rows in members(np.where(timed, sights.setup, -1)):
        yield from _one_setup(sights.take(rows), latitude, "hour angle" in wanted)


def _one_setup(sights: Sights, latitude: float, find_clock: bool) -> Iterator[Solved]:
    south = np.where(cos(sights.azimuth) < 0, 1.0, -1.0)
    dec = sights.meridian_dec
    b, clamp = -south * sights.level, south * sights.face
    plane = sights.direction - sights.axis_correction
    lowest = sights.zenith_distance.argmax()
    nominal = 90 * (1 + south[lowest]) - sights.reading[lowest]  # the orientation, were k nothing
    design = np.stack([cos(dec), sin(latitude - dec), clamp], axis=1)
    normal = design.T @ design
    free = determined(
        normal, ([0] if find_clock else []), [(1, _MOST_DILUTION), (2, _MOST_DILUTION)]
    )
    if (cofactors := covariance(normal, free)) is None or not free:
        return

    values = floats([wrap180(sights.hour_angle - sights.clock_hour_angle)[0], 0, 0])
    if 1 not in free:
        nominal = float(wrap180(sights.azimuth - sights.direction)[lowest])
    for _step in range(5):
        azimuth, z = triangle.horizontal(latitude, sights.clock_hour_angle + values[0], sights.dec)
        west_of_plane = south * asin(sin(z) * sin(azimuth - plane - nominal + values[1]))
        misclosure = -(west_of_plane + b * cos(z) + values[2] * clamp)
        values[free] += cofactors @ design[:, free].T @ misclosure
    degrees_of_freedom = len(sights) - len(free)
    sigmas = np.full(3, np.nan)
    if degrees_of_freedom:
        sigmas[free] = np.sqrt(np.diag(cofactors) * (misclosure**2).sum() / degrees_of_freedom)

    _clock, k, c = values
    steps = (
        Step("α − T", "seconds", -wrap180(2 * sights.clock_hour_angle) / 2),
        Step("b cos(φ−δ) sec δ", "seconds", b * cos(latitude - dec) / cos(dec)),
        Step("k sin(φ−δ) sec δ", "seconds", k * design[:, 1] / cos(dec)),
        Step("c sec δ", "seconds", c * clamp / cos(dec)),
        Step(
            N_("χ and limb"),
            "seconds",
            -south * wrap180(plane - sights.reading) * sin(z) / cos(dec),
        ),
    )
    constants = _constants(float(b.mean()), k, c, latitude, free)
    sigma = [None if np.isnan(value) else float(value) for value in sigmas]
    weights = design[:, 0] ** 2
    corrections = values[0] + misclosure / cos(dec)
    yield Solved(
        "hour angle",
        sights.index[:, None],
        corrections,
        steps,
        sigma=sigma[0],
        constants=constants,
        weights=weights,
    )
    if 1 in free:
        yield Solved(
            "orientation",
            [sights.index],
            floats([nominal - k]),
            sigma=sigma[1],
            constants=constants,
        )


def _constants(b: float, k: float, c: float, latitude: float, free: list[int]) -> tuple[Step, ...]:
    """Mayer's b, k and c, and Bessel's m = b cos φ + k sin φ and n = b sin φ − k cos φ."""
    named: dict[str, float | Floats] = {
        N_("inclination b"): b,
        N_("azimuth k"): k if 1 in free else np.nan,
        N_("collimation c"): c if 2 in free else np.nan,
        N_("Bessel's m"): b * cos(latitude) + k * sin(latitude),
        N_("Bessel's n"): b * sin(latitude) - k * cos(latitude),
    }
    return tuple(
        Step(name, "arcsec", floats([degrees]))
        for name, degrees in named.items()
        if np.isfinite(degrees)
    )
