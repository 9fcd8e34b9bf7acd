"""Starting values: unread circles, unstated faces, orientations and marks."""

from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.adjustment.untimed import time_the_untimed
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.sphere.angles import (
    ARCSEC,
    cos,
    median_angle,
    wrap180,
)
from meridiana.sphere.arrays import members


def start(session: Session) -> tuple[Session, State, list[str]]:
    """The session with its gaps filled by guesses, the state to iterate from, and warnings."""
    state = State.starting(session)
    session = replace(session, pointings=time_the_untimed(session, state))
    session = replace(session, pointings=_assume_unread(session, state))
    session, warnings = _infer_faces(session, state)
    return session, aligned(session, state), warnings


def aligned(session: Session, state: State) -> State:
    """The state with orientations, marks and set offsets moved to where most readings put them."""
    p = session.pointings
    prediction = predict(session.sky, p, state, session.offsets)
    turn = np.where(p.rejected, np.nan, wrap180(prediction.direction - p.direction))
    mark = np.where(p.rejected, -1, p.mark)
    orientation, marks = state.degrees("orientation"), np.full(len(session.marks), np.nan)
    oriented = np.array([setup.held is not None or setup.meridian for setup in session.setups])
    guides = np.isfinite(turn) & p.in_sky & ~p.free[:, 0] & ~oriented[p.setup]
    for rows in members(np.where(guides, p.setup, -1)):
        low = rows[prediction.zenith_distance[rows] > 10]  # the zenith has every azimuth
        orientation[p.setup[rows[0]]] += median_angle(turn[low if len(low) else rows])
        oriented[p.setup[rows[0]]] = True
    for _link in session.setups:  # set-ups that saw no star are reached through the marks
        for rows in members(np.where(oriented[p.setup], mark, -1)):
            marks[p.mark[rows[0]]] = median_angle(p.direction[rows] + orientation[p.setup[rows]])
        reach = np.append(marks, np.nan)[mark] - p.direction
        new = members(np.where(np.isfinite(reach) & ~oriented[p.setup], p.setup, -1))
        for rows in new:
            orientation[p.setup[rows[0]]], oriented[p.setup[rows[0]]] = (
                median_angle(reach[rows]),
                True,
            )
        if not new:
            break
    state = state.with_values(orientation=orientation / ARCSEC, mark=np.nan_to_num(marks) / ARCSEC)
    if not p.free.any():
        return state
    prediction = predict(session.sky, p, state, session.offsets)
    offset = state.set_offset_arcsec.copy()
    miss = np.where(p.free[:, 0], p.direction - prediction.direction, p.zenith - prediction.zenith)
    for rows in members(np.where(p.free.any(axis=1) & np.isfinite(miss), p.set, -1)):
        offset[rows] += np.median(wrap180(miss[rows])) / ARCSEC
    return replace(state, set_offset_arcsec=offset)


def _assume_unread(session: Session, state: State) -> Pointings:
    """Give a clamped circle that was not read its partner's reading, or a stand-in."""
    p = session.pointings
    prediction = predict(session.sky, p, state)
    azimuth = np.nan_to_num(prediction.azimuth)
    direction, zenith, free = p.direction.copy(), p.zenith.copy(), p.free.copy()
    for rows in members(np.where(p.free[:, 1], p.set, -1)):
        read = zenith[rows][np.isfinite(zenith[rows])]
        guesses = np.nan_to_num(prediction.zenith[rows], nan=45.0)
        zenith[rows] = np.nan_to_num(zenith[rows], nan=np.median(read if len(read) else guesses))
    for rows in p.planes:
        first = rows[np.isfinite(direction[rows]).argmax()]
        free[rows, 0] = np.isnan(direction[first])
        plane = azimuth[first] if free[first, 0] else direction[first]
        beyond = cos(azimuth[rows] - azimuth[first]) < 0
        direction[rows] = np.where(np.isnan(direction[rows]), plane + 180 * beyond, direction[rows])

    # A transit instrument's face and level go by east and west, whichever way it looks.
    transit, north = p.where(lambda method: method.in_meridian), cos(azimuth) > 0
    blind = transit & np.isnan(direction)
    direction[blind] = np.where(north, 0.0, 180.0)[blind]
    by_theodolite = np.isfinite(p.zenith) | [row.planned_vertical is not None for row in p.row]
    face = np.where(blind & north & ~by_theodolite, -p.face, p.face)
    wire_offset = p.wire_offset * (face * p.face)[:, None]
    level = np.where(transit & ~north, -p.level, p.level)
    return replace(
        p,
        direction=direction,
        zenith=zenith,
        face=face,
        level=level,
        free=free,
        wire_offset=wire_offset,
    )


def _infer_faces(session: Session, state: State) -> tuple[Session, list[str]]:
    """A direction with no face that stands half a turn from its fellows was read in face right."""
    p = session.pointings
    silent = np.array(
        [r.horizontal is not None and not r.face and r.vertical is None for r in p.row]
    )
    if not silent.any():
        return session, []
    turn = p.direction - np.where(p.in_sky, predict(session.sky, p, state).azimuth, 0.0)
    flip = np.zeros(len(p), dtype=bool)
    fellows = p.setup * (len(session.marks) + 1) + p.mark + 1
    for rows in members(np.where(np.isfinite(turn), fellows, -1)):
        reference = rows[silent[rows].argmin()]
        flip[rows] = silent[rows] & (np.abs(wrap180(turn[rows] - turn[reference] - 180)) < 3)
    if not flip.any():
        return session, []
    turned = replace(p, direction=p.direction + 180 * flip, face=np.where(flip, -1.0, p.face))
    message = _(
        "no face is given, and these readings stand 180° from the first, so they were taken as "
        "face right. If the first was in face right, the azimuth is 180° out: fill in `face`"
    )
    return replace(session, pointings=turned), [f"{session.place(flip)}: {message}"]
