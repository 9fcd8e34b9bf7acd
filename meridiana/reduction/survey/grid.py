"""From a geodetic azimuth to a grid azimuth.

Nothing here knows a projection's formulas. Each angle is that of a short step along the geodesic,
taken through PROJ, which holds for any grid, conformal or not.
"""

from dataclasses import dataclass

from meridiana.catalogs.grids import Datum, DatumShift, Grid
from meridiana.messages import InputError, _
from meridiana.sphere.angles import ARCSEC, Floats, atan2, floats, wrap180, wrap360
from meridiana.sphere.ellipsoid import METRES_PER_ARCSEC

_STEP_M = 20.0  # each way: PROJ's rounding is lost in it, and the curvature cancels
_BROKEN = 1.0  # degrees by which opposite steps miss a straight line, where a grid is cut or folded
_SETTLED = 1e-3 * ARCSEC  # of grid north: a tenth of the last digit that is printed

Place = tuple[float, float]
"""Geodetic latitude and longitude, in degrees."""


@dataclass(frozen=True)
class OnGrid:
    """A station on a map grid, whose datum may not be the station's. Azimuths are in degrees."""

    grid: Grid
    datum: Datum
    shift: DatumShift | None
    """None if the position is taken as on the grid's own datum."""
    place: Place

    @classmethod
    def of(cls, grid: Grid, datum: Datum, place: Place) -> "OnGrid":
        """The station at `place` on `datum`. Raises InputError if the grid is mirrored or cut."""
        shift = None if datum == grid.datum else datum.shift_to(grid.datum, *place)
        station = cls(grid, datum if shift else grid.datum, shift, place)
        east, north = station.tangent(90), station.tangent(0)
        ahead, behind = station.chord(90, _STEP_M), station.chord(90, -_STEP_M)
        if wrap180(east - north) <= 0 or abs(wrap180(ahead - behind - 180)) > _BROKEN:
            message = _("{crs} is mirrored or cut at the station, so it has no azimuths there")
            raise InputError(message.format(crs=grid.crs.name))
        return station

    @property
    def coordinates(self) -> tuple[float, float]:
        """Its easting and northing, in the grid's unit."""
        return self.grid.east_north(*self._shifted(self.place))

    @property
    def convergence(self) -> float:
        """Degrees from the meridian of the grid's own datum, clockwise, to grid north."""
        local = OnGrid(self.grid, self.grid.datum, None, self._shifted(self.place))
        return float(wrap180(-local.tangent(0)))

    def corrections(self, azimuth: float, distance_m: float | None) -> dict[str, float]:
        """The arcseconds to add to a geodetic azimuth α, by name and in order, for a grid azimuth.

            grid azimuth = α + change of datum − γ + distortion + (t − T)

        γ is the convergence. The distortion is zero on a conformal grid. The arc-to-chord
        correction t − T is given only with a distance.
        """
        local, tangent, convergence = self._local(azimuth), self.tangent(azimuth), self.convergence
        degrees = {"datum": local - azimuth} if self.shift else {}
        degrees |= {"convergence": -convergence, "distortion": tangent - local + convergence}
        if distance_m:
            degrees["arc to chord"] = self.chord(azimuth, distance_m) - tangent
        return {name: float(wrap180(angle)) / ARCSEC for name, angle in degrees.items()}

    def tangent(self, azimuth: float) -> float:
        """The grid azimuth T, at the station, of the geodesic that leaves at that azimuth."""
        return float(wrap360(atan2(*self.step(azimuth))))

    def step(self, azimuth: float) -> Floats:
        """East and north on the grid of a short step along that geodesic, through the station."""
        ends = (self._shifted(self._along(azimuth, way * _STEP_M)) for way in (-1, 1))
        behind, ahead = floats([self.grid.east_north(*end) for end in ends])
        return floats(ahead - behind)

    def chord(self, azimuth: float, distance_m: float) -> float:
        """The grid azimuth t of the straight line to the point so far along that geodesic."""
        return self.between(self.place, self._along(azimuth, distance_m))

    def between(self, start: Place, end: Place) -> float:
        """The grid azimuth from one place to another: atan2 (ΔE, ΔN)."""
        (x0, y0), (x1, y1) = (self.grid.east_north(*self._shifted(place)) for place in (start, end))
        return float(wrap360(atan2(x1 - x0, y1 - y0)))

    def grid_north(self) -> float:
        """The geodetic azimuth of grid north in degrees, by Newton's method."""
        azimuth = self.convergence
        for _step in range(30):  # one is enough where the grid is conformal
            slope = wrap180(self.tangent(azimuth + 0.5) - self.tangent(azimuth - 0.5))
            miss = float(wrap180(self.tangent(azimuth)) / slope)
            azimuth -= miss
            if abs(miss) < _SETTLED:
                break
        return azimuth

    def gradient(self, azimuth: float) -> Floats:
        """Arcseconds that the grid azimuth gains as the station moves 1″ north, and 1″ east."""
        moved = (self._along(towards, METRES_PER_ARCSEC) for towards in (0, 90))
        others = [
            OnGrid(self.grid, self.datum, self.shift, place).tangent(azimuth) for place in moved
        ]
        return wrap180(floats(others) - self.tangent(azimuth)) / ARCSEC

    def _local(self, azimuth: float) -> float:
        """The geodetic azimuth on the grid's own datum."""
        if not self.shift:
            return azimuth
        start, end = (self._shifted(self._along(azimuth, way * _STEP_M)) for way in (-1, 1))
        forward, back, _metres = self.grid.datum.geod.inv(*start[::-1], *end[::-1])
        return float(forward + wrap180(back - 180 - forward) / 2)

    def _along(self, azimuth: float, metres: float) -> Place:
        longitude, latitude, _back = self.datum.geod.fwd(*self.place[::-1], azimuth, metres)
        return latitude, longitude

    def _shifted(self, place: Place) -> Place:
        return self.shift(*place) if self.shift else place
