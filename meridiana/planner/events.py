"""Chosen candidates as the events of a program, with the settings of both circles."""

from dataclasses import replace

import numpy as np

from meridiana.catalogs.sidereal import sidereal_time
from meridiana.planner.candidates import Candidates, Passages
from meridiana.planner.night_sky import NightSky
from meridiana.planner.program import EventColumns
from meridiana.planner.request import Request
from meridiana.sphere.angles import Floats, Ints, Number, floats, sin, wrap180
from meridiana.sphere.instrument import turn_face, vertical_reading
from meridiana.sphere.limb import limb_offsets
from meridiana.sphere.methods import where

_DISC = 0.1  # degrees of semidiameter from which a limb is pointed at: the Sun and the Moon
_OFF_MERIDIAN = 1e-3  # the least |sin A| of a star that counts as east or west, and not in transit


def horizontal_setting(request: Request, azimuth: Number, face: Number) -> Floats:
    """The horizontal circle's reading, in degrees, toward an azimuth in face left (+1) or right."""
    return turn_face(azimuth - request.azimuth_origin, face)


def limb_signs_of(taken: Candidates) -> tuple[Floats, Floats]:
    """The horizontal and vertical limb of each pointing: +1 right or lower, and 0 for a star.

    The two faces take opposite limbs, so that the semidiameter cancels. Corresponding altitudes
    keep the upper or lower limb, and change between left and right at the meridian.
    """
    vertical_sign = taken.face * (taken.semidiameter > _DISC)
    mirrored = where(taken.method, lambda method: method.mirrored)
    return np.where(mirrored, -np.sign(taken.hour_angle), 1) * vertical_sign, vertical_sign


def without_needless_changes(taken: Candidates, face: float) -> Candidates:
    """The same groups, with each visit begun in the face in which the one before it ended.

    `face` is the face that the instrument is in before the first group.
    """
    faces, firsts, lasts = taken.face.copy(), taken.firsts, taken.lasts
    for group in np.argsort(taken.instant[firsts]).tolist() if taken.any_time.any() else ():
        if taken.any_time[firsts[group]]:
            faces[firsts[group] : lasts[group] + 1] *= face * faces[firsts[group]]
        face = faces[lasts[group]]
    return replace(taken, face=faces)


def events_of(sky: NightSky, taken: Candidates, last_set: int = 0) -> EventColumns:
    """The scheduled passages as events in time order, with sets numbered on from `last_set`."""
    request, taken = sky.request, taken.take(np.argsort(taken.instant, kind="stable"))
    limb = np.stack(limb_signs_of(taken), axis=1)
    aimed, vertical = _aim(request, taken, taken.face, limb)
    rates, visits = np.full((len(taken), 2), np.nan), taken.any_time
    if visits.any():
        later = sky.at(taken.which[visits], taken.instant[visits] + 60)
        moved = floats(_aim(request, later, taken.face[visits], limb[visits]))
        rates[visits] = wrap180(moved - [aimed[visits], vertical[visits]]).T
    mark = np.nan if request.mark_azimuth is None else request.mark_azimuth
    sin_azimuth = sin(taken.azimuth)
    return EventColumns(
        instant=taken.instant,
        sidereal_time=sidereal_time(taken.instant, request.station.longitude),
        target=np.fromiter(sky.targets, object, len(sky.targets))[taken.which],
        magnitude=sky.brightness.magnitude[taken.which],
        method=taken.method,
        set=last_set + _set_numbers(taken),
        face=np.where(taken.face > 0, "L", "R"),
        azimuth=taken.azimuth,
        zenith_distance=request.air.refraction.observed(taken.zenith_distance),
        true_zenith_distance=taken.zenith_distance,
        horizontal=horizontal_setting(request, aimed, taken.face),
        vertical=vertical,
        from_mark=turn_face(aimed - mark, taken.face),
        side=np.select([sin_azimuth > _OFF_MERIDIAN, sin_azimuth < -_OFF_MERIDIAN], ["E", "W"], ""),
        limb=limb,
        horizontal_per_minute=rates[:, 0],
        vertical_per_minute=rates[:, 1],
    )


def _aim(request: Request, passages: Passages, face: Floats, limb: Floats) -> tuple[Floats, Floats]:
    """The azimuth of the point that the wires touch, and its vertical setting."""
    azimuth_offset, zenith_offset = limb_offsets(
        passages.zenith_distance, passages.semidiameter, *limb.T
    )
    observed_z = request.air.refraction.observed(passages.zenith_distance + zenith_offset)
    vertical = vertical_reading(observed_z, face, request.instrument.vertical)
    return passages.azimuth + azimuth_offset, vertical


def _set_numbers(taken: Candidates) -> Ints:
    """The number of each row's set, from 1 in the order of first appearance."""
    keys = np.where(taken.set < 0, -1, taken.group * (taken.set.max(initial=0) + 1) + taken.set)
    _keys, firsts, set_index = np.unique(keys, return_index=True, return_inverse=True)
    numbers: Ints = np.argsort(np.argsort(firsts))[set_index] + 1
    return numbers
