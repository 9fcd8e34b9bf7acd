"""An observing program, complete enough that whatever prints it has nothing to compute."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from numpy.typing import NDArray

from meridiana.catalogs.clocks import datetimes_of
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Target
from meridiana.sphere.angles import Floats, Ints
from meridiana.sphere.arrays import Arrays
from meridiana.sphere.instrument import Face, Instrument
from meridiana.sphere.limb import limb_of
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station


@dataclass(frozen=True, slots=True)
class Event:
    """One pointing at the sky. Degrees; the direction is that of the centre, whatever the limb."""

    instant: float
    time: dt.datetime
    """The same moment in the program's zone."""
    sidereal_time: float
    target: Target
    magnitude: float
    method: str
    """Empty for a pointing that only the adjustment uses."""
    set: str
    face: Face
    azimuth: float
    zenith_distance: float
    """Refracted."""
    true_zenith_distance: float
    horizontal: float
    """What to set, for this face and limb, on a circle that reads 0 at north in face left."""
    vertical: float
    """What to set, in the instrument's own convention."""
    from_mark: float | None = None
    """The horizontal setting with the circle reading 0 on the mark in face left."""
    side: Literal["E", "W", ""] = ""
    limb: tuple[str, ...] = ()
    """As on the sky, whatever the telescope makes of it."""
    horizontal_per_minute: float | None = None
    """Degrees by which the setting grows; None but in a visit."""
    vertical_per_minute: float | None = None

    @property
    def any_time(self) -> bool:
        """It belongs to a visit, which is its set, and may be made late."""
        return self.horizontal_per_minute is not None


@dataclass(frozen=True, eq=False)
class EventColumns(Arrays):
    """Events as an array for each attribute, since a long list is seldom read one by one.

    NaN stands for None, `set` is a number, and `limb` has its signs to the right and down.
    """

    instant: Floats
    sidereal_time: Floats
    target: NDArray[Any]
    magnitude: Floats
    method: NDArray[Any]
    set: Ints
    face: NDArray[Any]
    azimuth: Floats
    zenith_distance: Floats
    true_zenith_distance: Floats
    horizontal: Floats
    vertical: Floats
    from_mark: Floats
    side: NDArray[Any]
    limb: Floats
    horizontal_per_minute: Floats
    vertical_per_minute: Floats

    def events(self, zone: dt.tzinfo) -> tuple[Event, ...]:
        cells = {name: column.tolist() for name, column in vars(self).items()}
        cells["set"] = list(map(str, cells["set"]))
        cells["limb"] = [limb_of(*signs) for signs in cells["limb"]]
        for name in ("from_mark", "horizontal_per_minute", "vertical_per_minute"):
            cells[name] = [None if math.isnan(value) else value for value in cells[name]]
        instants, *others = cells.values()
        return tuple(map(Event, instants, datetimes_of(self.instant, zone), *others))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EventColumns) and self.events(dt.UTC) == other.events(dt.UTC)

    def __hash__(self) -> int:
        return hash(self.instant.tobytes())


@dataclass(frozen=True, slots=True)
class MarkReading:
    """A pointing at the mark, made before the program's first star or after its last."""

    time: dt.datetime
    face: Face
    horizontal: float | None = None


@dataclass(frozen=True, slots=True)
class Check:
    """The clock against a time signal, or the weather: before the work, and after it."""

    time: dt.datetime
    kind: Literal["clock", "weather"]


@dataclass(frozen=True)
class Unchecked:
    """A usual mistake that the program may not catch, by its code in a reduction."""

    code: str
    text: str
    mistake: str
    remedy: str


@dataclass(frozen=True)
class Night:
    """One night's span and light. A moment is None where it does not happen."""

    date: dt.date
    start: dt.datetime
    end: dt.datetime
    sunset: dt.datetime | None
    dusk: dt.datetime | None
    dawn: dt.datetime | None
    sunrise: dt.datetime | None
    moon_illuminated: float
    """From 0 to 1."""
    moon_up: tuple[tuple[dt.datetime, dt.datetime], ...]
    """The parts of the span with the Moon above the horizon."""
    light: tuple[tuple[dt.datetime, dt.datetime], ...]
    """The parts in twilight or daylight."""


@dataclass(frozen=True)
class Setup:
    """How to orient the circle before the first pointing."""

    star: tuple[Event, ...] = ()
    """One bright star, at a few moments before the program begins."""
    magnetic_declination: float | None = None
    """Degrees east; None for a date that the model does not cover."""
    compass_setting: float = 0.0
    """The horizontal setting toward magnetic north."""


@dataclass(frozen=True)
class Predicted:
    """Standard errors from the pointings, and totals with the priors; None for what is no goal."""

    latitude_arcsec: float | None = None
    longitude_arcsec: float | None = None
    """In arcseconds of longitude."""
    azimuth_arcsec: float | None = None
    total_latitude_arcsec: float | None = None
    total_longitude_arcsec: float | None = None
    total_azimuth_arcsec: float | None = None


@dataclass(frozen=True)
class Program:
    """What to observe, in time order."""

    station: Station
    instrument: Instrument
    air: Air
    zone: dt.tzinfo
    nights: tuple[Night, ...]
    columns: EventColumns = field(repr=False)
    marks: tuple[MarkReading, ...] = ()
    spares: tuple[Event, ...] = ()
    goals: tuple[str, ...] = ()
    mark_azimuth: float | None = None
    azimuth_from: Literal["north", "south"] = "north"
    """Where printed azimuths and horizontal settings count from; `Event.azimuth` never changes."""
    setup: Setup = Setup()
    predicted: Predicted = Predicted()
    warnings: tuple[str, ...] = ()
    lists_all: bool = field(default=False, kw_only=True)
    """Every event is listed, and one observer cannot take them all."""
    catalog: Catalog = field(kw_only=True, repr=False, compare=False)
    checks: tuple[Check, ...] = ()
    unchecked: tuple[Unchecked, ...] = ()
    remarks: tuple[str, ...] = ()
    """What is worth knowing, and no fault."""
    oriented: bool = False
    """The horizontal circle must be set to the true meridian beforehand."""

    @cached_property
    def events(self) -> tuple[Event, ...]:
        return self.columns.events(self.zone)

    @cached_property
    def methods(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.columns.method.tolist()))

    @property
    def pointings(self) -> list[Event | MarkReading]:
        """Stars and mark readings together, in time order."""
        both: list[Event | MarkReading] = [*self.events, *self.marks]
        return sorted(both, key=lambda pointing: pointing.time.timestamp())

    def pointings_of(self, night: Night) -> list[Event | MarkReading]:
        return [pointing for pointing in self.pointings if self.night_at(pointing.time) is night]

    def lines_of(self, night: Night) -> list[Event | MarkReading | Check]:
        """The night's pointings between its checks."""
        checks = [check for check in self.checks if self.night_at(check.time) is night]
        lines: list[Event | MarkReading | Check] = [*self.pointings_of(night), *checks]
        return sorted(lines, key=lambda line: line.time.timestamp())

    def night_at(self, time: dt.datetime) -> Night:
        """The night that holds that moment, or else lies nearest to it."""
        return min(self.nights, key=lambda night: max(night.start - time, time - night.end))


def stops(events: Sequence[Event]) -> list[list[Event]]:
    """The events by what the observer must find: a whole visit, or one timed event."""
    found: dict[tuple[str, int], list[Event]] = {}
    for k, event in enumerate(events):
        found.setdefault((event.set, 0 if event.any_time else k), []).append(event)
    return list(found.values())
