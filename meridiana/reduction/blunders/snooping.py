"""Testing a fit against its alternatives: a bad pointing, a held error, a circle that moved.

Each alternative is one more unknown, and is scored by how much of the sum of squares it would
explain. The best one is taken if it explains more than chance would in one night of a hundred.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.adjustment.state import LATITUDE, Unknown
from meridiana.sphere.angles import Floats, Ints, floats, sin
from meridiana.sphere.arrays import members

_FALSE_ALARMS = 0.01
_TESTABLE = 0.01  # the least redundancy at which a residual says anything
_MOST_HIDDEN = 12
_CLEARLY_WORSE = 9.0
_TIE = 0.995
_STATED_FREEDOM, _ASSUMED_FREEDOM = 10, 2  # how many residuals an accuracy is worth
# Past these an error is no longer the instrument's, in the units of State.
_CREDIBLE = {
    "index": 3600,
    "collimation": 3600,
    "trunnion": 600,
    "refraction": 100,
    "rate": 60,
    "clock": 900,
    "latitude": 9000,
}


@dataclass(frozen=True)
class Outliers:
    score: float
    rows: Ints
    tied: bool
    """The residuals cannot tell which of `rows` is at fault."""


@dataclass(frozen=True)
class HeldError:
    score: float
    unknown: Unknown


@dataclass(frozen=True)
class MovedCircle:
    score: float
    before: Ints
    after: Ints
    arcsec: float
    tied: bool
    """It may have moved before the stars or after them."""


def best_alternative(fit: Fit, keep_all: bool) -> Outliers | HeldError | MovedCircle | None:
    found = [_held_error(fit)] if keep_all else [_outliers(fit), _held_error(fit), _moved(fit)]
    best = None
    for alternative in filter(None, found):
        if best is None or alternative.score * _TIE > best.score:
            best = alternative
    return best


def scatter(fit: Fit) -> float:
    """The scale of the residuals, never below that of the accuracies."""
    return max(1.0, (fit.squares / fit.freedom) ** 0.5 if fit.freedom > 0.5 else 1.0)


def _threshold(
    fit: Fit, explained: float, tests: int, floor: float = 1.0, removed: int = 1
) -> float:
    """The score that chance reaches, by the scatter that is left once `explained` is gone."""
    stated = all(book.angle_accuracy_arcsec for book in fit.session.books)
    prior = 0 if floor < 1 else _STATED_FREEDOM if stated else _ASSUMED_FREEDOM
    freedom = max(fit.freedom - removed, 0) + prior
    if freedom < 2:
        return np.inf
    variance = max((max(fit.squares - explained, 0) + prior) / freedom, floor**2)
    return float(variance * stdtrit(freedom, _FALSE_ALARMS / 2 / tests) ** 2)


def _scores(misclosure: Floats, redundancy: Floats) -> Floats:
    return misclosure**2 / np.where(redundancy > _TESTABLE, redundancy, np.inf)


def _limit_if_passed(fit: Fit) -> float | None:
    """The threshold, if the worst residual passes it, alone or once the next worst are out too.

    Several blunders swell the scatter and so hide each other (Rosner's generalised test).
    """
    equations = fit.equations
    misclosure, redundancy = equations.misclosure, fit.redundancy
    design, tests = equations.design[:, fit.solved], int((redundancy > _TESTABLE).sum())
    taken: list[Floats] = []
    explained = 0.0
    for removed in range(1, 2 + min(int(fit.freedom / 4), _MOST_HIDDEN)):
        scores = _scores(misclosure, redundancy)
        if not scores[k := int(scores.argmax())]:
            break
        explained += scores[k] * equations.counted[k]
        if scores[k] > (limit := _threshold(fit, explained, tests * removed, removed=removed)):
            return limit
        # How every residual follows this equation's error.
        echo = -design @ fit.gain[:, k] - equations.set_influence(k) - sum(e * e[k] for e in taken)
        echo[k] += 1
        taken.append(echo / np.sqrt(redundancy[k]))
        misclosure = misclosure - echo * misclosure[k] / redundancy[k]
        redundancy = redundancy - taken[-1] ** 2
    return None


def _outliers(fit: Fit) -> Outliers | None:
    if (limit := _limit_if_passed(fit)) is None:
        return None
    scores = _scores(fit.equations.misclosure, fit.redundancy)
    each = scores[0::2] + scores[1::2]
    worst, single = int(each.argmax()), float(scores.max())
    # A rival whose score is within chance of the worst's is as likely to be the one at fault.
    variance = max(1.0, (fit.squares - each[worst]) / max(fit.freedom - 1, 1))
    near = np.flatnonzero(each >= min(_TIE * each[worst], each[worst] - _CLEARLY_WORSE * variance))
    rivals = [k for k in near[:_MOST_HIDDEN].tolist() if k != worst and _inseparable(fit, worst, k)]
    if rivals:
        return Outliers(float(each[worst]), np.sort([worst, *rivals]), tied=True)
    # Pointings that hardly pull on the solution can go together.
    light = (fit.redundancy > 0.98) & (scores > max(limit, single / 100))
    together = light[0::2] | light[1::2]
    together[worst] = True
    return Outliers(float(each[worst]), np.flatnonzero(together), tied=False)


def _inseparable(fit: Fit, one: int, other: int) -> bool:
    """Whether two pointings' residuals are one and the same, rather than alike by chance."""
    size = np.abs(fit.equations.misclosure).reshape(-1, 2)
    first, second = (2 * k + int(size[k].argmax()) for k in (one, other))
    shared = fit.equations.design[first, fit.solved] @ fit.gain[:, second]
    shared += fit.equations.set_influence(first)[second]
    return bool(shared**2 > 0.8 * fit.redundancy[first] * fit.redundancy[second])


def _held_error(fit: Fit) -> HeldError | None:
    normal, state = fit.equations.normal, fit.state
    reach = normal[fit.solved]
    weight = np.diag(normal) - np.einsum("km,km->m", reach, fit.covariance @ reach)
    best = None
    for column, unknown in enumerate(state.unknowns):
        if unknown[0] not in _CREDIBLE or column in fit.solved:
            continue
        if weight[column] <= 1e-7 * normal[column, column] + 1e-12:
            continue
        value = fit.equations.right_side[column] / weight[column]
        score = float(value**2 * weight[column])
        # An instrument's error shows against the scatter alone, however small that is.
        floors = (1.0,) if unknown == LATITUDE or unknown[0] == "clock" else (1.0, 0.003)
        limit = min(_threshold(fit, score, 10, floor) for floor in floors)
        credible = abs(value) < _CREDIBLE[unknown[0]]
        if credible and score > limit and (best is None or score * _TIE > best.score):
            best = HeldError(score, unknown)
    return best


def in_order(fit: Fit, rows: Ints) -> Ints:
    """Pointings as they were made: an untimed one follows the row above it."""
    p = fit.session.pointings
    timed = np.array([row.time is not None for row in p.row[rows]])
    if not timed.any():
        return rows
    above = np.maximum.accumulate(np.where(timed, np.arange(len(rows)), -1))
    when = np.where(above < 0, -np.inf, p.instant[rows[above]])
    return rows[np.argsort(when, kind="stable")]


def _moved(fit: Fit) -> MovedCircle | None:
    p, equations = fit.session.pointings, fit.equations
    lever = np.nan_to_num(sin(fit.prediction.zenith_distance))
    turn = -equations.whitener[:, :, 0] * lever[:, None]
    design = equations.design[:, fit.solved].reshape(len(p), 2, -1)
    best = None
    for rows in members(np.where(fit.used & p.read[:, 0] & ~p.free[:, 0], p.setup, -1)):
        if len(rows) < 4:
            continue
        rows = in_order(fit, rows)
        pull = _onward((turn[rows] * equations.misclosure.reshape(-1, 2)[rows]).sum(axis=1))
        reach = _onward(np.einsum("ne,nek->nk", turn[rows], design[rows]))
        own = _onward((turn[rows] ** 2).sum(axis=1))
        weight = own - np.einsum("nk,nk->n", reach @ fit.covariance, reach)
        scores = np.where(weight > 1e-4 * own, pull**2 / np.maximum(weight, 1e-300), 0.0)
        scores[:2] = scores[-1] = 0  # one pointing alone is a blunder
        k = int(scores.argmax())
        score = float(scores[k])
        if score > 2 * _threshold(fit, score, len(rows)) and (best is None or score > best.score):
            ties = np.flatnonzero(scores >= _TIE * score)
            between = p.in_sky[rows[ties[0] : ties[-1]]].sum()
            tied = between > 0 and between == p.in_sky[rows].sum()
            best = MovedCircle(score, rows[:k], rows[k:], float(pull[k] / weight[k]), bool(tied))
    return best


def _onward(values: Floats) -> Floats:
    """The sum from each element to the end."""
    return floats(np.cumsum(values[::-1], axis=0)[::-1])
