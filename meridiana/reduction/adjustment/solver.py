"""Gauss-Newton iteration to the least-squares solution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.choice import choose, tied
from meridiana.reduction.adjustment.equations import Equations, linearise, set_slope
from meridiana.reduction.adjustment.state import PER_BOOK, State, Unknown
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats
from meridiana.sphere.pointing import covariance
from meridiana.sphere.sexagesimal import dms

_MOST_STEPS = 60
_SETTLED_ARCSEC = 5e-4
_LONGEST_STEP_ARCSEC = 3 / ARCSEC


@dataclass(frozen=True)
class Fit:
    """A converged solution. `covariance` is of the columns `solved`."""

    session: Session
    state: State
    used: Bools
    solved: list[int]
    covariance: Floats
    prediction: model.Prediction
    equations: Equations

    @cached_property
    def gain(self) -> Floats:
        """How each solved unknown follows each equation: shape (solved, equations)."""
        return floats(self.covariance @ self.equations.design[:, self.solved].T)

    @cached_property
    def redundancy(self) -> Floats:
        """The share of each equation's error that shows in its residual."""
        leverage = np.einsum("km,mk->m", self.gain, self.equations.design[:, self.solved])
        present = self.equations.whitener.any(axis=2).ravel()
        return floats(np.clip(1 - leverage - self.equations.set_leverage, 0, 1) * present)

    @property
    def freedom(self) -> float:
        return float(self.redundancy[self.equations.counted].sum())

    @property
    def squares(self) -> float:
        return float((self.equations.misclosure[self.equations.counted] ** 2).sum())

    def solves(self, kind: str, which: int = 0) -> bool:
        return self.state.column(kind, which) in self.solved


def solve(
    session: Session,
    state: State,
    used: Bools,
    released: frozenset[Unknown] = frozenset(),
    solved: list[int] | None = None,
) -> Fit:
    """Unless `solved` names the columns, they are chosen, with the `released` ones among them."""
    pointings, used = session.pointings, tied(session, used)
    for _step in range(_MOST_STEPS):
        prediction = model.predict(session.sky, pointings, state)
        equations = linearise(pointings, prediction, state, used)
        if solved is None:
            solved = choose(session, state, equations.normal, used, released)
        inverse = covariance(equations.normal, solved)
        if inverse is None:
            break
        step = _to_held_values(session, state, solved)
        step[solved] = inverse @ (equations.right_side - equations.normal @ step)[solved]
        moved, offset = equations.effect(step)
        moved = moved * pointings.read + offset[:, None] * set_slope(pointings, prediction)
        largest = np.abs(moved[used]).max(initial=0.0)
        part = min(1.0, _LONGEST_STEP_ARCSEC / max(largest, 1e-12))

        left = model.misclosure(pointings, prediction, state) - part * moved
        slip = np.nan_to_num(model.next_slip_s(pointings, prediction, state, left))
        # A time correction matters only through the curve of the path.
        slid = np.abs(slip - state.slip_s)[used].max(initial=0.0)
        if largest < _SETTLED_ARCSEC and slid < 0.5:
            return Fit(session, state, used, solved, inverse, prediction, equations)
        state = replace(
            state.with_vector(state.vector + part * step),
            slip_s=slip,
            set_offset_arcsec=state.set_offset_arcsec + part * offset,
        )
        if abs(state.degrees("latitude")[0]) > 90 or np.abs(state.values["clock"]).max() > 2e5:
            break
    raise _impossible(session, prediction, used)


def _to_held_values(session: Session, state: State, solved: list[int]) -> Floats:
    """The step that takes back whatever an earlier solution moved and this one holds."""
    held = state.with_values(
        latitude=floats([session.station.latitude / ARCSEC]),
        longitude=floats([session.station.longitude / ARCSEC]),
        **{kind: 0 * state.values[kind] for kind in PER_BOOK},
    )
    step = held.vector - state.vector
    step[solved] = 0
    return step


def _impossible(session: Session, prediction: model.Prediction, used: Bools) -> InputError:
    p = session.pointings
    nearest = np.abs(prediction.local.declination - session.station.latitude)
    true = p.refraction.true(p.zenith) - p.limb[:, 1] * prediction.local.semidiameter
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
