"""Why a rejected pointing does not fit: each slip that one row can have is tried on its miss."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.messages import _
from meridiana.reduction.adjustment.model import circle_offsets, settled_misses
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.mistake import FEW_SLIPS, RIVAL, slip_cost
from meridiana.sphere.angles import ARCSEC, Floats, Ints, floats, sin
from meridiana.sphere.instrument import UNITS_PER_TURN, vertical_sense
from meridiana.sphere.limb import limb_name
from meridiana.sphere.sexagesimal import duration, small_angle

# The sizes and costs here are empirical; costs are on the scale of `mistake.USUAL`.
_ANOTHER_STAR_ARCSEC = 120.0  # a smaller miss is no other star, and a vaguer one could be any
_MOST_SOUGHT = 20  # rejected pointings for which the catalogue is searched, since that is slow
_MOST_KEPT = 16  # combinations of slips kept from row to row: more is surer, and slower
_MOST_TOLD = 3  # causes named for one pointing, to keep the message short
_LARGEST = {"time": 1200.0}  # seconds, along a path that is taken as straight
_HABIT = 4.0  # taken off the cost of each further usual slip, since observers repeat them
_BOTH_COST = 3.0  # of two readings of one row being wrong
# A set at one altitude whose circle offset is this far from the other sets' is suspect, at a cost.
_ODD_ALTITUDE_ARCSEC, _ODD_ALTITUDE_COST = 120.0, 10.0


@dataclass(frozen=True)
class Causes:
    """Why one pointing does not fit: the cost of its slip, its miss in words, and the causes.

    `likely` has a code and its words for each cause, likeliest first. It is empty if the pointing
    fits after all.
    """

    cost: float
    miss: str
    likely: list[tuple[str, str]]


@dataclass(frozen=True)
class _Slip:
    """One slip, with the degrees or seconds that undo it. Only the best of a `kind` is told."""

    code: str
    kind: str
    cause: str
    horizontal: float = 0.0
    vertical: float = 0.0
    seconds: float = 0.0
    limb: tuple[int, int] | None = None
    other_face: bool = False


@dataclass(frozen=True)
class _Candidates:
    """What may have happened to one pointing: each slip's cost, and the whitened miss it leaves.

    A slip of no usual size leaves the miss, and adds its own variance to it.
    """

    slips: list[_Slip]
    costs: Floats
    misses: Floats
    variances: Floats
    miss: str


def causes_of(fit: Fit, rows: Ints, matcher: Matcher) -> dict[int, Causes]:
    """The likely causes of each of those rejected pointings, by its index.

    Each cost is what the pointing would add to the score, once its slip is undone.
    """
    candidates, books = {}, fit.session.pointings.book[rows]
    for number in np.unique(books).tolist():
        in_book, slips = rows[books == number], _usual_slips(fit.session.books[number])
        for k, misses in zip(in_book.tolist(), _misses(fit, in_book, slips), strict=True):
            candidates[k] = _candidates(
                fit, k, slips, misses, matcher if len(rows) <= _MOST_SOUGHT else None
            )
    # A few are judged together, since the solution without them errs alike at each.
    groups = [rows] if len(rows) <= FEW_SLIPS else list(rows[:, None])
    return {
        k: causes
        for group in groups
        for k, causes in zip(
            group.tolist(),
            _judged([candidates[k] for k in group], _miss_covariance(fit, group)),
            strict=True,
        )
    }


def _usual_slips(book: Book) -> list[_Slip]:
    """The slips of a usual size in that book's units. The first entry is no slip at all."""
    sizes = {"1′": 1 / 60, "10′": 1 / 6, "1°": 1.0, "10°": 10.0}
    if turn := UNITS_PER_TURN.get(book.angles):
        sizes = {f"{size:g} {book.angles}": size * 360 / turn for size in (0.01, 0.1, 1, 10)}
    times = {"10 s": 10, _("a minute"): 60, "10 min": 600, "1 h": 3600}
    horizontal = _("a slip of {size} in the horizontal reading, {sense}")
    vertical = _("a slip of {size} in the vertical reading, {sense}")
    of_time = _("a slip of {size} in the time, {sense}")
    slips, downward = (
        [_Slip("", "", "")],
        vertical_sense("altitude" if book.horizon else book.vertical),
    )
    for sign, sense, when in (
        (-1, _("too high"), _("too late")),
        (1, _("too low"), _("too early")),
    ):
        for name, size in sizes.items():
            cause = horizontal.format(size=name, sense=sense)
            slips.append(_Slip("slip", "horizontal", cause, horizontal=sign * size))
            cause = vertical.format(size=name, sense=sense)
            slips.append(_Slip("slip", "vertical", cause, vertical=sign * size * downward))
        for name, size in times.items():
            slips.append(
                _Slip("slip", "time", of_time.format(size=name, sense=when), seconds=sign * size)
            )
        slips.append(_Slip("day", "time", _("the wrong day"), seconds=sign * 86400))
    cause = _("the wrong face, since the horizontal reading is 180° out")
    slips += [_Slip("face", "horizontal", cause, 180, other_face=other) for other in (False, True)]
    for limb in ((right, lower) for right in (0, -1, 1) for lower in (0, -1, 1)):
        cause = _("the wrong limb, since '{limb}' fits").format(limb=limb_name(*limb))
        slips.append(_Slip("limb", "limb", cause, limb=limb))
    return slips


