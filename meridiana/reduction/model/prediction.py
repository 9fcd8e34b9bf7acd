"""What the circles should have read, given the unknowns."""

from dataclasses import dataclass, replace

import numpy as np

from meridiana.catalogs.sky import Apparent, Local, Sky, localize
from meridiana.reduction.model.state import STAR_ERRORS, State
from meridiana.reduction.observations.pointings import Components, Pointings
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
from meridiana.sphere.visits import visit_arcsec

LEAST_CREDIBLE_SCALE = 0.2
"""Real readings scatter by no smaller share of their accuracy: rounding alone gives 0.29."""

_EXACT = 1e-3  # of a pointing's error, for the zero of an angle: it keeps the weight finite
_STRAIGHT_S = 2.0  # in a time this uncertain a star's path is straight, to 0.01″

# When the time's error moves a star by this many times the angle accuracy, the along-track equation
# has a hundredth of the weight, and says little but what the time was.
_LOOSE = 10

_LONGEST_TIME_STEP_S = 1800  # of a time residual in one iteration, since the path is curved
_TIME_STEPS = 4  # iterations that settle the rough times, with the unknowns fixed
_CONDITION_SIGMA_S = 1.0  # elongation or culmination fixes the moment as well as a clock would


@dataclass(frozen=True)
class Prediction:
    """The computed value of each pointing, in degrees unless a field says otherwise."""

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
    """With `direction`, what the circles should have read, brought to face left."""
    residual: Floats
    """Observed less computed, in arcseconds (horizontal, vertical)."""
    path: Floats
    """The target's velocity, in arcseconds a second (horizontal, vertical)."""
    skew: Floats
    """The horizontal effect of a unit of z, through the limb's and the axes' corrections."""

    @property
    def star_axes(self) -> tuple[Floats, Floats]:
        """The along-track and cross-track unit vectors of each pointing's target."""
        return path_axes(self.path)

    @property
    def by_reading(self) -> Floats:
        """The effect of 1″ of each circle, and of 1 s of time: shape (pointings, 2, 3)."""
        effects = np.zeros((len(self.path), 2, 3))
        effects[:, 0, 0], effects[:, 1, 1] = np.nan_to_num(sin(self.zenith_distance)), 1
        effects[:, :, 2] = self.path
        return effects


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
    """Seconds to add to each time, for the clock, its rate, the personal equation and UT1."""
    values = state.values
    hours = (pointings.instant - state.epoch[pointings.book]) / 3600
    by_clock = values["clock"][pointings.book] + values["rate"][pointings.book] * hours
    return floats(
        by_clock - values["personal"][pointings.observer] + values["ut1"] * pointings.civil
    )


def drift_hours(pointings: Pointings) -> Floats:
    """The hours over which the tripod has turned each direction. An angle has none."""
    return floats(pointings.hours * ~pointings.from_angle)


def star_slots(pointings: Pointings, state: State) -> Ints:
    """Which of the adjusted stars each pointing is of, or -1."""
    slots = np.full(len(state.star_sigma_arcsec) + 1, -1)
    slots[state.stars] = np.arange(len(state.stars))
    return np.where(np.isnan(pointings.dec), slots[pointings.target], -1)


