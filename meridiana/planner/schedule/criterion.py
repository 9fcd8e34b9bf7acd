"""The design criterion: the goals' variances, raised to a power so that the worst counts most.

The instrument's and the air's errors are in the model with wide priors, which is what balances the
stars in azimuth, in face and about the zenith.
"""

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.schedule.equations import (
    COLUMN,
    COLUMNS,
    Equations,
    mark_design,
    on_sky,
    position_sigmas,
)
from meridiana.planner.targets import POLAR_DISTANCE
from meridiana.sphere.angles import ARCSEC, Floats, floats
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.priors import REFRACTION_PERCENT, UNCHECKED_CLOCK_S, instrument_priors_arcsec
from meridiana.sphere.visits import VISIT_ARCSEC

_POWER = 8
_PRIOR_WIDTH = 3.0  # times an error's usual size
_UNKNOWN = 100.0  # times the angle accuracy
_FLEXURE = 2.0  # likewise: an error of all zenith distances, which only opposite stars cancel
_EASY_MAGNITUDE = 2.3
_FAINTNESS = 0.08  # of a star's standard error: what each magnitude past that must buy
_POLE_STAR_EASE = 1.3  # likewise a factor: it is found with no chart, and waits for the observer
_UNSTEADY_SHARE = 0.005  # of the refraction, which keeps the program off the lowest stars


class Criterion:
    """A *normal* is a normal matrix over COLUMNS and then the flexure."""

    def __init__(self, sky: NightSky, goals: tuple[str, ...]) -> None:
        self.sky, self.goals = sky, goals
        self._columns = [COLUMN[goal] for goal in goals]
        self._scale = floats([on_sky(sky.request)[goal] ** 2 for goal in goals])

    def normals(self, found: Candidates) -> Floats:
        """Of each group."""
        sky, request = self.sky, self.sky.request
        unsteady = _UNSTEADY_SHARE * request.air.refraction.at(found.zenith_distance) / ARCSEC
        shared = np.sqrt(VISIT_ARCSEC**2 + unsteady**2 + sky.star_sigma_arcsec[found.which] ** 2)
        equations = Equations(found, request, shared, classical=True)
        flexure = np.broadcast_to([[0.0], [1.0]], (len(found), 2, 1))
        design = equations.whiten(np.concatenate([equations.slopes, flexure], axis=2))
        faintness = (sky.brightness.magnitude[found.which] - _EASY_MAGNITUDE).clip(0)
        ease = np.where(np.abs(found.declination) > 90 - POLAR_DISTANCE, _POLE_STAR_EASE, 1.0)
        design *= (ease / (1 + _FAINTNESS * faintness))[:, None, None]

        size, firsts = design.shape[2], found.firsts
        normals, widths = np.empty((found.count, size, size)), found.lasts - firsts + 1
        for width in np.unique(widths).tolist():
            rows = design[firsts[widths == width, None] + np.arange(width)]
            rows = rows.reshape(len(rows), -1, size)
            normals[widths == width] = rows.swapaxes(1, 2) @ rows
        return normals

    def prior(self, mark_readings: int) -> Floats:
        """The normal before any star is taken."""
        request = self.sky.request
        accuracy = request.instrument.angle_accuracy_arcsec
        usual = instrument_priors_arcsec(accuracy) | {"refraction": REFRACTION_PERCENT}
        sizes = dict.fromkeys(COLUMNS, _UNKNOWN * accuracy)
        sizes |= {name: _PRIOR_WIDTH * size for name, size in usual.items()}
        held = position_sigmas(request)
        # Better not to lean on the clock either, which is what makes a pole star a good one.
        held["longitude"] += _PRIOR_WIDTH * UNCHECKED_CLOCK_S * ARCSEC_PER_SECOND
        sizes |= {name: size for name, size in held.items() if name not in self.goals}
        sizes |= {"orientation": accuracy} if request.oriented else {}
        mark = np.pad(mark_design(request, mark_readings), ((0, 0), (0, 1)))
        return floats(np.diag(floats([*sizes.values(), _FLEXURE * accuracy]) ** -2) + mark.T @ mark)

    def cost(self, normal: Floats) -> Floats:
        """A variance on the sky, of one normal or of each of many."""
        variances = self._variances(floats(np.linalg.inv(normal)))
        return floats((variances**_POWER).sum(axis=-1) ** (1 / _POWER))

    def slope(self, normal: Floats, additions: Floats) -> Floats:
        """The share by which the cost falls with each addition, to first order."""
        inverse = floats(np.linalg.inv(normal))
        reach, variances = inverse[:, self._columns], self._variances(inverse)
        weight = variances ** (_POWER - 1) * self._scale / (variances**_POWER).sum()
        return floats(additions.reshape(len(additions), -1) @ ((reach * weight) @ reach.T).ravel())

    def _variances(self, inverse: Floats) -> Floats:
        return floats(inverse[..., self._columns, self._columns] * self._scale)
