"""Mistakes of what several rows were pointed at: `limb` and `star`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from meridiana.catalogs.targets import Target
from meridiana.messages import _
from meridiana.reduction.diagnosis.causes import ANOTHER_STAR_ARCSEC, WRONG_STAR
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.identify import START_SIGMAS_ARCSEC, faintness_cost, renamed
from meridiana.reduction.diagnosis.mistake import Mistake, changed
from meridiana.reduction.model.state import State
from meridiana.reduction.start.values import aligned
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints
from meridiana.sphere.arrays import members
from meridiana.sphere.limb import DISC, limb_name

_MOST_GROUPS = 3  # of rows for each way of grouping them, and of stars: the worst come first


def wrong_limbs(explanation: Explanation) -> Iterator[Mistake]:
    """Other limbs in a whole book, in one face, or in a set."""
    pointings, discs = explanation.session.pointings, _discs(explanation)
    residuals = explanation.at_start.residual * explanation.suspected.used[:, None] * ARCSEC
    radius = np.nan_to_num(explanation.tests.prediction.local.semidiameter)
    # A wrong limb leaves a radius or two, of which the start may take up all but a quarter.
    if not (np.any(discs & (np.abs(residuals).max(axis=1) > radius / 4)) or explanation.far):
        return
    groups: dict[bytes, Ints] = {}
    for label in (pointings.book, 2 * pointings.book + (pointings.face < 0), pointings.set):
        some = members(np.where(discs, label, -1))
        some.sort(key=lambda rows: -(residuals[rows] ** 2).mean())
        groups |= {rows.tobytes(): rows for rows in some[:_MOST_GROUPS] if len(rows) > 1}
    for rows in groups.values():
        whole = len(rows) == (discs & (pointings.book == pointings.book[rows[0]])).sum()
        choices = [
            _limbs(old, pointings.face[rows], residuals[rows, circle], whole)
            if pointings.read[rows, circle].any()
            else [old]
            for circle, old in enumerate(pointings.limb[rows].T)
        ]
        limbs = {limb.tobytes(): limb for limb in map(np.column_stack, product(*choices))}
        for limb in list(limbs.values())[1:]:
            effect = np.zeros((len(pointings), 2))
            effect[rows] = (pointings.limb[rows] - limb) * radius[rows, None] / ARCSEC
            names = dict.fromkeys(limb_name(*signs) for signs in limb.tolist())
            cause = _("the wrong limb, since '{limb}' fits").format(limb="', '".join(names))
            edit = changed(rows, limb=lambda _old, limb=limb: limb)  # type: ignore[misc]
            aspects = tuple((k, each.tobytes()) for k, each in enumerate(effect.T) if each.any())
            yield Mistake("limb", cause, rows, edit, effect, aspects=aspects)


def _limbs(old: Floats, face: Floats, misclosure: Floats, whole_book: bool) -> list[Floats]:
    """The limbs of one circle as written, and then those that may have been taken.

    A named limb may have been the opposite one. Where a book names none, it may be either, or go by
    the face, or by the side on which the row lies.
    """
    side = np.sign(misclosure - (misclosure.max() + misclosure.min()) / 2)
    blanks = (1, -1, face, -face, side) if whole_book else ()
    return [old, 0.0 - old, *(np.where(old == 0, blank, old) + 0.0 for blank in blanks)]


def _discs(explanation: Explanation) -> Bools:
    """Which pointings in use are at a disc whose limbs matter, as the Sun's and the Moon's do."""
    semidiameter = np.nan_to_num(explanation.tests.prediction.local.semidiameter)
    return explanation.tests.tested & (semidiameter > DISC)


def wrong_stars(explanation: Explanation) -> Iterator[Mistake]:
    """Other stars that fit all the rows that name one star."""
    if not (explanation.is_misplaced or explanation.pattern.suspicious.any()):
        return
    session, pointings = explanation.session, explanation.session.pointings
    stars = explanation.tests.tested & pointings.in_sky & ~_discs(explanation)
    stars &= np.isnan(pointings.dec)
    apart, stated = np.hypot(*explanation.at_start.residual.T), State.starting(session)
    suspects = [
        rows
        for rows in members(np.where(stars, pointings.target, -1))
        if len(rows) == stars.sum() or (len(rows) > 1 and apart[rows].min() > ANOTHER_STAR_ARCSEC)
    ]
    start = {unknown: stated.value(unknown) for unknown in explanation.solved}
    for rows in sorted(suspects, key=lambda rows: -apart[rows].min())[:_MOST_GROUPS]:
        named = session.sky.targets[pointings.target[rows[0]]]
        by_others = aligned(session.without(rows), stated)
        for sigma in START_SIGMAS_ARCSEC:
            fitting = explanation.matcher.matches(session, by_others, rows, sigma)
            if matches := [star for star in fitting if star != named]:
                break
        for star in matches[:_MOST_GROUPS]:
            yield replace(other_star(rows, star, _(WRONG_STAR)), start=start)


def other_star(rows: Ints, star: Target, cause: str) -> Mistake:
    """The mistake that those rows were at that star, which is one of all that are as bright."""
    edit = partial(renamed, names=dict.fromkeys(rows.tolist(), star))
    as_bright = float(5 * np.exp(faintness_cost(star.magnitude) / 2))  # 5 reach magnitude 0
    return Mistake("star", cause.format(star=star.label), rows, edit, places=as_bright)
