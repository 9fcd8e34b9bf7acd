"""What every instrument file comes down to."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.angles import could_be_packed, parse_reading
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit, Face, VerticalZero
from meridiana.sphere.levelling import Compensator, least_of

_SIXTY_SECONDS = re.compile(r"([-+]?\d+\.[0-5]\d)600*")
_ENOUGH_TO_TELL = 6  # readings: so many in gon all pass for dd.mmss one time in 500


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
    face: Face | Literal[""] = ""
    station: str = ""
    setup: int = 0
    pressure_hpa: float | None = None
    temperature_c: float | None = None


@dataclass
class Download:
    """A file being read: its records, and what holds for the next one.

    `unit` and `year` begin as the user's, for a file that states none.
    """

    problems: Problems
    unit: AngleUnit | None = None
    year: int | None = None
    records: list[Record] = field(default_factory=list)
    passed_over: Counter[str] = field(default_factory=Counter)
    """How many records of each kind gave nothing to the book."""
    instrument: str = ""
    observer: str = ""
    compensator: Compensator = ""
    """The least that was switched on at any pointing."""
    tilt_correction: Compensator = ""
    vertical: VerticalZero = "zenith"
    zone: dt.timedelta | None = None
    station: str = ""
    setup: int = 0
    pressure_hpa: float | None = None
    temperature_c: float | None = None

    def lines(self, text: str) -> Iterator[tuple[int, str]]:
        """The lines that are not empty, with their numbers, and without control characters."""
        for number, line in enumerate(text.split("\n"), 1):
            if (line := re.sub("[\0\2]", "", line)).strip():
                yield number, line

    def set_up(self, station: str | None = None) -> None:
        """Note that the circle was set anew: at that station, or at the same one."""
        self.setup += 1
        self.station = self.station if station is None else station.strip()

    def add(
        self,
        line: int,
        point: str,
        horizontal: float | None,
        vertical: float | None,
        date: dt.date | None = None,
        time: Reading | None = None,
        code: str = "",
        face: Face | Literal[""] = "",
    ) -> None:
        """Add a pointing, at the present station and in the present weather."""
        present = self.station, self.setup, self.pressure_hpa, self.temperature_c
        details = date, time, code.strip(), face
        both = (self.tilt_correction, self.compensator)
        self.compensator = least_of(both) if self.records else both[0]
        self.records.append(Record(line, point.strip(), horizontal, vertical, *details, *present))

    def note_tilt_correction(self, comment: str) -> None:
        """From a comment such as `Tilt Correction: VA:ON HA:OFF`. Any other is left."""
        if match := re.match(r"Tilt Correction: *(?:VA: *)?(\w+)(?: +HA: *(\w+))?", comment):
            kinds: dict[tuple[str, str | None], Compensator] = {
                ("ON", "ON"): "dual",
                ("ON", "OFF"): "single",
                ("ON", None): "single",
            }
            self.tilt_correction = kinds.get((match[1], match[2]), "none")

    def angle(self, text: str) -> float | None:
        """Degrees, from a text in the file's unit, or None. A reading may have 60″ uncarried."""
        if not (text := text.strip()):
            return None
        if self.unit is None:
            raise InputError(_("the file states no angle unit before this record: give --angles"))
        if self.unit == "dd.mmss" and (match := _SIXTY_SECONDS.fullmatch(text)):
            return parse_reading(match[1], self.unit) + (-1 if text[0] == "-" else 1) / 60
        return parse_reading(text, self.unit)

    def state_unit(self, units: dict[str, AngleUnit], text: str) -> None:
        """Take the angle unit that the file states, by the format's table of `units`."""
        if text not in units:
            raise InputError(_("the angle unit '{text}' is not known").format(text=text))
        self.unit = units[text]

    def guess_unit(self, readings: Iterable[str]) -> None:
        """Infer dd.mmss or gon from the readings of a file that states no unit, with a warning."""
        texts = {text.strip() for text in readings if "." in text}
        packed = all(could_be_packed(text) for text in texts)
        if self.unit is None and (not packed or len(texts) >= _ENOUGH_TO_TELL):
            self.unit = "dd.mmss" if packed else "gon"
            message = _(
                "the file states no angle unit; its readings look like {unit}: see --angles"
            )
            self.problems.warn(message.format(unit=self.unit))


def cut_short() -> InputError:
    """The error for a record that lacks some of its fields."""
    return InputError(_("this record is cut short"))


def unknown_zero(text: str) -> InputError:
    """The error for a zero of the vertical circle that is not known."""
    return InputError(_("the vertical zero '{text}' is not known").format(text=text))
