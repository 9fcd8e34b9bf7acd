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

# The counts and costs here are empirical: they trade time and false alarms against misses.
_MOST_TRIED = 8  # pointings proposed as slips, and places proposed for a step
# Redundancy numbers: below the first a slip cannot show, and above the second it shows clearly.
_TESTABLE, _WELL_CHECKED = 0.01, 0.3
_MANY_POINTINGS = 40  # enough for the median residual to give the scatter
_NORMAL_MEDIAN = 0.675  # the median of |x|, for a standard normal x
_ADVANCE = 0.1  # degrees: a step of the circle that no error of the instrument makes
_ALSO_COST = 4.0  # added for one more mistake of a kind, or for a less usual form of it
_WRONG_FACE_SCALE = 2  # times the accuracy: a book that scatters less has no wrong face
# Sizes that are hardly credible, in arcseconds; refraction's is in per cent.
_LARGEST_INDEX = _LARGEST_COLLIMATION = 1200
_LARGEST_TRUNNION, _LARGEST_LEAN, _LARGEST_REFRACTION = 600, 150, 40


def slips(explanation: Explanation) -> Iterator[Mistake]:
    """Rejections of the pointings that test worst; in a long book, of all that stand out alone.

    The test is vᵀR⁻¹v, with v a pointing's standardised residuals and R its redundancy matrix. It
    is Baarda's w², for both circles at once.
    """
    fit, pointings = explanation.fit, explanation.fit.session.pointings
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
        yield Mistake("slip", "", np.sort(rows), slip_cost(len(pointings)), rejects=True)
    if fit.used.sum() < _MANY_POINTINGS:
        return
    typical = np.median(np.abs(fit.residuals[fit.equations.counted])) / _NORMAL_MEDIAN
    limit = (cost_among(len(pointings)) + _ALSO_COST) * max(typical, 1 / fit.scale) ** 2
    # A neighbour that is out alike points to a mistake that they share.
    beside = np.pad(squares, 1)
    alone = (squares > limit) & (squares > 2 * np.maximum(beside[:-2], beside[2:]))
    well_checked = redundancy > _WELL_CHECKED * pointings.read.sum(axis=1)
    if len(rows := np.flatnonzero(alone & well_checked)) > 1:
        yield Mistake("slip", "", rows, slip_cost(len(pointings)), rejects=True)


def slips_of_a_face(explanation: Explanation) -> Iterator[Mistake]:
    """One offset in all the readings of one circle in one face, at the sky or at the marks."""
    pointings = explanation.fit.session.pointings
    causes = {
        "horizontal": _("a slip of {size} in every horizontal reading of one face"),
        "vertical": _("a slip of {size} in every vertical reading of one face"),
    }
    for circle, (reading, cause) in enumerate(causes.items()):
        read = (
            explanation.fit.used
            & pointings.read[:, circle]
            & (explanation.fit.scale > 1 or bool(explanation.solved))
        )
        for rows in members(
            np.where(read, 4 * pointings.book + 2 * pointings.in_sky + (pointings.face < 0), -1)
        ):
            if 1 < len(rows) < (read & (pointings.in_sky == pointings.in_sky[rows[0]])).sum():
                yield Mistake(
                    "slip", cause, rows, USUAL + _ALSO_COST, offsets=(Offset(reading, rows),)
                )


def wrong_faces(explanation: Explanation) -> Iterator[Mistake]:
    """Anticlockwise angles, face right already reduced to face left, and directions 180° out."""
    fit, pointings = explanation.fit, explanation.fit.session.pointings
    if fit.scale < _WRONG_FACE_SCALE:
        return
    read = fit.used & pointings.read[:, 0]
    yield from map(anticlockwise, members(np.where(read, pointings.book, -1)))
    if not explanation.is_gross or not np.any(turned := read & (np.abs(_turns(explanation)) > 90)):
        return
    reduced = _("readings of face right that were already reduced to face left")
    wrong = _("the wrong face, since the horizontal reading is 180° out")
    for among in (read, read & pointings.in_sky, read & ~pointings.in_sky):
        for rows in members(np.where(among & (pointings.face < 0), pointings.book, -1)):
            yield Mistake("face", reduced, rows, COMMON, changed(rows, direction=_opposite))
    if turned.sum() > 1:
        for rows in (np.flatnonzero(turned), np.flatnonzero(read & pointings.in_sky & ~turned)):
            yield Mistake("face", wrong, rows, RARE, changed(rows, direction=_opposite))


