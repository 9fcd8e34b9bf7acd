"""One score for every explanation of a book: −2 ln of its probability, so that less is better.

It is the weighted sum of squares plus the cost of each mistake. The scatter may be taken as wider
than stated, at a cost of its own, so that a poor night is not mistaken for a run of blunders.
"""

from dataclasses import dataclass

import numpy as np

from meridiana.reduction.adjustment.model import offset_effect
from meridiana.reduction.adjustment.normals import SCALES, Column
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.diagnosis.mistake import Mistake, Size
from meridiana.reduction.observations.pointings import Offset, Session, Unknown
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats, sin, wrap180

BELOW_HORIZON = 92.0
"""Degrees: a true zenith distance that no refraction or dip brings into sight."""

# These costs are empirical, on the scale of `mistake.USUAL`: a higher one asks for more evidence.
_BELOW_HORIZON_COST = 50.0  # of pointing at a star below the horizon
_ROUGH_START_COST = 7.0  # of a stated value that was only a start for one that is solved
_INCREDIBLE_COST = 10.0  # of a mistake at its `largest`; it grows to twice that
_STATED_WITHIN = 0.3  # standard error of ln (scatter / stated accuracy): about a third either way
_MISSTATED_COST = 8.0  # of an accuracy that is simply misstated
_ASSUMED_COST = 1.5  # for each unit of ln (scatter / accuracy), where no accuracy is stated
_WATCH_S = 10.0  # standard error, in seconds, of a clock whose correction is being sought


@dataclass(frozen=True)
class Closure:
    """A solved value less the stated one, which checks it without pulling on it.

    `size` is in the unknown's unit, arcseconds or seconds, and `variance` has both values' parts.
    """

    size: float
    variance: float

    @classmethod
    def of(cls, fit: Fit, unknown: Unknown) -> "Closure":
        """The closure of one unknown of a solution."""
        size, variance = size_of(fit, (unknown, None))
        stated = fit.priors.stated_sigma[fit.state.column(*unknown)]
        return cls(size, variance + max(stated, _WATCH_S * (unknown[0] == "clock")) ** 2)

    @property
    def excess(self) -> float:
        """The cost of the difference: its square over its variance, or less as a rough start."""
        squares = self.size**2 / self.variance
        return min(squares, _ROUGH_START_COST + float(np.log(max(squares, 1))))

    @property
    def is_far(self) -> bool:
        """Whether the stated value is better taken as a rough start than as an observation."""
        return self.excess < self.size**2 / self.variance

    @property
    def cost(self) -> float:
        """Its part of the score: ln of the variance, plus `excess`."""
        return float(np.log(self.variance)) + self.excess


def misfit_of(fit: Fit) -> float:
    """A solution's misfit as read on the circles, plus a cost for stars below the horizon.

    The adjustment takes horizontal misses on the sky, where near the zenith any direction would
    fit. Adding −2 ln sin z for each direction refers them to the circle.
    """
    z = fit.prediction.zenith_distance[fit.session.pointings.read[:, 0]]
    on_circle = -2 * np.log(np.maximum(sin(z), 1e-6)).sum()
    return float(fit.misfit + on_circle + _BELOW_HORIZON_COST * below_horizon(fit).sum())


def below_horizon(fit: Fit) -> Bools:
    """Which pointings in use the solution puts out of sight below the horizon."""
    sunk = fit.prediction.zenith_distance > BELOW_HORIZON
    return fit.used & fit.session.pointings.in_sky & sunk


def scale_cost(session: Session, scales: Floats) -> Floats:
    """The cost of a scatter so many times the accuracy; it is lower if none was stated."""
    widening = np.log(scales)
    if all(book.angle_accuracy_arcsec for book in session.books):
        return floats(np.minimum((widening / _STATED_WITHIN) ** 2, _MISSTATED_COST + 2 * widening))
    return floats(_ASSUMED_COST * widening)


