"""Why a pointing that was struck out does not fit. The cause has no say in striking it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import N_, _
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.model.prediction import settled_misclosures
from meridiana.reduction.model.state import State
from meridiana.sphere.angles import ARCSEC, Floats, floats, sin
from meridiana.sphere.instrument import UNITS_PER_TURN, vertical_sense
from meridiana.sphere.limb import DISC, limb_name
from meridiana.sphere.refraction import BELOW_HORIZON
from meridiana.sphere.sexagesimal import duration, small_angle
from meridiana.sphere.significance import CRITICAL

ANOTHER_STAR_ARCSEC = 120.0
"""A smaller misclosure is no other star: the eye does not part two that are closer."""

WRONG_STAR = N_("the wrong star, since {star} fits")
_STRAIGHT_S = 1200.0  # seconds in which a star's path turns by 5°, and is still about straight
_MOST_SOUGHT = 20  # struck pointings for which the catalogue is searched
_MOST_TOLD = 3  # causes named for one pointing, which fill two lines


@dataclass(frozen=True)
class Causes:
    """A pointing's misclosure in words, and a code and words for each cause, likeliest first.

    With no cause, it is struck out only because its partner in a pair is.
    """

    misclosure: str
    likely: list[tuple[str, str]]

    @property
    def either(self) -> str:
        """The causes in words."""
        return _("; or ").join(cause for _code, cause in self.likely)

    @property
    def reason(self) -> str:
        """The misclosure and the causes in a sentence."""
        sentence = _("{misclosure}. Likely cause: {causes}")
        return sentence.format(misclosure=self.misclosure, causes=self.either)


_KNOWN = WeakKeyDictionary[Explanation, dict[int, Causes]]()


@dataclass(frozen=True)
class _Slip:
    """One slip, with the degrees or seconds that undo it. Only the best of a `kind` is told."""

    code: str
    kind: str
    cause: str
    horizontal: float = 0.0
    vertical: float = 0.0
    seconds: float = 0.0
    limb: tuple[float, float] = (np.nan, np.nan)
    face: int = 1


def causes_of(explanation: Explanation, k: int) -> Causes:
    """The slips that would bring that pointing within the limit of the test."""
    known = _KNOWN.setdefault(explanation, {})
    if k not in known:
        state = _with_offset_of_partner(explanation, k)
        known[k] = _causes(explanation, state, k) if state else Causes("", [])
    return known[k]


def _causes(explanation: Explanation, state: State, k: int) -> Causes:
    tests, pointings = explanation.tests, explanation.session.pointings
    misclosure = _misclosures(explanation, state, k, [_Slip("", "", "")])[0]
    slips = list(_usual_slips(explanation, k, float(np.hypot(*misclosure))))
    # The offset of a set has an error like the pointing's own, and absorbs the rest.
    variances = tests.variances[k] if pointings.own_set[k] < 0 else 2 * np.eye(2)
    whitener, scales = tests.equations.whitener[k], tests.scales[k]
    covariance = variances * np.outer(scales, scales)
    weight = whitener.T @ np.linalg.solve(covariance, whitener)
    left = _misclosures(explanation, state, k, slips)
    squares = np.einsum("ni,ij,nj->n", left, weight, left)
    limit = min(CRITICAL * pointings.read[k].sum(), misclosure @ weight @ misclosure - CRITICAL)
    fitting = [slips[n] for n in np.argsort(squares, kind="stable") if squares[n] < limit]
    sin_z = float(sin(z := tests.prediction.zenith_distance[k]))
    if not fitting:
        fitting += _other_stars(explanation, state, k, misclosure, covariance.max() ** 0.5)
    for kind, effect, cause in (
        ("horizontal", floats([sin_z, 0]), _("a slip in the horizontal reading")),
        ("vertical", floats([0, 1]), _("a slip in the vertical reading")),
        ("time", tests.prediction.path[k] * ~pointings.untimed[k], _("a time {size} out")),
    ):
        if effect @ weight @ effect > 0:
            size = effect @ weight @ misclosure / (effect @ weight @ effect)
            rest = misclosure - size * effect
            if rest @ weight @ rest < CRITICAL and (kind != "time" or abs(size) < _STRAIGHT_S):
                fitting.append(_Slip("slip", kind, cause.format(size=duration(-size))))
    kinds = {slip.kind: slip for slip in reversed(fitting)}
    likely = [(slip.code, slip.cause) for slip in fitting if kinds[slip.kind] is slip]
    sizes = {_("horizontal"): misclosure[0] / max(sin_z, 1e-6), _("vertical"): misclosure[1]}
    told = [f"{name} {small_angle(size * ARCSEC)}" for name, size in sizes.items() if size]
    words = _("it misses by {sizes}").format(sizes=", ".join(told))
    if pointings.in_sky[k] and z > BELOW_HORIZON:
        words = _("{target} is {depth:.0f}° below the horizon at that time")
        words = words.format(target=explanation.session.label(k), depth=z - 90)
    likely = likely or [("slip", _("more than one reading, or another target"))]
    return Causes(words, likely[:_MOST_TOLD])


def _with_offset_of_partner(explanation: Explanation, k: int) -> State | None:
    """The state in which a pair's offset fits the other of the two; None if that is to blame.

    The one to blame is the one that lies farther from the offset that the other sets have.
    """
    state, pointings = explanation.tests.state, explanation.session.pointings
    pair = np.flatnonzero(pointings.own_set == pointings.own_set[k])
    if pointings.own_set[k] < 0 or len(pair) != 2:
        return state
    circle, other = int(pointings.free[k, 1]), int(pair[pair != k][0])
    slope = explanation.tests.equations.set_slope[pair, circle]
    left = settled_misclosures(explanation.session.sky, pointings.take(pair), state.take(pair))[1]
    own = state.set_offset_arcsec[pair] + left[:, circle] / slope
    others = state.set_offset_arcsec[explanation.tests.used & pointings.free[:, circle]]
    if pair[np.abs(own - (np.median(others) if len(others) else 0)).argmax()] == other:
        return None
    return replace(state, set_offset_arcsec=np.full(len(pointings), own[pair == other][0]))


def _usual_slips(explanation: Explanation, k: int, misclosure_arcsec: float) -> Iterator[_Slip]:
    """The slips of a usual size that this pointing can have, in its book's units."""
    pointings, predicted = explanation.session.pointings, explanation.tests.prediction
    book = explanation.session.books[pointings.book[k]]
    sizes = {"1′": 1 / 60, "10′": 1 / 6, "1°": 1.0, "10°": 10.0}
    if turn := UNITS_PER_TURN.get(book.angles):
        sizes = {f"{size:g} {book.angles}": size * 360 / turn for size in (0.01, 0.1, 1, 10)}
    times = {"10 s": 10, _("a minute"): 60, "10 min": 600, "1 h": 3600}
    speed = float(np.hypot(*(predicted.path[k] * pointings.read[k])))
    downward = vertical_sense("altitude" if book.horizon else book.vertical)
    too_much, too_little = (_("too high"), _("too late")), (_("too low"), _("too early"))
    for sign, (sense, when) in ((-1, too_much), (1, too_little)):
        for name, size in sizes.items():
            cause = _("a slip of {size} in the horizontal reading, {sense}")
            yield _Slip("slip", "horizontal", cause.format(size=name, sense=sense), sign * size)
            cause = _("a slip of {size} in the vertical reading, {sense}")
            cause = cause.format(size=name, sense=sense)
            yield _Slip("slip", "vertical", cause, vertical=sign * size * downward)
        for name, size in times.items():
            if size * speed < 4 * misclosure_arcsec:  # a far larger slip is not worth the ephemeris
                cause = _("a slip of {size} in the time, {sense}").format(size=name, sense=when)
                yield _Slip("slip", "time", cause, seconds=sign * size)
        if pointings.row[k].date:
            yield _Slip("day", "time", _("the wrong day"), seconds=sign * DAY_S)
    for face in (1, -1) if np.isnan(pointings.zenith[k]) else (1,):
        cause = _("the wrong face, since the horizontal reading is 180° out")
        yield _Slip("face", "horizontal", cause, 180, face=face)
    for limb in ((right, lower) for right in (0, -1, 1) for lower in (0, -1, 1)):
        if predicted.local.semidiameter[k] > 0:
            cause = _("the wrong limb, since '{limb}' fits").format(limb=limb_name(*limb))
            yield _Slip("limb", "limb", cause, limb=limb)


