"""Which star a pointing was made at, from its readings alone."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from meridiana.catalogs.sky import Apparent, Sky, localize
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import PLANETS, Target
from meridiana.reduction.model.prediction import (
    clock_error_s,
    predict,
    settled_misclosures,
    whitener,
)
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Components, Pointings, Session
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
from meridiana.sphere.refraction import LOWEST_SEEN
from meridiana.sphere.significance import ALPHA, CRITICAL, NOTABLE

START_SIGMAS_ARCSEC = (90.0, 1500.0)
"""How far a pointing may be out before any adjustment: at a map's position, or one a degree out."""

_MOST_TRIED = 4  # pointings of one target, evenly spread: enough to show the curve of its path
_MOST_VOTERS = 30  # pointings that vote for a set-up's orientation: more only take longer
_VOTE_STEP = 0.05  # degrees between trial orientations: less than the narrowest vote's width
_STILL_S = 3600.0  # seconds in which no planet moves far enough to spoil a first cut
_FITS = 4.5  # standard errors within which a target fits: wide, so as not to lose the true one
_FIRST_CUT_MARGIN = 0.1  # degrees, for the small corrections that the first cut leaves out
_COST_PER_MAGNITUDE = 2.3  # about 2 ln 3: a magnitude fainter, stars are three times as many
_FAINTEST_BY_ONE_CIRCLE = 4.5  # fainter than this, some star or other always fits


def faintness_cost(magnitude: Number) -> Floats:
    """The cost of supposing that so faint a star was observed; none at magnitude 0 or brighter."""
    return floats(_COST_PER_MAGNITUDE * np.maximum(magnitude, 0.0))


def renamed(session: Session, names: Mapping[int, Target]) -> Session:
    """The session with those pointings at those targets."""
    numbers = {target: k for k, target in enumerate(session.sky.targets)}
    target = session.pointings.target.copy()
    target[list(names)] = [numbers.setdefault(name, len(numbers)) for name in names.values()]
    pointings = replace(session.pointings, target=target)
    return replace(session, sky=Sky(list(numbers)), pointings=pointings)