def predict(sky: Sky, pointings: Pointings, state: State) -> Prediction:
    """What each pointing should have read at `state`, and its residual.

    The time is corrected, and the target's topocentric azimuth A and zenith distance z are taken at
    that instant. They are then carried to the circles:

        direction = A + wires + limb − axes − orientation + levelling + offsets
        zenith    = z + wires + limb − refraction − axes + f · index + levelling + offsets

    Here f is the face (±1), and the axes are collimation, trunnion tilt and plate level. A mark has
    its own unknown azimuth in place of A, and its vertical reading gives no equation.
    """
    station, mended = state.station, pointings.offsets @ state.values["offset"]
    instant = pointings.instant + clock_error_s(pointings, state) + state.time_residual_s
    instant += mended[:, 2]
    apparent = places(sky, pointings, instant)
    local = localize(apparent, instant, station)
    mark_azimuth = np.append(state.degrees("mark"), np.nan)[pointings.mark]
    azimuth = np.where(pointings.in_sky, local.azimuth, mark_azimuth)
    z = np.where(pointings.in_sky, local.zenith_distance, np.nan_to_num(pointings.zenith, nan=90.0))

    curvature = wire_curvature(station.latitude, local, pointings.wire_spread_s)
    limb = limb_offsets(z, np.nan_to_num(local.semidiameter), *pointings.limb.T)
    scale = 1 + state.values["refraction"][pointings.book] / 100
    air = Refraction(*(pointings.refraction_arcsec.T * scale))
    # A mark goes in as the zenith: it gets no refraction, and spares the slow sums of a low star.
    seen = air.observed((z + curvature[1] + limb[1]) * pointings.in_sky)
    through_air = np.where(pointings.in_sky, seen, z)
    collimation = pointings.error_sign * state.degrees("collimation")[pointings.book]
    axes = axis_effects(
        through_air,
        collimation + pointings.wire_offset[:, 0],
        pointings.error_sign * state.degrees("trunnion")[pointings.book] + pointings.level,
    )
    offset = pointings.free * state.set_offset_arcsec[:, None] * ARCSEC
    north, east = tilts(azimuth, z)
    small_effects = north * state.values["tilt north"][pointings.book, None]
    small_effects += east * state.values["tilt east"][pointings.book, None]
    small_effects *= pointings.lean_shares
    small_effects[:, 0] /= np.maximum(sin(z), 1e-6)
    offset = offset + (small_effects + mended[:, :2]) * ARCSEC
    orientation = state.degrees("orientation")[pointings.setup]
    orientation += state.degrees("drift")[pointings.book] * drift_hours(pointings)
    orientation -= collimation * pointings.from_angle  # the angle's other end has it too
    direction = azimuth + curvature[0] + limb[0] - axes[0] - orientation + offset[:, 0]
    index = pointings.error_sign * state.degrees("index")[pointings.book]
    zenith = through_air - axes[1] - pointings.wire_offset[:, 1] + index + offset[:, 1]

    differences = np.stack(
        [wrap180(pointings.direction - direction) * sin(z), pointings.zenith - zenith], axis=1
    )
    path = np.stack(triangle.drift(station.latitude, azimuth, z), axis=1)
    path = np.nan_to_num(path) * ARCSEC_PER_SECOND * pointings.in_sky[:, None]
    skew = np.nan_to_num(np.radians(axes[0] - limb[0]) * cos(z))
    path[:, 0] += skew * path[:, 1]
    residual = np.where(pointings.read, np.nan_to_num(differences / ARCSEC), 0.0)
    prediction = Prediction(
        instant,
        apparent,
        local,
        azimuth,
        z,
        pointings.refraction.at(seen),
        through_air,
        direction,
        zenith,
        residual,
        path,
        skew,
    )
    slots = star_slots(pointings, state)
    if len(state.stars):
        for kind, axis in zip(STAR_ERRORS, prediction.star_axes, strict=True):
            residual -= np.append(state.values[kind], 0.0)[slots, None] * axis * pointings.read
    return prediction


def wire_curvature(latitude: float, local: Local, spread_s: Floats) -> tuple[Number, Number]:
    """The mean azimuth and zenith distance of a passage, less those at its mean time. Degrees.

    The path is curved, so the two differ. To second order the mean over the wires equals the mean
    of two points, one standard deviation of the times before and after.
    """
    if not spread_s.any():
        return 0.0, 0.0
    either_side = spread_s * SIDEREAL_RATE * floats([[-1], [1]])
    azimuth, zenith = triangle.horizontal(
        latitude, local.hour_angle + either_side, local.declination
    )
    horizontal = (wrap180(azimuth - local.azimuth) * sin(zenith)).mean(axis=0)
    return (
        np.nan_to_num(horizontal / np.maximum(sin(local.zenith_distance), 1e-9)),
        np.nan_to_num(zenith.mean(axis=0) - local.zenith_distance),
    )


def time_sigma_s(pointings: Pointings) -> Floats:
    """The standard error of each time, in seconds, where a method's condition may fix it."""
    by_condition = pointings.at_elongation | pointings.at_culmination
    return np.where(by_condition, _CONDITION_SIGMA_S, pointings.time_sigma_s)