def anticlockwise(rows: Ints) -> Mistake:
    """The mistake that those horizontal readings increase anticlockwise."""
    return Mistake(
        "face", _("angles that run anticlockwise"), rows, edit=changed(rows, direction=np.negative)
    )


def moved_circle(explanation: Explanation) -> Iterator[Mistake]:
    """A move of the horizontal circle, at each of the likeliest places within a set-up."""
    fit = explanation.fit
    for before, after in likeliest_steps(fit, fit.equations.slopes[:, :, 0], _setups(fit)):
        yield _moved(fit.session.pointings, [(before, after)])


def advanced_circle(explanation: Explanation) -> Iterator[Mistake]:
    """A new zero of the circle at every jump in the sky's orientation, as between sets."""
    if not explanation.is_gross:
        return
    pointings, turns = explanation.fit.session.pointings, _turns(explanation)
    steps = list[tuple[Ints, Ints]]()
    for rows in _setups(explanation.fit):
        parts = members(_runs(pointings.take(rows), turns[rows]))
        parts = [rows[part] for part in parts if len(part) > 1]
        steps += pairwise(parts)
    if steps:
        yield _moved(pointings, steps)


def instrument_errors(explanation: Explanation) -> Iterator[Mistake]:
    """Each book's index error, collimation, trunnion tilt and refraction, freed of its prior."""
    errors = (
        ("index", _("an index error of {size}"), COMMON - 3, _LARGEST_INDEX),
        ("collimation", _("a collimation of {size}"), COMMON - 3, _LARGEST_COLLIMATION),
        ("trunnion", _("a trunnion tilt of {size}"), USUAL, _LARGEST_TRUNNION),
        (
            "refraction",
            _("refraction {size} from what the weather gives"),
            USUAL,
            _LARGEST_REFRACTION,
        ),
    )
    pointings = explanation.fit.session.pointings
    for book, rows in enumerate(members(pointings.book)):
        # In one face, an instrument's error is as good a guess as any other.
        one_face = np.ptp(pointings.face[rows[pointings.in_sky[rows]]]) == 0
        for kind, cause, cost, largest in errors:
            cost = USUAL if one_face else cost
            yield Mistake("instrument", cause, rows, cost, frees=((kind, book),), largest=largest)


def mislevelling(explanation: Explanation) -> Iterator[Mistake]:
    """A lean that only one circle has, since a level or a compensator took it out of the other."""
    pointings = explanation.fit.session.pointings
    causes = {
        "vertical": _("a lean of {size} (north, east) that the vertical readings alone have"),
        "horizontal": _("a lean of {size} (north, east) that the horizontal readings alone have"),
    }
    for rows in members(pointings.book):
        levelled = {
            "horizontal": pointings.level[rows].any(),
            "vertical": pointings.applied[rows, -1].any(),
        }
        for reading, cause in causes.items() if pointings.read[rows].all(axis=1).any() else ():
            cost = (
                RARE
                if levelled[reading]
                else COMMON
                if any(levelled.values())
                else USUAL + _ALSO_COST
            )
            offsets = tuple(Offset(reading, rows, tilt) for tilt in ("north", "east"))
            yield Mistake("level", cause, rows, cost, offsets=offsets, largest=_LARGEST_LEAN)


