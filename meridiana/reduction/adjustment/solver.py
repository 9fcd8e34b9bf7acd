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

_MOST_STEPS = 40
_LONGEST_STEP_ARCSEC = 10 / ARCSEC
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
        return self.normals.equations

    @property
    def used(self) -> Bools:
        return self.equations.used

    @cached_property
    def covariance(self) -> Floats:
        return self.normals.covariance(self.scale)

    @cached_property
    def _root_weight(self) -> Floats:
        return np.where(self.equations.counted, 1 / self.scale, 1.0)

    def standardised(self, effect: Floats) -> Floats:
        """An effect on each (across, down), in standard errors of its two equations."""
        return floats(self.equations.whiten(effect) * self._root_weight)

    def singly(self, effect: Floats) -> Floats:
        """`standardised`, were the effect on each pointing alone."""
        whitened = np.einsum("nij,nj->ni", self.equations.whitener, effect)
        return floats(whitened * self._root_weight * self.used[:, None])

    @cached_property
    def residuals(self) -> Floats:
        """Standardised, and without the error that each visit is estimated to share."""
        equations = self.equations
        left = equations.misses - equations.effect(self.normals.step(self.scale))
        return equations.decorrelated(self.standardised(left))

    @cached_property
    def redundancy(self) -> Floats:
        """The share of each pointing's errors that shows in its residuals: (pointings, 2, 2)."""
        equations, root = self.equations, self._root_weight
        leverage = np.zeros((len(root), 2, 2))
        for rows, columns, design in equations.blocks(singly=True):
            spread = design.reshape(-1, len(columns)) @ self.covariance[np.ix_(columns, columns)]
            leverage[rows] = spread.reshape(design.shape) @ design.swapaxes(1, 2)
        own = equations.set_column / np.sqrt(equations.set_weight)[:, None]
        leverage = leverage * root[:, :, None] * root[:, None] + own[:, :, None] * own[:, None]
        present = equations.whitener.any(axis=2) & self.used[:, None]
        return floats(np.eye(2) * present[:, None] - leverage - equations.shared.absorbed())

    @cached_property
    def visit_normals(self) -> Floats:
        """The part of the normal matrix that the visits' errors vouch for, on each circle."""
        equations = self.equations
        normals = np.zeros((2, equations.count, equations.count))
        for rows, columns, design in equations.blocks(singly=True) if equations.shared.any else ():
            if (shared := equations.shared.take(rows)).any:
                reach = shared.sums(design).swapaxes(0, 1) / self.scale
                normals[:, columns[:, None], columns] += reach.swapaxes(1, 2) @ reach
        return normals

    def shown(self, effect: Floats) -> tuple[Floats, Floats]:
        """For an effect on each pointing alone: its weight in the residuals, and their pull on it.

        The error that would explain them is pull / weight, and pull² / weight is Baarda's w².
        """
        unit = self.singly(effect)
        weight = np.einsum("ni,nij,nj->n", unit, self.redundancy, unit)
        return np.maximum(weight, 0), (unit * self.residuals).sum(axis=1)

    def gain(self, unknown: Unknown) -> Floats:
        """How that unknown follows an error of each equation alone, in its standard errors."""
        effect = self.equations.effect(self.covariance[self.state.column(*unknown)])
        return self.equations.decorrelated(self.standardised(effect))

    def response(self, effect: Floats) -> Floats:
        """How the unknowns move when each (across, down) is read too great by `effect`."""
        weighted = self.standardised(effect) * self._root_weight
        return floats(self.covariance @ self.equations.right_side(weighted))

    def solves(self, kind: str, which: int = 0) -> bool:
        """Whether the pointings alone give that unknown."""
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
    """The solution nearest to `state`.

    With a `scale_cost` it is a trial: the errors are widened as far as pays, the last tenth of an
    arcsecond is not pursued, and a misfit past `give_up` ends it early. With `marks_apart`, the
    marks keep their stated errors if that fits better: their agreement vouches for no star.
    """
    p, used, priors = session.pointings, tied(session), Priors.of(session)
    reach, last = _LONGEST_STEP_ARCSEC, np.zeros(1)
    for _step in range(_MOST_STEPS):
        prediction = model.predict(session.sky, p, state, session.offsets)
        equations = linearise(session, prediction, state, used)
        try:
            normals, scale, misfit = _widened(
                equations, priors, state, scale_cost, p.in_sky | (not marks_apart)
            )
        except np.linalg.LinAlgError:
            break
        step = normals.step(scale)
        curved = state.with_vector(step).with_values(
            orientation=0 * state.values["orientation"], mark=0 * state.values["mark"]
        )
        bend = (equations.effect(curved.vector) * p.read)[used]
        largest = float(np.abs(bend).max(initial=1e-12))
        if (bend * last).sum() < -0.5 * (last**2).sum():  # it overshot
            reach = min(reach, largest / 2)
        part = min(1.0, reach / largest)
        moved, last = _stepped(session, state, prediction, equations, part * step), part * bend

        settled = _ROUGH_ARCSEC * scale**0.5 if scale_cost else _EXACT_ARCSEC
        slid = np.abs(moved.time_residual_s - state.time_residual_s)[used].max(initial=0.0)
        still = slid < max(_SETTLED_TIME_S, settled / ARCSEC_PER_SECOND)
        if (largest < settled and part == 1 and still) or misfit > give_up:
            return Fit(session, moved, priors, prediction, normals, scale, misfit)
        state = moved
        del prediction, equations, normals  # each is as large as the book
        if abs(state.degrees("latitude")[0]) > 90 or np.abs(state.values["clock"]).max() > 2e5:
            break
    raise DivergedError(*_impossible(session, used).faults)


