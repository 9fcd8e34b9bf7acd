"""The field book as read: plain values, in degrees, seconds, hPa and °C whatever the file used."""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Literal
from zoneinfo import ZoneInfo

from meridiana.catalogs.clocks import ClockKind, Reading
from meridiana.messages import _
from meridiana.messages.display import Displayed
from meridiana.messages.lists import first_of
from meridiana.sphere.instrument import AngleUnit, Face, Instrument, VerticalZero
from meridiana.sphere.levelling import Compensator, Levelling
from meridiana.sphere.priors import PersonalEquation, StatedIndexError
from meridiana.sphere.station import Station
from meridiana.sphere.survey import Eccentricity, GridCoordinates, Mark, Tolerances

FORMAT = 1
UNKNOWN_TARGET = "?"


@dataclass(frozen=True, slots=True)
class Row:
    """One row of the table: a pointing, with angles in degrees. What is empty is None or ""."""

    target: str
    """A star or body as written; `mark` or `mark:NAME`; or `?`."""
    line: int = 0
    set: str = ""
    method: str = ""
    setup: str = ""
    """Rows with the same label share one orientation of the horizontal circle."""
    limb: tuple[str, ...] = ()
    """At most one each of upper or lower, left or right, and leading or trailing; or centre."""
    side: Literal["E", "W", ""] = ""
    face: Face | Literal["mean", ""] = ""
    """`mean` is the mean of both faces, written as in face left."""
    wire: str = ""
    date: dt.date | None = None
    time: Reading | None = None
    horizontal: float | None = None
    vertical: float | None = None
    """As the circle showed it, in the book's `vertical` convention."""
    horizontal_b: float | None = None
    """The opposite vernier, as read."""
    vertical_b: float | None = None
    level_arcsec: float | None = None
    """Tilt of the horizontal axis: left end high is positive; in a transit, west end high."""
    altitude_level_arcsec: float | None = None
    """What the index level adds to the zenith distance."""
    pressure_hpa: float | None = None
    temperature_c: float | None = None
    humidity: float | None = None
    ra: float | None = None
    dec: float | None = None
    note: str = ""
    planned_date: dt.date | None = None
    planned_time: Reading | None = None
    planned_horizontal: float | None = None
    planned_vertical: float | None = None
    planned_role: Literal["spare", ""] = ""
    """A spare is planned against cloud, and observed only at need."""
    angle: float | None = None
    """Between the mark and the target, in place of `horizontal`."""
    use: Literal["yes", "no", ""] = ""
    """The observer's word: `no` strikes the row out, and `yes` keeps it whatever the tests say."""
    from_angle: bool = False
    """Nobody read `horizontal`: it is the angle, on a circle that reads 0 on the mark."""

    @property
    def mark(self) -> str | None:
        """The mark's name, which is `mark` for an unnamed one; None for anything in the sky."""
        if self.target == "mark":
            return "mark"
        return self.target[5:] if self.target.startswith("mark:") else None

    @property
    def observed(self) -> bool:
        """Whether the row has any reading; a planned row that was clouded out has none."""
        readings = (self.time, self.horizontal, self.vertical, self.angle)
        return any(value is not None for value in readings)


@dataclass(frozen=True)
class ClockCheck:
    """A clock correction: true time less the clock's, in seconds, and when it was noted."""

    correction_s: float
    reading: Reading | None = None
    date: dt.date | None = None


@dataclass(frozen=True)
class ZoneOffset:
    """A named zone's offset from UTC, kept so that later zone data cannot move the times."""

    zone: str
    offset: dt.timedelta

    @classmethod
    def of(cls, moment: dt.datetime) -> "ZoneOffset | None":
        """The zone and offset of that moment; None unless its zone has a name."""
        zone, offset = moment.tzinfo, moment.utcoffset() or dt.timedelta()
        return cls(zone.key, offset) if isinstance(zone, ZoneInfo) else None


@dataclass(frozen=True)
class AsRead:
    """A key, a heading or a footer as it was written, and the name and value it was taken for."""

    line: int
    written: str
    name: str
    value: str = ""