def likeliest_steps(fit: Fit, effect: Floats, groups: list[Ints]) -> Iterator[tuple[Ints, Ints]]:
    """The rows before and after each place in `groups` where that effect most seems to set in.

    Places are ranked by the sum of squares that a step there would remove, from the cumulative sums
    of the residuals.
    """
    standardised = fit.singly(effect)
    pull, weight, steps = (
        (standardised * fit.residuals).sum(axis=1),
        (standardised**2).sum(axis=1),
        [],
    )
    for rows in (rows for rows in groups if len(rows) > 2):
        share = np.cumsum(weight[rows])[:-1] / (total := weight[rows].sum() + 1e-30)
        surplus = np.cumsum(pull[rows])[:-1] - share * pull[rows].sum()
        squares = surplus**2 / (total * share * (1 - share) + 1e-12)
        steps += [
            (-squares[k], rows[0], k + 1, rows) for k in np.argsort(-squares)[:_MOST_TRIED].tolist()
        ]
    for *_rank, cut, rows in sorted(steps, key=lambda step: step[:3])[:_MOST_TRIED]:
        yield rows[:cut], rows[cut:]


def in_order(pointings: Pointings, rows: Ints) -> Ints:
    """Those pointings in the order of observation; an untimed one follows the row above it."""
    above = np.maximum.accumulate(np.where(pointings.timed[rows], np.arange(len(rows)), -1))
    when = np.where(above < 0, -np.inf, pointings.instant[rows[above]])
    return rows[np.argsort(when, kind="stable")]


def _opposite(direction: Floats) -> Floats:
    return direction + 180


def _setups(fit: Fit) -> list[Ints]:
    """The pointings that orient each set-up or read its marks, in the order of observation."""
    pointings = fit.session.pointings
    read = fit.used & pointings.read[:, 0] & ~pointings.free[:, 0]
    return [in_order(pointings, rows) for rows in members(np.where(read, pointings.setup, -1))]


def _turns(explanation: Explanation) -> Floats:
    """Degrees by which each direction misses where most of the readings put it."""
    session = explanation.fit.session
    predicted = predict(session.sky, session.pointings, explanation.start)
    return wrap180(session.pointings.direction - predicted.direction)


def _moved(pointings: Pointings, steps: list[tuple[Ints, Ints]]) -> Mistake:
    """The mistake that the circle moved between each pair of parts."""
    cost = cost_among(len(pointings)) + _ALSO_COST * (len(steps) - 0.5)
    # Whoever resets the circle reads the mark again.
    cost += _ALSO_COST / 2 * any(pointings.in_sky[part].all() for step in steps for part in step)
    between = np.array([k for before, after in steps for k in (before[-1], after[0])])
    parts = tuple(after for _before, after in steps)
    return Mistake(
        "setup", _("the circle moved by {size} between these rows"), between, cost, parts=parts
    )


def _runs(pointings: Pointings, turns: Floats) -> Ints:
    """For the rows of one set-up in order, which orientation of the circle each was read at."""
    sky = np.flatnonzero(pointings.in_sky)
    if len(sky) < 2:
        return np.zeros(len(pointings), dtype=np.intp)
    sky_turns = turns[sky]
    slipped = np.flatnonzero(np.abs(wrap180(sky_turns[2:] - sky_turns[:-2])) < _ADVANCE)
    sky_turns[slipped + 1] = sky_turns[slipped]
    run = np.cumsum(np.abs(wrap180(np.diff(sky_turns, prepend=sky_turns[0]))) > _ADVANCE)
    # A mark goes with the star before it or the star after, whichever makes its readings agree.
    following = np.searchsorted(sky, np.arange(len(pointings)))
    stars = np.clip([following, following - 1], 0, len(sky) - 1)
    stars = stars[::-1] if pointings.in_sky[0] else stars
    chosen = following.clip(max=len(sky) - 1)
    for rows in members(pointings.mark):
        implied = floats(turns[rows] - sky_turns[stars[:, rows]])
        tried = implied[:, :_MANY_POINTINGS].ravel()
        agree = np.abs(wrap180(implied - tried[:, None, None])) < _ADVANCE
        best = agree[agree.any(axis=1).sum(axis=1).argmax()]
        chosen[rows] = stars[best.argmax(axis=0), rows]
    return np.asarray(run[chosen], dtype=np.intp)
