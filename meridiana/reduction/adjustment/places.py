"""Where on Earth a book's readings fit, coarsely: a start from which the adjustment converges."""

import numpy as np

from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE, State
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

GROSS = 2.5
"""Degrees of miss that neither a map's position nor a rough time explains."""

_SAMPLE = 40
_GLOBE, _RING = (2000, 4.5), (360, 1.0)  # how many trial places, and the degrees between them
_UNMODELLED = 0.02  # degrees: the instrument's errors, parallax
_APART = 12.0  # degrees between places that are not one


def place_of(state: State) -> tuple[float, float]:
    """Latitude, and the longitude that turns the sky as the state's longitude and clocks do."""
    turn = float(state.values["clock"].mean()) * SIDEREAL_RATE
    return state.station.latitude, state.station.longitude + turn


class Sample:
    """Some timed pointings, to be tried on many places at once by the bare triangle."""

    def __init__(self, session: Session, rows: Ints | None = None) -> None:
        p, state = session.pointings, State.starting(session)
        rows = np.arange(len(p)) if rows is None else rows
        rows = rows[(p.in_sky & ~p.untimed & ~p.rejected)[rows]]
        if len(rows) > _SAMPLE:  # neighbours, since they share an orientation or an altitude
            firsts = np.linspace(0, len(rows) - 2, _SAMPLE // 2).astype(np.intp)
            rows = rows[np.unique([firsts, firsts + 1])]
        self._p = p = p.take(rows)
        self._station = session.station
        self._local = predict(session.sky, p, state.take(rows)).local if len(rows) else None
        stated = np.array([0.0 if s.meridian else s.held for s in session.setups], dtype=float)
        self._orientation = np.where(p.free[:, 0], np.nan, stated[p.setup])

    def misses(self, latitude: Number, longitude: Number) -> Floats:
        """Degrees, of shape (places, checks). A circle's unknown zero goes by differencing rows."""
        p, local = self._p, self._local
        latitude, longitude = (
            floats(x).reshape(-1, 1) for x in np.broadcast_arrays(latitude, longitude)
        )
        if local is None:
            return np.zeros((len(latitude), 1))
        hour_angle = local.hour_angle + longitude - self._station.longitude
        azimuth, z = triangle.horizontal(latitude, hour_angle, local.declination)
        limb = p.limb * local.semidiameter[:, None]
        down = p.refraction.true(p.zenith) - limb[:, 1] - z
        turn = azimuth + limb[:, 0] / np.maximum(sin(z), 0.01) - p.direction
        one_set = p.set[1:] == p.set[:-1]
        one_zero = (p.setup[1:] == p.setup[:-1]) & (one_set | ~(p.free[1:, 0] | p.free[:-1, 0]))
        checks = (
            down[:, ~p.free[:, 1]],
            np.diff(down)[:, one_set & p.free[1:, 1]],
            wrap180(turn - self._orientation) * sin(z),
            (wrap180(np.diff(turn)) * np.minimum(sin(z)[:, 1:], sin(z)[:, :-1]))[:, one_zero],
            np.maximum(z - 91, 0).mean(axis=1, keepdims=True),
        )
        misses = np.abs(np.concatenate(checks, axis=1))
        return floats(misses[:, np.isfinite(misses[0])])

    def misfit(self, latitude: Number, longitude: Number, step: float = _UNMODELLED) -> Floats:
        """For each place. It grows as a logarithm, so that a few wild readings do not rule it."""
        return floats(np.log1p((self.misses(latitude, longitude) / step) ** 2).mean(axis=1))

    def likely_places(self, latitude: bool, longitude: bool) -> list[dict[Unknown, float]]:
        """The two best, in arcseconds, of the coordinates that may vary."""
        here, globe = self._station, latitude and longitude
        count, apart = _GLOBE if globe else _RING
        share = (np.arange(count) + 0.5) / count
        north = asin(2 * share - 1) if latitude else np.full(count, here.latitude)
        turns = np.arange(count) * (3 - 5**0.5) / 2 if globe else share  # Fibonacci's lattice
        east = wrap180(here.longitude + 360 * floats(turns) * longitude)
        # Where the readings cannot choose, the nearer place is the likelier.
        away = separation(east, north, here.longitude, here.latitude)
        misfit, places = self.misfit(north, east, apart / 2) + away * 1e-5, []
        for _place in range(2):
            k = int(misfit.argmin())
            best = self._narrowed(floats([north[k], east[k]]), apart, (latitude, longitude))
            varied = zip((LATITUDE, LONGITUDE), best.tolist(), (latitude, longitude), strict=True)
            places.append({unknown: value / ARCSEC for unknown, value, varies in varied if varies})
            misfit[separation(east, north, east[k], north[k]) < _APART] = np.inf
        return places

    def _narrowed(self, place: Floats, apart: float, varies: tuple[bool, bool]) -> Floats:
        """The best place near that one, on ever finer grids."""
        steps = np.meshgrid(*(np.linspace(-1, 1, 9) if v else [0.0] for v in varies))
        while apart > _UNMODELLED:
            reach = apart * floats([1.0, 1 / max(float(cos(place[0])), 0.1)])[:, None]
            north, east = place[:, None] + reach * np.reshape(steps, (2, -1))
            north, apart = np.clip(north, -89.9, 89.9), apart / 3
            k = self.misfit(north, east, max(apart / 2, _UNMODELLED)).argmin()
            place = floats([north[k], east[k]])
        return place