@dataclass(frozen=True)
class Book(Displayed):
    """A field book: its keys and its rows.

    Angles are in degrees unless a name says otherwise, with latitude positive north and longitude
    positive east. `file` and `warnings` come from reading the file, and are not written to it.
    """

    kind = "book"

    latitude: float
    longitude: float
    date: dt.date
    rows: tuple[Row, ...] = ()
    height: float = 0.0
    station: str = ""
    observer: str = ""
    instrument: str = ""
    source: str = ""
    note: str = ""
    position: Literal["astronomic", "geodetic"] = "astronomic"
    xi_arcsec: float | None = None
    eta_arcsec: float | None = None
    solve: tuple[str, ...] = ()
    method: str = ""
    zone: str = ""
    clock: ClockKind = "civil"
    clock_checks: tuple[ClockCheck, ...] = ()
    angle_accuracy_arcsec: float | None = None
    time_accuracy_s: float | None = None
    pressure_hpa: float | None = None
    temperature_c: float | None = None
    humidity: float | None = None
    """From 0 to 1."""
    refraction: Literal["modern", "classical", "none"] = "modern"
    angles: AngleUnit = "degrees"
    vertical: VerticalZero = "zenith"
    index_error: StatedIndexError | None = None
    horizon: Literal["sea", "artificial", ""] = ""
    """What a sextant measured from."""
    eye_height_m: float | None = None
    wires: tuple[tuple[str, float], ...] = ()
    """Each named wire's offset in degrees: right of, or below, the middle one in face left."""
    orientation: float | None = None
    """The azimuth of the horizontal circle's zero, where it is known and so held."""
    rough: tuple[str, ...] = ()
    """Which of latitude and longitude were written only to the minute, or to two decimals."""
    position_accuracy_arcsec: float | None = None
    clock_accuracy_s: float | None = None
    level_accuracy_arcsec: float | None = None
    personal_equation: PersonalEquation | None = None
    angle: Literal["mark to body", "body to mark", ""] = ""
    """Which way the rows' angles run clockwise."""
    dut1_s: float | None = None
    """UT1−UTC as the observer had it, in place of the table's."""
    to_fill: tuple[str, ...] = ()
    """Keys to write empty, because their values here are only stand-ins."""
    explained: bool = False
    """Write the usual keys though they are empty, each with what it means."""
    file: str = ""
    warnings: tuple[str, ...] = ()
    zone_offset: ZoneOffset | None = None
    surely_astronomic: bool = False
    """The book states `position,astronomic`, and does not merely leave the key out."""
    deflection_accuracy_arcsec: float | None = None
    crs: str = ""
    datum: str = ""
    """Of latitude and longitude, where it is not the usual one."""
    coordinates: GridCoordinates = ()
    """The station's grid coordinates, from which latitude and longitude were worked out."""
    coordinate_accuracy_m: float | None = None
    eccentricity: Eccentricity | None = None
    centring_accuracy_m: float | None = None
    marks: tuple[Mark, ...] = ()
    least_sets: int | None = None
    greatest_spread_arcsec: float | None = None
    greatest_sigma_arcsec: float | None = None
    compensator: Compensator = ""
    clock_source: str = ""
    """What the clock was compared with."""
    licence: str = ""
    job: str = ""
    as_read: tuple[AsRead, ...] = field(default=(), compare=False, repr=False)

    def __repr__(self) -> str:
        return f"<Book {self.station or self.file!r}: {self.date}, {len(self.rows)} rows>"

    @property
    def stated_offset(self) -> dt.timedelta | None:
        """The offset from UTC that is written beside the zone's name, and overrides it; or None."""
        stated = self.zone_offset
        return stated.offset if stated and stated.zone == self.zone else None

    @property
    def index_error_arcsec(self) -> float:
        """The stated index error; 0 if there is none."""
        return self.index_error.arcsec if self.index_error else 0.0

    @property
    def tolerances(self) -> Tolerances:
        """The limits that the book sets on the number of sets, their spread and the result."""
        return Tolerances(self.least_sets, self.greatest_spread_arcsec, self.greatest_sigma_arcsec)

    def levelling(self, angle_accuracy_arcsec: float) -> Levelling:
        """How well the circles refer to the plumb line, at a stated or assumed accuracy."""
        return Levelling.of(self.compensator, angle_accuracy_arcsec, self.level_accuracy_arcsec)

    def with_priors_of(self, station: Station, instrument: Instrument) -> "Book":
        """The book with what a station file says of the priors, the grid and the tolerances."""
        return replace(
            self,
            rough=station.rough,
            position_accuracy_arcsec=station.accuracy_arcsec,
            clock_accuracy_s=instrument.clock_accuracy_s,
            level_accuracy_arcsec=instrument.level_accuracy_arcsec,
            compensator=instrument.compensator,
            personal_equation=instrument.personal_equation,
            position="geodetic" if station.geodetic else self.position,
            crs=station.crs,
            **vars(station.tolerances),
        )

    def place(self, *lines: int) -> str:
        """How a message names those lines of this book."""
        lines = tuple(dict.fromkeys(lines))  # a row may hold two pointings
        form = _("line {lines}") if len(lines) == 1 else _("lines {lines}")
        numbers = first_of(lines, 12)
        return ", ".join(filter(None, (self.file, numbers and form.format(lines=numbers))))