def _misses(fit: Fit, rows: Ints, slips: list[_Slip]) -> Floats:
    """The miss of each row with each slip undone, in arcseconds: shape (rows, slips, 2)."""
    session, predicted, each = fit.session, fit.prediction, np.repeat(rows, len(slips))
    pointings, state = session.pointings.take(each), fit.state.take(each)
    horizontal, vertical, seconds = np.tile(
        floats([(slip.horizontal, slip.vertical, slip.seconds) for slip in slips]).T, len(rows)
    )
    limb = np.tile(floats([slip.limb or (np.nan, np.nan) for slip in slips]), (len(rows), 1))
    for offset, size in zip(session.offsets, state.values["offset"], strict=True):
        seconds = seconds + size * np.isin(each, offset.rows) * (offset.reading == "time")
    undone = replace(
        pointings,
        direction=pointings.direction + horizontal,
        face=np.where(
            np.tile([slip.other_face for slip in slips], len(rows)) & np.isnan(pointings.zenith),
            -pointings.face,
            pointings.face,
        ),
        zenith=pointings.zenith + vertical * pointings.face,
        instant=pointings.instant + seconds,
        limb=np.where(np.isnan(limb), pointings.limb, limb),
    )
    offsets = circle_offsets(
        session.offsets, session.pointings, state, predicted.azimuth, predicted.zenith_distance
    )
    misses = settled_misses(session.sky, undone, state)[1] - offsets[each] * pointings.read
    return floats(misses.reshape(len(rows), len(slips), 2))


def _candidates(
    fit: Fit, k: int, slips: list[_Slip], misses: Floats, matcher: Matcher | None
) -> _Candidates:
    """The usual slips of one pointing, slips of any size in each reading, and other stars."""
    pointings, whitener, index = fit.session.pointings, fit.equations.whitener[k], np.array([k])
    base, covariance, exact = (
        slip_cost(len(pointings)),
        _miss_covariance(fit, index),
        np.zeros((2, 2)),
    )
    possible = {"day": pointings.row[k].date, "limb": fit.prediction.local.semidiameter[k] > 0}
    candidates = [
        (slip, (base + 1) * bool(slip.code), remainder, exact)
        for slip, remainder in zip(slips, misses @ whitener.T, strict=True)
        if possible.get(slip.code, True)
    ]
    miss, sin_z = candidates[0][2], float(sin(fit.prediction.zenith_distance[k]))
    for kind, effect, cause in (
        ("horizontal", [sin_z, 0], _("a slip in the horizontal reading")),
        ("vertical", [0, 1], _("a slip in the vertical reading")),
        ("time", fit.prediction.path[k] * ~pointings.untimed[k], _("a time {size} out")),
    ):
        column = whitener @ floats(effect)
        weighted = np.linalg.solve(covariance, column)
        if weighted @ column > 1e-12 and abs(
            size := weighted @ miss / (weighted @ column)
        ) < _LARGEST.get(kind, np.inf):
            slip = _Slip("slip", kind, cause.format(size=duration(-size)))
            candidates.append((slip, base - 1, miss, np.outer(column, column) * size**2))
    slip = _Slip("slip", "", _("more than one reading, or another target"))
    candidates.append(
        (slip, base + _BOTH_COST - 2, miss, np.diag(whitener.any(axis=1) * (miss @ miss) / 2))
    )
    sigma = pointings.angle_sigma_arcsec[k] * np.sqrt(covariance.diagonal().max())
    if matcher and pointings.in_sky[k] and sigma < _ANOTHER_STAR_ARCSEC < np.hypot(*misses[0]):
        for cost, star in matcher.matches(pointings.take(index), fit.state.take(index), sigma)[:2]:
            cause = _("the wrong star, since {star} fits").format(star=star.label)
            candidates.append((_Slip("star", star.name, cause), base + cost, 0 * miss, exact))

    sizes = {_("horizontal"): misses[0, 0] / max(sin_z, 1e-6), _("vertical"): misses[0, 1]}
    told = [f"{name} {small_angle(size * ARCSEC)}" for name, size in sizes.items() if size]
    kept, costs, remainders, variances = zip(*candidates, strict=True)
    return _Candidates(
        list(kept),
        floats(costs) + _odd_altitude_cost(fit, k),
        floats(remainders),
        floats(variances),
        _("it misses by {sizes}").format(sizes=", ".join(told)),
    )


