"""Mistakes of the readings and the instrument: `slip`, `face`, `setup`, `instrument`, `level`."""

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.solver import WIDE, Fit
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.mistake import (
    COMMON,
    FEW_SLIPS,
    RARE,
    USUAL,
    Mistake,
    changed,
    cost_among,
    slip_cost,
)
from meridiana.reduction.observations.pointings import Offset, Pointings
from meridiana.sphere.angles import Floats, Ints, floats, wrap180
from meridiana.sphere.arrays import members

_MOST_TRIED = 8
_TESTABLE, _WELL_CHECKED = 0.01, 0.3  # redundancy numbers
_MANY_POINTINGS = 40
_NORMAL_MEDIAN = 0.675  # of the size of a standardised error
_ADVANCE = 0.1  # degrees: a step of the circle that no error of the instrument makes
_ALSO_COST = 4.0  # of one more like it; or of its being the less usual way round


def slips(explanation: Explanation) -> Iterator[Mistake]:
    """The pointings with the largest residuals; in a long book, all that stand out alone."""
    fit, p = explanation.fit, explanation.fit.session.pointings
    tests = np.linalg.solve(fit.redundancy + _TESTABLE**2 * np.eye(2), fit.residuals[:, :, None])
    squares = (tests[:, :, 0] * fit.residuals).sum(axis=1)
    redundancy = np.trace(fit.redundancy, axis1=1, axis2=2)
    order = np.argsort(-squares, kind="stable")
    order = order[redundancy[order] > _TESTABLE]
    groups = list(order[:_MOST_TRIED, None])
    if fit.scale > WIDE:  # several slips swell the scatter, and none pays until all are out
        worst = order[fit.equations.counted[order].any(axis=1)][:FEW_SLIPS]
        groups += map(np.array, combinations(worst.tolist(), 2))
        groups += [worst[:count] for count in range(3, len(worst) + 1)]
    for rows in groups:
        yield Mistake("slip", "", np.sort(rows), slip_cost(len(p)), rejects=True)
    if fit.used.sum() < _MANY_POINTINGS:
        return
    typical = np.median(np.abs(fit.residuals[fit.equations.counted])) / _NORMAL_MEDIAN
    limit = (cost_among(len(p)) + _ALSO_COST) * max(typical, 1 / fit.scale) ** 2
    # A neighbour that is out alike points to a mistake that they share.
    beside = np.pad(squares, 1)
    alone = (squares > limit) & (squares > 2 * np.maximum(beside[:-2], beside[2:]))
    if len(rows := np.flatnonzero(alone & (redundancy > _WELL_CHECKED * p.read.sum(axis=1)))) > 1:
        yield Mistake("slip", "", rows, slip_cost(len(p)), rejects=True)


def slips_of_a_face(explanation: Explanation) -> Iterator[Mistake]:
    p = explanation.fit.session.pointings
    causes = {
        "horizontal": _("a slip of {size} in every horizontal reading of one face"),
        "vertical": _("a slip of {size} in every vertical reading of one face"),
    }
    for circle, (reading, cause) in enumerate(causes.items()):
        read = (
            explanation.fit.used
            & p.read[:, circle]
            & (explanation.fit.scale > 1 or bool(explanation.solved))
        )
        for rows in members(np.where(read, 4 * p.book + 2 * p.in_sky + (p.face < 0), -1)):
            if 1 < len(rows) < (read & (p.in_sky == p.in_sky[rows[0]])).sum():
                yield Mistake(
                    "slip", cause, rows, USUAL + _ALSO_COST, offsets=(Offset(reading, rows),)
                )


def wrong_faces(explanation: Explanation) -> Iterator[Mistake]:
    fit, p = explanation.fit, explanation.fit.session.pointings
    if fit.scale < 2:
        return
    read = fit.used & p.read[:, 0]
    yield from map(anticlockwise, members(np.where(read, p.book, -1)))
    if not explanation.is_gross or not np.any(turned := read & (np.abs(_turns(explanation)) > 90)):
        return
    reduced = _("readings of face right that were already reduced to face left")
    wrong = _("the wrong face, since the horizontal reading is 180° out")
    for among in (read, read & p.in_sky, read & ~p.in_sky):
        for rows in members(np.where(among & (p.face < 0), p.book, -1)):
            yield Mistake("face", reduced, rows, COMMON, changed(rows, direction=lambda d: d + 180))
    if turned.sum() > 1:
        for rows in (np.flatnonzero(turned), np.flatnonzero(read & p.in_sky & ~turned)):
            yield Mistake("face", wrong, rows, RARE, changed(rows, direction=lambda d: d + 180))


def anticlockwise(rows: Ints) -> Mistake:
    return Mistake(
        "face", _("angles that run anticlockwise"), rows, edit=changed(rows, direction=np.negative)
    )


def moved_circle(explanation: Explanation) -> Iterator[Mistake]:
    """Between any two pointings of a set-up."""
    fit = explanation.fit
    for before, after in likeliest_steps(fit, fit.equations.slopes[:, :, 0], _setups(fit)):
        yield _moved(fit.session.pointings, [(before, after)])


def advanced_circle(explanation: Explanation) -> Iterator[Mistake]:
    """At every jump in the orientation that the sky gives, as when each set has its own zero."""
    if not explanation.is_gross:
        return
    p, turns, steps = (
        explanation.fit.session.pointings,
        _turns(explanation),
        list[tuple[Ints, Ints]](),
    )
    for rows in _setups(explanation.fit):
        parts = members(_runs(p.take(rows), turns[rows]))
        parts = [rows[part] for part in parts if len(part) > 1]
        steps += pairwise(parts)
    if steps:
        yield _moved(p, steps)


