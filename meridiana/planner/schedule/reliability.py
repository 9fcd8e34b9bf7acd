"""The usual mistakes that a program could not catch (Baarda's reliability, before the night).

Each is put into the planned equations. It is listed if the readings might fit about as well with
it, and it would move a result. Both limits are wider than the reduction's, for the night's noise.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import _
from meridiana.planner.events import limb_signs_of
from meridiana.planner.program import Unchecked
from meridiana.planner.schedule.equations import COLUMN
from meridiana.planner.schedule.forecast import Forecast, inverse
from meridiana.sphere import mistakes, triangle
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Floats, Number, floats, sin, wrap180
from meridiana.sphere.pointing import tilts

_DETECTABLE_MISFIT = 40.0  # a rise in χ² that noise will not bring down to the reduction's 9
_NOTABLE = 2.0  # total standard errors by which a result must move, for a mistake to matter
# Factors on the pointings' standard errors: a mistake may pass for poor observing.
_ERROR_SCALES = (1, 2, 4, 8, 16, 64, 256)
_MOST_SLIPS = 100  # pointings: a longer program repeats itself


@dataclass(frozen=True)
class _Mistake:
    code: str
    words: str
    effect: Floats
    """Arcseconds on the sky, horizontal and vertical, for each pointing."""


def unchecked(forecast: Forecast) -> tuple[Unchecked, ...]:
    """For each code, the first usual mistake that might pass unseen and would move a result.

    A mistake that adds e to the whitened observations moves the unknowns by Q Aᵀe (external
    reliability), and raises the sum of squares by eᵀe − eᵀA Q Aᵀe (internal reliability).
    """
    tried = [*_of_the_book(forecast), *_of_the_circles(forecast), *_slips(forecast)]
    columns = forecast.whiten(np.stack([mistake.effect for mistake in tried], axis=2))
    right_sides = forecast.design.T @ columns
    goals = [COLUMN[goal] for goal in forecast.goals]
    totals = floats([forecast.total_arcsec(goal) for goal in forecast.goals])
    matters = (np.abs(forecast.covariance[goals] @ right_sides) > _NOTABLE * totals[:, None]).any(
        axis=0
    )
    # Angles that run the other way mirror the mark too, wherever it is.
    matters |= [mistake.code == "face" and "azimuth" in forecast.goals for mistake in tried]
    passes = _rise_of_misfit(forecast, (columns**2).sum(axis=0), right_sides) < _DETECTABLE_MISFIT
    listed: dict[str, Unchecked] = {}
    for mistake in (tried[k] for k in np.flatnonzero(matters & passes).tolist()):
        words, remedy = _(mistake.words), _(_remedy(forecast, mistake.code))
        text = _("{mistake} may pass unseen; to catch it, {remedy}")
        sentence = text.format(mistake=words, remedy=remedy)
        listed.setdefault(mistake.code, Unchecked(mistake.code, sentence, words, remedy))
    return tuple(listed.values())


def _rise_of_misfit(forecast: Forecast, squares: Floats, right_sides: Floats) -> Floats:
    """Each mistake's rise in −2 ln(likelihood), at the scale of errors that hides it best."""
    priors, count = np.diag(forecast.prior_weights(stated_position=True)), len(forecast.design)
    degrees_of_freedom = count - np.trace(inverse(forecast.normal + priors) @ forecast.normal)
    misfits, scale_penalties = [], []
    for scale in _ERROR_SCALES:
        normal = forecast.normal / scale**2 + priors
        absorbed = (right_sides * (inverse(normal) @ right_sides)).sum(axis=0) / scale**4
        scale_penalty = (
            2 * count * np.log(scale) + np.linalg.slogdet(normal)[1] + degrees_of_freedom / scale**2
        )
        misfits.append(squares / scale**2 - absorbed + scale_penalty)
        scale_penalties.append(scale_penalty)
    return floats(np.min(misfits, axis=0) - scale_penalties[0])


