"""Gauss-Newton iteration to the least-squares solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.equations import Equations, linearise
from meridiana.reduction.adjustment.normals import Normals
from meridiana.reduction.adjustment.screening import Tests, in_pairs, screen
from meridiana.reduction.model.prediction import Prediction, next_time_residual_s, predict
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.sexagesimal import dms

T = TypeVar("T")

_MOST_STEPS = 40  # twice what 10° at a time needs to cross the globe
_LONGEST_STEP_ARCSEC = 10 / ARCSEC  # over 10° the linear equations err by a tenth
_GREATEST_CLOCK_S = 2e5  # a clock correction of more than two days means that it has diverged

# After a step this short, what the linear equations left out is under 0.0002″, or under 0.15″.
_EXACT_ARCSEC, _ROUGH_ARCSEC = 0.05, 50.0
_SETTLED_TIME_S = 0.5  # in this time a star's path curves by 0.0001″


@dataclass(frozen=True)
class Fit:
    """A converged solution. The equations are those of its last iteration."""

    session: Session
    state: State
    normals: Normals

    @property
    def equations(self) -> Equations:
        """The observation equations."""
        return self.normals.equations

    @property
    def prediction(self) -> Prediction:
        """The computed value of each pointing."""
        return self.equations.prediction

    @property
    def priors(self) -> Priors:
        """What was known of the unknowns beforehand."""
        return self.normals.priors

    @property
    def used(self) -> Bools:
        """Which pointings took part."""
        return self.equations.used

    @cached_property
    def covariance(self) -> Floats:
        """Q = N⁻¹ of the estimated unknowns, in the units of `State.values`."""
        return self.normals.covariance()

    @cached_property
    def sensitivities(self) -> Floats:
        """How far each unknown moves for one unit more in the stated value of each.

        It is Q P₀ for an estimated one. A considered one moves the others by −Q AᵀPA.
        """
        by_considered = np.eye(len(self.covariance)) - self.covariance @ self.normals.of_pointings
        return np.where(self.priors.considered, by_considered, self.covariance * self.priors.weight)

    @cached_property
    def total_covariance(self) -> Floats:
        """The covariance with what the considered unknowns add to it."""
        held = self.priors.considered
        shares = self.sensitivities[:, held] * self.priors.sigma[held]
        return floats(self.covariance + shares @ shares.T)

    @cached_property
    def remaining(self) -> Floats:
        """The residuals in arcseconds (horizontal, vertical), of the struck pointings too."""
        return floats(self.equations.misclosures - self.equations.effect(self.normals.step()))

    def singly(self, effect: Floats) -> Floats:
        """An effect in standard errors, taking each pointing apart from its set and visit."""
        return floats(np.einsum("nij,nj->ni", self.equations.whitener, effect) * self.used[:, None])

    @cached_property
    def residuals(self) -> Floats:
        """The whitened residuals, less each visit's estimated error: shape (pointings, 2)."""
        whitened = self.equations.whiten(self.remaining[:, :, None])
        return self.equations.shared.decorrelated(whitened)[:, :, 0]

    @cached_property
    def redundancy(self) -> Floats:
        """The share of each pointing's errors that shows in its residuals: (pointings, 2, 2).

        These are the diagonal blocks of I − A N⁻¹ Aᵀ, for the whitened design matrix A, less what
        the sets and the visits absorb. On their diagonals stand Baarda's redundancy numbers.
        """
        equations = self.equations
        absorbed = equations.leverage(self.covariance, 1.0) + equations.set_leverage
        absorbed += equations.shared.absorbed()
        return floats(np.eye(2) * equations.present[:, None] - absorbed)

    @cached_property
    def visit_normals(self) -> Floats:
        """For each circle, the covariance that the visits' errors give the right-hand side."""
        equations = self.equations
        normals = np.zeros((2, equations.count, equations.count))
        for rows, columns, design in equations.blocks(singly=True) if equations.shared.any else ():
            if (shared := equations.shared.take(rows)).any:
                sums = shared.sums(design).swapaxes(0, 1)
                normals[:, columns[:, None], columns] += sums.swapaxes(1, 2) @ sums
        return normals

    def test_terms(self, effect: Floats) -> tuple[Floats, Floats]:
        """For an effect c on each pointing alone: its weight cᵀR c, and its product cᵀv.

        R is `redundancy` and v is `residuals`. The multiple of the effect that would best explain
        the residuals is product / weight, and product² / weight is Baarda's test statistic w².
        """
        unit = self.singly(effect)
        weight = np.einsum("ni,nij,nj->n", unit, self.redundancy, unit)
        return np.maximum(weight, 0), (unit * self.residuals).sum(axis=1)

    def response(self, effects: Floats) -> Floats:
        """The change of the unknowns for each of `effects` (pointings, 2, any) in the readings."""
        whitened = self.equations.whiten(effects)
        sides = np.zeros((len(self.covariance), effects.shape[2]))
        for rows, columns, design in self.equations.blocks():
            sides[columns] += np.tensordot(design, whitened[rows], ((0, 1), (0, 1)))
        return floats(self.covariance @ sides)

    def solves(self, kind: str, which: int = 0) -> bool:
        """Whether that unknown has no prior, and so comes from the pointings alone."""
        column = self.state.column(kind, which)
        return bool(self.normals.active[column] and np.isinf(self.priors.sigma[column]))


