"""When the pointings with no good time were made, as far as their readings and methods tell."""

from dataclasses import replace

import numpy as np

from meridiana.catalogs.sky import Local
from meridiana.messages import InputError, _
from meridiana.reduction.model.prediction import predict
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.sphere import triangle
from meridiana.sphere.angles import (
    SIDEREAL_RATE,
    Bools,
    Floats,
    Ints,
    sin,
    wrap180,
    wrap360,
)
from meridiana.sphere.arrays import members
from meridiana.sphere.refraction import LOWEST_SEEN

# The search for a set-up's orientation, in degrees. Its step need only give the adjustment a start.
_TRIAL_ORIENTATIONS = np.arange(0, 360, 0.25)
_SAMPLE = 200  # pointings, roughly, that each orientation is tried on; it bounds the work
_GREATEST_MISCLOSURE = 10  # no pointing counts for more, so that a blunder cannot rule the search
_WRONG_SIDE = 10  # what a star costs that would stand due east when it was west, or the reverse

# An orientation this far from the best is another solution. It leaves east and west in doubt if it
# costs less than the best times the factor, plus the margin. The more of either, the more often
# the observer is asked for `side`.
_RIVAL_APART, _RIVAL_FACTOR, _RIVAL_MARGIN = 8, 1.5, 0.1


def time_the_untimed(session: Session, state: State) -> Pointings:
    """The pointings, with each untimed one moved to the hour angle that its readings give.

    The size of the hour angle comes from the zenith distance, or from the method's condition. Its
    sign comes from the stated side, a planned or rough time, or the horizontal circle; InputError
    is raised if none of them tells.
    """
    pointings, latitude = session.pointings, session.station.latitude
    local = predict(session.sky, pointings, state).local
    dec, true_z = local.declination, pointings.refraction.true(pointings.zenith)
    elongation = triangle.elongation(latitude, dec)[0]
    if np.any(never := pointings.at_elongation & np.isnan(elongation) & np.isfinite(dec)):
        message = _("impossible geometry: this star has no elongation at this latitude")
        raise InputError(message).at(session.place(never))
    by_condition = pointings.at_elongation | pointings.at_culmination
    needs_time = (pointings.untimed | by_condition) & np.isfinite(dec)
    if not needs_time.any():
        return pointings

    at_altitude = triangle.hour_angle_at(latitude, dec, true_z)
    upper_z, lower_z = np.abs(latitude - dec), 180 - np.abs(latitude + dec)
    lower_culmination = np.abs(lower_z - true_z) < np.abs(upper_z - true_z)
    unsigned = np.where(pointings.at_elongation, elongation, np.nan_to_num(at_altitude, nan=0.0))
    unsigned = np.where(
        pointings.at_culmination | np.isnan(at_altitude) & lower_culmination,
        180.0 * lower_culmination,
        unsigned,
    )
    guided = ~pointings.untimed | np.array([row.planned_time is not None for row in pointings.row])
    side = np.where((pointings.side == 0) & guided, np.sign(local.hour_angle), pointings.side)
    side = _mirror_sides(session, local, side, unsigned)
    hour_angle = np.where(side == 0, np.nan, side * unsigned)
    hour_angle = np.where(pointings.at_culmination, unsigned, hour_angle)

    for rows in members(np.where(pointings.read[:, 0] & np.isfinite(dec), pointings.setup, -1)):
        unsure = needs_time[rows] & (np.isnan(hour_angle[rows]) | pointings.read[rows, 1])
        if np.any(unsure):
            known = np.where(needs_time, hour_angle, local.hour_angle)[rows]
            orientation = _orientation(session, rows, dec[rows], unsigned[rows], known)
            azimuth = pointings.direction[rows] + orientation
            by_circles = triangle.equatorial(latitude, azimuth, true_z[rows])[0]
            by_side = -np.sign(sin(azimuth)) * unsigned[rows]
            hour_angle[rows[unsure]] = np.where(np.isnan(by_circles), by_side, by_circles)[unsure]
    for rows in members(np.where(pointings.free[:, 0] & needs_time, pointings.set, -1)):
        hour_angle[rows] = _in_one_plane(latitude, dec[rows], unsigned[rows], hour_angle[rows])
    if np.any(unknown := needs_time & np.isnan(hour_angle)):
        raise _side_needed(session, unknown)
    shift = np.where(needs_time, wrap180(hour_angle - local.hour_angle) / SIDEREAL_RATE, 0.0)
    return replace(pointings, instant=pointings.instant + shift)


