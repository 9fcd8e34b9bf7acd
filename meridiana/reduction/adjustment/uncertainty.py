"""The uncertainty budget: the share of each source in the variance of a result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.catalogs.orientation import date_text, earth_orientation
from meridiana.messages import N_
from meridiana.reduction.adjustment.components import Weighing, errors
from meridiana.reduction.adjustment.model import star_slots
from meridiana.reduction.adjustment.priors import ut1_sigma_s
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.results import Estimate, Share, Statistics
from meridiana.sphere.angles import Floats, floats

POINTINGS, MARK = N_("pointings at the sky"), N_("pointings at the mark")
STARS, UT1 = N_("star places"), "UT1"
_OF_THE_NIGHT = (POINTINGS, MARK, STARS, UT1)  # what `sigma_arcsec` covers
_SOURCES = {
    "latitude": N_("position"),
    "longitude": N_("position"),
    "orientation": N_("orientation"),
    "clock": N_("clock"),
    "rate": N_("clock"),
    "personal": N_("personal equation"),
    "ut1": UT1,
    "index": N_("index error"),
    "collimation": N_("collimation"),
    "trunnion": N_("trunnion tilt"),
    "refraction": N_("refraction"),
    "tilt north": N_("levelling"),
    "tilt east": N_("levelling"),
    "star along-track": STARS,
    "star cross-track": STARS,
}

# Degrees of freedom below which a kind of reading has no variance of its own, and takes the book's.
_LEAST_OWN_REDUNDANCY = 1.5

# Student's t for 95 % on both sides, by degrees of freedom. scipy takes longer to load than a job.
_STUDENT = {1e9: 1.95996, 30: 2.04227, 10: 2.22814, 6: 2.44691, 4: 2.77645, 3: 3.18245}
_STUDENT |= {
    2.5: 3.57465,
    2: 4.30265,
    1.7: 5.11884,
    1.5: 6.01666,
    1.35: 7.04822,
    1.2: 8.64883,
    1.1: 10.2768,
    1: 12.7062,
}


def student(degrees_of_freedom: float) -> float:
    """Student's t, which turns a standard error into half a 95 % interval; good to 1 in 500."""
    inverse, factors = 1 / floats(list(_STUDENT)), np.log(list(_STUDENT.values()))
    return float(np.exp(np.interp(1 / degrees_of_freedom, inverse, factors)))