def _judged(rows: list[_Candidates], miss_covariance: Floats) -> Iterator[Causes]:
    """The causes of each row, from the combination of slips that best explains all the misses.

    A beam search adds one row at a time. A combination costs vᵀC⁻¹v + ln det C plus the costs of
    its slips, where v are the misses that it leaves and C is their covariance.
    """

    def costs(choices: Ints) -> Floats:
        size = 2 * choices.shape[1]
        covariance = np.tile(miss_covariance[:size, :size], (len(choices), 1, 1))
        chosen = list(zip(rows, choices.T, strict=False))
        for n, (row, choice) in enumerate(chosen):
            covariance[:, 2 * n : 2 * n + 2, 2 * n : 2 * n + 2] += row.variances[choice]
        misses = np.hstack([row.misses[choice] for row, choice in chosen])[:, :, None]
        squares = (misses * np.linalg.solve(covariance, misses)).sum(axis=(1, 2))
        usual = sum(
            (choice > 0) & ~row.variances[choice].any(axis=(1, 2)) for row, choice in chosen
        )
        cost = sum(row.costs[choice] for row, choice in chosen) - _HABIT * np.maximum(usual - 1, 0)
        return floats(squares + np.linalg.slogdet(covariance)[1] + cost)

    choices = np.empty((1, 0), dtype=np.intp)
    for row in rows:
        each = np.tile(np.arange(len(row.slips)), len(choices))
        choices = np.column_stack([np.repeat(choices, len(row.slips), axis=0), each])
        choices = choices[np.argsort(costs(choices), kind="stable")[:_MOST_KEPT]]
    for n, row in enumerate(rows):
        others = np.tile(choices[0], (len(row.slips), 1))
        others[:, n] = np.arange(len(row.slips))
        cost, kinds = costs(others), dict[str, _Slip]()
        for k in np.argsort(cost, kind="stable") if cost.argmin() else ():
            if k and cost[k] < cost.min() + RIVAL and (row.slips[k].kind or not kinds):
                kinds.setdefault(row.slips[k].kind, row.slips[k])
        likely = [(slip.code, slip.cause) for slip in kinds.values()]
        yield Causes(float(cost.min()) / len(rows), row.miss, likely[:_MOST_TOLD])


def _miss_covariance(fit: Fit, rows: Ints) -> Floats:
    """The covariance of left-out pointings' whitened misses: their own, and the solution's."""
    equations, design = fit.equations, np.zeros((len(rows), 2, fit.equations.count + 1))
    covariance = np.diag(np.where(equations.counted[rows].ravel(), fit.scale**2, 1.0))
    for n, k in enumerate(rows.tolist()):
        design[n][:, equations.columns[k]] = equations.whitener[k] @ equations.slopes[k]
        if equations.sets[k] >= 0:
            set_column, weight = (
                equations.whitener[k] @ equations.set_slope[k],
                equations.set_weight[k],
            )
            of_set = equations.set_column * (equations.sets == equations.sets[k])[:, None]
            design[n, :, :-1] -= np.outer(set_column, equations.summed(of_set) / weight)
            covariance[2 * n : 2 * n + 2, 2 * n : 2 * n + 2] += (
                np.outer(set_column, set_column) / weight * fit.scale**2
            )
    flat = design[:, :, :-1].reshape(2 * len(rows), -1)
    return floats(covariance + flat @ fit.covariance @ flat.T)


def _odd_altitude_cost(fit: Fit, k: int) -> float:
    """A cost for rejecting the wrong member of a pair at one altitude.

    Without the true culprit, the set's offset of the vertical circle agrees with the other sets'.
    """
    pointings, offsets = fit.session.pointings, fit.state.set_offset_arcsec
    if not pointings.free[k, 1] or pointings.row[k].vertical is None:
        return 0.0
    others = offsets[fit.used & pointings.free[:, 1] & (pointings.set != pointings.set[k])]
    odd = abs(offsets[k] - (np.median(others) if len(others) else 0)) > _ODD_ALTITUDE_ARCSEC
    return _ODD_ALTITUDE_COST * bool(odd)
