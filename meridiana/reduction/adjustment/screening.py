"""Which pointings agree with the majority. The rest are blunders, and are struck out.

The search starts from the half that agree best (least trimmed squares: Rousseeuw and Van Driessen,
2006), and takes in the others while they pass Student's t (a forward search: Atkinson and Riani,
2000). Every systematic effect is free under its prior here, so that none looks like a blunder.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

import numpy as np

from meridiana.reduction.adjustment.equations import Equations
from meridiana.reduction.adjustment.normals import DAMPING, Normals
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere.angles import Bools, Floats, Ints, floats
from meridiana.sphere.arrays import members
from meridiana.sphere.significance import CRITICAL, STEADYING, alpha_among, f_limit

TESTABLE = 0.01
"""A smaller redundancy number leaves a reading unchecked, by the usual classes of a network."""

SEPARABLE = 0.6
"""Above a redundancy number of a half, no other reading can mimic this one. It has a margin."""

SHORT_BOOK = 200
"""Pointings. In a longer book no few of them sway the fit, so it needs no random starts."""

# With a third of blunders, one of 12 starts of two pointings is clean but for 1 time in 1,100.
STARTS, _START_SIZE = 12, 2
CONCENTRATIONS = 2  # for each start, as Rousseeuw and Van Driessen advise


@dataclass(frozen=True)
class Tests:
    """Every pointing, tested against the fit of those that are `inside`."""

    equations: Equations
    """Of all the pointings that can be tested."""
    priors: Priors
    state: State
    inside: Bools
    fixed_scale: float | None = None

    @cached_property
    def normals(self) -> Normals:
        """The normal equations of the pointings inside."""
        equations = replace(self.equations, used=self.inside)
        return Normals(equations, self.priors, self.state)

    @cached_property
    def scale(self) -> float:
        """The scatter of the pointings inside, over their stated errors."""
        return self.fixed_scale or self.normals.scatter(STEADYING)

    @cached_property
    def outside(self) -> Bools:
        """The pointings that could be tested, and are struck out."""
        return self.equations.used & ~self.inside

    @property
    def freedom(self) -> float:
        """The degrees of freedom of that scatter."""
        return self.normals.system.freedom(self.scale)

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of the unknowns, at that scatter."""
        return self.normals.covariance(self.scale)

    @cached_property
    def step(self) -> Floats:
        """The correction to `state`."""
        return self.normals.step(self.scale)

    @cached_property
    def residuals(self) -> Floats:
        """Each pointing's residuals in standard errors: shape (pointings, 2)."""
        remaining = self.equations.misclosures - self.equations.effect(self.step)
        return floats(self._anchored.whiten(remaining) * self.equations.root_weight(self.scale))

    @cached_property
    def variances(self) -> Floats:
        """The covariance of those residuals: shape (pointings, 2, 2).

        A fit is drawn toward a pointing inside, and adds its own error to one outside.
        """
        equations = self._anchored
        of_fit = equations.leverage(self.covariance, self.scale)
        of_fit[self.inside] *= -1
        of_set = equations.set_leverage
        of_set[equations.anchors] *= -1
        return floats(np.eye(2) + of_fit + of_set)

    @cached_property
    def squares(self) -> Floats:
        """Baarda's w² of each pointing, for both its circles at once."""
        steadied = self.variances + TESTABLE**2 * np.eye(2)
        weighted = np.linalg.solve(steadied, self.residuals[:, :, None])[:, :, 0]
        return floats((weighted * self.residuals).sum(axis=1))

    @cached_property
    def excess(self) -> Floats:
        """Each pointing's test statistic over its limit: it fails above 1.

        It is judged by the scatter of the others, by Student's t, or by Fisher's F for two circles.
        """
        freedom = round(self.freedom + STEADYING, 1)
        alpha, circles = alpha_among(self.equations.used.sum()), self.equations.present.sum(axis=1)
        excess = np.zeros(len(circles))
        for count in (1, 2):
            others = max(freedom - count, STEADYING)
            rest = np.maximum(others + count - self.squares, STEADYING / self.scale**2) / others
            inside = self.squares / rest / f_limit(count, others, alpha)
            outside = self.squares / f_limit(count, freedom, alpha)
            excess += np.where(self.inside, inside, outside) / count * (circles == count)
        return excess

    @cached_property
    def prior_squares(self) -> Floats:
        """Baarda's w² of each prior: how far the pointings contradict that stated value."""
        sigma = self.priors.sigma
        residual = (self.priors.departure(self.state) + self.step) / sigma
        redundancy = 1 - self.covariance.diagonal() / sigma**2
        return floats(residual**2 / (redundancy + TESTABLE**2))

    @cached_property
    def _anchored(self) -> Equations:
        """The equations in which a set's own offset comes from its pointings inside, if it can."""
        sets = self.equations.sets + 1
        too_few = np.bincount(sets, self.inside)[sets] < 2
        return replace(self.equations, anchored=self.equations.used & (self.inside | too_few))


