"""Map grids and their datums, from PROJ's own database and never from the network."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from meridiana.messages import InputError, _
from meridiana.sphere.angles import ARCSEC, separation, wrap180
from meridiana.sphere.ellipsoid import SEMI_MAJOR_M

WGS84 = "EPSG:4326"

# Which of east (0) and north (1) each kind of axis measures, and with what sign.
AXES = {"easting": (0, 1), "westing": (0, -1), "northing": (1, 1), "southing": (1, -1)}

_FORMALITIES = ("axis order", "Null geographic", "Conversion from")  # steps that move nothing
_LONGEST_CODE = 40  # characters: a longer one is a whole definition, too long for a title
_MARGIN = 0.5  # degrees past its area to which a grid's coordinates are still believed
_POINT = 1e-4  # degrees: pyproj before 3.7.1 finds nothing in an area of no size
_ALIKE = 0.15 * ARCSEC  # under 5 m: the modern datums, which drift with their plates
_SAME_AXIS_M = 1.0  # between the ellipsoids of the modern datums


@dataclass(frozen=True)
class DatumShift:
    """One transformation between datums. `accuracy_m` is as EPSG states it."""

    name: str
    accuracy_m: float | None
    transformer: Any
    prime_meridians: tuple[float, float]

    def __call__(self, latitude: float, longitude: float) -> tuple[float, float]:
        """Latitude and longitude on the target datum, in degrees, of a point of the source."""
        source, target = self.prime_meridians
        east, north = self.transformer.transform(longitude - source, latitude)
        return north, east + target

    def back(self, latitude: float, longitude: float) -> tuple[float, float]:
        """Latitude and longitude on the source datum, in degrees, of a point of the target."""
        source, target = self.prime_meridians
        east, north = self.transformer.transform(longitude - target, latitude, direction="INVERSE")
        return north, east + source


@dataclass(frozen=True)
class Datum:
    """A geodetic datum. Our longitudes are from Greenwich; PROJ's are from its prime meridian."""

    crs: Any

    @property
    def name(self) -> str:
        """The datum's name in PROJ's database."""
        return str(self.crs.name)

    @cached_property
    def geod(self) -> Any:
        """pyproj's solver of geodesics on the datum's ellipsoid."""
        return self.crs.get_geod()

    @cached_property
    def prime_meridian(self) -> float:
        """The longitude of the datum's prime meridian, in degrees east of Greenwich."""
        meridian = self.crs.prime_meridian
        return math.degrees(meridian.longitude * meridian.unit_conversion_factor)

    def is_like(self, other: "Datum", latitude: float, longitude: float) -> bool:
        """Whether both give that place the same coordinates, as GNSS datums do.

        Two that PROJ does not join are alike if they share WGS 84's ellipsoid, as only those do.
        """
        if self == other:
            return True
        if shift := self.shift_to(other, latitude, longitude):
            return bool(separation(*shift(latitude, longitude)[::-1], longitude, latitude) < _ALIKE)
        return all(abs(each.geod.a - SEMI_MAJOR_M) < _SAME_AXIS_M for each in (self, other))

    def shift_to(self, other: "Datum", latitude: float, longitude: float) -> DatumShift | None:
        """The most accurate transformation that works at that place offline; None if none does."""
        from pyproj.transformer import TransformerGroup

        longitude = float(wrap180(longitude))
        here = area_around(latitude, longitude)
        with offline(), warnings.catch_warnings(action="ignore", category=UserWarning):
            group = TransformerGroup(
                self.crs, other.crs, area_of_interest=here, authority="EPSG", allow_ballpark=False
            )
        for transformer in sorted(
            group.transformers, key=lambda candidate: (candidate.accuracy < 0, candidate.accuracy)
        ):
            trial = transformer.transform(longitude - self.prime_meridian, latitude)
            if all(map(math.isfinite, trial)):
                steps = (
                    step.removeprefix("Inverse of ")
                    for step in transformer.description.split(" + ")
                )
                name = " + ".join(step for step in steps if not step.startswith(_FORMALITIES))
                return DatumShift(
                    name,
                    transformer.accuracy if transformer.accuracy >= 0 else None,
                    transformer,
                    (self.prime_meridian, other.prime_meridian),
                )
        return None


