"""Mistakes of the readings and the instrument: `slip`, `face`, `setup`, `instrument`, `level`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.fit import TESTABLE
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.mistake import HORIZONTAL, VERTICAL, Mistake, changed
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.pointing import tilts

_MOST_TRIED = 4  # slips, and places of a step: as many as the readings of a mark that may tie
_ADVANCE = 1.0  # degrees: more than the Sun's disc, and less than any circle is advanced by
_SAMPLE = 40  # readings of a mark that vote for its direction, as in `places.Sample`

# The largest that are possible, in arcseconds. Past 20′ a sight misses the field of view when the
# face is changed, and past 2½′ a compensator or a plate level runs out of range.
_LARGEST_AXIS_ERROR, _LARGEST_LEAN = 1200, 150
_LARGEST_REFRACTION = 40  # per cent: the pressure of the sea, taken for that at 4,000 m
_LARGEST_DRIFT = 600  # arcseconds an hour: a tripod that sinks


def slips(explanation: Explanation) -> Iterator[Mistake]:
    """A slip in one or two of the pointings that test worst, which the screening left in."""
    tests = explanation.suspected
    tested = tests.used & (np.trace(tests.variances, axis1=1, axis2=2) > TESTABLE)
    rows = np.flatnonzero(tested & ~explanation.session.pointings.implied)
    ranked = rows[np.argsort(-tests.pointing_squares[rows].round(6), kind="stable")]
    worst = [k for k in ranked[:_MOST_TRIED].tolist() if explanation.tests.used[k]]
    enough = (tested & explanation.session.pointings.in_sky).sum() >= 6  # for two to be a third
    for some in (*combinations(worst, 1), *combinations(worst if enough else [], 2)):
        yield Mistake("slip", "", np.array(some), strikes=True, aspects=some, places=len(rows))


def slips_of_a_face(explanation: Explanation) -> Iterator[Mistake]:
    """One offset in all the readings of one circle in one face, at the sky or at the marks.

    A small one is an error of the instrument, which the faces cancel; half a turn is a wrong face.
    """
    pointings = explanation.session.pointings
    causes = (
        (HORIZONTAL, _("a slip of {size} in every horizontal reading of one face")),
        (VERTICAL, _("a slip of {size} in every vertical reading of one face")),
    )
    groups = 4 * pointings.book + 2 * pointings.in_sky + (pointings.face < 0)
    for circle, (offset, cause) in enumerate(causes):
        read = explanation.suspected.used & pointings.read[:, circle]
        for rows in members(np.where(read, groups, -1)):
            if 1 < len(rows) < (read & (groups // 2 == groups[rows[0]] // 2)).sum():
                slip = Mistake("slip", cause, rows, offsets=(offset,))
                yield replace(slip, least=2 * _LARGEST_LEAN, largest=90 / ARCSEC)


def wrong_faces(explanation: Explanation) -> Iterator[Mistake]:
    """Anticlockwise angles, and face right already reduced to face left."""
    pointings = explanation.session.pointings
    read = explanation.tests.tested & pointings.read[:, 0]
    if explanation.is_misplaced or explanation.pattern.many:
        for rows in members(np.where(read, pointings.book, -1)):
            edit = changed(rows, direction=np.negative)
            yield Mistake("face", _("angles that run anticlockwise"), rows, edit)
    if not np.any(read & explanation.suspected.used & (np.abs(_turns(explanation)) > 90)):
        return
    reduced = _("readings of face right that were already reduced to face left")
    for among in (read, read & pointings.in_sky, read & ~pointings.in_sky):
        for rows in members(np.where(among & (pointings.face < 0), pointings.book, -1)):
            yield Mistake("face", reduced, rows, changed(rows, direction=lambda d: d + 180))


def moved_circle(explanation: Explanation) -> Iterator[Mistake]:
    """A move of the horizontal circle at the likeliest places within a set-up, or a steady one."""
    pointings = explanation.session.pointings
    setups = circle_readings(pointings, explanation.tests.tested)
    turn = explanation.tests.prediction.by_reading[:, :, 0]
    steps = list(likeliest_steps(explanation, turn, setups))
    # A step beside the first or the last readings of the mark shows alike at either end.
    for rows in map(np.concatenate, steps[:1]):
        steps += [(rows[:k], rows[k:]) for k in outer_turns(pointings, rows)]
    for step in {after[0]: (before, after) for before, after in steps}.values():
        yield _moved(pointings, [step])
    for book, rows in enumerate(members(pointings.book)) if setups else ():
        cause = _("a tripod that turned by {size}")
        yield Mistake("setup", cause, rows, frees=(("drift", book),), largest=_LARGEST_DRIFT)


def advanced_circle(explanation: Explanation) -> Iterator[Mistake]:
    """A new zero of the circle at every jump in the sky's orientation, as between sets."""
    if explanation.is_credible:
        return
    pointings, turns = explanation.session.pointings, _turns(explanation)
    steps = list[tuple[Ints, Ints]]()
    for rows in circle_readings(pointings, explanation.tests.tested):
        parts = members(_runs(pointings.take(rows), turns[rows]))
        steps += pairwise(rows[part] for part in parts if len(part) > 1)
    if steps:
        yield _moved(pointings, steps)


