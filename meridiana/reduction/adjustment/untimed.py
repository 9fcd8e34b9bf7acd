"""When the pointings with no good time were made, as far as their readings and methods tell."""

from dataclasses import replace

import numpy as np

from meridiana.catalogs.sky import Local
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.state import State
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

_TRIAL_ORIENTATIONS = np.arange(0, 360, 0.25)


def time_the_untimed(session: Session, state: State) -> Pointings:
    """Move each untimed pointing to the hour angle that its readings and its method give."""
    p, latitude = session.pointings, session.station.latitude
    local = predict(session.sky, p, state).local
    dec, true = local.declination, p.refraction.true(p.zenith)
    elongation = triangle.elongation(latitude, dec)[0]
    if np.any(never := p.at_elongation & np.isnan(elongation) & np.isfinite(dec)):
        message = _("impossible geometry: this star has no elongation at this latitude")
        raise InputError(message).at(session.place(never))
    lost = (p.untimed | p.at_elongation | p.at_culmination) & np.isfinite(dec)
    if not lost.any():
        return p

    at_altitude = triangle.hour_angle_at(latitude, dec, true)
    lower = np.abs(180 - np.abs(latitude + dec) - true) < np.abs(np.abs(latitude - dec) - true)
    size = np.where(p.at_elongation, elongation, np.nan_to_num(at_altitude, nan=0.0))
    size = np.where(p.at_culmination | np.isnan(at_altitude) & lower, 180.0 * lower, size)
    guided = ~p.untimed | np.array([row.planned_time is not None for row in p.row])
    side = np.where((p.side == 0) & guided, np.sign(local.hour_angle), p.side)
    side = _mirror_sides(session, local, side, size)
    hour_angle = np.where(side == 0, np.nan, side * size)
    hour_angle = np.where(p.at_culmination, size, hour_angle)

    for rows in members(np.where(p.read[:, 0] & np.isfinite(dec), p.setup, -1)):
        if np.any(unsure := lost[rows] & (np.isnan(hour_angle[rows]) | p.read[rows, 1])):
            known = np.where(lost, hour_angle, local.hour_angle)[rows]
            azimuth = p.direction[rows] + _orientation(session, rows, dec[rows], size[rows], known)
            found = triangle.equatorial(latitude, azimuth, true[rows])[0]
            by_side = -np.sign(sin(azimuth)) * size[rows]
            hour_angle[rows[unsure]] = np.where(np.isnan(found), by_side, found)[unsure]
    for rows in members(np.where(p.free[:, 0] & lost, p.set, -1)):
        hour_angle[rows] = _in_one_plane(latitude, dec[rows], size[rows], hour_angle[rows])
    if np.any(unknown := lost & np.isnan(hour_angle)):
        raise _side_needed(session, unknown)
    shift = np.where(lost, wrap180(hour_angle - local.hour_angle) / SIDEREAL_RATE, 0.0)
    return replace(p, instant=p.instant + shift)


def _mirror_sides(session: Session, local: Local, side: Floats, size: Floats) -> Floats:
    """Untimed corresponding altitudes: east comes first, and half the arc between gives `size`."""
    p, side, latitude = session.pointings, side.copy(), session.station.latitude
    for rows in members(np.where(p.where(lambda method: method.mirrored) & p.untimed, p.set, -1)):
        side[rows] = np.where(
            side[rows] == 0, np.sign(np.arange(len(rows)) - len(rows) / 2 + 0.25), side[rows]
        )
        if np.isnan(p.zenith[rows]).all():
            east, west = (p.direction[rows[np.argmax(side[rows] * s)]] for s in (-1, 1))
            azimuth, dec = wrap360(east - west) / 2, local.declination[rows[0]]
            roots = [
                float(z) for z in triangle.vertical_crossings(latitude, dec, azimuth) if 0 < z < 91
            ]
            if not roots:
                message = _("impossible geometry: this star never stands so far from the meridian")
                raise InputError(message).at(session.place(rows))
            size[rows] = np.abs(triangle.equatorial(latitude, azimuth, min(roots))[0])
    return side


def _orientation(session: Session, rows: Ints, dec: Floats, size: Floats, known: Floats) -> float:
    """Try every orientation of one set-up. `known` is the hour angle, where its side is known."""
    p, latitude = session.pointings, session.station.latitude
    if (held := session.setups[p.setup[rows[0]]].held) is not None:
        return float(held)
    some = slice(None, None, max(1, len(rows) // 200))
    rows, dec, size, known = rows[some], dec[some], size[some], known[some]
    azimuth = p.direction[rows] + _TRIAL_ORIENTATIONS[:, None]
    sides = np.where(np.isnan(known), -np.sign(sin(azimuth)) * size, known)
    expected, zenith = triangle.horizontal(latitude, sides, dec)
    by_azimuth = np.abs(wrap180(azimuth - expected)) * sin(zenith)
    by_parallel = np.abs(triangle.equatorial(latitude, azimuth, p.zenith[rows])[1] - dec)
    wrong_side = (sin(azimuth) * known > 0) * np.abs(sin(azimuth)) * 10
    miss = np.where(p.untimed[rows] & p.read[rows, 1], by_parallel + wrong_side, by_azimuth)
    cost = (np.minimum(miss, 10) ** 2).mean(axis=1) ** 0.5
    best = _TRIAL_ORIENTATIONS[cost.argmin()]
    rivals = cost[np.abs(wrap180(_TRIAL_ORIENTATIONS - best)) > 8]
    matters = session.marks and (not session.solve or "azimuth" in session.solve)
    if matters and rivals.min() < 1.5 * cost.min() + 0.1 and np.isnan(known).all():
        raise _side_needed(session, rows)
    return float(best)


def _in_one_plane(latitude: float, dec: Floats, size: Floats, hour_angle: Floats) -> Floats:
    """An untimed vertical pair with no circle: either mirror image gives the same latitude."""
    first = size[0] if np.isnan(hour_angle[0]) else hour_angle[0]
    plane = triangle.horizontal(latitude, first, dec[0])[0]
    west, east = (triangle.horizontal(latitude, s * size, dec)[0] for s in (1, -1))
    return np.where(np.abs(sin(west - plane)) <= np.abs(sin(east - plane)), size, -size)


def _side_needed(session: Session, rows: Ints | Bools) -> InputError:
    message = _("east or west cannot be told: give the `side`, or the time to the nearest minute")
    return InputError(message).at(session.place(rows))