def _mirror_sides(session: Session, local: Local, side: Floats, unsigned: Floats) -> Floats:
    """The sides, with those of untimed corresponding altitudes filled in: east comes first.

    Where no altitude was read, half the arc between the two directions gives the hour angle, which
    is written into `unsigned`.
    """
    pointings, side, latitude = session.pointings, side.copy(), session.station.latitude
    mirrored = pointings.where(lambda method: method.mirrored) & pointings.untimed
    for rows in members(np.where(mirrored, pointings.set, -1)):
        side[rows] = np.where(
            side[rows] == 0, np.sign(np.arange(len(rows)) - len(rows) / 2 + 0.25), side[rows]
        )
        if np.isnan(pointings.zenith[rows]).all():
            east, west = (
                pointings.direction[rows[np.argmax(side[rows] * sign)]] for sign in (-1, 1)
            )
            azimuth, dec = wrap360(east - west) / 2, local.declination[rows[0]]
            roots = [
                float(z)
                for z in triangle.vertical_crossings(latitude, dec, azimuth)
                if 0 < z < LOWEST_SEEN
            ]
            if not roots:
                message = _("impossible geometry: this star never stands so far from the meridian")
                raise InputError(message).at(session.place(rows))
            unsigned[rows] = np.abs(triangle.equatorial(latitude, azimuth, min(roots))[0])
    return side


def _orientation(
    session: Session, rows: Ints, dec: Floats, unsigned: Floats, known: Floats
) -> float:
    """The orientation of one set-up in degrees: as stated, or else the trial that fits best.

    `known` is the hour angle where its side is known, and NaN elsewhere.
    """
    pointings, latitude = session.pointings, session.station.latitude
    if (stated := session.setups[pointings.setup[rows[0]]].stated_orientation) is not None:
        return float(stated)
    sample = slice(None, None, max(1, len(rows) // _SAMPLE))
    rows, dec, unsigned, known = rows[sample], dec[sample], unsigned[sample], known[sample]
    azimuth = pointings.direction[rows] + _TRIAL_ORIENTATIONS[:, None]
    hour_angle = np.where(np.isnan(known), -np.sign(sin(azimuth)) * unsigned, known)
    expected, zenith = triangle.horizontal(latitude, hour_angle, dec)
    by_azimuth = np.abs(wrap180(azimuth - expected)) * sin(zenith)
    by_parallel = np.abs(triangle.equatorial(latitude, azimuth, pointings.zenith[rows])[1] - dec)
    wrong_side = (sin(azimuth) * known > 0) * np.abs(sin(azimuth)) * _WRONG_SIDE
    misclosure = np.where(
        pointings.untimed[rows] & pointings.read[rows, 1], by_parallel + wrong_side, by_azimuth
    )
    cost = (np.minimum(misclosure, _GREATEST_MISCLOSURE) ** 2).mean(axis=1) ** 0.5
    best = _TRIAL_ORIENTATIONS[cost.argmin()]
    rivals = cost[np.abs(wrap180(_TRIAL_ORIENTATIONS - best)) > _RIVAL_APART]
    matters = session.marks and (not session.solve or "azimuth" in session.solve)
    rivalled = rivals.min() < _RIVAL_FACTOR * cost.min() + _RIVAL_MARGIN
    if matters and rivalled and np.isnan(known).all():
        raise _side_needed(session, rows)
    return float(best)


def _in_one_plane(latitude: float, dec: Floats, unsigned: Floats, hour_angle: Floats) -> Floats:
    """The hour angles that put an untimed vertical pair, with no circle, in one plane.

    Either mirror image gives the same latitude.
    """
    first = unsigned[0] if np.isnan(hour_angle[0]) else hour_angle[0]
    plane = triangle.horizontal(latitude, first, dec[0])[0]
    west, east = (triangle.horizontal(latitude, sign * unsigned, dec)[0] for sign in (1, -1))
    return np.where(np.abs(sin(west - plane)) <= np.abs(sin(east - plane)), unsigned, -unsigned)


def _side_needed(session: Session, rows: Ints | Bools) -> InputError:
    message = _("east or west cannot be told: give the `side`, or the time to the nearest minute")
    return InputError(message).at(session.place(rows))