def instrument_errors(explanation: Explanation) -> Iterator[Mistake]:
    """Each book's index error, collimation, trunnion tilt and refraction, freed of its prior."""
    errors = {
        "index": (_("an index error of {size}"), _LARGEST_AXIS_ERROR),
        "collimation": (_("a collimation of {size}"), _LARGEST_AXIS_ERROR),
        "trunnion": (_("a trunnion tilt of {size}"), _LARGEST_LEAN),
        "refraction": (_("refraction {size} from what the weather gives"), _LARGEST_REFRACTION),
        "index collimation": (_("an index error and a collimation of {size}"), _LARGEST_AXIS_ERROR),
    }
    for book, rows in enumerate(members(explanation.session.pointings.book)):
        for kinds, (cause, largest) in errors.items():
            frees = tuple((kind, book) for kind in kinds.split())
            yield Mistake("instrument", cause, rows, frees=frees, largest=largest)


def mislevelling(explanation: Explanation) -> Iterator[Mistake]:
    """A lean that a level or a compensator took out of one circle; or the lean of one book."""
    pointings, seen = explanation.session.pointings, explanation.tests.prediction
    north_east = np.nan_to_num(tilts(seen.azimuth, seen.zenith_distance))
    north_east[:, :, 0] /= np.maximum(seen.by_reading[:, 0, 0], 1e-6)
    vertical = _("a lean of {size} (north, east) that the vertical readings alone have")
    horizontal = _("a lean of {size} (north, east) that the horizontal readings alone have")
    circles = (1, vertical, pointings.applied[:, -1]), (0, horizontal, pointings.level)
    for book, rows in enumerate(members(pointings.book)):
        for circle, cause, levelled in circles:
            if pointings.read[rows].all(axis=1).any() and not levelled[rows].any():
                offsets = tuple(north_east[:, rows, circle, None] * np.eye(3)[circle])
                yield Mistake("level", cause, rows, offsets=offsets, largest=_LARGEST_LEAN)
        if pointings.book.any():  # in a single book it is the same as a position that is out
            leans = _("a lean of {size} to the north"), _("a lean of {size} to the east")
            for kind, cause in zip(("tilt north", "tilt east"), leans, strict=True):
                yield Mistake("level", cause, rows, frees=((kind, book),), largest=_LARGEST_LEAN)


