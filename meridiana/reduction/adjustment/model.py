"""What the circles should have read, given the unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from meridiana.catalogs.sky import Apparent, Local, Sky, localize
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Components, Offset, Pointings
from meridiana.sphere import triangle
from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Bools,
    Floats,
    Ints,
    Number,
    cos,
    floats,
    sin,
    wrap180,
)
from meridiana.sphere.instrument import axis_effects
from meridiana.sphere.limb import limb_offsets
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, path_axes, tilts, whitening
from meridiana.sphere.refraction import Refraction
from meridiana.sphere.visits import VISIT_ARCSEC

BEST_COUNTED = 0.2
"""Of the stated accuracy: real readings do not scatter less than this."""

_STRAIGHT_S = 2.0  # in a time this uncertain a star's path is straight, to 0.01″
_LOOSE = 10  # times the angle accuracy: an equation that says little but what the time was
_LONGEST_SLIDE_S = 1800


@dataclass(frozen=True)
class Prediction:
    """Degrees; but `residual` (observed less computed) and `path` are (across, down) arcseconds."""

    instant: Floats
    apparent: Apparent
    local: Local
    azimuth: Floats
    zenith_distance: Floats
    """Of a star's centre, without air; or of a mark."""
    refraction: Floats
    """By the weather alone, without the solved scale."""
    through_air: Floats
    """The zenith distance of the line of sight."""
    direction: Floats
    zenith: Floats
    residual: Floats
    path: Floats
    skew: Floats
    """How far a reading goes across as the target goes down: a limb and the collimation do that."""

    @property
    def star_axes(self) -> tuple[Floats, Floats]:
        return path_axes(self.path)


def places(sky: Sky, pointings: Pointings, instant: Floats) -> Apparent:
    """The catalogue's apparent places, or the almanac's where the book gives them."""
    known = pointings.target >= 0
    if not known.any():
        return Apparent(*np.full((4, len(pointings)), np.nan))
    place = sky.apparent(np.maximum(pointings.target, 0), np.where(known, instant, np.nan))
    ra = np.where(np.isnan(pointings.ra), place.ra, pointings.ra)
    dec = np.where(np.isnan(pointings.dec), place.dec, pointings.dec)
    return Apparent(ra, dec, place.distance_au, place.semidiameter)


def clock_error_s(pointings: Pointings, state: State) -> Floats:
    """What each time lacks, by the clock, the observer and UT1."""
    p, values = pointings, state.values
    hours = (p.instant - state.epoch[p.book]) / 3600
    by_clock = values["clock"][p.book] + values["rate"][p.book] * hours
    return floats(by_clock - values["personal"][p.observer] + values["ut1"] * p.civil)


def offset_effect(
    offset: Offset, pointings: Pointings, azimuth: Floats, z: Floats, path: Floats
) -> Floats:
    """Of one unit of it, on each (across, down)."""
    effect, rows = np.zeros((len(pointings), 2)), offset.rows
    circle = int(offset.reading == "vertical")
    if offset.reading == "time":
        effect[rows] = path[rows]
    elif offset.tilt:
        effect[rows, circle] = tilts(azimuth[rows], z[rows])[offset.tilt == "east"][:, circle]
    else:
        effect[rows, circle] = 1.0 if circle else sin(z[rows])
    return effect


def circle_offsets(
    offsets: Sequence[Offset], pointings: Pointings, state: State, azimuth: Floats, z: Floats
) -> Floats:
    """The effect of all the offsets that are not of the time."""
    effect = np.zeros((len(pointings), 2))
    for offset, size in zip(offsets, state.values["offset"], strict=False):
        if offset.reading != "time":
            effect += size * offset_effect(offset, pointings, azimuth, z, effect)
    return effect


def star_slots(pointings: Pointings, state: State) -> Ints:
    """Which of the adjusted stars each pointing is of, or -1."""
    slots = np.full(len(state.star_sigma_arcsec) + 1, -1)
    slots[state.stars] = np.arange(len(state.stars))
    return np.where(np.isnan(pointings.dec), slots[pointings.target], -1)


