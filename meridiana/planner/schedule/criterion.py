"""The design criterion: a norm of the goals' variances, in which the worst counts most.

With Q the inverse of the normal matrix, a schedule's cost is (Σ Qᵢᵢᵖ)^(1/p) over the goals. With p
= 1 this would be A-optimal design; as p grows it becomes the greatest variance.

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
    position_sigmas,
    sky_scale,
)
from meridiana.planner.targets import POLAR_DISTANCE
from meridiana.sphere.angles import ARCSEC, Floats, floats
from meridiana.sphere.priors import REFRACTION_PERCENT, instrument_priors_arcsec

_POWER = 8  # p: high enough that the worst goal rules, and low enough that the others still count
_PRIOR_WIDTH = 3.0  # times an error's usual size, so that the schedule must cancel it
_UNKNOWN = 100.0  # times the angle accuracy: the prior of a free unknown, which keeps N regular
# Times the angle accuracy: an error of all zenith distances, which only stars on opposite sides
# cancel.
_FLEXURE = 2.0
_EASY_MAGNITUDE = 2.3  # up to which a star is easy to find, and has no penalty
_FAINTNESS = 0.08  # the share added to a star's standard error for each magnitude past that
# Divides the standard error of a pole star, which needs no chart and hardly moves.
_POLE_STAR_EASE = 1.3
_UNSTEADY_SHARE = 0.005  # of the refraction, as an error of a visit: it keeps off the lowest stars


class Criterion:
    """The design criterion for some goals. Its normal matrices are over COLUMNS and the flexure."""

    def __init__(self, sky: NightSky, goals: tuple[str, ...]) -> None:
        self.sky, self.goals = sky, goals
        self._columns = [COLUMN[goal] for goal in goals]
        self._scale = floats([sky_scale(sky.request)[goal] ** 2 for goal in goals])

    def normals(self, candidates: Candidates) -> Floats:
        """The information that each group brings: its normal matrix AᵀPA, in 1/arcsec².

        The weights favour the stars that are easy to find, so these are not for a forecast.
        """
        sky, request = self.sky, self.sky.request
        unsteady = _UNSTEADY_SHARE * request.air.refraction.at(candidates.zenith_distance) / ARCSEC
        unsteady = np.hypot(unsteady, sky.star_sigma_arcsec[candidates.which])
        equations = Equations(candidates, request, unsteady, classical=True)
        flexure = np.broadcast_to([[0.0], [1.0]], (len(candidates), 2, 1))
        design = equations.whiten(np.concatenate([equations.partials, flexure], axis=2))
        faintness = (sky.brightness.magnitude[candidates.which] - _EASY_MAGNITUDE).clip(0)
        ease = np.where(np.abs(candidates.declination) > 90 - POLAR_DISTANCE, _POLE_STAR_EASE, 1.0)
        design *= (ease / (1 + _FAINTNESS * faintness))[:, None, None]

        size, firsts = design.shape[2], candidates.firsts
        normals, widths = np.empty((candidates.count, size, size)), candidates.lasts - firsts + 1
        for width in np.unique(widths).tolist():
            rows = design[firsts[widths == width, None] + np.arange(width)]
            rows = rows.reshape(len(rows), -1, size)
            normals[widths == width] = rows.swapaxes(1, 2) @ rows
        return normals

    def prior(self, mark_readings: int) -> Floats:
        """The normal matrix before any star is taken: the priors, and the readings of the mark."""
        request = self.sky.request
        accuracy = request.instrument.angle_accuracy_arcsec
        usual_sigmas = instrument_priors_arcsec(accuracy) | {"refraction": REFRACTION_PERCENT}
        sigmas = dict.fromkeys(COLUMNS, _UNKNOWN * accuracy)
        sigmas |= {name: _PRIOR_WIDTH * sigma for name, sigma in usual_sigmas.items()}
        position_priors = position_sigmas(request)
        sigmas |= {name: sigma for name, sigma in position_priors.items() if name not in self.goals}
        sigmas |= {"orientation": accuracy} if request.oriented else {}
        mark = np.pad(mark_design(request, mark_readings), ((0, 0), (0, 1)))
        return floats(
            np.diag(floats([*sigmas.values(), _FLEXURE * accuracy]) ** -2) + mark.T @ mark
        )

    def cost(self, normal: Floats) -> Floats:
        """The criterion's value, in arcsec² on the sky, of one normal matrix or of each of many."""
        variances = self._variances(floats(np.linalg.inv(normal)))
        return floats((variances**_POWER).sum(axis=-1) ** (1 / _POWER))

    def improvement(self, normal: Floats, additions: Floats) -> Floats:
        """The share by which the cost falls with each added normal matrix ΔN, to first order.

        It follows from ΔQ = −Q ΔN Q, and so needs only one inversion for all the additions.
        """
        covariance = floats(np.linalg.inv(normal))
        goal_columns, variances = covariance[:, self._columns], self._variances(covariance)
        weight = variances ** (_POWER - 1) * self._scale / (variances**_POWER).sum()
        return floats(
            additions.reshape(len(additions), -1)
            @ ((goal_columns * weight) @ goal_columns.T).ravel()
        )

    def _variances(self, covariance: Floats) -> Floats:
        return floats(covariance[..., self._columns, self._columns] * self._scale)
