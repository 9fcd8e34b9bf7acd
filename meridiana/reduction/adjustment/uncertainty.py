"""How good the solution is: its scale, its covariance, and what it cannot see."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtri, fdtri, stdtrit

from meridiana.catalogs.orientation import date_text, earth_orientation
from meridiana.reduction.adjustment.model import star_slots
from meridiana.reduction.adjustment.solver import Fit, solve
from meridiana.reduction.results import Statistics
from meridiana.sphere.angles import Floats, Ints, cos, floats, sin

ENOUGH_FREEDOM = 10
"""From this many degrees of freedom the scatter replaces the stated accuracies."""

_ENOUGH_WITHOUT_STATED = 3
_LEAST_SCALE = 0.005


@dataclass(frozen=True)
class Uncertainty:
    """`covariance` is of `fit.solved`, with star places and UT1 in it."""

    fit: Fit
    covariance: Floats
    statistics: Statistics

    @property
    def _freedom(self) -> float:
        return max(self.statistics.freedom, 1) if self.statistics.basis == "scatter" else 1e6

    @property
    def interval_factor(self) -> float:
        """From a standard error to half a 95 % interval."""
        return float(stdtrit(self._freedom, 0.975))

    @property
    def ellipse_factor(self) -> float:
        return float(np.sqrt(2 * fdtri(2, self._freedom, 0.95)))

    def sigma(self, weights: dict[int, float]) -> float:
        """Of a weighted sum of columns; one that is held adds nothing."""
        vector = floats([weights.get(column, 0.0) for column in self.fit.solved])
        return float(np.sqrt(vector @ self.covariance @ vector))


def assess(fit: Fit, doubted: list[Ints]) -> Uncertainty:
    """Rescale the accuracies to the scatter where that can be judged, and solve once more."""
    p, freedom = fit.session.pointings, fit.freedom
    stated = all(book.angle_accuracy_arcsec for book in fit.session.books)
    factor = fit.squares / freedom if freedom > 0.5 else None
    enough = freedom > (ENOUGH_FREEDOM if stated else _ENOUGH_WITHOUT_STATED) - 0.5
    too_wide = factor is not None and fit.squares > chdtri(freedom, 0.05)
    scale = max(factor**0.5, _LEAST_SCALE) if factor is not None and (enough or too_wide) else None
    if scale:
        scales = np.full(len(p), scale)
        for rows in doubted:
            scales[rows] = 1.0
        in_scatter = fit.equations.counted[1::2] & ~p.rough
        rescaled = replace(
            p,
            angle_sigma_arcsec=p.angle_sigma_arcsec * scales,
            time_sigma_s=p.time_sigma_s * np.where(in_scatter, scales, 1.0),
        )
        fit = solve(
            replace(fit.session, pointings=rescaled), fit.state, fit.used, solved=fit.solved
        )

    table, last = earth_orientation(), float(fit.state.epoch.max())
    statistics = Statistics(
        int(fit.used.sum()),
        freedom,
        factor,
        "scatter" if scale else "stated" if stated else "assumed",
        float(np.median(fit.session.pointings.angle_sigma_arcsec)),
        table.ut1_sigma_s(last),
        table.status(last),
        date_text(table.last_measured_mjd),
    )
    # A sidereal or a mean-time clock is set by the Earth itself, and owes nothing to UT1−UTC.
    civil = floats([book.clock == "civil" for book in fit.session.books])[p.book]
    by_ut1 = response(fit, timing_error(fit) * civil[:, None]) * statistics.ut1_sigma_s
    return Uncertainty(fit, fit.covariance + np.outer(by_ut1, by_ut1) + _by_stars(fit), statistics)


def response(fit: Fit, effect: Floats) -> Floats:
    """How the solved unknowns move when each (across, down) is read too great by `effect`."""
    return floats(fit.gain @ fit.equations.whiten(effect))


def timing_error(fit: Fit) -> Floats:
    """The effect of noting every time a second early."""
    return floats(fit.prediction.path * ~fit.session.pointings.untimed[:, None])


def tilts(fit: Fit) -> tuple[Floats, Floats]:
    """The effects of a vertical axis that leans an arcsecond north, and east."""
    azimuth, z = fit.prediction.azimuth, fit.prediction.zenith_distance
    north = np.stack([sin(azimuth) * cos(z), -cos(azimuth)], axis=1)
    east = np.stack([-cos(azimuth) * cos(z), -sin(azimuth)], axis=1)
    return np.nan_to_num(north), np.nan_to_num(east)


def _by_stars(fit: Fit) -> Floats:
    """The share of the stars that were not adjusted: one error for all pointings at each."""
    p, state = fit.session.pointings, fit.state
    plain = (p.target >= 0) & (star_slots(p, state) < 0) & np.isnan(p.dec)
    total = np.zeros_like(fit.covariance)
    for axis in fit.prediction.star_axes:
        each = (fit.gain * fit.equations.whiten(axis)).T.reshape(len(p), 2, -1).sum(axis=1)
        by_star = np.zeros((len(state.star_sigma_arcsec), len(fit.solved)))
        np.add.at(by_star, p.target[plain], each[plain])
        by_star *= state.star_sigma_arcsec[:, None]
        total += by_star.T @ by_star
    return total