def likeliest_steps(
    explanation: Explanation, effect: Floats, groups: list[Ints]
) -> Iterator[tuple[Ints, Ints]]:
    """The rows before and after each place in `groups` where that effect most seems to set in.

    Places are ranked by the sum of squares that a step there would remove, from the cumulative sums
    of the residuals.
    """
    tests, steps = explanation.suspected, []
    unit = tests.equations.whiten(effect) * tests.used[:, None]
    pull, weight = (unit * tests.residuals).sum(axis=1), (unit**2).sum(axis=1)
    for rows in (rows for rows in groups if len(rows) > 2):
        share = np.cumsum(weight[rows])[:-1] / (total := weight[rows].sum() + 1e-30)
        surplus = np.cumsum(pull[rows])[:-1] - share * pull[rows].sum()
        squares = surplus**2 / (total * share * (1 - share) + 1e-12)
        best = np.argsort(-squares)[:_MOST_TRIED].tolist()
        steps += [(-squares[k], rows[0], k + 1, rows) for k in best]
    for *_rank, cut, rows in sorted(steps, key=lambda step: step[:3])[:_MOST_TRIED]:
        yield rows[:cut], rows[cut:]


def in_order(pointings: Pointings, rows: Ints) -> Ints:
    """Those pointings in the order of observation; an untimed one follows the row above it."""
    above = np.maximum.accumulate(np.where(pointings.timed[rows], np.arange(len(rows)), -1))
    when = np.where(above < 0, -np.inf, pointings.instant[rows[above]])
    return rows[np.argsort(when, kind="stable")]


def circle_readings(pointings: Pointings, used: Bools) -> list[Ints]:
    """The readings of each set-up's circle, in their order. An angle does not mind a move."""
    read = used & pointings.read[:, 0] & ~pointings.free[:, 0] & ~pointings.from_angle
    return [in_order(pointings, rows) for rows in members(np.where(read, pointings.setup, -1))]


def outer_turns(pointings: Pointings, rows: Ints) -> list[int]:
    """The places among those rows of the first and the last turn to a mark or from one."""
    turns = (np.flatnonzero(np.diff(pointings.in_sky[rows])) + 1).tolist()
    return list(dict.fromkeys(turns[:1] + turns[-1:]))


def _turns(explanation: Explanation) -> Floats:
    """Degrees by which each direction misses where most of the readings put it."""
    return wrap180(explanation.session.pointings.direction - explanation.at_start.direction)


def _moved(pointings: Pointings, steps: list[tuple[Ints, Ints]]) -> Mistake:
    """The mistake that the circle moved between each pair of parts."""
    between = np.array([k for before, after in steps for k in (before[-1], after[0])])
    cause = _("the circle moved by {size} between these rows")
    parts = [after for _b, after in steps]
    return Mistake("setup", cause, between, parts=tuple(parts), places=len(pointings))


def _runs(pointings: Pointings, turns: Floats) -> Ints:
    """For the rows of one set-up in order, which orientation of the circle each was read at."""
    sky = np.flatnonzero(pointings.in_sky)
    if len(sky) < 2:
        return np.zeros(len(pointings), dtype=np.intp)
    sky_turns = turns[sky]
    run = np.cumsum(np.abs(wrap180(np.diff(sky_turns, prepend=sky_turns[0]))) > _ADVANCE)
    # A mark goes with the star before it or the star after, whichever makes its readings agree.
    following = np.searchsorted(sky, np.arange(len(pointings)))
    stars = np.clip([following, following - 1], 0, len(sky) - 1)
    stars = stars[::-1] if pointings.in_sky[0] else stars
    chosen = following.clip(max=len(sky) - 1)
    for rows in members(pointings.mark):
        implied = floats(turns[rows] - sky_turns[stars[:, rows]])
        tried = implied[:, :_SAMPLE].ravel()
        agree = np.abs(wrap180(implied - tried[:, None, None])) < _ADVANCE
        best = agree[agree.any(axis=1).sum(axis=1).argmax()]
        chosen[rows] = stars[best.argmax(axis=0), rows]
    return np.asarray(run[chosen], dtype=np.intp)