def sigmas(
    pointings: Pointings, prediction: Prediction, components: Components
) -> tuple[Floats, Floats]:
    """The standard errors of each (horizontal, vertical) in arcseconds, and time in seconds."""
    circle_scales = floats([components.horizontal, components.vertical])
    # A pointing that is a whole visit has that visit's error for its own.
    alone = pointings.in_sky & (pointings.visit < 0)
    shared = visit_arcsec(pointings.setting_arcsec, prediction.zenith_distance)
    stated = np.hypot(pointings.angle_sigma_arcsec[:, None], shared * alone[:, None])
    stated[pointings.implied] *= _EXACT
    angle = stated * np.where(pointings.in_sky[:, None], circle_scales, components.mark)
    timed = counted(pointings, prediction)[:, 1] & ~pointings.rough
    time = time_sigma_s(pointings) * np.where(timed, components.timing, 1.0)
    return angle * pointings.error_factor[:, None], time * pointings.error_factor


def visit_sigmas(pointings: Pointings, prediction: Prediction, components: Components) -> Floats:
    """The standard errors that a visit's pointings share, in arcseconds (horizontal, vertical).

    A narrow scatter is no sign of steadier air: only readings that are all but exact lessen it.
    """
    scale = floats([components.horizontal, components.vertical])
    shared = visit_arcsec(pointings.setting_arcsec, prediction.zenith_distance)
    return floats(shared * np.minimum(1, scale / LEAST_CREDIBLE_SCALE))


def counted(pointings: Pointings, prediction: Prediction) -> Bools:
    """Which equations (cross-track, along-track) tell of the scatter: shape (pointings, 2)."""
    both = pointings.read.all(axis=1)
    by_time = np.hypot(*(prediction.path * pointings.read).T) * time_sigma_s(pointings)
    loose = (by_time > _LOOSE * pointings.angle_sigma_arcsec) & (pointings.rough | both)
    return np.stack([both, pointings.read.any(axis=1) & ~loose], axis=1)


def whitener(pointings: Pointings, prediction: Prediction, components: Components) -> Floats:
    """The matrices that make each pointing's equations independent and of unit weight."""
    angle, time = sigmas(pointings, prediction, components)
    return whitening(prediction.path, pointings.read, angle, time)


def misclosure(pointings: Pointings, prediction: Prediction, state: State) -> Floats:
    """Observed less computed at the clock's own time, in arcseconds (horizontal, vertical).

    The prediction was made at the time plus its residual, so that shift is added back along the
    path.
    """
    by_condition = pointings.at_elongation | pointings.at_culmination
    seconds = np.where(by_condition, 0.0, state.time_residual_s)
    return floats(prediction.residual + prediction.path * pointings.read * seconds[:, None])


def next_time_residual_s(
    pointings: Pointings, prediction: Prediction, state: State, remaining: Floats
) -> Floats:
    """The correction to each rough time in seconds, given the misclosure w that remains.

    For the velocity v, and the standard errors σ of the angle and σₜ of the time,

        Δt = v·w / (v·v + σ² / σₜ²)

    A pointing at elongation or culmination is moved to that hour angle instead.
    """
    present, local = state.time_residual_s, prediction.local
    if not np.any(curved := pointings.in_sky & (pointings.time_sigma_s > _STRAIGHT_S)):
        return present
    path = prediction.path * pointings.read
    variance_ratio = (pointings.angle_sigma_arcsec / pointings.time_sigma_s) ** 2
    step = (path * remaining).sum(axis=1) / ((path**2).sum(axis=1) + variance_ratio) - present
    step = np.clip(step, -_LONGEST_TIME_STEP_S, _LONGEST_TIME_STEP_S)
    if pointings.at_elongation.any():
        at_elongation = triangle.elongation(state.station.latitude, local.declination)[0]
        turn = np.copysign(at_elongation, local.hour_angle) - local.hour_angle
        step = np.where(pointings.at_elongation, turn / SIDEREAL_RATE, step)
    to_meridian = -wrap180(2 * local.hour_angle) / 2 / SIDEREAL_RATE
    step = np.where(pointings.at_culmination, to_meridian, step)
    return floats(present + np.nan_to_num(step) * curved)


def settled_misclosures(sky: Sky, pointings: Pointings, state: State) -> tuple[Prediction, Floats]:
    """The prediction and its misclosures, with only the pointings' own times adjusted."""
    for _step in range(_TIME_STEPS if pointings.rough[pointings.in_sky].any() else 1):
        prediction = predict(sky, pointings, state)
        remaining = misclosure(pointings, prediction, state)
        seconds = next_time_residual_s(pointings, prediction, state, remaining)
        state = replace(state, time_residual_s=seconds)
    return prediction, remaining