def _misclosures(explanation: Explanation, state: State, k: int, slips: list[_Slip]) -> Floats:
    """The pointing's misclosure with each slip undone, in arcseconds: shape (slips, 2)."""
    session, each = explanation.session, np.full(len(slips), k)
    pointings, limb = session.pointings.take(each), floats([slip.limb for slip in slips])
    changes = floats([(slip.horizontal, slip.vertical, slip.seconds, slip.face) for slip in slips])
    undone = replace(
        pointings,
        direction=pointings.direction + changes[:, 0],
        zenith=pointings.zenith + changes[:, 1] * pointings.face,
        instant=pointings.instant + changes[:, 2],
        face=pointings.face * changes[:, 3],
        limb=np.where(np.isnan(limb), pointings.limb, limb),
    )
    return settled_misclosures(session.sky, undone, state.take(each))[1]


def _other_stars(
    explanation: Explanation, state: State, k: int, misclosure: Floats, scale: float
) -> Iterator[_Slip]:
    """Other stars that fit a pointing at a star, whose errors are `scale` times the stated ones."""
    session = explanation.session
    is_star = explanation.tests.prediction.local.semidiameter[k] < DISC
    sigma = session.pointings.angle_sigma_arcsec[k] * scale
    # Some star fits any one direction, so that alone must be out by more than a slip of minutes.
    least = ANOTHER_STAR_ARCSEC if session.pointings.read[k, 1] else 1 / ARCSEC
    sought = is_star and sigma < ANOTHER_STAR_ARCSEC and explanation.struck.sum() <= _MOST_SOUGHT
    if sought and np.hypot(*misclosure) > least:
        for star in explanation.matcher.matches(session, state, np.array([k]), sigma)[:2]:
            yield _Slip("star", star.name, _(WRONG_STAR).format(star=star.label))
