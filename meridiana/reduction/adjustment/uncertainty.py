"""The uncertainty budget: the share of each source in the variance of a result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.catalogs.orientation import date_text, earth_orientation
from meridiana.messages import N_
from meridiana.reduction.adjustment.components import OWN_FREEDOM, Weighing, errors
from meridiana.reduction.adjustment.effects import EFFECTS
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.model.prediction import star_slots
from meridiana.reduction.model.priors import ut1_sigma_s
from meridiana.reduction.observations.pointings import Components
from meridiana.reduction.results import Basis, Estimate, Share, Statistics
from meridiana.sphere.angles import Floats, floats
from meridiana.sphere.significance import student

POINTINGS, MARK = N_("pointings at the sky"), N_("pointings at the mark")
STARS = N_("star places")
_OF_THE_NIGHT = (POINTINGS, MARK, STARS, "UT1")  # what `sigma_arcsec` covers
_SOURCES = EFFECTS | {N_("orientation"): ("orientation",)}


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
        variances, (*scattered, _rough, of_visits) = self._variances(weights)
        of_the_night = sum(variances[name] for name in _OF_THE_NIGHT)
        total = sum(variances.values())
        freedom, own, denominator = max(self.weighing.freedom, 1), self.weighing.redundancy, 0.0
        if self.weighing.separate:
            denominator = (floats(scattered) ** 2 / np.where(own < OWN_FREEDOM, freedom, own)).sum()
        elif self.weighing.by_scatter:
            denominator = (sum(scattered) + of_visits) ** 2 / freedom
        sigmas = [
            (variance**0.5, variance**0.5 * student(max(variance**2 / (denominator + 1e-30), 1)))
            for variance in (of_the_night, total)
        ]
        shares = sorted(variances.items(), key=lambda share: -share[1])
        budget = tuple(Share(name, variance**0.5) for name, variance in shares if variance > 0)
        return Estimate(value, *sigmas[0], *sigmas[1], budget)

    @cached_property
    def statistics(self) -> Statistics:
        """The counts, degrees of freedom and variance factor, and the quality of UT1."""
        fit, weighing, table = self.fit, self.weighing, earth_orientation()
        pointings, last = fit.session.pointings, float(fit.state.epoch.max())
        angle = float(np.median(pointings.angle_sigma_arcsec[fit.used]))
        timed = pointings.time_sigma_s[fit.used & pointings.in_sky & ~pointings.rough]
        sizes = floats([angle, angle, angle, np.median(timed) if len(timed) else 0])
        sizes *= fit.session.components
        kinds = zip(Components._fields, sizes.tolist(), weighing.redundancy, strict=True)
        basis: Basis = "stated" if fit.session.accuracy_is_stated else "assumed"
        if weighing.by_scatter:
            basis, angle = "scatter", angle * (weighing.variance_factor or 1.0) ** 0.5
        felt = {name: fit.state.of_kinds(EFFECTS[name]) & fit.observed for name in EFFECTS}
        estimated = {n: fit.active[felt[n]].any() for n in reversed(felt) if felt[n].any()}
        return Statistics(
            int((fit.used & ~pointings.implied).sum()),
            weighing.freedom,
            weighing.variance_factor,
            basis,
            angle,
            ut1_sigma_s(fit.session, last),
            table.status(last),
            date_text(table.last_measured_mjd),
            {kind: size for kind, size, freedom in kinds if weighing.separate and freedom > 1},
            weighing.global_test,
            tuple(name for name in estimated if estimated[name]),
            tuple(name for name in estimated if not estimated[name]),
        )

    @cached_property
    def _propagated(self) -> tuple[Floats, Floats]:
        """How the errors reach the unknowns: of each kind of reading, and of each star.

        The first is a covariance for each of `errors`, and last for what visits share. The second
        has a row for each of the two errors of each star whose place was not adjusted.
        """
        fit, pointings, count = self.fit, self.fit.session.pointings, len(self.fit.state.vector)
        in_catalog = (pointings.target >= 0) & np.isnan(pointings.dec)
        unadjusted = in_catalog & (star_slots(pointings, fit.state) < 0)
        place_sigma = (fit.state.star_sigma_arcsec[pointings.target] * unadjusted)[:, None]
        effects = [fit.singly(error) for error in errors(fit)]
        units = [*effects, *(fit.singly(axis * place_sigma) for axis in fit.prediction.star_axes)]
        kinds = np.zeros((len(effects), count, count))
        # One row more than there are targets, for the marks.
        stars = np.zeros((2, len(fit.state.star_sigma_arcsec) + 1, count))
        for rows, columns, design in fit.equations.blocks(singly=True):
            sides = (np.stack([unit[rows] for unit in units], axis=1) @ design).swapaxes(0, 1)
            kinds[:, columns[:, None], columns] += sides[:-2].swapaxes(1, 2) @ sides[:-2]
            targets, which = np.unique(pointings.target[rows], return_inverse=True)
            at_each = floats(which == np.arange(len(targets))[:, None])
            stars[:, targets[:, None], columns] += at_each @ sides[-2:]
        kinds = np.concatenate([kinds, [fit.of_pointings - kinds.sum(axis=0)]])
        return fit.covariance @ kinds @ fit.covariance, stars[stars.any(axis=2)] @ fit.covariance

    def _variances(self, weights: dict[int, float]) -> tuple[dict[str, float], Floats]:
        """The sum's variance by source, and by each kind of error of the pointings."""
        fit, (kinds, stars) = self.fit, self._propagated
        columns, coefficients = list(weights), floats(list(weights.values()))
        by_kind = np.maximum(kinds[:, columns][:, :, columns] @ coefficients @ coefficients, 0)
        variances = dict.fromkeys(_SOURCES, 0.0)
        variances |= {MARK: float(by_kind[0]), POINTINGS: float(by_kind[1:].sum())}
        variances[STARS] = float(((stars[:, columns] @ coefficients) ** 2).sum())
        prior_sigma = np.nan_to_num(fit.priors.sigma, posinf=0.0)
        by_prior = (coefficients @ fit.sensitivities[columns] * prior_sigma) ** 2
        for source, own in _SOURCES.items():
            variances[source] += sum(float(by_prior[fit.state.columns(kind)].sum()) for kind in own)
        return variances, by_kind
