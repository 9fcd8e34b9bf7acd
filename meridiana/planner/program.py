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
from meridiana.messages.display import Displayed
from meridiana.sphere.angles import AZIMUTH_ORIGINS, Floats, Ints
from meridiana.sphere.arrays import Arrays
from meridiana.sphere.instrument import Face, Instrument
from meridiana.sphere.limb import limb_of
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station


@dataclass(frozen=True, slots=True)
class Event:
    """One pointing at the sky, with the settings of both circles. Angles are in degrees.

    `azimuth` and the zenith distances are those of the body's centre; the settings allow for the
    limb.
    """

    instant: float
    """Seconds of UT1 from J2000."""
    time: dt.datetime
    """The same moment in the program's zone."""
    sidereal_time: float
    """Local sidereal time, in degrees."""
    target: Target
    magnitude: float
    method: str
    """Empty for a pointing that only the adjustment uses."""
    set: str
    """The label that the pointings of one visit, pair or series share."""
    face: Face
    azimuth: float
    """Clockwise from north."""
    zenith_distance: float
    """As observed, with refraction."""
    true_zenith_distance: float
    """Without refraction."""
    horizontal: float
    """What to set in this face, if in face left the circle reads 0 at `Program.azimuth_from`."""
    vertical: float
    """What to set, in the instrument's own convention."""
    from_mark: float | None = None
    """The horizontal setting with the circle reading 0 on the mark in face left."""
    side: Literal["E", "W", ""] = ""
    """East or west of the meridian; empty on it."""
    limb: tuple[str, ...] = ()
    """As on the sky, whatever the telescope makes of it."""
    horizontal_per_minute: float | None = None
    """Degrees a minute by which the setting grows; None unless the event belongs to a visit."""
    vertical_per_minute: float | None = None

    @property
    def any_time(self) -> bool:
        """Whether it belongs to a visit, and so may be observed later than planned."""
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
        """The same events as objects, with their times in that zone."""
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
    """The setting in degrees; None if the mark's azimuth was not given."""


@dataclass(frozen=True, slots=True)
class Check:
    """A reminder to compare the clock with a time signal, or to note the weather."""

    time: dt.datetime
    kind: Literal["clock", "weather"]


@dataclass(frozen=True)
class Unchecked:
    """A usual mistake that would move a result, and that the program's readings may not reveal."""

    code: str
    """The mistake's code, as in the findings of a reduction."""
    text: str
    """A sentence made of `mistake` and `remedy`."""
    mistake: str
    remedy: str


@dataclass(frozen=True)
class Night:
    """One night's working span, twilight and Moon, with times in the program's zone.

    A moment is None if it does not happen on that date.
    """

    date: dt.date
    start: dt.datetime
    end: dt.datetime
    sunset: dt.datetime | None
    dusk: dt.datetime | None
    dawn: dt.datetime | None
    sunrise: dt.datetime | None
    moon_illuminated: float
    """The illuminated fraction of the Moon's disc, from 0 to 1."""
    moon_up: tuple[tuple[dt.datetime, dt.datetime], ...]
    """The parts of the span with the Moon above the horizon."""
    light: tuple[tuple[dt.datetime, dt.datetime], ...]
    """The parts of the span in twilight or daylight."""


@dataclass(frozen=True)
class Setup:
    """How to orient the circle before the first pointing."""

    star: tuple[Event, ...] = ()
    """One bright star, at a few moments before the program begins."""
    magnetic_declination: float | None = None
    """Degrees east; None for a date or a place that the magnetic model does not cover."""
    compass_setting: float = 0.0
    """The horizontal setting toward magnetic north, in degrees and in face left."""


@dataclass(frozen=True)
class Predicted:
    """The standard errors to expect, in arcseconds; None for a quantity that is not a goal.

    The first three come from the pointings and the stars' places alone. The totals add the priors:
    the position, the clock, the levelling, the instrument and the refraction.
    """

    latitude_arcsec: float | None = None
    longitude_arcsec: float | None = None
    """In arcseconds of longitude."""
    azimuth_arcsec: float | None = None
    total_latitude_arcsec: float | None = None
    total_longitude_arcsec: float | None = None
    total_azimuth_arcsec: float | None = None


@dataclass(frozen=True)
class Program(Displayed):
    """An observing program: what to point at and when, and what to expect of it.

    Angles are in degrees, and times in `zone`.
    """

    kind = "program"

    station: Station
    instrument: Instrument
    air: Air
    zone: dt.tzinfo
    nights: tuple[Night, ...]
    columns: EventColumns = field(repr=False)
    marks: tuple[MarkReading, ...] = ()
    spares: tuple[Event, ...] = ()
    """Further events, to observe if cloud hides a planned one."""
    goals: tuple[str, ...] = ()
    """What the program determines, of latitude, longitude and azimuth."""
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
    """Notes that are not warnings, such as what limits a result."""
    oriented: bool = False
    """The horizontal circle must be set to the true meridian beforehand."""

    def __repr__(self) -> str:
        about = [str(self.nights[0].date), f"{len(self.columns.method)} pointings", *self.goals]
        return f"<Program {self.station.name!r}: {', '.join(about)}>"

    @property
    def azimuth_origin(self) -> float:
        """The azimuth from north, in degrees, at which printed azimuths are 0."""
        return AZIMUTH_ORIGINS[self.azimuth_from]

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The pointings at the sky, in time order."""
        return self.columns.events(self.zone)

    @cached_property
    def methods(self) -> tuple[str, ...]:
        """The names of the methods, in order of first use; a free pointing's is empty."""
        return tuple(dict.fromkeys(self.columns.method.tolist()))

    @property
    def pointings(self) -> list[Event | MarkReading]:
        """Stars and mark readings together, in time order."""
        both: list[Event | MarkReading] = [*self.events, *self.marks]
        return sorted(both, key=lambda pointing: pointing.time.timestamp())

    def pointings_of(self, night: Night) -> list[Event | MarkReading]:
        """One night's stars and mark readings, in time order."""
        return [pointing for pointing in self.pointings if self.night_at(pointing.time) is night]

    def lines_of(self, night: Night) -> list[Event | MarkReading | Check]:
        """One night's pointings and checks, in time order."""
        checks = [check for check in self.checks if self.night_at(check.time) is night]
        lines: list[Event | MarkReading | Check] = [*self.pointings_of(night), *checks]
        return sorted(lines, key=lambda line: line.time.timestamp())

    def night_at(self, time: dt.datetime) -> Night:
        """The night that holds that moment, or else lies nearest to it."""
        return min(self.nights, key=lambda night: max(night.start - time, time - night.end))


def stops(events: Sequence[Event]) -> list[list[Event]]:
    """The events by what the observer must find: a whole visit, or one timed event."""
    by_stop: dict[tuple[str, int], list[Event]] = {}
    for k, event in enumerate(events):
        by_stop.setdefault((event.set, 0 if event.any_time else k), []).append(event)
    return list(by_stop.values())