@dataclass(frozen=True)
class Uncertainty:
    """The errors of a fit, propagated to any weighted sum of its unknowns."""

    weighing: Weighing

    @property
    def fit(self) -> Fit:
        """The fit, with its final weights."""
        return self.weighing.fit

    def estimate(self, value: float, weights: dict[int, float]) -> Estimate:
        """The value with the standard errors, 95 % intervals and budget of a sum of unknowns.

        `weights` gives the sum's coefficient for each column. The intervals take the effective
        degrees of freedom of Welch and Satterthwaite,

            ν = u⁴ / Σ (uᵢ⁴ / νᵢ)

        where u² is the whole variance, and the sum is over the shares uᵢ² that the scatter gave.
        """
        variances, by_kind = self._variances(weights)
        of_the_night = sum(variances[name] for name in _OF_THE_NIGHT)
        total = sum(variances.values())
        redundancy = self.weighing.redundancy
        if not self.weighing.separate:
            by_kind, redundancy = by_kind.sum(keepdims=True), redundancy.sum(keepdims=True)
        elif (pooled := redundancy < _LEAST_OWN_REDUNDANCY).any():
            redundancy = np.where(pooled, redundancy.sum(), redundancy)
        by_scatter = self.weighing.basis == "scatter"
        denominator = (by_kind**2 / np.maximum(redundancy, 1)).sum() * by_scatter
        sigmas = [
            (variance**0.5, variance**0.5 * student(max(variance**2 / (denominator + 1e-30), 1)))
            for variance in (of_the_night, total)
        ]
        shares = sorted(variances.items(), key=lambda share: -share[1])
        budget = tuple(Share(name, variance**0.5) for name, variance in shares if variance > 0)
        return Estimate(value, *sigmas[0], *sigmas[1], budget)

    def sensitivities(self, column: int) -> Floats:
        """How far that unknown moves for one unit more in the stated value of each."""
        return floats(self.fit.covariance[column] * self.fit.priors.weight)

    @cached_property
    def statistics(self) -> Statistics:
        """The counts, degrees of freedom and variance factor, and the quality of UT1."""
        fit, weighing, table = self.fit, self.weighing, earth_orientation()
        pointings, last = fit.session.pointings, float(fit.state.epoch.max())
        angle = float(np.median(pointings.angle_sigma_arcsec[fit.used]))
        timed = pointings.time_sigma_s[fit.used & pointings.in_sky & ~pointings.rough]
        sizes = (
            floats([angle] * 3 + [np.median(timed) if len(timed) else 0]) * fit.session.components
        )
        kinds = zip(
            fit.session.components._fields, sizes.tolist(), weighing.redundancy, strict=True
        )
        scale = (weighing.variance_factor or 1.0) ** 0.5 if weighing.basis == "scatter" else 1.0
        return Statistics(
            int(fit.used.sum()),
            float(weighing.redundancy.sum()),
            weighing.variance_factor,
            weighing.basis,
            angle * scale,
            ut1_sigma_s(fit.session, last),
            table.status(last),
            date_text(table.last_measured_mjd),
            {
                kind: size
                for kind, size, degrees_of_freedom in kinds
                if weighing.separate and degrees_of_freedom > 1
            },
        )

    @cached_property
    def _propagated(self) -> tuple[Floats, Floats]:
        """How the errors reach the unknowns: of each kind of reading, and of each star.

        The first is a covariance for each kind. The second has a row for each of the two errors of
        each star whose place was not adjusted, which all the pointings at it share.
        """
        fit, pointings, count = self.fit, self.fit.session.pointings, len(self.fit.state.vector)
        unadjusted = (
            (pointings.target >= 0)
            & (star_slots(pointings, fit.state) < 0)
            & np.isnan(pointings.dec)
        )
        place_sigma = (fit.state.star_sigma_arcsec[pointings.target] * unadjusted)[:, None]
        effects = [error * self.weighing.shrink for error in errors(fit)]
        units = floats(
            [
                fit.singly(effect)
                for effect in (*effects, *(axis * place_sigma for axis in fit.prediction.star_axes))
            ]
        )
        kinds = np.zeros((len(effects), count, count))
        # One row more than there are targets, for the marks.
        stars = np.zeros((2, len(fit.state.star_sigma_arcsec) + 1, count))
        for rows, columns, design in fit.equations.blocks(singly=True):
            right_sides = (units[:, rows].swapaxes(0, 1) @ design).swapaxes(0, 1)
            kinds[:, columns[:, None], columns] += (
                right_sides[:-2].swapaxes(1, 2) @ right_sides[:-2]
            )
            targets, which = np.unique(pointings.target[rows], return_inverse=True)
            at_each = floats(which == np.arange(len(targets))[:, None])
            stars[:, targets[:, None], columns] += at_each @ right_sides[-2:]
        kinds[1:3] += fit.visit_normals * self.weighing.shrink**2
        return fit.covariance @ kinds @ fit.covariance, stars[stars.any(axis=2)] @ fit.covariance

    def _variances(self, weights: dict[int, float]) -> tuple[dict[str, float], Floats]:
        """The sum's variance by source, and by each kind of reading in `Components`."""
        fit, (kinds, stars) = self.fit, self._propagated
        columns, coefficients = list(weights), floats(list(weights.values()))
        by_kind = np.maximum(kinds[:, columns][:, :, columns] @ coefficients @ coefficients, 0)
        variances = dict.fromkeys(_SOURCES.values(), 0.0)
        variances |= {MARK: float(by_kind[0]), POINTINGS: float(by_kind[1:].sum())}
        variances[STARS] = float(((stars[:, columns] @ coefficients) ** 2).sum())
        by_prior = (coefficients @ fit.covariance[columns]) ** 2 * fit.priors.weight
        for kind, source in _SOURCES.items():
            variances[source] += float(by_prior[fit.state.columns(kind)].sum())
        return variances, by_kind[:-1]