def predict(
    sky: Sky, pointings: Pointings, state: State, offsets: Sequence[Offset] = ()
) -> Prediction:
    p, station = pointings, state.station
    instant = p.instant + clock_error_s(p, state) + state.time_residual_s
    for extra, size in zip(offsets, state.values["offset"], strict=False):
        instant[extra.rows] += size * (extra.reading == "time")
    apparent = places(sky, p, instant)
    local = localize(apparent, instant, station)
    mark_azimuth = np.append(state.degrees("mark"), np.nan)[p.mark]
    azimuth = np.where(p.in_sky, local.azimuth, mark_azimuth)
    true = np.where(p.in_sky, local.zenith_distance, np.nan_to_num(p.zenith, nan=90.0))

    bend = wire_curvature(station.latitude, local, p.wire_spread_s)
    limb = limb_offsets(true, np.nan_to_num(local.semidiameter), *p.limb.T)
    scale = (1 + state.values["refraction"][p.book] / 100) * p.in_sky
    touched = true + bend[1] + limb[1]
    seen = Refraction(*(p.refraction_arcsec.T * scale)).observed(touched)
    axes = axis_effects(
        seen,
        p.face * state.degrees("collimation")[p.book] + p.wire_offset[:, 0],
        p.face * state.degrees("trunnion")[p.book] + p.level,
    )
    offset = p.free * state.set_offset_arcsec[:, None] * ARCSEC
    north, east = tilts(azimuth, true)
    lean = north * state.values["tilt north"][p.book, None]
    lean += east * state.values["tilt east"][p.book, None]
    lean += circle_offsets(offsets, p, state, azimuth, true)
    lean[:, 0] /= np.maximum(sin(true), 1e-6)
    offset = offset + lean * ARCSEC
    orientation = state.degrees("orientation")[p.setup]
    direction = azimuth + bend[0] + limb[0] - axes[0] - orientation + offset[:, 0]
    index = p.face * state.degrees("index")[p.book]
    zenith = seen - axes[1] - p.wire_offset[:, 1] + index + offset[:, 1]

    misses = np.stack([wrap180(p.direction - direction) * sin(true), p.zenith - zenith], axis=1)
    path = np.stack(triangle.drift(station.latitude, azimuth, true), axis=1)
    path = np.nan_to_num(path) * ARCSEC_PER_SECOND * p.in_sky[:, None]
    skew = np.nan_to_num(np.radians(axes[0] - limb[0]) * cos(true))
    path[:, 0] += skew * path[:, 1]
    residual = np.where(p.read, np.nan_to_num(misses / ARCSEC), 0.0)
    prediction = Prediction(
        instant,
        apparent,
        local,
        azimuth,
        true,
        p.refraction.at(seen) * p.in_sky,
        seen,
        direction,
        zenith,
        residual,
        path,
        skew,
    )
    slots = star_slots(p, state)
    if len(state.stars):
        for kind, axis in zip(("star along", "star square"), prediction.star_axes, strict=True):
            residual -= np.append(state.values[kind], 0.0)[slots, None] * axis * p.read
    return prediction


def wire_curvature(latitude: float, local: Local, spread_s: Floats) -> tuple[Number, Number]:
    """The mean of a passage's azimuths and zenith distances, less those at its mean time."""
    if not spread_s.any():
        return 0.0, 0.0
    reach = spread_s * SIDEREAL_RATE * floats([[-1], [1]])
    azimuth, zenith = triangle.horizontal(latitude, local.hour_angle + reach, local.declination)
    across = (wrap180(azimuth - local.azimuth) * sin(zenith)).mean(axis=0)
    return (
        np.nan_to_num(across / np.maximum(sin(local.zenith_distance), 1e-9)),
        np.nan_to_num(zenith.mean(axis=0) - local.zenith_distance),
    )


