"""Which pointings agree with the majority. The rest are blunders, and are struck out.

The search starts from the half that agree best (least trimmed squares: Rousseeuw and Van Driessen,
2006), and takes in the others while they pass Student's t (a forward search: Atkinson and Riani,
2000). Every systematic effect is free under its prior here, so that none looks like a blunder.
"""

from dataclasses import replace
from random import Random

import numpy as np

from meridiana.reduction.adjustment.equations import Equations
from meridiana.reduction.adjustment.fit import Fit, in_pairs
from meridiana.reduction.adjustment.normals import DAMPING
from meridiana.reduction.model.priors import Priors
from meridiana.sphere.angles import Bools, Floats, Ints, floats
from meridiana.sphere.arrays import members
from meridiana.sphere.significance import CRITICAL, STEADYING, alpha_among, f_limit

SEPARABLE = 0.6
"""Above a redundancy number of a half, no other reading can mimic this one. It has a margin."""

SHORT_BOOK = 200
"""Pointings. In a longer book no few of them sway the fit, so it needs no random starts."""

# With a third of blunders, one of 12 starts of two pointings is clean but for 1 time in 1,100.
STARTS, _START_SIZE = 12, 2
CONCENTRATIONS = 2  # for each start, as Rousseeuw and Van Driessen advise


def screen(equations: Equations, priors: Priors) -> Fit:
    """The fit of the majority of those pointings that the equations use, at their own scatter."""
    pointings, tested = equations.session.pointings, equations.used
    groups = np.where(tested, pointings.setup * (pointings.mark.max() + 2) + pointings.mark + 1, -1)
    fit = Fit(replace(equations, with_visits=False), priors)  # they share little beside a blunder
    if fit.global_test.passed and _excess(fit, tested).max() <= 1:
        return fit
    fit, struck_once = fit.using(_best_half(fit, groups)), np.zeros(len(pointings), dtype=bool)
    while True:
        excess = _excess(fit, tested)
        passing = in_pairs(pointings.own_set, tested & (fit.used | (excess <= 1)))
        if np.any(passing & ~fit.used):
            fit = fit.using(passing | fit.used)
            continue
        # A blunder may have come in where the majority of its group was too few to show it.
        failing = members(np.where(fit.used & ~struck_once & (excess > 1), groups, -1))
        if not (worst := [rows[excess[rows].argmax()] for rows in failing]):
            return _with_ties(fit) if len(pointings) <= SHORT_BOOK else fit
        used = fit.used.copy()
        used[worst], struck_once[worst] = False, True
        fit = fit.using(used)


def _excess(fit: Fit, tested: Bools) -> Floats:
    """Each pointing's test statistic over its limit: it fails above 1.

    It is judged by the scatter of the others, by Student's t, or by Fisher's F for two circles.
    """
    freedom, alpha = round(fit.freedom + STEADYING, 1), alpha_among(tested.sum())
    circles = fit.equations.whitener.any(axis=2).sum(axis=1) * tested
    squares, excess = fit.pointing_squares, np.zeros(len(circles))
    for count in (1, 2):
        others = max(freedom - count, STEADYING)
        rest = np.maximum(others + count - squares, STEADYING / fit.scale**2) / others
        inside = squares / rest / f_limit(count, others, alpha)
        outside = squares / f_limit(count, freedom, alpha)
        excess += np.where(fit.used, inside, outside) / count * (circles == count)
    return excess


def _best_half(whole: Fit, groups: Ints) -> Bools:
    """The majority of each group, at the sky or at a mark in one set-up, that fits best.

    All the starts are concentrated together: each takes the majority nearest to its last fit.
    """
    used, ranked, pointings = whole.used, np.sort(groups), whole.session.pointings
    place = np.arange(len(ranked)) - np.searchsorted(ranked, ranked)
    in_majority = (place <= np.bincount(ranked + 1)[ranked + 1] // 2) & (ranked >= 0)
    sky, random, starts = np.flatnonzero(used & pointings.in_sky).tolist(), Random(0), [used]
    for _start in range(STARTS if len(used) <= SHORT_BOOK and len(sky) > _START_SIZE else 0):
        starts.append(used & ~pointings.in_sky)
        starts[-1][random.sample(sky, _START_SIZE)] = True
    misclosure = whole.equations.whiten(whole.equations.misclosures)
    at_start = (misclosure**2).sum(axis=1)  # the starting values are medians
    squares = np.vstack([at_start, _fitted(whole, misclosure, np.array(starts))[0]])
    for _concentration in range(CONCENTRATIONS):
        halves = np.zeros(squares.shape, dtype=bool)
        order = np.lexsort((squares, np.broadcast_to(groups, squares.shape)))
        np.put_along_axis(halves, order, in_majority, axis=1)
        squares, of_priors = _fitted(whole, misclosure, halves)
    best: Bools = halves[((squares * halves).sum(axis=1) + of_priors).argmin()]
    sets = pointings.own_set + 1  # a pair has one residual between its two pointings
    in_pair = (sets > 0) & (np.bincount(sets)[sets] == 2)
    return np.where(used & in_pair, np.bincount(sets, best)[sets] > 0, best)


def _fitted(whole: Fit, misclosure: Floats, subsets: Bools) -> tuple[Floats, Floats]:
    """For the fit of each subset: each pointing's squared residuals, and the priors' sum."""
    equations, weight = whole.equations, whole.priors.weight
    departure = whole.priors.departure(whole.state)
    normals = np.tile(np.diag(weight + DAMPING), (len(subsets), 1, 1))
    sides = np.tile(-weight * departure, (len(subsets), 1))
    for rows, columns, design in equations.blocks():
        flat = design.reshape(-1, len(columns))
        chosen = flat.T * np.repeat(subsets[:, rows], 2, axis=1)[:, None]
        normals[:, columns[:, None], columns] += chosen @ flat
        sides[:, columns] += chosen @ misclosure[rows].ravel()
    steps = np.linalg.solve(normals, sides[:, :, None])[:, :, 0]
    squares = np.zeros(subsets.shape)
    for rows, columns, design in equations.blocks():
        left = misclosure[rows, :, None] - design @ steps[:, columns].T
        squares[:, rows] = (left**2).sum(axis=1).T
    return squares, floats((departure + steps) ** 2 @ weight)


def _with_ties(fit: Fit) -> Fit:
    """The fit with each pointing taken back that is no more to blame than another, or a prior."""
    loose = np.linalg.eigvalsh(fit.variances)[:, 1] > 1 / SEPARABLE
    for k in np.flatnonzero(fit.outside & loose & (fit.session.pointings.own_set < 0)):
        taken = fit.using(fit.used | (np.arange(len(loose)) == k), fit.scale)
        others = np.append(taken.pointing_squares[fit.used], taken.prior_squares)
        if others.max() > max(taken.pointing_squares[k] - CRITICAL, CRITICAL):
            fit = fit.using(taken.used)
    return fit
