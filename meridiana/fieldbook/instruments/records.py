"""What every instrument file comes down to."""

import datetime as dt
from dataclasses import dataclass, field

from meridiana.catalogs.clocks import Reading
from meridiana.sphere.instrument import AngleUnit, VerticalZero


@dataclass(frozen=True)
class Record:
    """One pointing, in degrees. `setup` counts the times that the circle was set anew."""

    line: int
    point: str
    horizontal: float | None
    vertical: float | None
    date: dt.date | None = None
    time: Reading | None = None
    code: str = ""
    setup: int = 0
    pressure_hpa: float | None = None
    temperature_c: float | None = None


@dataclass
class Download:
    records: list[Record] = field(default_factory=list)
    instrument: str = ""
    station: str = ""
    observer: str = ""
    angles: AngleUnit = "degrees"
    vertical: VerticalZero = "zenith"