def _of_the_book(forecast: Forecast) -> Iterator[_Mistake]:
    station, taken = forecast.request.station, forecast.taken
    times = [("hour", mistakes.HOUR, 3600.0), ("day", mistakes.DAY, DAY_S)]
    times += [("clock", words, seconds) for seconds, words in mistakes.CLOCK_S.items()]
    for code, words, seconds in times:
        yield from (
            _Mistake(code, words, _later(forecast, error_s)) for error_s in (seconds, -seconds)
        )
    for degrees, words in mistakes.POSITION_DEGREES.items():
        for name in ("latitude", "longitude"):
            if name not in forecast.goals:
                partials = forecast.equations.partials[:, :, COLUMN[name]]
                yield _Mistake("position", words, partials * degrees / ARCSEC)
    for name, latitude, longitude_error in (
        ("latitude", -station.latitude, 0),
        ("longitude", station.latitude, -2 * station.longitude),
    ):
        if name not in forecast.goals:
            direction = triangle.horizontal(
                latitude, taken.hour_angle + longitude_error, taken.declination
            )
            yield _Mistake("sign", mistakes.SIGN, _effect(forecast, *direction))


def _later(forecast: Forecast, seconds: float) -> Floats:
    """The effect of a clock error. A star only turns with the sky, but a body moves too."""
    taken = forecast.taken
    hour_angle, dec = taken.hour_angle + seconds * SIDEREAL_RATE, taken.declination.copy()
    for number, night in enumerate(forecast.nights):
        if np.any(rows := (forecast.night == number) & (taken.semidiameter > 0)):
            moved = night.sky.at(taken.which[rows], taken.instant[rows] + seconds)
            hour_angle[rows], dec[rows] = moved.hour_angle, moved.declination
    latitude = forecast.request.station.latitude
    return _effect(forecast, *triangle.horizontal(latitude, hour_angle, dec))


def _effect(forecast: Forecast, azimuth: Number, zenith_distance: Number) -> Floats:
    """The horizontal and vertical misclosures, in arcseconds, if the targets stood there.

    The changes of azimuth are put on one branch, so that the orientation can absorb their mean.
    """
    taken = forecast.taken
    azimuth_change = wrap180(azimuth - taken.azimuth)
    azimuth_change = azimuth_change[0] + wrap180(azimuth_change - azimuth_change[0])
    horizontal, vertical = (
        azimuth_change * sin(taken.zenith_distance),
        zenith_distance - taken.zenith_distance,
    )
    return floats(np.stack([horizontal, vertical], axis=1) / ARCSEC)


def _of_the_circles(forecast: Forecast) -> Iterator[_Mistake]:
    taken = forecast.taken
    limbs = np.stack(limb_signs_of(taken), axis=1) * taken.semidiameter[:, None] / ARCSEC
    for circles in ([1, 0], [0, 1], [1, 1]) if limbs.any() else ():
        yield _Mistake("limb", mistakes.LIMB, 2 * limbs * circles)
    mirrored = _effect(forecast, -taken.azimuth, taken.zenith_distance)
    yield _Mistake("face", mistakes.ANTICLOCKWISE, mirrored)
    if not forecast.request.instrument.level_accuracy_arcsec:
        # A compensator keeps the tilt out of the vertical circle, but not out of the horizontal.
        for tilt in tilts(taken.azimuth, taken.zenith_distance):
            yield _Mistake("level", mistakes.LEVELLING, mistakes.LEVELLING_ARCSEC * tilt * [1, 0])


def _slips(forecast: Forecast) -> Iterator[_Mistake]:
    """A slip in each pointing that no other of its visit repeats in the same face."""
    taken, visit = forecast.taken, forecast.equations.visit
    keys = np.where(visit < 0, -1 - np.arange(len(visit)), 2 * visit + (taken.face > 0))
    _keys, key_index, count = np.unique(keys, return_inverse=True, return_counts=True)
    for k in np.flatnonzero(count[key_index] == 1)[:_MOST_SLIPS].tolist():
        units = np.vstack([np.diag([sin(taken.zenith_distance[k]), 1]), forecast.equations.path[k]])
        for unit, sizes in zip(units, mistakes.SLIPS.values(), strict=True):
            for size in sizes:
                effect = np.zeros((len(taken), 2))
                effect[k] = unit * size
                yield _Mistake("slip", mistakes.SLIP, effect)


def _remedy(forecast: Forecast, code: str) -> str:
    if "longitude" in forecast.goals and code in mistakes.OF_THE_KEYS:
        return mistakes.CHECK_THE_CLOCK
    by_sun = np.any(limb_signs_of(forecast.taken))
    return mistakes.REMEDIES.get(
        code, mistakes.OTHER_SIDE_OF_NOON if by_sun else mistakes.ANOTHER_STAR
    )