class DivergedError(InputError):
    """No solution was reached."""


def adjust(session: Session, state: State) -> Fit:
    """The least-squares solution nearest to `state`; DivergedError if none is reached."""
    priors = Priors.of(session)

    def solve(equations: Equations, state: State) -> tuple[Normals, float, Normals]:
        normals = Normals(equations, priors, state, any_scale=False)
        return normals, 1.0, normals

    return Fit(session, *_iterated(session, priors.held(state), solve, _EXACT_ARCSEC))


def screened(session: Session, state: State) -> tuple[State, Tests]:
    """The solution of the pointings that agree, weighted by their scatter, and good to 0.15″."""
    priors = Priors.of(session)

    def solve(equations: Equations, state: State) -> tuple[Normals, float, Tests]:
        tests = screen(session.pointings, equations, priors, state)
        return tests.normals, tests.scale, tests

    return _iterated(session, state, solve, _ROUGH_ARCSEC)


def _iterated(
    session: Session,
    state: State,
    solve: Callable[[Equations, State], tuple[Normals, float, T]],
    tolerance_arcsec: float,
) -> tuple[State, T]:
    """The last state and outcome. `solve` gives the normals, the errors' scale, and an outcome."""
    pointings, used = session.pointings, tied(session)
    for _step in range(_MOST_STEPS):
        try:
            normals, scale, outcome = solve(linearise(session, state, used), state)
        except np.linalg.LinAlgError:
            break
        # The equations are linear in orientations and marks, so a step in those needs no limit.
        step, linear = normals.step(scale), state.of_kinds(("orientation", "mark"))
        effect = normals.equations.effect(np.where(linear, 0, step)) * pointings.read
        largest = float(np.abs(effect[used]).max(initial=1e-12))
        step *= min(1.0, _LONGEST_STEP_ARCSEC / largest)
        before, state = state, _stepped(pointings, state, normals.equations, step)
        tolerance = min(tolerance_arcsec * max(scale, 1.0) ** 0.5, _LONGEST_STEP_ARCSEC)
        time_change = np.abs(state.time_residual_s - before.time_residual_s)[normals.equations.used]
        settled = time_change.max(initial=0.0) < max(_SETTLED_TIME_S, tolerance / ARCSEC_PER_SECOND)
        if largest < tolerance and settled:
            return state, outcome
        del normals, outcome  # each is as large as the book
        clock_s = np.abs(state.values["clock"]).max()
        if abs(state.degrees("latitude")[0]) > 90 or clock_s > _GREATEST_CLOCK_S:
            break
    raise DivergedError(*impossible(session, used).faults)


def tied(session: Session) -> Bools:
    """The pointings in use, less the mark readings that no chain of set-ups joins to the sky."""
    pointings = session.pointings
    used = in_pairs(pointings.own_set, ~pointings.rejected)
    oriented = np.isfinite(session.stated_orientations)
    orienting = used & pointings.in_sky & pointings.read[:, 0] & ~pointings.free[:, 0]
    oriented[pointings.setup[orienting]] = True
    marks = used & ~pointings.in_sky
    while not oriented[pointings.setup[marks]].all():
        known = marks & np.isin(pointings.mark, pointings.mark[marks & oriented[pointings.setup]])
        if oriented[pointings.setup[known]].all():
            return used & (pointings.in_sky | known)
        oriented[pointings.setup[known]] = True
    return used


def _stepped(pointings: Pointings, state: State, equations: Equations, step: Floats) -> State:
    """The state after a step, with the sets' offsets and the rough times brought along."""
    moved = state.with_vector(state.vector + step)
    remaining = equations.misclosures - equations.effect(step) * pointings.read
    if equations.has_sets:
        offsets = equations.set_offsets(remaining)
        remaining = remaining - offsets[:, None] * equations.set_slope
        moved = replace(moved, set_offset_arcsec=state.set_offset_arcsec + offsets)
    seconds = next_time_residual_s(pointings, equations.prediction, state, remaining)
    return replace(moved, time_residual_s=seconds)


def impossible(session: Session, used: Bools) -> InputError:
    """The error for a book that no solution fits, naming a reading that is too high if any is."""
    pointings = session.pointings
    local = predict(session.sky, pointings, State.starting(session)).local
    nearest = np.abs(local.declination - session.station.latitude)
    true_z = pointings.refraction.true(pointings.zenith) - pointings.limb[:, 1] * local.semidiameter
    too_high = np.flatnonzero(used & pointings.in_sky & ~pointings.free[:, 1] & (true_z < nearest))
    if len(too_high):
        k = too_high[0]
        message = _(
            "impossible geometry: from this latitude {target} comes no nearer the zenith than "
            "{nearest}, but was read at {read}. Check the target, the latitude and the reading"
        ).format(target=session.label(k), nearest=dms(nearest[k], 0), read=dms(true_z[k], 0))
        return InputError(message).at(session.place(too_high))
    message = _(
        "impossible geometry: no position fits these readings. Check the targets, their sides and "
        "times, and the keys `vertical` and `solve`"
    )
    return InputError(message).at(session.place(used & pointings.in_sky))