def instrument_errors(explanation: Explanation) -> Iterator[Mistake]:
    errors = (
        ("index", _("an index error of {size}"), COMMON - 3, 1200),
        ("collimation", _("a collimation of {size}"), COMMON - 3, 1200),
        ("trunnion", _("a trunnion tilt of {size}"), USUAL, 600),
        ("refraction", _("refraction {size} from what the weather gives"), USUAL, 40),
    )
    p = explanation.fit.session.pointings
    for book, rows in enumerate(members(p.book)):
        # In one face, an instrument's error is as good a guess as any other.
        one_face = np.ptp(p.face[rows[p.in_sky[rows]]]) == 0
        for kind, cause, cost, largest in errors:
            cost = USUAL if one_face else cost
            yield Mistake("instrument", cause, rows, cost, frees=((kind, book),), largest=largest)


def mislevelling(explanation: Explanation) -> Iterator[Mistake]:
    """A lean that only one circle has, since a level or a compensator took it out of the other."""
    p = explanation.fit.session.pointings
    causes = {
        "vertical": _("a lean of {size} (north, east) that the vertical readings alone have"),
        "horizontal": _("a lean of {size} (north, east) that the horizontal readings alone have"),
    }
    for rows in members(p.book):
        levelled = {"horizontal": p.level[rows].any(), "vertical": p.applied[rows, -1].any()}
        for reading, cause in causes.items() if p.read[rows].all(axis=1).any() else ():
            cost = (
                RARE
                if levelled[reading]
                else COMMON
                if any(levelled.values())
                else USUAL + _ALSO_COST
            )
            offsets = tuple(Offset(reading, rows, tilt) for tilt in ("north", "east"))
            yield Mistake("level", cause, rows, cost, offsets=offsets, largest=150)


def likeliest_steps(fit: Fit, effect: Floats, groups: list[Ints]) -> Iterator[tuple[Ints, Ints]]:
    """The rows before and after the places in `groups` where that effect most seems to set in."""
    unit = fit.singly(effect)
    pull, weight, steps = (unit * fit.residuals).sum(axis=1), (unit**2).sum(axis=1), []
    for rows in (rows for rows in groups if len(rows) > 2):
        share = np.cumsum(weight[rows])[:-1] / (total := weight[rows].sum() + 1e-30)
        surplus = np.cumsum(pull[rows])[:-1] - share * pull[rows].sum()
        squares = surplus**2 / (total * share * (1 - share) + 1e-12)
        steps += [
            (-squares[k], rows[0], k + 1, rows) for k in np.argsort(-squares)[:_MOST_TRIED].tolist()
        ]
    for *_rank, cut, rows in sorted(steps, key=lambda step: step[:3])[:_MOST_TRIED]:
        yield rows[:cut], rows[cut:]


def in_order(p: Pointings, rows: Ints) -> Ints:
    """Pointings as they were made: an untimed one follows the row above it."""
    above = np.maximum.accumulate(np.where(p.timed[rows], np.arange(len(rows)), -1))
    when = np.where(above < 0, -np.inf, p.instant[rows[above]])
    return rows[np.argsort(when, kind="stable")]


def _setups(fit: Fit) -> list[Ints]:
    p = fit.session.pointings
    read = fit.used & p.read[:, 0] & ~p.free[:, 0]
    return [in_order(p, rows) for rows in members(np.where(read, p.setup, -1))]


def _turns(explanation: Explanation) -> Floats:
    """Degrees by which each direction misses where most of the readings put it."""
    session = explanation.fit.session
    seen = predict(session.sky, session.pointings, explanation.start)
    return wrap180(session.pointings.direction - seen.direction)


def _moved(p: Pointings, steps: list[tuple[Ints, Ints]]) -> Mistake:
    cost = cost_among(len(p)) + _ALSO_COST * (len(steps) - 0.5)
    # Whoever resets the circle reads the mark again.
    cost += _ALSO_COST / 2 * any(p.in_sky[part].all() for step in steps for part in step)
    between = np.array([k for before, after in steps for k in (before[-1], after[0])])
    parts = tuple(after for _before, after in steps)
    return Mistake(
        "setup", _("the circle moved by {size} between these rows"), between, cost, parts=parts
    )


def _runs(p: Pointings, turns: Floats) -> Ints:
    """For the rows of one set-up in order, which orientation of the circle each was read at."""
    sky = np.flatnonzero(p.in_sky)
    if len(sky) < 2:
        return np.zeros(len(p), dtype=np.intp)
    level = turns[sky]
    slipped = np.flatnonzero(np.abs(wrap180(level[2:] - level[:-2])) < _ADVANCE)
    level[slipped + 1] = level[slipped]
    run = np.cumsum(np.abs(wrap180(np.diff(level, prepend=level[0]))) > _ADVANCE)
    # A mark goes with the star before it or the star after, whichever makes its readings agree.
    following = np.searchsorted(sky, np.arange(len(p)))
    stars = np.clip([following, following - 1], 0, len(sky) - 1)
    stars = stars[::-1] if p.in_sky[0] else stars
    chosen = following.clip(max=len(sky) - 1)
    for rows in members(p.mark):
        implied = floats(turns[rows] - level[stars[:, rows]])
        tried = implied[:, :_MANY_POINTINGS].ravel()
        agree = np.abs(wrap180(implied - tried[:, None, None])) < _ADVANCE
        best = agree[agree.any(axis=1).sum(axis=1).argmax()]
        chosen[rows] = stars[best.argmax(axis=0), rows]
    return np.asarray(run[chosen], dtype=np.intp)
