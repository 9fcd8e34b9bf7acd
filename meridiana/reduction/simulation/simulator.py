"""Filling in a planned book as an observer would."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from meridiana.catalogs.clocks import Reading
from meridiana.catalogs.orientation import DAY_S
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book, ClockCheck, Row
from meridiana.messages import InputError, _
from meridiana.reduction.model.prediction import predict
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.reduction.observations.session import gather
from meridiana.reduction.observations.timing import clock_second
from meridiana.sphere.angles import ARCSEC, Bools, Floats, cos, floats, sin, wrap180
from meridiana.sphere.ellipsoid import parallel_scale
from meridiana.sphere.instrument import as_displayed, turn_face, vertical_reading, vertical_sense
from meridiana.sphere.levelling import COMMON_ARCSEC
from meridiana.sphere.pointing import tilts
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from meridiana.sphere.visits import visit_arcsec

_LONGEST_WAIT_S = 1800  # that an observer would wait for a star to come to a clamped wire
_USUAL_MARK_AZIMUTH = 123.0  # degrees, where none is planned; the value is arbitrary
_MARKS_APART = 97.0  # degrees between further marks, which spreads them round the horizon
# Standard errors of one pointing and of its time, where neither the truth nor the book has them.
_USUAL_NOISE_ARCSEC = 2.0
_USUAL_TIME_NOISE_S = 0.1
# Seconds: the last step at which the wait is exact, and past which it has not converged.
_SETTLED_S, _UNSETTLED_S = 1e-5, 1e-3


@dataclass(frozen=True)
class Truth:
    """What the night is really like. None takes the book's own value or accuracy.

    Angles are in degrees, unless the name gives another unit.
    """

    latitude: float | None = None
    longitude: float | None = None
    azimuth: float | None = None
    """The azimuth of the mark; None takes the planned one."""
    orientation: float = 0.0
    """The azimuth of the circle's zero."""
    clock_s: float = 0.0
    """A correction that the clock needs and the book does not state."""
    index_arcsec: float = 0.0
    collimation_arcsec: float = 0.0
    trunnion_arcsec: float = 0.0
    tilt_north_arcsec: float = 0.0
    tilt_east_arcsec: float = 0.0
    xi_arcsec: float = 0.0
    eta_arcsec: float = 0.0
    """With `xi_arcsec`, how far the plumb line is from that of `latitude` and `longitude`."""
    personal_equation_s: float | None = None
    mistake: str = ""
    """What was planted, in words."""
    angle_noise_arcsec: float | None = None
    time_noise_s: float | None = None

    def __post_init__(self) -> None:
        numbers = [value for value in vars(self).values() if isinstance(value, float | int)]
        noises = (self.angle_noise_arcsec or 0, self.time_noise_s or 0)
        if not all(map(math.isfinite, numbers)) or min(noises) < 0:
            raise InputError(_("the truth must be in finite numbers, and no noise below 0"))


