"""What the circles should have read, given the unknowns."""

from dataclasses import dataclass, replace

import numpy as np

from meridiana.catalogs.sky import Apparent, Local, Sky, localize
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere import triangle
from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Floats,
    Ints,
    Number,
    floats,
    sin,
    wrap180,
)
from meridiana.sphere.instrument import axis_effects
from meridiana.sphere.limb import limb_offsets
from meridiana.sphere.pointing import ARCSEC_PER_SECOND, path_axes, whitening
from meridiana.sphere.refraction import Refraction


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
    hours = (pointings.instant - state.epoch[pointings.book]) / 3600
    return state.values["clock"][pointings.book] + state.values["rate"][pointings.book] * hours


def star_slots(pointings: Pointings, state: State) -> Ints:
    """Which of the adjusted stars each pointing is of, or -1."""
    slots = np.full(len(state.star_sigma_arcsec) + 1, -1)
    slots[state.stars] = np.arange(len(state.stars))
    return np.where(np.isnan(pointings.dec), slots[pointings.target], -1)


def predict(sky: Sky, pointings: Pointings, state: State) -> Prediction:
    p, station = pointings, state.station
    instant = p.instant + clock_error_s(p, state) + state.slip_s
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
    orientation = state.degrees("orientation")[p.setup]
    direction = azimuth + bend[0] + limb[0] - axes[0] - orientation + offset[:, 0]
    index = p.face * state.degrees("index")[p.book]
    zenith = seen - axes[1] - p.wire_offset[:, 1] + index + offset[:, 1]

    misses = np.stack([wrap180(p.direction - direction) * sin(true), p.zenith - zenith], axis=1)
    path = np.stack(triangle.drift(station.latitude, azimuth, true), axis=1)
    path = np.nan_to_num(path) * ARCSEC_PER_SECOND * p.in_sky[:, None]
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
    )
    slots = star_slots(p, state)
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


def whitener(pointings: Pointings, prediction: Prediction) -> Floats:
    return whitening(
        prediction.path, pointings.read, pointings.angle_sigma_arcsec, time_sigma_s(pointings)
    )


def misclosure(pointings: Pointings, prediction: Prediction, state: State) -> Floats:
    """The residuals with each pointing's own time correction given back."""
    slip = np.where(pointings.at_elongation | pointings.at_culmination, 0.0, state.slip_s)
    return floats(prediction.residual + prediction.path * pointings.read * slip[:, None])


def next_slip_s(pointings: Pointings, prediction: Prediction, state: State, left: Floats) -> Floats:
    """Each pointing's time correction, given the misclosure `left` once the unknowns have moved."""
    path = prediction.path * pointings.read
    stiffness = (pointings.angle_sigma_arcsec / pointings.time_sigma_s) ** 2
    slip = (path * left).sum(axis=1) / ((path**2).sum(axis=1) + stiffness)
    slip = state.slip_s + np.clip(slip - state.slip_s, -1800, 1800)
    local = prediction.local
    if (elongating := pointings.at_elongation).any():
        wanted = triangle.elongation(state.station.latitude, local.declination)[0]
        turn = np.nan_to_num(np.copysign(wanted, local.hour_angle) - local.hour_angle)
        slip = np.where(elongating, state.slip_s + turn / SIDEREAL_RATE, slip)
    turn = -wrap180(2 * local.hour_angle) / 2
    return np.where(pointings.at_culmination, state.slip_s + turn / SIDEREAL_RATE, slip)


def settle(sky: Sky, pointings: Pointings, state: State) -> tuple[Prediction, Floats]:
    """The prediction with only the pointings' own times free, and its whitened misclosures."""
    for _step in range(4 if pointings.rough.any() else 2):
        prediction = predict(sky, pointings, state)
        left = misclosure(pointings, prediction, state)
        state = replace(
            state, slip_s=np.nan_to_num(next_slip_s(pointings, prediction, state, left))
        )
    return prediction, np.einsum("nij,nj->ni", whitener(pointings, prediction), left)
