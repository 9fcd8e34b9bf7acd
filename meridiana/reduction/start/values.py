"""Starting values: unread circles, unstated faces, orientations and marks."""

from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.reduction.model.prediction import predict
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.reduction.start.untimed import time_the_untimed
from meridiana.sphere.angles import (
    ARCSEC,
    cos,
    median_angle,
    wrap180,
)
from meridiana.sphere.arrays import members

# Degrees of zenith distance. A higher star orients the circle only if no other can, since an error
# of its place reaches the azimuth divided by sin z.
_NEAR_ZENITH = 10

_STAND_IN_ZENITH = 45.0  # degrees, for a clamped circle that nothing tells of; its set corrects it
_OTHER_FACE_TOLERANCE = 3  # degrees from 180°: room for a rough start, yet hardly met by chance


def start(session: Session) -> tuple[Session, State, list[str]]:
    """The session with its gaps filled by guesses, the state to iterate from, and warnings."""
    state = State.starting(session)
    session = replace(session, pointings=time_the_untimed(session, state))
    session = replace(session, pointings=_assume_unread(session, state))
    session, warnings = _infer_faces(session, state)
    return session, aligned(session, state), warnings


def aligned(session: Session, state: State) -> State:
    """The state with orientations, marks and set offsets moved to where most readings put them."""
    pointings = session.pointings
    prediction = predict(session.sky, pointings, state)
    turn = np.where(pointings.rejected, np.nan, wrap180(prediction.direction - pointings.direction))
    mark = np.where(pointings.rejected, -1, pointings.mark)
    orientation, marks = state.degrees("orientation"), np.full(len(session.marks), np.nan)
    oriented = np.isfinite(session.stated_orientations) | session.in_meridian
    guides = (
        np.isfinite(turn) & pointings.in_sky & ~pointings.free[:, 0] & ~oriented[pointings.setup]
    )
    for rows in members(np.where(guides, pointings.setup, -1)):
        low = rows[prediction.zenith_distance[rows] > _NEAR_ZENITH]
        orientation[pointings.setup[rows[0]]] += median_angle(turn[low if len(low) else rows])
        oriented[pointings.setup[rows[0]]] = True
    for _link in session.setups:  # set-ups that saw no star are reached through the marks
        for rows in members(np.where(oriented[pointings.setup], mark, -1)):
            marks[pointings.mark[rows[0]]] = median_angle(
                pointings.direction[rows] + orientation[pointings.setup[rows]]
            )
        by_marks = np.append(marks, np.nan)[mark] - pointings.direction
        newly_oriented = members(
            np.where(np.isfinite(by_marks) & ~oriented[pointings.setup], pointings.setup, -1)
        )
        for rows in newly_oriented:
            orientation[pointings.setup[rows[0]]] = median_angle(by_marks[rows])
            oriented[pointings.setup[rows[0]]] = True
        if not newly_oriented:
            break
    state = state.with_values(orientation=orientation / ARCSEC, mark=np.nan_to_num(marks) / ARCSEC)
    if not pointings.free.any():
        return state
    prediction = predict(session.sky, pointings, state)
    offset = state.set_offset_arcsec.copy()
    misclosure = np.where(
        pointings.free[:, 0],
        pointings.direction - prediction.direction,
        pointings.zenith - prediction.zenith,
    )
    has_offset = pointings.free.any(axis=1) & np.isfinite(misclosure)
    for rows in members(np.where(has_offset, pointings.set, -1)):
        offset[rows] += np.median(wrap180(misclosure[rows])) / ARCSEC
    return replace(state, set_offset_arcsec=offset)


def _assume_unread(session: Session, state: State) -> Pointings:
    """The pointings, with a clamped circle that was not read given its partner's, or a guess."""
    pointings = session.pointings
    prediction = predict(session.sky, pointings, state)
    azimuth = np.nan_to_num(prediction.azimuth)
    direction, zenith = pointings.direction.copy(), pointings.zenith.copy()
    free = pointings.free.copy()
    for rows in members(np.where(pointings.free[:, 1], pointings.set, -1)):
        read = zenith[rows][np.isfinite(zenith[rows])]
        guesses = np.nan_to_num(prediction.zenith[rows], nan=_STAND_IN_ZENITH)
        zenith[rows] = np.nan_to_num(zenith[rows], nan=np.median(read if len(read) else guesses))
    for rows in pointings.planes:
        first = rows[np.isfinite(direction[rows]).argmax()]
        free[rows, 0] = np.isnan(direction[first])
        plane = azimuth[first] if free[first, 0] else direction[first]
        beyond = cos(azimuth[rows] - azimuth[first]) < 0
        direction[rows] = np.where(np.isnan(direction[rows]), plane + 180 * beyond, direction[rows])

    # A transit instrument's face and level go by east and west, whichever way it looks.
    transit, north = pointings.where(lambda method: method.in_meridian), cos(azimuth) > 0
    no_circle = transit & np.isnan(direction)
    direction[no_circle] = np.where(north, 0.0, 180.0)[no_circle]
    planned_vertical = [row.planned_vertical is not None for row in pointings.row]
    by_theodolite = np.isfinite(pointings.zenith) | planned_vertical
    face = np.where(no_circle & north & ~by_theodolite, -pointings.face, pointings.face)
    wire_offset = pointings.wire_offset * (face * pointings.face)[:, None]
    level = np.where(transit & ~north, -pointings.level, pointings.level)
    return replace(
        pointings,
        direction=direction,
        zenith=zenith,
        face=face,
        level=level,
        free=free,
        wire_offset=wire_offset,
    )


def _infer_faces(session: Session, state: State) -> tuple[Session, list[str]]:
    """The session with unstated faces filled in, and a warning if any became face right.

    A direction with no face that stands 180° from the others of its set-up was read in face right.
    """
    pointings = session.pointings
    no_face = np.array(
        [
            row.horizontal is not None and not row.face and row.vertical is None
            for row in pointings.row
        ]
    )
    if not no_face.any():
        return session, []
    azimuth = np.where(pointings.in_sky, predict(session.sky, pointings, state).azimuth, 0.0)
    turn = pointings.direction - azimuth
    flip = np.zeros(len(pointings), dtype=bool)
    groups = pointings.setup * (len(session.marks) + 1) + pointings.mark + 1
    for rows in members(np.where(np.isfinite(turn), groups, -1)):
        reference = rows[no_face[rows].argmin()]
        from_opposite = np.abs(wrap180(turn[rows] - turn[reference] - 180))
        flip[rows] = no_face[rows] & (from_opposite < _OTHER_FACE_TOLERANCE)
    if not flip.any():
        return session, []
    turned = replace(
        pointings,
        direction=pointings.direction + 180 * flip,
        face=np.where(flip, -1.0, pointings.face),
    )
    message = _(
        "no face is given, and these readings stand 180° from the first, so they were taken as "
        "face right. If the first was in face right, the azimuth is 180° out: fill in `face`"
    )
    return replace(session, pointings=turned), [f"{session.place(flip)}: {message}"]
