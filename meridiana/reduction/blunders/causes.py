"""Why one pointing does not fit: each usual slip is undone in turn, to see which mends it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meridiana.catalogs.targets import Body
from meridiana.messages import _
from meridiana.reduction.adjustment.model import predict, settle
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.blunders.identify import Matcher
from meridiana.reduction.blunders.snooping import scatter
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere.angles import ARCSEC, Floats, floats, wrap180
from meridiana.sphere.instrument import UNITS_PER_TURN, vertical_sense
from meridiana.sphere.sexagesimal import dms

MENDED = 4.5
"""Standard errors within which a mended pointing must fall."""

_SLIPS = {"1′": 1 / 60, "10′": 1 / 6, "1°": 1.0, "10°": 10.0}
_TIME_SLIPS = {"10 s": 10, "1 min": 60, "10 min": 600, "1 h": 3600}


def size_of_miss(fit: Fit, k: int) -> str:
    """How far a pointing lies from the solution, circle by circle."""
    rows = np.array([k])
    one = fit.session.pointings.take(rows)
    state = fit.state.take(rows)
    computed = predict(
        fit.session.sky, one, state if one.rough[0] else replace(state, slip_s=floats([0]))
    )
    misses = {
        _("horizontal"): wrap180(one.direction - computed.direction)[0],
        _("vertical"): (one.zenith - computed.zenith)[0],
    }
    parts = [
        f"{name} {_small(miss)}"
        for (name, miss), read in zip(misses.items(), one.read[0], strict=True)
        if read
    ]
    return _("it misses by {sizes}").format(sizes=", ".join(parts))


def likely_cause(fit: Fit, k: int, matcher: Matcher) -> str:
    """The cause, or nothing."""
    rows = np.array([k])
    one, state = fit.session.pointings.take(rows), fit.state.take(rows)
    causes, mended = zip(("", one), *_remedies(fit, one), strict=True)
    trials = Pointings.joined(list(mended))
    many = replace(state, slip_s=floats([0])).take(np.zeros(len(trials), dtype=np.intp))
    miss = np.hypot(*settle(fit.session.sky, trials, many)[1].T) / scatter(fit)
    miss /= slack(fit, k)
    limit = min(MENDED, miss[0] / 2, miss[1:].min() + 1)
    if fits := [causes[n] for n in np.argsort(miss) if miss[n] <= limit]:
        return _("; or ").join(fits[:2])
    if one.in_sky[0]:
        tolerance = scatter(fit) * slack(fit, k) * float(one.angle_sigma_arcsec[0])
        if matches := matcher.matches(one, state, tolerance):
            return _("the wrong star, since {star} fits").format(star=matches[0].label)
    return "" if one.in_sky[0] else _("the circle moved, or another mark was sighted")


def slack(fit: Fit, k: int) -> float:
    """How much the solution's own uncertainty widens what a left-out pointing may miss by."""
    equations = fit.equations
    design = np.zeros((2, len(fit.state.vector) + 1))
    design[:, equations.columns[k]] = equations.slopes[k]
    rows = design[:, fit.solved] * fit.session.pointings.read[k][:, None]
    variance = np.einsum("ek,kl,el->e", rows, fit.covariance, rows).min(
        where=fit.session.pointings.read[k], initial=np.inf
    )
    sigma = fit.session.pointings.angle_sigma_arcsec[k]
    return float(np.sqrt(1 + min(variance / sigma**2, 9) + fit.session.pointings.free[k].any()))


def _small(degrees: float) -> str:
    return f"{degrees / ARCSEC:+.1f}″" if abs(degrees) < 0.05 else dms(degrees, 0, signed=True)


def _remedies(fit: Fit, one: Pointings) -> Iterator[tuple[str, Pointings]]:
    book, (horizontal, vertical) = fit.session.books[one.book[0]], one.read[0]
    slips = _SLIPS
    if turn := UNITS_PER_TURN.get(book.angles):
        slips = {f"{size:g} {book.angles}": size * 360 / turn for size in (0.01, 0.1, 1, 10)}
    for sign, words in ((1, _("too high")), (-1, _("too low"))):
        for name, size in slips.items():
            if horizontal:
                cause = _("a slip of {size} in the horizontal reading, {sense}")
                mended = replace(one, direction=one.direction - sign * size)
                yield cause.format(size=name, sense=words), mended
            if vertical:
                cause = _("a slip of {size} in the vertical reading, {sense}")
                change: Floats = sign * size * one.face * vertical_sense(book.vertical)
                yield cause.format(size=name, sense=words), replace(one, zenith=one.zenith - change)
    for sign, words in ((1, _("too late")), (-1, _("too early"))):
        for name, size in _TIME_SLIPS.items() if one.in_sky[0] and not one.untimed[0] else ():
            cause = (
                _("a slip of a minute in the time, {sense}")
                if size == 60
                else _("a slip of {size} in the time, {sense}")
            )
            yield (
                cause.format(size=name, sense=words),
                replace(one, instant=one.instant - sign * size),
            )
    if one.in_sky[0] and one.row[0].date:
        for days in (-1, 1):
            yield _("the wrong day"), replace(one, instant=one.instant + days * 86400)
    if horizontal:
        cause = _("the wrong face, since the horizontal reading is 180° out")
        yield (
            cause,
            replace(one, direction=one.direction + 180, face=one.face * (1 if vertical else -1)),
        )
    if one.in_sky[0] and isinstance(fit.session.sky.targets[one.target[0]], Body):
        across = {-1: _("left"), 0: "", 1: _("right")} if horizontal else {0: ""}
        upward = {-1: _("upper"), 0: "", 1: _("lower")} if vertical else {0: ""}
        for right, first in across.items():
            for down, second in upward.items():
                name = f"{second} {first}".strip() or _("centre")
                cause = _("the wrong limb, since '{limb}' fits").format(limb=name)
                yield cause, replace(one, limb=floats([[right, down]]))