def tied(session: Session) -> Bools:
    """The pointings in use, less the mark readings that no chain of set-ups joins to the sky."""
    p, used = session.pointings, ~session.pointings.rejected
    oriented = np.array([setup.held is not None for setup in session.setups])
    oriented[p.setup[used & p.in_sky & p.read[:, 0] & ~p.free[:, 0]]] = True
    marks = used & ~p.in_sky
    while not oriented[p.setup[marks]].all():
        known = marks & np.isin(p.mark, p.mark[marks & oriented[p.setup]])
        if oriented[p.setup[known]].all():
            return used & (p.in_sky | known)
        oriented[p.setup[known]] = True
    return used


def _widened(
    equations: Equations,
    priors: Priors,
    state: State,
    scale_cost: Callable[[Floats], Floats] | None,
    always: Bools,
) -> tuple[Normals, float, float]:
    """The normal equations, their best scale and its misfit: of all the errors, or of `always`."""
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
    """With the sets' offsets and the rough times brought along."""
    p, moved = session.pointings, state.with_vector(state.vector + step)
    left = equations.misses - equations.effect(step) * p.read
    if equations.has_sets:
        offsets = equations.set_offsets(left)
        left = left - offsets[:, None] * equations.set_slope
        moved = replace(moved, set_offset_arcsec=state.set_offset_arcsec + offsets)
    return replace(moved, time_residual_s=model.next_time_residual_s(p, prediction, state, left))


def _impossible(session: Session, used: Bools) -> InputError:
    p = session.pointings
    local = model.predict(session.sky, p, State.starting(session)).local
    nearest = np.abs(local.declination - session.station.latitude)
    true = p.refraction.true(p.zenith) - p.limb[:, 1] * local.semidiameter
    too_high = np.flatnonzero(used & p.in_sky & ~p.free[:, 1] & (true < nearest))
    if len(too_high):
        k = too_high[0]
        message = _(
            "impossible geometry: from this latitude {target} comes no nearer the zenith than "
            "{nearest}, but was read at {read}. Check the target, the latitude and the reading"
        ).format(target=p.row[k].target, nearest=dms(nearest[k], 0), read=dms(true[k], 0))
        return InputError(message).at(session.place(too_high))
    message = _(
        "impossible geometry: no position fits these readings. Check the targets, their sides and "
        "times, and the keys `vertical` and `solve`"
    )
    return InputError(message).at(session.place(used & p.in_sky))
