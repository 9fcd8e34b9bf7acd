"""Gauss-Newton iteration to the least-squares solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.equations import Equations, linearise
from meridiana.reduction.adjustment.normals import Normals
from meridiana.reduction.adjustment.priors import Priors
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.sexagesimal import dms

WIDE = 1.5
"""A scale of the errors that is plainly more than stated."""

_MOST_STEPS = 40  # more would wait longer for a book that does not converge
_LONGEST_STEP_ARCSEC = 10 / ARCSEC  # 10°: the linear equations are not trusted any farther
_OVERSHOOT = 0.5  # a step that undoes more than this share of the last has the next ones shortened
_GREATEST_CLOCK_S = 2e5  # a clock correction of more than two days means that it has diverged

# After a step this short, what the linear equations left out is under 0.0002″, or under 0.15″.
_EXACT_ARCSEC, _ROUGH_ARCSEC = 0.05, 50.0
_SETTLED_TIME_S = 0.5  # a time residual matters only through the curve of the path


@dataclass(frozen=True)
class Fit:
    """A converged solution, with the pointings' errors `scale` times those of the session."""

    session: Session
    state: State
    priors: Priors
    prediction: model.Prediction
    normals: Normals
    scale: float
    misfit: float

    @property
    def equations(self) -> Equations:
        """The observation equations of the last iteration."""
        return self.normals.equations

    @property
    def used(self) -> Bools:
        """Which pointings took part."""
        return self.equations.used

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of the unknowns, in the units of `State.values`."""
        return self.normals.covariance(self.scale)

    @cached_property
    def _root_weight(self) -> Floats:
        return np.where(self.equations.counted, 1 / self.scale, 1.0)

    def standardised(self, effect: Floats) -> Floats:
        """An effect on each (horizontal, vertical), in standard errors of its two equations."""
        return floats(self.equations.whiten(effect) * self._root_weight)

    def singly(self, effect: Floats) -> Floats:
        """An effect in standard errors, taking each pointing apart from its set and visit."""
        whitened = np.einsum("nij,nj->ni", self.equations.whitener, effect)
        return floats(whitened * self._root_weight * self.used[:, None])

    @cached_property
    def residuals(self) -> Floats:
        """The standardised residuals, less each visit's estimated error: shape (pointings, 2)."""
        equations = self.equations
        remaining = equations.misses - equations.effect(self.normals.step(self.scale))
        return equations.decorrelated(self.standardised(remaining))

    @cached_property
    def redundancy(self) -> Floats:
        """The share of each pointing's errors that shows in its residuals: (pointings, 2, 2).

        These are the diagonal blocks of I − A N⁻¹ Aᵀ, for the whitened design matrix A, less what
        the sets and the visits absorb. On their diagonals stand Baarda's redundancy numbers.
        """
        equations, root_weight = self.equations, self._root_weight
        leverage = np.zeros((len(root_weight), 2, 2))
        for rows, columns, design in equations.blocks(singly=True):
            spread = design.reshape(-1, len(columns)) @ self.covariance[np.ix_(columns, columns)]
            leverage[rows] = spread.reshape(design.shape) @ design.swapaxes(1, 2)
        of_set = equations.set_column / np.sqrt(equations.set_weight)[:, None]
        leverage = (
            leverage * root_weight[:, :, None] * root_weight[:, None]
            + of_set[:, :, None] * of_set[:, None]
        )
        present = equations.whitener.any(axis=2) & self.used[:, None]
        return floats(np.eye(2) * present[:, None] - leverage - equations.shared.absorbed())

    @cached_property
    def visit_normals(self) -> Floats:
        """For each circle, the covariance that the visits' errors give the right-hand side."""
        equations = self.equations
        normals = np.zeros((2, equations.count, equations.count))
        for rows, columns, design in equations.blocks(singly=True) if equations.shared.any else ():
            if (shared := equations.shared.take(rows)).any:
                sums = shared.sums(design).swapaxes(0, 1) / self.scale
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

    def sensitivity(self, unknown: Unknown) -> Floats:
        """The sensitivity of that unknown to one standard error in each equation alone."""
        effect = self.equations.effect(self.covariance[self.state.column(*unknown)])
        return self.equations.decorrelated(self.standardised(effect))

    def response(self, effect: Floats) -> Floats:
        """The change of the unknowns when each pointing is read too great by `effect`."""
        weighted = self.standardised(effect) * self._root_weight
        return floats(self.covariance @ self.equations.right_side(weighted))

    def solves(self, kind: str, which: int = 0) -> bool:
        """Whether that unknown has no prior, and so comes from the pointings alone."""
        column = self.state.column(kind, which)
        return bool(self.normals.active[column] and np.isinf(self.priors.sigma[column]))


class DivergedError(InputError):
    """No solution was reached."""


