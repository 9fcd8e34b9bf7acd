"""Each pointing carried from its readings to the almanac's triangle, a correction at a time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.sky import SOLAR_PARALLAX
from meridiana.messages import N_
from meridiana.reduction.adjustment.fit import TESTABLE, Fit
from meridiana.reduction.model.prediction import (
    Prediction,
    misclosure,
    predict,
    wire_curvature,
)
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import FIRST_CORRECTIONS, Pointings
from meridiana.sphere import triangle
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Number, floats, sin, wrap180, wrap360
from meridiana.sphere.instrument import axis_effects
from meridiana.sphere.limb import limb_offsets
from meridiana.sphere.significance import DETECTABLE


@dataclass(frozen=True)
class Correction:
    """Degrees added to the direction or to the zenith distance."""

    name: str
    circle: str
    degrees: Floats


@dataclass(frozen=True)
class Working:
    """The corrections and the triangle of each pointing, an element each, in degrees.

    `direction` and `zenith` are of the target's centre, seen from the Earth's centre without air,
    about the pole of the day: with the apparent `ra` and `dec` they make an exact triangle.
    """

    pointings: Pointings
    targets: NDArray[Any]
    used: Bools
    corrections: tuple[Correction, ...]
    direction: Floats
    zenith: Floats
    ra: Floats
    dec: Floats
    hour_angle: Floats
    """By the clock, with the longitude and the clock correction as stated or solved."""
    fitted_hour_angle: Floats
    """Where the adjustment puts the star, as are `azimuth` and `zenith_distance`."""
    azimuth: Floats
    zenith_distance: Floats
    instant: Floats
    residual_arcsec: Floats
    """Horizontal and vertical, on the sky; NaN for a circle that was not read."""
    standardised: Floats
    """Baarda's w of each reading: its residual over that residual's own standard error."""
    redundancy: Floats
    detectable_arcsec: Floats
    """The minimal detectable bias, on the circle. With w, it is NaN for an unchecked reading."""

    def total(self, circle: str, *names: str) -> Floats:
        """The sum of the named corrections to one circle, in degrees, for each pointing."""
        chosen = [
            each.degrees
            for each in self.corrections
            if each.circle == circle and each.name in names
        ]
        return floats(np.sum(chosen, axis=0))


def make_working(fit: Fit, tested: Fit) -> Working:
    """The working of a solution, with the corrections in the order of a reduction by hand.

    `tested` is the fit that gives the statistics of each reading.
    """
    pointings, state = fit.session.pointings, surveyors_state(fit)
    station = state.station
    predicted = predict(fit.session.sky, pointings, state)
    fitted = wrap180(sidereal_time(predicted.instant, station.longitude) - predicted.apparent.ra)
    on_time = replace(state, time_residual_s=0 * state.time_residual_s)
    by_clock = (
        predict(fit.session.sky, pointings, on_time) if state.time_residual_s.any() else predicted
    )
    hour_angle = wrap180(sidereal_time(by_clock.instant, station.longitude) - by_clock.apparent.ra)
    azimuth, zenith = triangle.horizontal(station.latitude, fitted, predicted.apparent.dec)

    later = _corrections(fit, state, predicted, azimuth, zenith)
    first = [Correction(*key, pointings.applied[:, k]) for k, key in enumerate(FIRST_CORRECTIONS)]
    sums = {
        circle: sum(each.degrees for each in later if each.circle == circle)
        for circle in ("horizontal", "vertical")
    }
    labels = np.array([*(target.label for target in fit.session.sky.targets), ""], dtype=object)
    adjusted = predict(fit.session.sky, pointings, fit.state)
    residuals = np.where(
        pointings.rough[:, None],
        adjusted.residual,
        misclosure(pointings, adjusted, fit.state),
    )
    return Working(
        pointings,
        np.where(pointings.in_sky, labels[pointings.target], [row.target for row in pointings.row]),
        fit.used,
        (*first, *later),
        wrap360(pointings.direction + sums["horizontal"]),
        pointings.zenith + sums["vertical"],
        predicted.apparent.ra,
        predicted.apparent.dec,
        np.where(pointings.untimed, np.nan, hour_angle),
        fitted,
        np.where(pointings.in_sky, azimuth, predicted.azimuth),
        np.where(pointings.in_sky, zenith, predicted.zenith_distance),
        predicted.instant,
        np.where(pointings.read, residuals, np.nan),
        *_statistics(tested),
    )


def _statistics(fit: Fit) -> Floats:
    """The standardised residual, redundancy number and minimal detectable bias of each reading."""
    pointings, effects = fit.session.pointings, fit.prediction.by_reading
    statistics = np.full((3, len(pointings), 2), np.nan)
    for circle in range(2):
        effect = effects[:, :, circle] * pointings.read
        weight, pull = fit.test_terms(effect)
        rows = fit.used & pointings.read[:, circle] & ~pointings.implied
        statistics[1, rows, circle] = weight[rows] / (fit.singly(effect)[rows] ** 2).sum(axis=1)
        rows &= statistics[1, :, circle] > TESTABLE
        statistics[0, rows, circle] = pull[rows] / np.sqrt(weight[rows])
        statistics[2, rows, circle] = DETECTABLE / np.sqrt(weight[rows])
    return statistics


def surveyors_state(fit: Fit) -> State:
    """What a reduction by hand has to go on: the book's own values, but for what was solved.

    The instrument's errors stay out, so that the two faces show them.
    """
    stated, free = State.starting(fit.session).values, fit.session.free
    solved = {
        unknown: fit.state.value(unknown)
        for unknown in free
        if unknown[0] in ("latitude", "longitude", "clock", "rate")
    }
    as_stated = {kind: stated[kind] for kind in stated.keys() - {"orientation", "mark", "offset"}}
    return fit.state.with_values(**as_stated).with_unknowns(solved)


def _corrections(
    fit: Fit,
    state: State,
    predicted: Prediction,
    almanac_azimuth: Floats,
    almanac_zenith: Floats,
) -> list[Correction]:
    """The corrections that need the sky or the solution, in the order in which they apply."""
    pointings = fit.session.pointings
    corrections: list[Correction] = []

    def add(name: str, horizontal: Number = 0.0, vertical: Number = 0.0) -> None:
        for circle, degrees in (("horizontal", horizontal), ("vertical", vertical)):
            known = np.nan_to_num(degrees) if np.any(degrees) else 0.0  # zeros then take no room
            corrections.append(Correction(name, circle, np.broadcast_to(known, len(pointings))))

    true_z = predicted.zenith_distance
    mended = pointings.offsets @ state.values["offset"] * ARCSEC
    add(N_("mistake put right"), -mended[:, 0], -mended[:, 1])
    # The axes' errors do not add exactly, so the level's is what it adds to the wire's.
    z, (across, down) = predicted.through_air, pointings.wire_offset.T
    by_wire, by_both = axis_effects(z, across, 0.0), axis_effects(z, across, pointings.level)
    add(N_("wire"), by_wire[0], by_wire[1] + down)
    add(N_("level"), by_both[0] - by_wire[0], by_both[1] - by_wire[1])
    observed = pointings.zenith - mended[:, 1] + by_both[1] + down
    offset = pointings.free[:, 1] * state.set_offset_arcsec * ARCSEC
    add(N_("refraction"), vertical=pointings.refraction.at(observed - offset) * pointings.in_sky)
    limb = limb_offsets(true_z, predicted.local.semidiameter, *pointings.limb.T)
    add(N_("semidiameter"), -limb[0], -limb[1])
    curvature = wire_curvature(state.station.latitude, predicted.local, pointings.wire_spread_s)
    add(N_("mean of wires"), -curvature[0], -curvature[1])
    parallax = -SOLAR_PARALLAX / predicted.apparent.distance_au * sin(true_z)
    add(N_("parallax"), vertical=parallax)
    remainder = wrap180(almanac_azimuth - predicted.azimuth), almanac_zenith - true_z - parallax
    add(N_("pole and diurnal aberration"), *remainder)
    return corrections
