"""Mistakes of what several rows were pointed at: `limb` and `star`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from meridiana.catalogs.targets import Target
from meridiana.messages import _
from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.adjustment.start import aligned
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.diagnosis.explanation import GROSS_ARCSEC, Explanation
from meridiana.reduction.diagnosis.identify import START_SIGMAS_ARCSEC, faintness_cost, renamed
from meridiana.reduction.diagnosis.mistake import RARE, USUAL, Mistake, changed
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints
from meridiana.sphere.arrays import members
from meridiana.sphere.limb import limb_name

# The counts and costs here are empirical: they trade time and false alarms against misses.
_MOST_GROUPS = 6  # of rows, for each way of grouping them
_MOST_STARS = 3  # suspect stars, and other names for each
_WRONG_STAR_SCALE = 3  # times the accuracy: a book that scatters less has no wrong star
_INVERTED_COST = 2.0  # of both limbs being the opposite ones, as an inverting telescope shows them
_UNNAMED_COST = 8.0  # of a limb left unsaid, since few observers can bisect a disc
_DISC = 60 * ARCSEC  # a semidiameter whose limbs are worth telling apart


def wrong_limbs(explanation: Explanation) -> Iterator[Mistake]:
    """Other limbs in a whole book, in one face, wherever one limb is written, or in a set."""
    fit, pointings = explanation.fit, explanation.fit.session.pointings
    if not np.any(discs := has_disc(fit)) or not explanation.is_amiss:
        return
    labels = (
        pointings.book,
        2 * pointings.book + (pointings.face < 0),
        (pointings.limb @ [1, 3] + 4).astype(np.intp),
        pointings.set,
    )
    groups = [members(np.where(discs, label, -1)) for label in labels]
    groups[-1].sort(key=lambda rows: -(fit.residuals[rows] ** 2).sum())
    unlike = {
        rows.tobytes(): rows for some in groups for rows in some[:_MOST_GROUPS] if len(rows) > 1
    }
    for rows in unlike.values():
        face, tried = pointings.face[rows], {pointings.limb[rows].tobytes()}
        choices = [
            [
                old,
                *(
                    np.where(old == 0, blank, old * factor) + 0.0
                    for factor, blank in ((-1, 1), (0, -1), (1, face), (1, -face))
                ),
            ]
            if pointings.read[rows, circle].any()
            else [old]
            for circle, old in enumerate(pointings.limb[rows].T)
        ]
        for limb in map(np.column_stack, product(*choices)):
            if limb.tobytes() not in tried:
                tried.add(limb.tobytes())
                yield other_limb(fit, rows, limb)


def has_disc(fit: Fit) -> Bools:
    """Which pointings in use are at a disc whose limbs matter, as the Sun's and the Moon's do."""
    return fit.used & (np.nan_to_num(fit.prediction.local.semidiameter) > _DISC)


def other_limb(fit: Fit, rows: Ints, limb: Floats) -> Mistake:
    """The mistake that those rows were at these limbs, given as signs of shape (rows, 2)."""
    old, effect = fit.session.pointings.limb[rows], np.zeros_like(fit.equations.misses)
    effect[rows] = (old - limb) * fit.prediction.local.semidiameter[rows, None] / ARCSEC
    cost = USUAL if old[limb != old].any() else _UNNAMED_COST
    if (limb != old).any(axis=0).all() and old.any():
        cost = USUAL + _INVERTED_COST if np.all(limb == -old) else RARE
    names = dict.fromkeys(limb_name(*signs) for signs in limb[:_MOST_GROUPS].tolist())
    cause = _("the wrong limb, since '{limb}' fits").format(limb="', '".join(names))
    return Mistake("limb", cause, rows, cost, changed(rows, limb=lambda _old: limb), effect)


def wrong_stars(explanation: Explanation) -> Iterator[Mistake]:
    """Other stars that fit all the rows that name one star, or those of one set."""
    fit, session = explanation.fit, explanation.fit.session
    pointings, state = session.pointings, explanation.start
    stars = fit.used & pointings.in_sky & ~has_disc(fit) & np.isnan(pointings.dec)
    if fit.scale < _WRONG_STAR_SCALE or not stars.any():
        return
    miss = np.hypot(*predict(session.sky, pointings, state).residual.T)
    labels = (pointings.target, pointings.set * len(session.sky.targets) + pointings.target)
    groups = {
        rows.tobytes(): rows for label in labels for rows in members(np.where(stars, label, -1))
    }
    suspects = [
        rows
        for rows in groups.values()
        if len(rows) == stars.sum() or (len(rows) > 1 and miss[rows].min() > GROSS_ARCSEC)
    ]
    for rows in sorted(suspects, key=lambda rows: -miss[rows].min())[:_MOST_STARS]:
        others = changed(rows, rejected=np.ones_like)(session)
        oriented = np.any(
            ~others.pointings.rejected
            & pointings.in_sky
            & pointings.read[:, 0]
            & (pointings.setup == pointings.setup[rows[0]])
        )
        sample = rows[np.unique(np.linspace(0, len(rows) - 1, 4).astype(int))]
        named = session.sky.targets[pointings.target[rows[0]]]
        # With one circle and no orientation, only the rate of the azimuth tells the star.
        by_rate = (2 * float(pointings.angle_sigma_arcsec[rows].max()),) * (
            not (oriented or pointings.read[rows, 1].any())
        )
        for sigma, place in product(
            by_rate + START_SIGMAS_ARCSEC, (State.starting(session), state)
        ):
            known = aligned(others, place).take(sample)
            candidates = explanation.matcher.matches(
                pointings.take(sample), known, sigma, bool(oriented)
            )
            if matches := [star for _cost, star in candidates if star != named]:
                break
        start = {unknown: place.value(unknown) for unknown in explanation.solved}
        cause = _("the wrong star, since {star} fits")
        yield from (
            replace(other_star(rows, star, cause, USUAL), start=start)
            for star in matches[:_MOST_STARS]
        )


def other_star(rows: Ints, star: Target, cause: str, cost: float) -> Mistake:
    """The mistake that those rows were at that star. Its faintness adds to `cost`."""
    names = dict.fromkeys(rows.tolist(), star)
    return Mistake(
        "star",
        cause.format(star=star.label),
        rows,
        cost + float(faintness_cost(star.magnitude)),
        lambda session: renamed(session, names),
    )