def time_sigma_s(pointings: Pointings) -> Floats:
    """A method's condition fixes the moment as well as a clock would."""
    return np.where(pointings.at_elongation | pointings.at_culmination, 1.0, pointings.time_sigma_s)


def sigmas(
    pointings: Pointings, prediction: Prediction, components: Components
) -> tuple[Floats, Floats]:
    """Arcseconds of each (across, down), and seconds of each time."""
    p, sky = pointings, floats([components.horizontal, components.vertical])
    # A pointing that is a whole visit has that visit's error for its own.
    stated = np.hypot(p.angle_sigma_arcsec, VISIT_ARCSEC * (p.in_sky & (p.visit < 0)))
    angle = stated[:, None] * np.where(p.in_sky[:, None], sky, components.mark)
    timed = counted(p, prediction)[:, 1] & ~p.rough
    return angle, time_sigma_s(p) * np.where(timed, components.timing, 1.0)


def visit_sigmas(components: Components) -> Floats:
    """Arcseconds (across, down) that a visit's pointings share.

    A narrow scatter is no sign of steadier air: only readings that are all but exact lessen it.
    """
    scale = floats([components.horizontal, components.vertical])
    return floats(VISIT_ARCSEC * np.minimum(1, scale / BEST_COUNTED))


def counted(pointings: Pointings, prediction: Prediction) -> Bools:
    """Which of each pointing's two equations tell of the scatter."""
    p, both = pointings, pointings.read.all(axis=1)
    by_time = np.hypot(*(prediction.path * p.read).T) * time_sigma_s(p)
    loose = (by_time > _LOOSE * p.angle_sigma_arcsec) & (p.rough | both)
    return np.stack([both, p.read.any(axis=1) & ~loose], axis=1)


def whitener(pointings: Pointings, prediction: Prediction, components: Components) -> Floats:
    angle, time = sigmas(pointings, prediction, components)
    return floats(whitening(prediction.path / angle, pointings.read, 1.0, time) / angle[:, None])


def misclosure(pointings: Pointings, prediction: Prediction, state: State) -> Floats:
    """The residuals with each pointing's own time residual given back."""
    p = pointings
    seconds = np.where(p.at_elongation | p.at_culmination, 0.0, state.time_residual_s)
    return floats(prediction.residual + prediction.path * p.read * seconds[:, None])


def next_time_residual_s(
    pointings: Pointings, prediction: Prediction, state: State, left: Floats
) -> Floats:
    """The correction to each rough time, given the misclosure `left` by the unknowns."""
    p, now, local = pointings, state.time_residual_s, prediction.local
    if not np.any(curved := p.in_sky & (p.time_sigma_s > _STRAIGHT_S)):
        return now
    path = prediction.path * p.read
    stiffness = (p.angle_sigma_arcsec / p.time_sigma_s) ** 2
    slide = (path * left).sum(axis=1) / ((path**2).sum(axis=1) + stiffness) - now
    slide = np.clip(slide, -_LONGEST_SLIDE_S, _LONGEST_SLIDE_S)
    if p.at_elongation.any():
        wanted = triangle.elongation(state.station.latitude, local.declination)[0]
        turn = np.copysign(wanted, local.hour_angle) - local.hour_angle
        slide = np.where(p.at_elongation, turn / SIDEREAL_RATE, slide)
    slide = np.where(p.at_culmination, -wrap180(2 * local.hour_angle) / 2 / SIDEREAL_RATE, slide)
    return floats(now + np.nan_to_num(slide) * curved)


def settled_misses(sky: Sky, pointings: Pointings, state: State) -> tuple[Prediction, Floats]:
    """The prediction with only the pointings' own times free, and its misclosures."""
    for _step in range(4 if pointings.rough[pointings.in_sky].any() else 1):
        prediction = predict(sky, pointings, state)
        left = misclosure(pointings, prediction, state)
        seconds = next_time_residual_s(pointings, prediction, state, left)
        state = replace(state, time_residual_s=seconds)
    return prediction, left
