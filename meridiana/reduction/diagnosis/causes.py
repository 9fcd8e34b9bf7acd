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

_ANOTHER_STAR_ARCSEC = 120.0  # a smaller miss is no other star, and a vaguer one could be any
_MOST_SOUGHT, _MOST_KEPT = 20, 16
_LARGEST = {"time": 1200.0}  # seconds, along a path that is taken as straight
_HABIT = 4.0  # off the cost of a second usual slip: who makes one is apt to make another
_BOTH_COST = 3.0  # of two readings of one row being wrong
_ODD_ALTITUDE_ARCSEC, _ODD_ALTITUDE_COST = 120.0, 10.0


@dataclass(frozen=True)
class Causes:
    """`likely` has a code and its words, likeliest first; none if the pointing fits after all."""

    cost: float
    miss: str
    likely: list[tuple[str, str]]


@dataclass(frozen=True)
class _Slip:
    """And what undoes it. Of one `kind`, only the best is told."""

    code: str
    kind: str
    cause: str
    horizontal: float = 0.0
    vertical: float = 0.0
    seconds: float = 0.0
    limb: tuple[int, int] | None = None
    other_face: bool = False


@dataclass(frozen=True)
class _Options:
    """What may have happened to one pointing: each slip's cost, and the whitened miss it leaves.

    A slip of no usual size leaves the miss, and adds its own variance to it.
    """

    slips: list[_Slip]
    costs: Floats
    misses: Floats
    variances: Floats
    miss: str


def causes_of(fit: Fit, rows: Ints, matcher: Matcher) -> dict[int, Causes]:
    """Each cost is what the pointing would add to the score, once its slip is undone."""
    options, books = {}, fit.session.pointings.book[rows]
    for number in np.unique(books).tolist():
        own, slips = rows[books == number], _usual_slips(fit.session.books[number])
        for k, misses in zip(own.tolist(), _misses(fit, own, slips), strict=True):
            options[k] = _options(
                fit, k, slips, misses, matcher if len(rows) <= _MOST_SOUGHT else None
            )
    # A few are judged together, since the solution without them errs alike at each.
    groups = [rows] if len(rows) <= FEW_SLIPS else list(rows[:, None])
    return {
        k: causes
        for group in groups
        for k, causes in zip(
            group.tolist(), _judged([options[k] for k in group], _spread(fit, group)), strict=True
        )
    }


def _usual_slips(book: Book) -> list[_Slip]:
    """The first is none at all."""
    sizes = {"1′": 1 / 60, "10′": 1 / 6, "1°": 1.0, "10°": 10.0}
    if turn := UNITS_PER_TURN.get(book.angles):
        sizes = {f"{size:g} {book.angles}": size * 360 / turn for size in (0.01, 0.1, 1, 10)}
    times = {"10 s": 10, _("a minute"): 60, "10 min": 600, "1 h": 3600}
    across = _("a slip of {size} in the horizontal reading, {sense}")
    down = _("a slip of {size} in the vertical reading, {sense}")
    late = _("a slip of {size} in the time, {sense}")
    slips, downward = (
        [_Slip("", "", "")],
        vertical_sense("altitude" if book.horizon else book.vertical),
    )
    for sign, sense, when in (
        (-1, _("too high"), _("too late")),
        (1, _("too low"), _("too early")),
    ):
        for name, size in sizes.items():
            cause = across.format(size=name, sense=sense)
            slips.append(_Slip("slip", "horizontal", cause, horizontal=sign * size))
            cause = down.format(size=name, sense=sense)
            slips.append(_Slip("slip", "vertical", cause, vertical=sign * size * downward))
        for name, size in times.items():
            slips.append(
                _Slip("slip", "time", late.format(size=name, sense=when), seconds=sign * size)
            )
        slips.append(_Slip("day", "time", _("the wrong day"), seconds=sign * 86400))
    cause = _("the wrong face, since the horizontal reading is 180° out")
    slips += [_Slip("face", "horizontal", cause, 180, other_face=other) for other in (False, True)]
    for limb in ((right, down) for right in (0, -1, 1) for down in (0, -1, 1)):
        cause = _("the wrong limb, since '{limb}' fits").format(limb=limb_name(*limb))
        slips.append(_Slip("limb", "limb", cause, limb=limb))
    return slips


def _misses(fit: Fit, rows: Ints, slips: list[_Slip]) -> Floats:
    """Of each row with each slip undone: shape (rows, slips, 2)."""
    session, seen, each = fit.session, fit.prediction, np.repeat(rows, len(slips))
    p, state = session.pointings.take(each), fit.state.take(each)
    across, down, seconds = np.tile(
        floats([(s.horizontal, s.vertical, s.seconds) for s in slips]).T, len(rows)
    )
    limb = np.tile(floats([slip.limb or (np.nan, np.nan) for slip in slips]), (len(rows), 1))
    for offset, size in zip(session.offsets, state.values["offset"], strict=True):
        seconds = seconds + size * np.isin(each, offset.rows) * (offset.reading == "time")
    undone = replace(
        p,
        direction=p.direction + across,
        face=np.where(
            np.tile([s.other_face for s in slips], len(rows)) & np.isnan(p.zenith), -p.face, p.face
        ),
        zenith=p.zenith + down * p.face,
        instant=p.instant + seconds,
        limb=np.where(np.isnan(limb), p.limb, limb),
    )
    offsets = circle_offsets(
        session.offsets, session.pointings, state, seen.azimuth, seen.zenith_distance
    )
    misses = settled_misses(session.sky, undone, state)[1] - offsets[each] * p.read
    return floats(misses.reshape(len(rows), len(slips), 2))