@dataclass(frozen=True)
class Grid:
    """A projected system. `axes` names its two coordinates in their order, as keys of AXES."""

    code: str
    crs: Any
    datum: Datum
    axes: tuple[str, ...]
    projection: Any

    @property
    def title(self) -> str:
        """The code and the name, as EPSG:32719 (WGS 84 / UTM zone 19S)."""
        name = str(self.crs.name)
        is_code = len(self.code) <= _LONGEST_CODE and self.code.casefold() != name.casefold()
        return f"{self.code} ({name})" if is_code else name

    @property
    def unit(self) -> str:
        """The name of the unit of its coordinates."""
        return str(self.crs.axis_info[0].unit_name)

    def east_north(self, latitude: float, longitude: float) -> tuple[float, float]:
        """Easting and northing in the grid's unit, whichever way its own axes run.

        The latitude and longitude are in degrees, on the grid's own datum.
        """
        point, longitude = [0.0, 0.0], longitude - self.datum.prime_meridian
        for axis, value in zip(
            self.axes, self.projection.transform(longitude, latitude), strict=True
        ):
            point[AXES[axis][0]] = AXES[axis][1] * value
        if not all(map(math.isfinite, point)):
            raise InputError(_("the station lies outside {crs}").format(crs=self.crs.name))
        return point[0], point[1]

    def counted(self, azimuth: float) -> float:
        """An azimuth from grid north, recounted from this grid's own axes, in degrees.

        On a grid of southings and westings it is counted from the south.
        """
        east, north = (sign for _which, sign in sorted(AXES[axis] for axis in self.axes))
        return (east * north * azimuth + 90 * (1 - north)) % 360

    def position(self, coordinates: Mapping[str, float]) -> tuple[float, float]:
        """The latitude and longitude of grid coordinates, in degrees on the grid's own datum."""
        if set(coordinates) != set(self.axes):
            message = _("{crs} counts {first} and {second}: give both, under those names")
            first, second = self.axes
            raise InputError(message.format(crs=self.crs.name, first=first, second=second))
        values = (coordinates[axis] for axis in self.axes)
        longitude, latitude = self.projection.transform(*values, direction="INVERSE")
        longitude += self.datum.prime_meridian
        if not self.covers(latitude, longitude, _MARGIN):
            message = _("these coordinates lie outside {crs}: check their order, signs and unit")
            raise InputError(message.format(crs=self.crs.name))
        return latitude, longitude

    def covers(self, latitude: float, longitude: float, margin: float = 0.0) -> bool:
        """Whether a place lies within `margin` degrees of the area that the grid is meant for."""
        if not (area := self.crs.area_of_use) or area.south < -90:  # a withdrawn one has none
            return math.isfinite(latitude + longitude)
        width = (area.east - area.west) % 360 or 360
        within_longitudes = (longitude - area.west + margin) % 360 <= width + 2 * margin
        return bool(within_longitudes and area.south - margin <= latitude <= area.north + margin)


def names_one_system(text: str) -> bool:
    """Whether the text is a code, a definition, or the whole name of a system."""
    if ":" in text or "=" in text or "[" in text or text.strip().isdigit():
        return True
    return (
        (crs := _known(text)) is not None
        and crs.is_projected
        and crs.name.casefold() == text.casefold()
    )


@cache
def grid_named(code: str) -> Grid:
    """The grid of an EPSG code, or of anything else that PROJ takes for a projected system."""
    import pyproj

    crs = _horizontal(code)
    if crs is None or not crs.is_projected:
        message = _("'{code}' is not a map projection that PROJ knows: write it as EPSG:32719")
        raise InputError(message.format(code=code))
    axes = tuple(f"{axis.direction}ing" for axis in crs.axis_info)
    if len(set(axes)) == 1:  # about a pole, both axes run along meridians
        axes = tuple(axis.name.lower() for axis in crs.axis_info)
    if sorted(AXES.get(axis, (2,))[0] for axis in axes) != [0, 1]:
        raise InputError(_("the axes of {crs} define no grid north").format(crs=crs.name))
    datum = _datum_of(crs)
    try:
        with offline():
            projection = pyproj.Transformer.from_crs(datum.crs, crs, allow_ballpark=False)
    except pyproj.exceptions.ProjError:
        message = _("PROJ cannot compute {crs}, whose method is {method}")
        method = crs.coordinate_operation.method_name
        raise InputError(message.format(crs=crs.name, method=method)) from None
    return Grid(code, crs, datum, axes, projection)


@cache
def datum_named(code: str) -> Datum:
    """The datum of a name such as WGS 84 or NAD27, or of the code of any system on it."""
    crs = _horizontal(code)
    if crs is None or not (crs.is_projected or crs.is_geographic or crs.is_geocentric):
        message = _("'{code}' is not a datum that PROJ knows: write it as WGS 84 or EPSG:4267")
        raise InputError(message.format(code=code))
    return _datum_of(crs)


def known_datum(code: str) -> Datum:
    """The datum of a file's code. With none, or one newer than PROJ, it is like WGS 84."""
    return datum_named(code if code and _known(code) else WGS84)


def no_transformation(source: Datum, target: Datum) -> str:
    """The warning that a position could not be taken from one datum to the other."""
    return _(
        "PROJ knows no way, offline, from {source} to {datum}, so the position was taken as on "
        "the latter: that datum may be turned by some arcseconds"
    ).format(source=source.name, datum=target.name)


def area_around(latitude: float, longitude: float) -> Any:
    """A place, as the area in which PROJ looks for systems and transformations."""
    from pyproj.aoi import AreaOfInterest

    south, west = min(latitude, 90 - _POINT), min(float(wrap180(longitude)), 180 - _POINT)
    return AreaOfInterest(west, south, west + _POINT, south + _POINT)


def is_depth(code: str) -> bool:
    """Whether PROJ knows that code for a system that counts downward, as a sea chart does."""
    crs = _known(code) if code else None
    return crs is not None and crs.axis_info[-1].direction == "down"


@contextmanager
def offline() -> Iterator[None]:
    """A context in which PROJ cannot fetch grids from the network, however it is configured."""
    from pyproj import network

    before = network.is_network_enabled()  # type: ignore[attr-defined]
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        network.set_network_enabled(before)  # type: ignore[attr-defined]


def _known(code: str) -> Any:
    import pyproj

    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            return pyproj.CRS.from_user_input(code)
    except pyproj.exceptions.CRSError:
        return None


def _horizontal(code: str) -> Any:
    if (crs := _known(code)) is None:
        return None
    crs = crs.to_2d()
    return crs.source_crs if crs.is_bound else crs


def _datum_of(crs: Any) -> Datum:
    from pyproj.crs import GeographicCRS

    return Datum(GeographicCRS(crs.geodetic_crs.name, crs.datum))