def adjust(
    session: Session,
    state: State,
    scale_cost: Callable[[Floats], Floats] | None = None,
    give_up: float = np.inf,
    marks_apart: bool = False,
) -> Fit:
    """The least-squares solution nearest to `state`; DivergedError if none is reached.

    With a `scale_cost` it is a trial: the errors are widened to the scale at which misfit plus cost
    is least, the last tenth of an arcsecond is not pursued, and a misfit past `give_up` ends it
    early. With `marks_apart`, the marks keep their stated errors if that fits better, since their
    agreement says nothing of the stars.
    """
    pointings, used, priors = session.pointings, tied(session), Priors.of(session)
    step_limit, last_effect = _LONGEST_STEP_ARCSEC, np.zeros(1)
    for _step in range(_MOST_STEPS):
        prediction = model.predict(session.sky, pointings, state, session.offsets)
        equations = linearise(session, prediction, state, used)
        try:
            normals, scale, misfit = _widened(
                equations, priors, state, scale_cost, pointings.in_sky | (not marks_apart)
            )
        except np.linalg.LinAlgError:
            break
        step = normals.step(scale)
        # The equations are linear in orientations and marks, so a step in those needs no limit.
        nonlinear = state.with_vector(step).with_values(
            orientation=0 * state.values["orientation"], mark=0 * state.values["mark"]
        )
        effect = (equations.effect(nonlinear.vector) * pointings.read)[used]
        largest = float(np.abs(effect).max(initial=1e-12))
        if (effect * last_effect).sum() < -_OVERSHOOT * (last_effect**2).sum():
            step_limit = min(step_limit, largest / 2)
        fraction = min(1.0, step_limit / largest)
        moved = _stepped(session, state, prediction, equations, fraction * step)
        last_effect = fraction * effect

        tolerance = _ROUGH_ARCSEC * scale**0.5 if scale_cost else _EXACT_ARCSEC
        time_change = np.abs(moved.time_residual_s - state.time_residual_s)[used].max(initial=0.0)
        times_settled = time_change < max(_SETTLED_TIME_S, tolerance / ARCSEC_PER_SECOND)
        if (largest < tolerance and fraction == 1 and times_settled) or misfit > give_up:
            return Fit(session, moved, priors, prediction, normals, scale, misfit)
        state = moved
        del prediction, equations, normals  # each is as large as the book
        if (
            abs(state.degrees("latitude")[0]) > 90
            or np.abs(state.values["clock"]).max() > _GREATEST_CLOCK_S
        ):
            break
    raise DivergedError(*_impossible(session, used).faults)


def tied(session: Session) -> Bools:
    """The pointings in use, less the mark readings that no chain of set-ups joins to the sky."""
    pointings, used = session.pointings, ~session.pointings.rejected
    oriented = np.array([setup.stated_orientation is not None for setup in session.setups])
    orienting = used & pointings.in_sky & pointings.read[:, 0] & ~pointings.free[:, 0]
    oriented[pointings.setup[orienting]] = True
    marks = used & ~pointings.in_sky
    while not oriented[pointings.setup[marks]].all():
        known = marks & np.isin(pointings.mark, pointings.mark[marks & oriented[pointings.setup]])
        if oriented[pointings.setup[known]].all():
            return used & (pointings.in_sky | known)
        oriented[pointings.setup[known]] = True
    return used


def _widened(
    equations: Equations,
    priors: Priors,
    state: State,
    scale_cost: Callable[[Floats], Floats] | None,
    always: Bools,
) -> tuple[Normals, float, float]:
    """The normal equations, their best scale and its misfit.

    The scale applies to every pointing or, if that fits better, only to those marked `always`.
    """
    normals = Normals(equations, priors, state, any_scale=bool(scale_cost))
    if not scale_cost:
        return normals, 1.0, np.nan
    options = [(normals, *normals.best_scale(scale_cost))]
    if options[0][1] > WIDE and not always.all():
        normals = Normals(
            replace(equations, counted=equations.counted & always[:, None]), priors, state
        )
        options.append((normals, *normals.best_scale(scale_cost)))
    return min(options, key=lambda option: option[2])


def _stepped(
    session: Session, state: State, prediction: model.Prediction, equations: Equations, step: Floats
) -> State:
    """The state after a step, with the sets' offsets and the rough times brought along."""
    pointings, moved = session.pointings, state.with_vector(state.vector + step)
    remaining = equations.misses - equations.effect(step) * pointings.read
    if equations.has_sets:
        offsets = equations.set_offsets(remaining)
        remaining = remaining - offsets[:, None] * equations.set_slope
        moved = replace(moved, set_offset_arcsec=state.set_offset_arcsec + offsets)
    return replace(
        moved, time_residual_s=model.next_time_residual_s(pointings, prediction, state, remaining)
    )


def _impossible(session: Session, used: Bools) -> InputError:
    """The error for a book that no solution fits, naming a reading that is too high if any is."""
    pointings = session.pointings
    local = model.predict(session.sky, pointings, State.starting(session)).local
    nearest = np.abs(local.declination - session.station.latitude)
    true_z = pointings.refraction.true(pointings.zenith) - pointings.limb[:, 1] * local.semidiameter
    too_high = np.flatnonzero(used & pointings.in_sky & ~pointings.free[:, 1] & (true_z < nearest))
    if len(too_high):
        k = too_high[0]
        message = _(
            "impossible geometry: from this latitude {target} comes no nearer the zenith than "
            "{nearest}, but was read at {read}. Check the target, the latitude and the reading"
        ).format(target=pointings.row[k].target, nearest=dms(nearest[k], 0), read=dms(true_z[k], 0))
        return InputError(message).at(session.place(too_high))
    message = _(
        "impossible geometry: no position fits these readings. Check the targets, their sides and "
        "times, and the keys `vertical` and `solve`"
    )
    return InputError(message).at(session.place(used & pointings.in_sky))
