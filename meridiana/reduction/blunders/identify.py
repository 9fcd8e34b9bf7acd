"""Which star a pointing was made at, from its readings alone."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import PLANETS, Target
from meridiana.reduction.adjustment.model import clock_error_s, predict, settle
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere import triangle
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Floats, Ints, floats, sin, wrap180

_FITS = 4.5  # standard errors
_COST_PER_MAGNITUDE = 2.3  # stars are three times as many a magnitude fainter, and no more used
_NEARLY_AS_GOOD = 3.0
_FAINTEST_BY_ONE_CIRCLE = 4.5  # fainter than this, some star or other always fits


class Matcher:
    """Every star and planet, to be tried against a pointing."""

    def __init__(self, catalog: Catalog) -> None:
        self.targets: list[Target] = [*catalog.stars, *PLANETS[:5]]

    @cached_property
    def sky(self) -> Sky:
        return Sky(self.targets)

    @cached_property
    def magnitudes(self) -> Floats:
        return floats([target.magnitude for target in self.targets])

    def matches(self, one: Pointings, state: State, sigma_arcsec: float) -> list[Target]:
        """The likeliest target first, then any nearly as likely; `state` is for this pointing."""
        near = self._near(one, state, _FITS * sigma_arcsec * ARCSEC + 0.1)
        if not len(near):
            return []
        trials, many = self._as_each(one, state, near)
        trials = replace(trials, angle_sigma_arcsec=np.full(len(near), sigma_arcsec))
        miss = np.hypot(*settle(self.sky, trials, many)[1].T)
        cost = np.where(miss < _FITS, miss**2 + _COST_PER_MAGNITUDE * self.magnitudes[near], np.inf)
        order = np.argsort(cost)
        return [self.targets[near[k]] for k in order if cost[k] < cost.min() + _NEARLY_AS_GOOD]

    def orientations(self, one: Pointings, state: State, reach: float) -> tuple[Floats, Floats]:
        """For each bright target at this zenith distance: the orientation implied, its weight."""
        near = self._near(replace(one, direction=floats([np.nan])), state, reach)
        prediction = predict(self.sky, *self._as_each(one, state, near))
        closeness = np.exp(-0.5 * (2 * prediction.residual[:, 1] * ARCSEC / reach) ** 2)
        return prediction.azimuth - one.direction, closeness * 2.0 ** -self.magnitudes[near]

    def _near(self, one: Pointings, state: State, reach: float) -> Ints:
        """A first cut, in degrees, that leaves out the small corrections."""
        instant = float((one.instant + clock_error_s(one, state))[0])
        local = self.sky.local(np.arange(len(self.targets)), instant, state.station)
        offset = one.free[0] * state.set_offset_arcsec[0] * ARCSEC
        azimuth = one.direction + state.degrees("orientation")[one.setup] - offset[0]
        true = one.zenith - offset[1] + one.refraction.at(one.zenith)
        both = bool(one.read.all())
        if one.untimed[0]:
            dec = triangle.equatorial(state.station.latitude, azimuth, true)[1]
            near = np.abs(local.declination - dec) < reach
        else:
            across = wrap180(local.azimuth - azimuth) * sin(local.zenith_distance)
            miss = np.hypot(np.nan_to_num(across), np.nan_to_num(local.zenith_distance - true))
            slide = 3 * one.time_sigma_s[0] * SIDEREAL_RATE
            near = (miss < reach + slide) & (local.zenith_distance < 91)
        told = both and not one.untimed[0]
        return np.flatnonzero(near & (told | (self.magnitudes < _FAINTEST_BY_ONE_CIRCLE)))

    def _as_each(self, one: Pointings, state: State, targets: Ints) -> tuple[Pointings, State]:
        copies, nothing = np.zeros(len(targets), dtype=np.intp), np.full(len(targets), np.nan)
        trials = replace(one.take(copies), target=targets, ra=nothing, dec=nothing)
        unadjusted = replace(
            state.take(copies),
            slip_s=np.zeros(len(targets)),
            stars=copies[:0],
            star_sigma_arcsec=np.zeros(len(self.targets)),
        )
        if one.untimed[0]:
            azimuth = one.direction + state.degrees("orientation")[one.setup]
            wanted = triangle.equatorial(state.station.latitude, azimuth, one.zenith)[0]
            now = self.sky.local(targets, trials.instant, state.station).hour_angle
            trials = replace(trials, instant=trials.instant + wrap180(wanted - now) / SIDEREAL_RATE)
        return trials, unadjusted