def screen(pointings: Pointings, equations: Equations, priors: Priors, state: State) -> Tests:
    """The tests against the majority of those pointings that the equations use."""
    groups = pointings.setup * (pointings.mark.max() + 2) + pointings.mark + 1
    groups[~equations.used] = -1
    # What a visit shares is small beside any blunder.
    equations = replace(equations, visits=np.full(len(pointings), -1))
    tests = Tests(equations, priors, state, equations.used)
    if tests.normals.global_test.passed and tests.excess.max() <= 1:
        return tests
    tests = _with(tests, _best_half(tests, pointings.in_sky, groups))
    struck_once = np.zeros(len(pointings), dtype=bool)
    while True:
        passing = in_pairs(equations.sets, equations.used & (tests.inside | (tests.excess <= 1)))
        if np.any(passing & ~tests.inside):
            tests = _with(tests, passing | tests.inside)
            continue
        # A blunder may have come in where the majority of its group was too few to show it.
        failing = members(np.where(tests.inside & ~struck_once & (tests.excess > 1), groups, -1))
        worst = [rows[tests.excess[rows].argmax()] for rows in failing]
        if not worst:
            return _with_ties(tests) if len(pointings) <= SHORT_BOOK else tests
        inside = tests.inside.copy()
        inside[worst], struck_once[worst] = False, True
        tests = _with(tests, inside)


def in_pairs(sets: Ints, chosen: Bools) -> Bools:
    """Those pointings, less each that is left alone in one of the `sets` with its own unknown."""
    alone = (np.bincount(sets + 1, chosen) == 1) & (np.bincount(sets + 1) > 1)
    return np.where(sets < 0, chosen, chosen & ~alone[sets + 1])


def _with(tests: Tests, inside: Bools, fixed_scale: float | None = None) -> Tests:
    return replace(tests, inside=in_pairs(tests.equations.sets, inside), fixed_scale=fixed_scale)


def _best_half(whole: Tests, in_sky: Bools, groups: Ints) -> Bools:
    """The majority of each group, at the sky or at a mark in one set-up, that fits best.

    All the starts are concentrated together: each takes the majority nearest to its last fit.
    """
    used, ranked = whole.equations.used, np.sort(groups)
    place = np.arange(len(ranked)) - np.searchsorted(ranked, ranked)
    in_majority = (place <= np.bincount(ranked + 1)[ranked + 1] // 2) & (ranked >= 0)
    sky, random, starts = np.flatnonzero(used & in_sky).tolist(), Random(0), [used]
    for _start in range(STARTS if len(used) <= SHORT_BOOK and len(sky) > _START_SIZE else 0):
        starts.append(used & ~in_sky)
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
    sets = whole.equations.sets + 1  # a pair has one residual between its two pointings
    in_pair = (sets > 0) & (np.bincount(sets)[sets] == 2)
    return np.where(used & in_pair, np.bincount(sets, best)[sets] > 0, best)


def _fitted(whole: Tests, misclosure: Floats, subsets: Bools) -> tuple[Floats, Floats]:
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


def _with_ties(tests: Tests) -> Tests:
    """The tests with each pointing taken back that is no more to blame than another, or a prior."""
    loose = np.linalg.eigvalsh(tests.variances)[:, 1] > 1 / SEPARABLE
    for k in np.flatnonzero(tests.outside & loose & (tests.equations.sets < 0)):
        own = np.arange(len(loose)) == k
        taken = _with(tests, tests.inside | own, tests.scale)
        others = np.append(taken.squares[tests.inside], taken.prior_squares)
        if others.max() > max(taken.squares[k] - CRITICAL, CRITICAL):
            tests = _with(tests, taken.inside)
    return tests