class Matcher:
    """Every star and planet, to be tried against a pointing."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._places: dict[float, Apparent] = {}

    @cached_property
    def sky(self) -> Sky:
        """The stars, and the planets that the eye can see."""
        return Sky([*self._catalog.stars, *PLANETS[:5]])

    @cached_property
    def magnitudes(self) -> Floats:
        """The magnitude of each target."""
        return floats([target.magnitude for target in self.sky.targets])

    def matches(
        self, session: Session, state: State, rows: Ints, sigma_arcsec: float
    ) -> list[Target]:
        """The likeliest target of some pointings, then its rivals.

        Each is ranked by its mean squared standardised misclosure plus `faintness_cost`.
        """
        every, setup = session.pointings, session.pointings.setup[rows[0]]
        orienting = every.in_sky & every.read[:, 0] & ~every.rejected & (every.setup == setup)
        orienting[rows] = False  # a star that alone orients its circle may have its zero anywhere
        oriented = orienting.any() or session.setups[setup].stated_orientation is not None
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_TRIED).astype(int))]
        pointings, state, first = session.pointings.take(rows), state.take(rows), np.array([0])
        pointing, reach = pointings.take(first), _FITS * sigma_arcsec * ARCSEC + _FIRST_CUT_MARGIN
        if not oriented:
            pointing = replace(pointing, direction=floats([np.nan]))
        near = self._near(pointing, state.take(first), reach, len(pointings) > 1)
        if not len(near):
            return []
        trials, trial_state = self._as_each(pointings, state, near)
        trials = replace(trials, angle_sigma_arcsec=np.full(len(trials), sigma_arcsec))
        predicted, misclosures = settled_misclosures(self.sky, trials, trial_state)
        if not oriented:
            turn = (trials.direction - predicted.direction).reshape(len(near), -1)
            # Each is compared with the first pointing of its face, which cancels the collimation.
            in_face = (pointings.face[:, None] == pointings.face).argmax(axis=1)
            turn = np.nan_to_num(wrap180(turn - turn[:, in_face]).ravel())
            misclosures[:, 0] = turn * sin(predicted.zenith_distance) / ARCSEC
        standardised = whitener(trials, predicted, Components()) @ misclosures[:, :, None]
        squares = (standardised**2).reshape(len(near), -1).sum(axis=1) / len(pointings)
        costs = squares + faintness_cost(self.magnitudes[near])
        costs[~(squares < _FITS**2)] = np.inf
        order = np.argsort(costs, kind="stable")
        return [self.sky.targets[k] for k in near[order[costs[order] < costs.min() + CRITICAL]]]

    def orientation(self, session: Session, state: State, rows: Ints, sigma_arcsec: float) -> float:
        """The orientation, in arcseconds, at which the most of those pointings meet bright stars.

        Each votes for the targets at its zenith distance, and more for a close or a bright one.
        """
        reach, trials = NOTABLE * sigma_arcsec * ARCSEC, np.arange(0, 360, _VOTE_STEP)
        support = np.zeros(len(trials))
        for row in rows[:_MOST_VOTERS, None]:
            pointing, own = session.pointings.take(row), state.take(row)
            near = self._near(replace(pointing, direction=floats([np.nan])), own, reach)
            seen = predict(self.sky, *self._as_each(pointing, own, near))
            across = wrap180(trials[:, None] + pointing.direction - seen.azimuth)
            squares = (across**2 + (2 * seen.residual[:, 1] * ARCSEC) ** 2) / reach**2
            votes = np.exp(-squares / 2) * 2.0 ** -self.magnitudes[near]
            support += np.log(votes.max(axis=1, initial=0.0) + ALPHA)  # a blunder has no veto
        return float(trials[support.argmax()] / ARCSEC)

    def _near(self, pointing: Pointings, state: State, reach: float, several: bool = False) -> Ints:
        """The targets within `reach` degrees of a pointing, without the small corrections."""
        instant = float((pointing.instant + clock_error_s(pointing, state))[0])
        node = round(instant / _STILL_S) * _STILL_S
        if node not in self._places:
            self._places[node] = self.sky.apparent(np.arange(len(self.sky.targets)), node)
        local = localize(self._places[node], instant, state.station)
        offset = pointing.free[0] * state.set_offset_arcsec[0] * ARCSEC
        azimuth = pointing.direction + state.degrees("orientation")[pointing.setup] - offset[0]
        true_z = pointing.zenith - offset[1] + pointing.refraction.at(pointing.zenith)
        if pointing.untimed[0]:
            dec = triangle.equatorial(state.station.latitude, azimuth, true_z)[1]
            near = np.abs(local.declination - dec) < reach
        else:
            horizontal = wrap180(local.azimuth - azimuth) * sin(local.zenith_distance)
            apart = np.hypot(*np.nan_to_num([horizontal, local.zenith_distance - true_z]))
            timing_reach = NOTABLE * pointing.time_sigma_s[0] * SIDEREAL_RATE
            near = (apart < reach + timing_reach) & (local.zenith_distance < LOWEST_SEEN)
        well_defined = several or (bool(pointing.read.all()) and not pointing.untimed[0])
        return np.flatnonzero(near & (well_defined | (self.magnitudes < _FAINTEST_BY_ONE_CIRCLE)))

    def _as_each(
        self, pointings: Pointings, state: State, targets: Ints
    ) -> tuple[Pointings, State]:
        """A copy of the pointings for each target."""
        copies = np.tile(np.arange(len(pointings)), len(targets))
        nothing, each = np.full(len(copies), np.nan), np.repeat(targets, len(pointings))
        trials = replace(pointings.take(copies), target=each, ra=nothing, dec=nothing)
        unadjusted = replace(
            state.take(copies),
            time_residual_s=np.zeros(len(copies)),
            stars=copies[:0],
            star_sigma_arcsec=np.zeros(len(self.sky.targets)),
        )
        if trials.untimed.any():
            azimuth = trials.direction + state.degrees("orientation")[trials.setup]
            wanted = triangle.equatorial(state.station.latitude, azimuth, trials.zenith)[0]
            now = self.sky.local(each, trials.instant, state.station).hour_angle
            turn = np.nan_to_num(wrap180(wanted - now)) * trials.untimed
            trials = replace(trials, instant=trials.instant + turn / SIDEREAL_RATE)
        return trials, unadjusted