def simulate(book: Book, truth: Truth, catalog: Catalog, seed: int = 0) -> tuple[Book, Truth]:
    """The book with its planned rows filled in, and the truth with every default filled in.

    Each reading is the observation model's value at the truth, plus normal errors. The latitude and
    longitude returned are astronomic. Spares and rows already filled stay as they are.
    """
    book = _with_weather(book)
    waiting = [k for k, row in enumerate(book.rows) if _is_waiting(row)]
    if all(book.rows[k].mark for k in waiting):
        message = _("no row waits to be filled in: simulate a book written by `plan --book`")
        raise InputError(message).at(book.file)
    as_planned = tuple(_as_planned(book.rows[k]) for k in waiting)
    session = gather([replace(book, rows=as_planned, wires=(), personal_equation=None)], catalog)[0]
    pointings = session.pointings
    if len(pointings) != len(waiting):
        raise InputError(_("the planned rows are not whole sets")).at(book.file)

    truth = _completed(truth, book, session)
    random = np.random.default_rng(seed)
    clamped = pointings.clamped & pointings.read
    state = _true_state(session, truth)
    errors = _pointing_errors(session, state, truth.angle_noise_arcsec or 0.0, random)
    uncompensated = floats(pointings.setting_arcsec == 0)  # only there does the true lean show
    pointings = replace(_planes_as_found(session, state), lean_shares=uncompensated)
    session = replace(session, pointings=pointings)
    wait = _wait_for_the_wire(session, state, clamped, errors)
    predicted = predict(session.sky, pointings, replace(state, time_residual_s=wait))
    horizontal_error = errors[:, 0] * ARCSEC / sin(predicted.zenith_distance)
    horizontal = turn_face(
        np.where(clamped[:, 0], pointings.direction, predicted.direction + horizontal_error),
        pointings.face,
    )
    zenith = np.where(clamped[:, 1], pointings.zenith, predicted.zenith + errors[:, 1] * ARCSEC)
    vertical = vertical_reading(
        zenith - pointings.applied[:, 1:].sum(axis=1), pointings.face, book.vertical
    )
    late = wait / clock_second(book) + random.normal(size=len(pointings)) * (
        truth.time_noise_s or 0.0
    )

    late += truth.personal_equation_s or 0.0

    exact = not (truth.angle_noise_arcsec or truth.time_noise_s)
    rows = list(book.rows)
    for n, k in enumerate(waiting):
        readings = (
            as_displayed(circle[n], book.angles, 4 if exact else 1)
            for circle in (horizontal, vertical)
        )
        rows[k] = _filled(rows[k], float(late[n]), *readings, exact=exact)
    return replace(book, rows=tuple(rows), warnings=()), truth


def _pointing_errors(
    session: Session, state: State, noise_arcsec: float, random: np.random.Generator
) -> Floats:
    """Random horizontal and vertical errors in arcseconds on the sky: shape (pointings, 2).

    Each has a part of its own, a part that its visit shares, and with a compensator the lean that
    it leaves in the whole night. Less noise than the book states lessens those in proportion.
    """
    pointings, book = session.pointings, session.books[0]
    seen = predict(session.sky, pointings, state)
    independent, shared = random.normal(size=(2, len(pointings), 2))
    shared = (
        shared[np.where(pointings.visit < 0, np.arange(len(pointings)), pointings.visit)]
        * pointings.in_sky[:, None]
    )
    shared *= visit_arcsec(pointings.setting_arcsec, seen.zenith_distance)
    if pointings.setting_arcsec.any():
        left = random.normal(size=2) * min(COMMON_ARCSEC, book.level_accuracy_arcsec or np.inf)
        effect = np.tensordot(left, tilts(seen.azimuth, seen.zenith_distance), 1)
        shared += effect * (pointings.setting_arcsec > 0)
    share = min(1.0, noise_arcsec / (book.angle_accuracy_arcsec or _USUAL_NOISE_ARCSEC))
    return floats(independent * noise_arcsec + shared * share)


def _with_weather(book: Book) -> Book:
    usual = Air.standard(book.height)
    return replace(
        book,
        pressure_hpa=book.pressure_hpa or round(usual.pressure_hpa, 1),
        temperature_c=round(usual.temperature_c, 1)
        if book.temperature_c is None
        else book.temperature_c,
        clock_checks=book.clock_checks or (ClockCheck(0.0),),
    )


def _is_waiting(row: Row) -> bool:
    return not row.observed and not row.planned_role and bool(row.mark or row.planned_time)


def _completed(truth: Truth, book: Book, session: Session) -> Truth:
    """The truth with the book's values for its gaps, and the deflection added to its position."""
    pointings = session.pointings
    # A program may count its settings from south.
    turn = predict(session.sky, pointings, State.starting(session)).azimuth - pointings.direction
    set_for = (
        np.array([row.planned_horizontal is not None for row in pointings.row]) & pointings.in_sky
    )
    if set_for.any() and cos(turn[set_for]).mean() < 0:
        truth = replace(truth, orientation=truth.orientation + 180)
    marks = [row for row in book.rows if row.mark and row.planned_horizontal is not None]
    planned = _USUAL_MARK_AZIMUTH
    if marks:
        planned = float(
            turn_face(marks[0].planned_horizontal or 0.0, -1 if marks[0].face == "R" else 1)
        )
    defaults: dict[str, Any] = {
        "latitude": book.latitude,
        "longitude": book.longitude,
        "azimuth": planned + (truth.orientation if marks else 0.0),
        "angle_noise_arcsec": book.angle_accuracy_arcsec or _USUAL_NOISE_ARCSEC,
        "personal_equation_s": book.personal_equation.seconds if book.personal_equation else 0.0,
        "time_noise_s": book.time_accuracy_s or _USUAL_TIME_NOISE_S,
    }
    truth = replace(
        truth,
        **{name: default for name, default in defaults.items() if getattr(truth, name) is None},
    )
    north, east = truth.latitude or 0.0, truth.longitude or 0.0
    east += truth.eta_arcsec * ARCSEC / parallel_scale(north)
    return replace(truth, latitude=north + truth.xi_arcsec * ARCSEC, longitude=float(wrap180(east)))


