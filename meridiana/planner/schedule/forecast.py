"""What the adjustment will make of a program: its equations, priors and standard errors."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from meridiana.messages import N_
from meridiana.planner.candidates import together
from meridiana.planner.program import Predicted
from meridiana.planner.request import Request
from meridiana.planner.schedule.equations import (
    COLUMN,
    COLUMNS,
    Equations,
    mark_design,
    position_sigmas,
    sky_scale,
)
from meridiana.planner.schedule.schedule import Schedule
from meridiana.sphere import priors
from meridiana.sphere.angles import Floats, floats
from meridiana.sphere.pointing import (
    ARCSEC_PER_SECOND,
    NOTABLE_STAR_SHARE,
    UNDETERMINED_ARCSEC,
    path_axes,
    tilts,
)

_UNKNOWN_ARCSEC = 1e6  # a prior that only keeps the normal matrix regular
_HOPELESS = 5.0  # times the error of one pointing: a whole program that does no better is wasted
_STAR = "star"
_SOURCES = {
    "latitude": N_("position"),
    "longitude": N_("position"),
    "orientation": N_("orientation"),
    "clock": N_("clock"),
    "personal": N_("personal equation"),
    "index": N_("index error"),
    "collimation": N_("collimation"),
    "trunnion": N_("trunnion tilt"),
    "refraction": N_("refraction"),
    "tilt": N_("levelling"),
}
_RIDGE = 1e-14  # added to a unit diagonal, so that a singular design gives huge variances


class Forecast:
    """The covariance analysis of a schedule: Q = (AᵀPA + P₀)⁻¹, with P₀ the priors' weights.

    It assumes that the clock will be checked, the weather noted and UT1 measured. `design` has two
    whitened rows for each pointing, and then two for each night's mark. `kinds` names its columns,
    of which the first are COLUMNS.
    """

    def __init__(
        self, request: Request, goals: tuple[str, ...], nights: Sequence[Schedule]
    ) -> None:
        self.request, self.goals, self.nights = request, goals, nights
        self.taken = together([night.taken for night in nights])
        self.night = np.repeat(np.arange(len(nights)), [len(night.taken) for night in nights])
        self.equations = Equations(self.taken, request)

        slopes, path = self.equations.partials.copy(), self.equations.path
        marks = np.concatenate([mark_design(request, 4 * night.mark_repeats) for night in nights])
        extra_columns = [
            ("tilt", tilt * request.instrument.levelling.shares)
            for tilt in tilts(self.taken.azimuth, self.taken.zenith_distance)
        ]
        extra_columns += [("clock", path), ("personal", -path)]
        mark_columns = [np.zeros(len(marks))] * len(extra_columns)
        for night in range(1, len(nights)):  # each has its own orientation and almucantar
            for kind in ("orientation", "almucantar"):
                of_night, of_mark = self.night == night, np.arange(len(marks)) // 2 == night
                extra_columns.append((kind, slopes[:, :, COLUMN[kind]] * of_night[:, None]))
                mark_columns.append(marks[:, COLUMN[kind]] * of_mark)
                slopes[of_night, :, COLUMN[kind]], marks[of_mark, COLUMN[kind]] = 0, 0
        stars = self._star_errors()
        self.kinds = [*COLUMNS, *(kind for kind, _effect in extra_columns), *[_STAR] * len(stars)]
        effects = np.stack([*(effect for _kind, effect in extra_columns), *stars], axis=2)
        self.design = np.concatenate(
            [
                self.whiten(np.concatenate([slopes, effects], axis=2))[: -len(marks)],
                np.column_stack([marks, *mark_columns, np.zeros((len(marks), len(stars)))]),
            ]
        )
        self.normal = floats(self.design.T @ self.design)

    def whiten(self, effects: Floats) -> Floats:
        """Horizontal and vertical effects on the pointings as columns like those of `design`."""
        rows = self.equations.whiten(effects).reshape(-1, effects.shape[2])
        return np.pad(rows, ((0, 2 * len(self.nights)), (0, 0)))

    def prior_weights(self, *, stated_position: bool = False) -> Floats:
        """The weight 1/σ² of each unknown's prior.

        A coordinate that is a goal is free, unless `stated_position` keeps its prior too.
        """
        instrument = self.request.instrument
        accuracy = instrument.angle_accuracy_arcsec
        sigmas = priors.instrument_priors_arcsec(accuracy) | {
            "refraction": priors.REFRACTION_PERCENT,
            "tilt": instrument.levelling.lean_arcsec,
            "clock": instrument.clock_accuracy_s or priors.CHECKED_CLOCK_S,
            "personal": (instrument.personal_equation or priors.PersonalEquation()).sigma_s,
            "orientation": accuracy if self.request.oriented else _UNKNOWN_ARCSEC,
            _STAR: 1.0,
        }
        for name, sigma in position_sigmas(self.request).items():
            sigmas[name] = sigma if stated_position or name not in self.goals else _UNKNOWN_ARCSEC
        return floats([sigmas.get(kind, _UNKNOWN_ARCSEC) for kind in self.kinds]) ** -2.0

    @cached_property
    def covariance(self) -> Floats:
        """The covariance matrix Q of the unknowns, in the order of `kinds`."""
        return inverse(self.normal + np.diag(self.prior_weights()))

    def total_arcsec(self, goal: str) -> float:
        """The goal's total standard error, priors included: the root of its diagonal term of Q."""
        return float(np.abs(self.covariance[COLUMN[goal], COLUMN[goal]]) ** 0.5)

    def sigma_arcsec(self, goal: str) -> float:
        """The goal's standard error from the pointings and the stars' places alone."""
        covariances = self.covariance[COLUMN[goal]]
        of_stars = covariances[[kind == _STAR for kind in self.kinds]]
        return float(np.linalg.norm(np.append(self.design @ covariances, of_stars)))

    def budget(self, goal: str) -> Mapping[str, float]:
        """Each source's share of the goal's total standard error, in arcseconds.

        The prior of unknown j, with standard error σⱼ, adds (Qᵢⱼ / σⱼ)² to the variance of goal i.
        """
        variances = dict.fromkeys(_SOURCES.values(), 0.0)
        shares = self.covariance[COLUMN[goal]] ** 2 * self.prior_weights()
        for kind, share in zip(self.kinds, shares.tolist(), strict=True):
            if kind in _SOURCES:
                variances[_SOURCES[kind]] += share
        return {source: variance**0.5 for source, variance in variances.items()}

    def hopeless(self) -> list[str]:
        """The goals that the schedule cannot usefully determine: worst first, and azimuth last."""
        instrument, scale = self.request.instrument, sky_scale(self.request)
        timing = instrument.time_accuracy_s * ARCSEC_PER_SECOND * scale["longitude"]
        limit = _HOPELESS * np.hypot(instrument.angle_accuracy_arcsec, timing)
        total = {goal: self.total_arcsec(goal) * scale[goal] for goal in self.goals}

        def is_hopeless(goal: str) -> bool:
            if total[goal] > UNDETERMINED_ARCSEC:
                return True
            if goal == "azimuth":
                return not self.taken.gives_azimuth.any()
            return bool(self.sigma_arcsec(goal) * scale[goal] > limit)

        hopeless = filter(is_hopeless, self.goals)
        return sorted(hopeless, key=lambda goal: (goal == "azimuth", -total[goal]))

    def predicted(self) -> Predicted:
        """The standard errors of every goal, from the pointings and in total."""
        sigmas = {f"{goal}_arcsec": self.sigma_arcsec(goal) for goal in self.goals}
        totals = {f"total_{goal}_arcsec": self.total_arcsec(goal) for goal in self.goals}
        return Predicted(**sigmas, **totals)

    def _star_errors(self) -> list[Floats]:
        """The effect of one standard error in each uncertain star place, along and cross-track."""
        rows = [(night.sky, k) for night in self.nights for k in night.taken.which.tolist()]
        names = np.array([sky.targets[k].name for sky, k in rows])
        sigma = floats([sky.star_sigma_arcsec[k] for sky, k in rows])
        notable = sigma > NOTABLE_STAR_SHARE * self.request.instrument.angle_accuracy_arcsec
        return [
            unit_vector * (sigma * (names == name))[:, None]
            for name in np.unique(names[notable])
            for unit_vector in path_axes(self.equations.path)
        ]


def inverse(normal: Floats) -> Floats:
    """The inverse of a normal matrix.

    It is scaled to a unit diagonal first, since the weights differ by twelve powers of ten.
    """
    scale = np.outer(normal.diagonal(), normal.diagonal()) ** -0.5
    return floats(np.linalg.inv(normal * scale + _RIDGE * np.eye(len(normal))) * scale)