def size_of(fit: Fit, size: Size) -> tuple[float, float]:
    """The value of a mistake's size and its variance, in its unknown's unit."""
    state, covariance, k = fit.state, fit.covariance, fit.state.column(*size[0])
    if size[1] is None:
        return float(fit.priors.departure(state)[k]), float(covariance[k, k])
    other = state.column(*size[1])
    turn = wrap180((state.vector[other] - state.vector[k]) * ARCSEC) / ARCSEC
    variance = covariance[k, k] + covariance[other, other] - 2 * covariance[k, other]
    return float(turn), float(variance)


def size_cost(fit: Fit, size: Size, largest: float) -> float:
    """The cost ln (size²) of a freed unknown, any order of magnitude being as likely as another.

    A size near or past `largest` costs more.
    """
    value, variance = size_of(fit, size)
    if not variance:  # no pointing bears on it
        return 0.0
    # It is no smaller than could have been seen, nor than its prior allowed anyway.
    usual = np.nan_to_num(fit.priors.stated_sigma[fit.state.column(*size[0])], posinf=0.0)
    incredible = _INCREDIBLE_COST * min((value / largest) ** 2, 2)
    return float(np.log(max(value**2, variance, usual**2))) + incredible


def misfit_reduction(fit: Fit, mistake: Mistake) -> float:
    """How much a linear mistake would lower the misfit; negative if it would raise it.

    It needs no new solution. With r the misclosures after the edit, C the columns of the new
    unknowns, and W the weights once the present unknowns are eliminated, the sum of squares is

        rᵀWr − rᵀWC (CᵀWC)⁻¹ CᵀWr

    For one column the second term is the square of Baarda's w. The misfit is taken at the scale of
    the errors that suits it best.
    """
    columns, scales = _columns(fit, mistake), np.append(SCALES, fit.scale)
    edit = 0 * fit.equations.misses if mistake.effect is None else mistake.effect
    edited = Column(fit.equations.whiten(edit), np.zeros(len(fit.state.vector)))
    products = fit.normals.reduced(scales, edited, *columns)
    squares = products[:, :2, :2].sum(axis=(1, 2))
    if columns:
        norms = floats(
            [[(column.pointings**2).sum(), (column.priors**2).sum()] for column in columns]
        )
        rounding = 1e-8 * (norms[:, 0] / scales[:, None] ** 2 + norms[:, 1]) + 1e-30
        weight = products[:, 2:, 2:] + rounding[:, None] * np.eye(len(columns))
        pull = products[:, 2:, :2].sum(axis=2, keepdims=True)
        explained = (pull * np.linalg.solve(weight, pull)).sum(axis=(1, 2))
        of_size = len(columns) * np.log(np.maximum(explained / len(columns), 1))
        squares -= explained - of_size * (not mistake.rejects)  # a slip may be of a usual size
    misfit = squares + fit.normals.widening(scales) + scale_cost(fit.session, scales)
    return fit.misfit - float(misfit.min())


def _columns(fit: Fit, mistake: Mistake) -> list[Column]:
    """The design matrix's column for each unknown that the mistake adds or frees."""
    pointings, predicted, count = fit.session.pointings, fit.prediction, len(fit.state.vector)
    geometry = predicted.azimuth, predicted.zenith_distance, predicted.path
    offsets = [*mistake.offsets, *(Offset("horizontal", part) for part in mistake.parts)]
    for row in mistake.rows[:, None] if mistake.rejects else ():
        offsets += [Offset("horizontal", row), Offset("vertical", row)]
    effects = (offset_effect(offset, pointings, *geometry) for offset in offsets)
    columns = [Column(fit.equations.whiten(effect), np.zeros(count)) for effect in effects]
    for unknown in mistake.frees:
        prior = np.arange(count) == fit.state.column(*unknown)
        columns.append(Column(np.zeros((len(pointings), 2)), floats(prior)))
    return columns
