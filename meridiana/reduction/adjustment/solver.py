"""Gauss-Newton iteration to the least-squares solution."""

from dataclasses import replace

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.equations import Equations, linearise
from meridiana.reduction.adjustment.fit import Fit, tied
from meridiana.reduction.adjustment.screening import screen
from meridiana.reduction.model.prediction import next_time_residual_s, predict
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.sexagesimal import dms

_MOST_STEPS = 40  # twice what 10° at a time needs to cross the globe
_LONGEST_STEP_ARCSEC = 10 / ARCSEC  # over 10° the linear equations err by a tenth
_GREATEST_CLOCK_S = 2e5  # a clock correction of more than two days means that it has diverged

# After a step this short, what the linear equations left out is under 0.0002″, or under 0.15″.
_EXACT_ARCSEC, _ROUGH_ARCSEC = 0.05, 50.0
_SETTLED_TIME_S = 0.5  # in this time a star's path curves by 0.0001″


class DivergedError(InputError):
    """No solution was reached."""


def adjust(session: Session, state: State, *, screened: bool = False) -> Fit:
    """The least-squares solution nearest to `state`; DivergedError if none is reached.

    If `screened`, it is of the pointings that agree, weighted by their scatter, and good to 0.15″.
    """
    priors, pointings, used = Priors.of(session), session.pointings, tied(session)
    state, tolerance_arcsec = priors.held(state), _ROUGH_ARCSEC if screened else _EXACT_ARCSEC
    for _step in range(_MOST_STEPS):
        equations = linearise(session, state, used)
        try:
            fit = screen(equations, priors) if screened else Fit(equations, priors, 1.0)
        except np.linalg.LinAlgError:
            break
        # The equations are linear in orientations and marks, so a step in those needs no limit.
        curved = np.where(state.of_kinds(("orientation", "mark")), 0, fit.step)
        largest = float(np.abs(equations.effect(curved) * pointings.read)[used].max(initial=1e-12))
        fit.state = _stepped(fit.equations, fit.step * min(1.0, _LONGEST_STEP_ARCSEC / largest))
        tolerance = min(tolerance_arcsec * max(fit.scale, 1.0) ** 0.5, _LONGEST_STEP_ARCSEC)
        time_change = np.abs(fit.state.time_residual_s - state.time_residual_s)[fit.used]
        settled = time_change.max(initial=0.0) < max(_SETTLED_TIME_S, tolerance / ARCSEC_PER_SECOND)
        if largest < tolerance and settled:
            return fit
        state, clock_s = fit.state, np.abs(fit.state.values["clock"]).max()
        del fit, equations  # each is as large as the book
        if abs(state.degrees("latitude")[0]) > 90 or clock_s > _GREATEST_CLOCK_S:
            break
    raise DivergedError(*impossible(session, used).faults)


def _stepped(equations: Equations, step: Floats) -> State:
    """The state after a step, with the sets' offsets and the rough times brought along."""
    pointings, state = equations.session.pointings, equations.state
    remaining = equations.misclosures - equations.effect(step) * pointings.read
    moved = state.with_vector(state.vector + step)
    if pointings.free.any():
        offsets = equations.set_offsets(remaining)
        remaining -= offsets[:, None] * equations.set_slope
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