def _options(
    fit: Fit, k: int, slips: list[_Slip], misses: Floats, matcher: Matcher | None
) -> _Options:
    p, whitener, one = fit.session.pointings, fit.equations.whitener[k], np.array([k])
    base, spread, exact = slip_cost(len(p)), _spread(fit, one), np.zeros((2, 2))
    possible = {"day": p.row[k].date, "limb": fit.prediction.local.semidiameter[k] > 0}
    rows = [
        (slip, (base + 1) * bool(slip.code), left, exact)
        for slip, left in zip(slips, misses @ whitener.T, strict=True)
        if possible.get(slip.code, True)
    ]
    miss, lever = rows[0][2], float(sin(fit.prediction.zenith_distance[k]))
    for kind, effect, cause in (
        ("horizontal", [lever, 0], _("a slip in the horizontal reading")),
        ("vertical", [0, 1], _("a slip in the vertical reading")),
        ("time", fit.prediction.path[k] * ~p.untimed[k], _("a time {size} out")),
    ):
        column = whitener @ floats(effect)
        weighted = np.linalg.solve(spread, column)
        if weighted @ column > 1e-12 and abs(
            size := weighted @ miss / (weighted @ column)
        ) < _LARGEST.get(kind, np.inf):
            slip = _Slip("slip", kind, cause.format(size=duration(-size)))
            rows.append((slip, base - 1, miss, np.outer(column, column) * size**2))
    slip = _Slip("slip", "", _("more than one reading, or another target"))
    rows.append(
        (slip, base + _BOTH_COST - 2, miss, np.diag(whitener.any(axis=1) * (miss @ miss) / 2))
    )
    sigma = p.angle_sigma_arcsec[k] * np.sqrt(spread.diagonal().max())
    if matcher and p.in_sky[k] and sigma < _ANOTHER_STAR_ARCSEC < np.hypot(*misses[0]):
        for cost, star in matcher.matches(p.take(one), fit.state.take(one), sigma)[:2]:
            cause = _("the wrong star, since {star} fits").format(star=star.label)
            rows.append((_Slip("star", star.name, cause), base + cost, 0 * miss, exact))

    sizes = {_("horizontal"): misses[0, 0] / max(lever, 1e-6), _("vertical"): misses[0, 1]}
    told = [f"{name} {small_angle(size * ARCSEC)}" for name, size in sizes.items() if size]
    kept, costs, lefts, variances = zip(*rows, strict=True)
    return _Options(
        list(kept),
        floats(costs) + _odd_altitude_cost(fit, k),
        floats(lefts),
        floats(variances),
        _("it misses by {sizes}").format(sizes=", ".join(told)),
    )


def _judged(rows: list[_Options], spread: Floats) -> Iterator[Causes]:
    """The likeliest slip of each, found a row at a time; then each row's rivals to its own."""

    def costs(choices: Ints) -> Floats:
        size = 2 * choices.shape[1]
        covariance = np.tile(spread[:size, :size], (len(choices), 1, 1))
        chosen = list(zip(rows, choices.T, strict=False))
        for n, (row, choice) in enumerate(chosen):
            covariance[:, 2 * n : 2 * n + 2, 2 * n : 2 * n + 2] += row.variances[choice]
        misses = np.hstack([row.misses[choice] for row, choice in chosen])[:, :, None]
        squares = (misses * np.linalg.solve(covariance, misses)).sum(axis=(1, 2))
        usual = sum((c > 0) & ~row.variances[c].any(axis=(1, 2)) for row, c in chosen)
        cost = sum(row.costs[c] for row, c in chosen) - _HABIT * np.maximum(usual - 1, 0)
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
        yield Causes(float(cost.min()) / len(rows), row.miss, likely[:3])


def _spread(fit: Fit, rows: Ints) -> Floats:
    """The covariance of left-out pointings' whitened misses: their own, and the solution's."""
    equations, design = fit.equations, np.zeros((len(rows), 2, fit.equations.count + 1))
    spread = np.diag(np.where(equations.counted[rows].ravel(), fit.scale**2, 1.0))
    for n, k in enumerate(rows.tolist()):
        design[n][:, equations.columns[k]] = equations.whitener[k] @ equations.slopes[k]
        if equations.sets[k] >= 0:
            own, weight = equations.whitener[k] @ equations.set_slope[k], equations.set_weight[k]
            fellows = equations.set_column * (equations.sets == equations.sets[k])[:, None]
            design[n, :, :-1] -= np.outer(own, equations.summed(fellows) / weight)
            spread[2 * n : 2 * n + 2, 2 * n : 2 * n + 2] += (
                np.outer(own, own) / weight * fit.scale**2
            )
    flat = design[:, :, :-1].reshape(2 * len(rows), -1)
    return floats(spread + flat @ fit.covariance @ flat.T)


def _odd_altitude_cost(fit: Fit, k: int) -> float:
    """Of a pair at one altitude, the culprit is the one without which the circle reads true."""
    p, offsets = fit.session.pointings, fit.state.set_offset_arcsec
    if not p.free[k, 1] or p.row[k].vertical is None:
        return 0.0
    others = offsets[fit.used & p.free[:, 1] & (p.set != p.set[k])]
    odd = abs(offsets[k] - (np.median(others) if len(others) else 0)) > _ODD_ALTITUDE_ARCSEC
    return _ODD_ALTITUDE_COST * bool(odd)
