"""Each pointing carried from its readings to the yearbook's triangle, a correction at a time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.sky import SOLAR_PARALLAX
from meridiana.messages import N_
from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import FIRST_CORRECTIONS, Pointings
from meridiana.sphere import triangle
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Number, floats, sin, wrap180, wrap360
from meridiana.sphere.instrument import axis_effects
from meridiana.sphere.limb import limb_offsets


@dataclass(frozen=True)
class Correction:
    """Degrees added to the direction or to the zenith distance."""

    name: str
    circle: str
    degrees: Floats


@dataclass(frozen=True)
class Working:
    """An element for each pointing, in degrees.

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
    """Across and down; NaN for a circle that was not read."""

    def total(self, circle: str, *names: str) -> Floats:
        chosen = [c.degrees for c in self.corrections if c.circle == circle and c.name in names]
        return floats(np.sum(chosen, axis=0))


def make_working(fit: Fit) -> Working:
    p, state, offsets = fit.session.pointings, surveyors_state(fit), fit.session.offsets
    station = state.station
    seen = model.predict(fit.session.sky, p, state, offsets)
    fitted = wrap180(sidereal_time(seen.instant, station.longitude) - seen.apparent.ra)
    on_time = replace(state, time_residual_s=0 * state.time_residual_s)
    by_clock = (
        model.predict(fit.session.sky, p, on_time, offsets) if state.time_residual_s.any() else seen
    )
    hour_angle = wrap180(sidereal_time(by_clock.instant, station.longitude) - by_clock.apparent.ra)
    azimuth, zenith = triangle.horizontal(station.latitude, fitted, seen.apparent.dec)

    later = _corrections(fit, state, seen, azimuth, zenith)
    first = [Correction(*key, p.applied[:, k]) for k, key in enumerate(FIRST_CORRECTIONS)]
    sums = {c: sum(x.degrees for x in later if x.circle == c) for c in ("horizontal", "vertical")}
    labels = np.array([*(target.label for target in fit.session.sky.targets), ""], dtype=object)
    adjusted = model.predict(fit.session.sky, p, fit.state, offsets)
    timed = np.where(p.rough[:, None], adjusted.residual, model.misclosure(p, adjusted, fit.state))
    return Working(
        p,
        np.where(p.in_sky, labels[p.target], [row.target for row in p.row]),
        fit.used,
        (*first, *later),
        wrap360(p.direction + sums["horizontal"]),
        p.zenith + sums["vertical"],
        seen.apparent.ra,
        seen.apparent.dec,
        np.where(p.untimed, np.nan, hour_angle),
        fitted,
        np.where(p.in_sky, azimuth, seen.azimuth),
        np.where(p.in_sky, zenith, seen.zenith_distance),
        seen.instant,
        np.where(p.read, timed, np.nan),
    )


def surveyors_state(fit: Fit) -> State:
    """What a reduction by hand has to go on: the book's own values, but for what was solved.

    The instrument's errors stay out, so that the two faces show them.
    """
    stated, free = State.starting(fit.session).values, fit.session.free
    taken = {
        u: fit.state.value(u) for u in free if u[0] in ("latitude", "longitude", "clock", "rate")
    }
    own = {kind: stated[kind] for kind in stated.keys() - {"orientation", "mark", "offset"}}
    return fit.state.with_values(**own).with_unknowns(taken)


def _corrections(
    fit: Fit,
    state: State,
    seen: model.Prediction,
    yearbook_azimuth: Floats,
    yearbook_zenith: Floats,
) -> list[Correction]:
    p = fit.session.pointings
    found: list[Correction] = []

    def add(name: str, horizontal: Number = 0.0, vertical: Number = 0.0) -> None:
        for circle, degrees in (("horizontal", horizontal), ("vertical", vertical)):
            found.append(Correction(name, circle, np.nan_to_num(degrees + np.zeros(len(p)))))

    true = seen.zenith_distance
    mended = model.circle_offsets(fit.session.offsets, p, state, seen.azimuth, true) * ARCSEC
    add(N_("mistake put right"), -mended[:, 0] / np.maximum(sin(true), 1e-6), -mended[:, 1])
    # The axes' errors do not add exactly, so each is what it brings on top of those before it.
    z = seen.through_air
    sight, tilt, before = np.zeros(len(p)), np.zeros(len(p)), np.zeros((2, len(p)))
    for name, more_sight, more_tilt in (
        (N_("wire"), p.wire_offset[:, 0], 0.0),
        (N_("level"), 0.0, p.level),
    ):
        sight, tilt = sight + more_sight, tilt + more_tilt
        now = np.stack(axis_effects(z, sight, tilt))
        add(name, now[0] - before[0], now[1] - before[1] + (name == "wire") * p.wire_offset[:, 1])
        before = now

    observed = p.zenith - mended[:, 1] + before[1] + p.wire_offset[:, 1]
    offset = p.free[:, 1] * state.set_offset_arcsec * ARCSEC
    add(N_("refraction"), vertical=p.refraction.at(observed - offset) * p.in_sky)
    limb = limb_offsets(true, seen.local.semidiameter, *p.limb.T)
    add(N_("semidiameter"), -limb[0], -limb[1])
    bend = model.wire_curvature(state.station.latitude, seen.local, p.wire_spread_s)
    add(N_("mean of wires"), -bend[0], -bend[1])
    parallax = -SOLAR_PARALLAX / seen.apparent.distance_au * sin(true)
    add(N_("parallax"), vertical=parallax)
    small = wrap180(yearbook_azimuth - seen.azimuth), yearbook_zenith - true - parallax
    add(N_("pole and diurnal aberration"), *small)
    return found
