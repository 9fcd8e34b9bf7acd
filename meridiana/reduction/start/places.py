"""Where on Earth a book's readings fit, coarsely: a start from which the adjustment converges."""

from collections.abc import Collection

import numpy as np

from meridiana.reduction.model.prediction import predict
from meridiana.reduction.model.state import LATITUDE, State
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere import triangle
from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Floats,
    Ints,
    Number,
    asin,
    cos,
    floats,
    separation,
    sin,
    wrap180,
)
from meridiana.sphere.refraction import LOWEST_SEEN

GROSS = 2.5
"""Degrees of misclosure that neither a position to the degree nor a time 6 min out explains."""

_SAMPLE = 40  # pointings tried on each place: more would resist blunders better, and take longer
_GLOBE, _RING = (2000, 4.5), (360, 1.0)  # how many trial places, and the degrees between them
_UNMODELLED = 0.02  # degrees that the bare triangle leaves out: the instrument's errors, parallax
_APART = 12.0  # degrees from the best place within which another is taken for the same minimum
_NEARNESS = 1e-5  # loss for each degree from the stated position: enough only to break a tie
_HIGHEST_LATITUDE = 89.9  # degrees; at the pole itself a longitude means nothing


class Sample:
    """Some timed pointings, to be tried on many places at once by the bare triangle."""

    def __init__(self, session: Session, rows: Ints | None = None) -> None:
        pointings, state = session.pointings, State.starting(session)
        rows = np.arange(len(pointings)) if rows is None else rows
        rows = rows[(pointings.in_sky & ~pointings.untimed & ~pointings.rejected)[rows]]
        if len(rows) > _SAMPLE:  # neighbours, since they share an orientation or an altitude
            firsts = np.linspace(0, len(rows) - 2, _SAMPLE // 2).astype(np.intp)
            rows = rows[np.unique([firsts, firsts + 1])]
        self._pointings = pointings = pointings.take(rows)
        self._station = session.station
        self._local = predict(session.sky, pointings, state.take(rows)).local if len(rows) else None
        stated = np.where(session.in_meridian, 0.0, session.stated_orientations)
        self._orientation = np.where(pointings.free[:, 0], np.nan, stated[pointings.setup])

    def _remaining(self, latitude: Number, longitude: Number) -> Floats:
        """The size of each misclosure at each place, in degrees: shape (places, checks).

        A circle's unknown zero is eliminated by taking the differences of neighbouring rows.
        """
        pointings, local = self._pointings, self._local
        latitude, longitude = (
            floats(degrees).reshape(-1, 1) for degrees in np.broadcast_arrays(latitude, longitude)
        )
        if local is None:
            return np.zeros((len(latitude), 1))
        hour_angle = local.hour_angle + longitude - self._station.longitude
        azimuth, z = triangle.horizontal(latitude, hour_angle, local.declination)
        limb = pointings.limb * local.semidiameter[:, None]
        vertical = pointings.refraction.true(pointings.zenith) - limb[:, 1] - z
        orientation = azimuth + limb[:, 0] / np.maximum(sin(z), 0.01) - pointings.direction
        same_set = pointings.set[1:] == pointings.set[:-1]
        same_setup = pointings.setup[1:] == pointings.setup[:-1]
        same_zero = same_setup & (same_set | ~(pointings.free[1:, 0] | pointings.free[:-1, 0]))
        lesser_sin_z = np.minimum(sin(z)[:, 1:], sin(z)[:, :-1])
        checks = (
            vertical[:, ~pointings.free[:, 1]],
            np.diff(vertical)[:, same_set & pointings.free[1:, 1]],
            wrap180(orientation - self._orientation) * sin(z),
            (wrap180(np.diff(orientation)) * lesser_sin_z)[:, same_zero],
            np.maximum(z - LOWEST_SEEN, 0).mean(axis=1, keepdims=True),
        )
        misclosures = np.abs(np.concatenate(checks, axis=1))
        return floats(misclosures[:, np.isfinite(misclosures[0])])

    def loss(self, latitude: Number, longitude: Number, step: float = _UNMODELLED) -> Floats:
        """For each place, the mean of ln(1 + (misclosure / step)²).

        It grows only as a logarithm, so that a few blunders do not rule it.
        """
        return floats(np.log1p((self._remaining(latitude, longitude) / step) ** 2).mean(axis=1))

    def loss_at(self, state: State) -> float:
        """The loss at a state's position, with its clocks' error taken into the longitude."""
        turn = float(state.values["clock"].mean()) * SIDEREAL_RATE
        return float(self.loss(state.station.latitude, state.station.longitude + turn)[0])

    def likely_starts(self, unknowns: Collection[Unknown]) -> list[dict[Unknown, float]]:
        """The values of those coordinates or clocks at the two places that fit best."""
        latitude, longitude = LATITUDE in unknowns, any(each != LATITUDE for each in unknowns)
        stated, globe = self._station, latitude and longitude
        count, spacing = _GLOBE if globe else _RING
        share = (np.arange(count) + 0.5) / count
        north = asin(2 * share - 1) if latitude else np.full(count, stated.latitude)
        turns = np.arange(count) * (3 - 5**0.5) / 2 if globe else share  # Fibonacci's lattice
        east = wrap180(stated.longitude + (360 if longitude else 0) * floats(turns))
        # Where the readings cannot choose, the nearer place is the likelier.
        distance = separation(east, north, stated.longitude, stated.latitude)
        loss, places = self.loss(north, east, spacing / 2) + distance * _NEARNESS, []
        for _place in range(2):
            k = int(loss.argmin())
            best = self._narrowed(floats([north[k], east[k]]), spacing, (latitude, longitude))
            clock_s = wrap180(best[1] - stated.longitude) / SIDEREAL_RATE
            values = {"latitude": best[0] / ARCSEC, "longitude": best[1] / ARCSEC, "clock": clock_s}
            places.append({unknown: float(values[unknown[0]]) for unknown in unknowns})
            loss[separation(east, north, east[k], north[k]) < _APART] = np.inf
        return places

    def _narrowed(self, place: Floats, spacing: float, varies: tuple[bool, bool]) -> Floats:
        """The best place near that one, on ever finer grids."""
        steps = np.meshgrid(*(np.linspace(-1, 1, 9) if free else [0.0] for free in varies))
        while spacing > _UNMODELLED:
            half_widths = spacing * floats([1.0, 1 / max(float(cos(place[0])), 0.1)])[:, None]
            north, east = place[:, None] + half_widths * np.reshape(steps, (2, -1))
            north, spacing = np.clip(north, -_HIGHEST_LATITUDE, _HIGHEST_LATITUDE), spacing / 3
            k = self.loss(north, east, max(spacing / 2, _UNMODELLED)).argmin()
            place = floats([north[k], east[k]])
        return place
