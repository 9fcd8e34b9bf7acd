"""An observing program, complete enough that whatever prints it has nothing to compute."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Literal

from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Target
from meridiana.sphere.instrument import Face, Instrument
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


@dataclass(frozen=True, slots=True)
class MarkReading:
    """A pointing at the mark, made before the program's first star or after its last."""

    time: dt.datetime
    face: Face
    horizontal: float | None = None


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
    """Standard errors; None for what the program does not determine."""

    latitude_arcsec: float | None = None
    longitude_arcsec: float | None = None
    """In arcseconds of longitude."""
    azimuth_arcsec: float | None = None


@dataclass(frozen=True)
class Program:
    """What to observe, in time order."""

    station: Station
    instrument: Instrument
    air: Air
    zone: dt.tzinfo
    nights: tuple[Night, ...]
    events: tuple[Event, ...]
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

    @property
    def pointings(self) -> list[Event | MarkReading]:
        """Stars and mark readings together, in time order."""
        both: list[Event | MarkReading] = [*self.events, *self.marks]
        return sorted(both, key=lambda pointing: pointing.time.timestamp())

    def pointings_of(self, night: Night) -> list[Event | MarkReading]:
        return [pointing for pointing in self.pointings if self.night_at(pointing.time) is night]

    def night_at(self, time: dt.datetime) -> Night:
        """The night that holds that moment, or else lies nearest to it."""
        return min(self.nights, key=lambda night: max(night.start - time, time - night.end))