def _as_planned(row: Row) -> Row:
    """The row read as planned. A mark or an unplanned circle has a stand-in, replaced later."""
    if row.mark:
        return replace(row, horizontal=0.0)
    return replace(
        row,
        time=row.planned_time and replace(row.planned_time, rough=False),
        horizontal=row.planned_horizontal or 0.0,
        vertical=row.planned_vertical,
    )


def _true_state(session: Session, truth: Truth) -> State:
    book = session.books[0]
    station = Station(truth.latitude or 0.0, truth.longitude or 0.0, book.height)
    others = _MARKS_APART * np.arange(len(session.marks))
    return State.starting(session).with_values(
        latitude=floats([station.latitude / ARCSEC]),
        longitude=floats([station.longitude / ARCSEC]),
        orientation=np.full(len(session.setups), truth.orientation / ARCSEC),
        mark=((truth.azimuth or 0.0) + others) / ARCSEC,
        clock=floats([truth.clock_s * clock_second(book)]),
        index=floats([truth.index_arcsec * vertical_sense(book.vertical)]),
        collimation=floats([truth.collimation_arcsec]),
        trunnion=floats([truth.trunnion_arcsec]),
        **{
            "tilt north": floats([truth.tilt_north_arcsec]),
            "tilt east": floats([truth.tilt_east_arcsec]),
        },
    )


def _planes_as_found(session: Session, state: State) -> Pointings:
    """The pointings with each pair's plane clamped, to the minute, where its slower star is."""
    pointings = session.pointings
    predicted, direction = predict(session.sky, pointings, state), pointings.direction.copy()
    azimuth_rate = np.abs(predicted.path[:, 0]) / sin(predicted.zenith_distance)
    for rows in pointings.planes:
        slower = rows[azimuth_rate[rows].argmin()]
        direction[rows] += (
            np.round(wrap180(predicted.direction - pointings.direction)[slower] * 60) / 60
        )
    return replace(pointings, direction=direction)


def _wait_for_the_wire(session: Session, state: State, clamped: Bools, errors: Floats) -> Floats:
    """Seconds from the planned time until each star meets the wire of a clamped circle."""
    pointings, wait = session.pointings, np.zeros(len(session.pointings))
    for _step in range(8 if clamped.any() else 0):
        predicted = predict(session.sky, pointings, replace(state, time_residual_s=wait))
        shortfall = ((predicted.residual - errors) * clamped).sum(axis=1)
        step = shortfall / ((predicted.path * clamped).sum(axis=1) + 1e-9)
        wait = np.clip(wait + step, -2 * _LONGEST_WAIT_S, 2 * _LONGEST_WAIT_S)
        if np.abs(step).max() < _SETTLED_S:
            break
    else:
        if clamped.any():
            wait[np.abs(step) > _UNSETTLED_S] = np.inf
    if np.any(never := np.abs(wait) > _LONGEST_WAIT_S):
        message = _("with this truth the star does not come to the planned setting in time")
        raise InputError(message).at(session.place(never))
    return wait


def _filled(row: Row, late_s: float, horizontal: float, vertical: float, *, exact: bool) -> Row:
    if row.mark or row.planned_time is None:
        return replace(row, horizontal=horizontal)
    seconds = round(row.planned_time.seconds + late_s, 4 if exact else 2)
    days, seconds = divmod(seconds, DAY_S)
    date = row.date and row.date + dt.timedelta(days=days)
    time = Reading(seconds, utc_offset_s=row.planned_time.utc_offset_s)
    return replace(row, date=date, time=time, horizontal=horizontal, vertical=vertical)
