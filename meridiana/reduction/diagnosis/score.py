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
"""A true zenith distance that no refraction or dip brings into sight."""

_UNSEEN_COST = 50.0  # of pointing at a star below the horizon
_ROUGH_START_COST = 7.0  # of a stated value that was only a start for one that is solved
_INCREDIBLE_COST = 10.0  # of a mistake at its `largest`; it grows to twice that
_STATED_WITHIN, _MISSTATED_COST = 0.3, 8.0  # ln of the scale; and the most that passing it costs
_WATCH_S = 10.0  # how near true a clock is, whose correction is being sought


@dataclass(frozen=True)
class Closure:
    """A solved value less the stated one, which checks it without pulling on it."""

    size: float
    variance: float

    @classmethod
    def of(cls, fit: Fit, unknown: Unknown) -> "Closure":
        size, variance = size_of(fit, (unknown, None))
        stated = fit.priors.stated_sigma[fit.state.column(*unknown)]
        return cls(size, variance + max(stated, _WATCH_S * (unknown[0] == "clock")) ** 2)

    @property
    def excess(self) -> float:
        """What their difference costs: as an error, or if that is less, as a rough start."""
        squares = self.size**2 / self.variance
        return min(squares, _ROUGH_START_COST + float(np.log(max(squares, 1))))

    @property
    def is_far(self) -> bool:
        return self.excess < self.size**2 / self.variance

    @property
    def cost(self) -> float:
        return float(np.log(self.variance)) + self.excess


def misfit_of(fit: Fit) -> float:
    """With the misses taken as read on the circle: near the zenith, any direction would fit."""
    z = fit.prediction.zenith_distance[fit.session.pointings.read[:, 0]]
    on_circle = -2 * np.log(np.maximum(sin(z), 1e-6)).sum()
    return float(fit.misfit + on_circle + _UNSEEN_COST * below_horizon(fit).sum())


def below_horizon(fit: Fit) -> Bools:
    sunk = fit.prediction.zenith_distance > BELOW_HORIZON
    return fit.used & fit.session.pointings.in_sky & sunk


def scale_cost(session: Session, scales: Floats) -> Floats:
    """Of a scatter so many times the accuracy; an assumed one is easily passed."""
    widening = np.log(scales)
    if all(book.angle_accuracy_arcsec for book in session.books):
        return floats(np.minimum((widening / _STATED_WITHIN) ** 2, _MISSTATED_COST + 2 * widening))
    return floats(1.5 * widening)


def size_of(fit: Fit, size: Size) -> tuple[float, float]:
    """Its value and variance."""
    state, covariance, k = fit.state, fit.covariance, fit.state.column(*size[0])
    if size[1] is None:
        return float(fit.priors.departure(state)[k]), float(covariance[k, k])
    other = state.column(*size[1])
    turn = wrap180((state.vector[other] - state.vector[k]) * ARCSEC) / ARCSEC
    variance = covariance[k, k] + covariance[other, other] - 2 * covariance[k, other]
    return float(turn), float(variance)


def size_cost(fit: Fit, size: Size, largest: float) -> float:
    """Of an unknown set free, every order of magnitude of it being as likely as another."""
    value, variance = size_of(fit, size)
    if not variance:  # no pointing bears on it
        return 0.0
    # It is no smaller than could have been seen, nor than its prior allowed anyway.
    usual = np.nan_to_num(fit.priors.stated_sigma[fit.state.column(*size[0])], posinf=0.0)
    incredible = _INCREDIBLE_COST * min((value / largest) ** 2, 2)
    return float(np.log(max(value**2, variance, usual**2))) + incredible


def gain(fit: Fit, mistake: Mistake) -> float:
    """How much of the misfit a linear mistake would take away, from the normal equations."""
    columns, scales = _columns(fit, mistake), np.append(SCALES, fit.scale)
    edit = 0 * fit.equations.misses if mistake.effect is None else mistake.effect
    edited = Column(fit.equations.whiten(edit), np.zeros(len(fit.state.vector)))
    products = fit.normals.reduced(scales, edited, *columns)
    squares = products[:, :2, :2].sum(axis=(1, 2))
    if columns:
        own = floats([[(c.pointings**2).sum(), (c.priors**2).sum()] for c in columns])
        rounding = 1e-8 * (own[:, 0] / scales[:, None] ** 2 + own[:, 1]) + 1e-30
        weight = products[:, 2:, 2:] + rounding[:, None] * np.eye(len(columns))
        pull = products[:, 2:, :2].sum(axis=2, keepdims=True)
        explained = (pull * np.linalg.solve(weight, pull)).sum(axis=(1, 2))
        of_size = len(columns) * np.log(np.maximum(explained / len(columns), 1))
        squares -= explained - of_size * (not mistake.rejects)  # a slip may be of a usual size
    misfit = squares + fit.normals.widening(scales) + scale_cost(fit.session, scales)
    return fit.misfit - float(misfit.min())


def _columns(fit: Fit, mistake: Mistake) -> list[Column]:
    """One for each unknown that the mistake adds or frees."""
    p, seen, count = fit.session.pointings, fit.prediction, len(fit.state.vector)
    offsets = [*mistake.offsets, *(Offset("horizontal", part) for part in mistake.parts)]
    for row in mistake.rows[:, None] if mistake.rejects else ():
        offsets += [Offset("horizontal", row), Offset("vertical", row)]
    effects = (offset_effect(o, p, seen.azimuth, seen.zenith_distance, seen.path) for o in offsets)
    columns = [Column(fit.equations.whiten(effect), np.zeros(count)) for effect in effects]
    for unknown in mistake.frees:
        prior = np.arange(count) == fit.state.column(*unknown)
        columns.append(Column(np.zeros((len(p), 2)), floats(prior)))
    return columns
