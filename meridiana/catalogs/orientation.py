"""Earth orientation from one IERS table: C04 from 1962, then finals2000A and its predictions.

Times here are seconds from 2000-01-01 12:00, in days of 86400 s. On the UT1 scale such a number is
an *instant*, which is how the whole package names a moment: it has no leap seconds, and the sky
turns evenly in it. Before 1962 civil time is UT1 and the pole is the conventional one. Past the
table's end its last values are kept, and their uncertainty grows.
"""

import datetime as dt
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import astropy_iers_data
import erfa
import numpy as np

from meridiana.messages import InputError, _
from meridiana.sphere.angles import Floats, Ints, Number, floats

DAY_S = 86400.0
J2000_MJD = 51544.5
FINALS_NAME = "finals2000A.all"

_FIRST_WHOLE_LEAP_MJD = 41317  # 1972-01-01
_UNKNOWN_UT1_SIGMA_S = 0.5  # leap seconds keep UT1−UTC within ±0.9 s
_GREATEST_DUT1_S = 0.9  # a table that ends beyond this shows that leap seconds have ceased
_UT1_DRIFT_S_PER_DAY = 0.002  # past the table's end: a day may be some 2 ms off 86400 s
_WORST_PREDICTION = 4  # of its own sigmas: one table was 3.8 of them out after a year
_EARLY_UT1_SIGMA_S = 0.05  # time signals before atomic clocks

# What a file must keep to, to pass for an IERS table. From day to day UT1−UTC changes by a leap
# second or by none, give or take far less than 0.1 s. The pole stays well within 2″, as the error
# of UT1 does within 2 s.
_GREATEST_DAILY_STEP_S, _GREATEST_DAILY_DRIFT_S, _GREATEST_POLE_OR_ERROR = 1.1, 0.1, 2

# Character columns of MJD, x, y, UT1−UTC and its error.
_C04_COLUMNS = ((16, 26), (26, 38), (38, 50), (50, 62), (146, 158))
_FINALS_COLUMNS = ((7, 15), (18, 27), (37, 46), (58, 68), (68, 78))
_FINALS_FLAG = 57

Status = Literal["before table", "measured", "predicted", "past table"]


@dataclass(frozen=True)
class Finals:
    """The rows of a finals2000A file (MJD, x, y, UT1−UTC, its error), and its last measured day."""

    rows: Floats
    last_measured_mjd: float


@dataclass(frozen=True)
class EarthOrientation:
    """Daily values at 0h UTC. `step_s` is the leap that UTC took as each day began."""

    mjd: Floats
    x_arcsec: Floats
    y_arcsec: Floats
    dut1_s: Floats
    error_s: Floats
    step_s: Floats
    delta_t_s: Floats
    last_measured_mjd: float

    def ut1_minus_utc(self, utc: Number) -> Floats:
        """UT1−UTC in seconds, interpolated linearly with any leap taken out; 0 before 1962."""
        day, fraction = self._locate(utc)
        change = self.dut1_s[day + 1] - self.step_s[day + 1] - self.dut1_s[day]
        return np.where(mjd_of(utc) < self.mjd[0], 0.0, self.dut1_s[day] + fraction * change)

    def ut1(self, utc: Number) -> Floats:
        """The instant (UT1) of a UTC, both in seconds from J2000."""
        return utc + self.ut1_minus_utc(utc)

    def utc(self, instant: Number) -> Floats:
        """The UTC of an instant (UT1), both in seconds from J2000."""
        return instant - self.ut1_minus_utc(instant - self.ut1_minus_utc(instant))

    def leap_second_at(self, utc: float) -> bool:
        """Whether a second was inserted just before this UTC."""
        return bool(np.any(self.step_s[self.mjd == mjd_of(utc)] == 1))

    def leap_midnights(self) -> Floats:
        """The UTC just after each second that was inserted."""
        return floats((self.mjd[self.step_s == 1] - J2000_MJD) * DAY_S)

    def pole_arcsec(self, instant: Number) -> tuple[Floats, Floats]:
        """The coordinates of the pole: x toward Greenwich and y toward 90° W (ERFA's `pom00`)."""
        mjd = mjd_of(instant)
        return (
            floats(np.interp(mjd, self.mjd, self.x_arcsec, left=0.0)),
            floats(np.interp(mjd, self.mjd, self.y_arcsec, left=0.0)),
        )

    def ut1_sigma_s(self, instant: float) -> float:
        """The standard error of UT1−UTC in seconds: the table's own, growing past its end."""
        mjd = mjd_of(instant)
        tabled = np.interp(mjd, self.mjd, self.error_s, left=_EARLY_UT1_SIGMA_S)
        grown = tabled + _UT1_DRIFT_S_PER_DAY * max(0.0, float(mjd - self.mjd[-1]))
        leaps_ended = abs(self.dut1_s[-1]) > _GREATEST_DUT1_S
        return float(grown) if leaps_ended else min(float(grown), _UNKNOWN_UT1_SIGMA_S)

    def status(self, instant: float) -> Status:
        """Whether the table's values for that instant are measured, predicted or missing."""
        mjd = mjd_of(instant)
        if mjd < self.mjd[0]:
            return "before table"
        if mjd > self.mjd[-1]:
            return "past table"
        return "measured" if mjd <= self.last_measured_mjd else "predicted"

    def warnings(self, instant: float) -> list[str]:
        """A warning if the instant lies past the table's end; otherwise none."""
        if self.status(instant) != "past table":
            return []
        message = _(
            "the Earth orientation table ends on {end}, so UT1 is uncertain by {sigma:.2f} s "
            "({arc:.1f}″ of longitude); `meridiana update` fetches a newer one"
        )
        sigma = self.ut1_sigma_s(instant)
        return [message.format(end=date_text(self.mjd[-1]), sigma=sigma, arc=15 * sigma)]

    def prediction_warnings(self, instant: float) -> list[str]:
        """A warning if UT1 is only predicted: a longitude or a clock takes its error in full."""
        if self.status(instant) != "predicted":
            return []
        message = _(
            "this result rests on predicted UT1, measured only to {date}, which may be out by "
            "{seconds:.3f} s ({arc:.2f}″ of longitude): run `meridiana update` a week after the "
            "night, and reduce again"
        )
        seconds, measured = _WORST_PREDICTION * self.ut1_sigma_s(instant), self.last_measured_mjd
        return [message.format(date=date_text(measured), seconds=seconds, arc=15 * seconds)]

    def _locate(self, utc: Number) -> tuple[Ints, Floats]:
        """The table's row for each UTC, and the fraction of that day that has passed."""
        days = mjd_of(utc) - self.mjd[0]
        day = np.clip(np.floor(days), 0, len(self.mjd) - 2).astype(np.intp)
        return day, np.clip(days - day, 0, 1)


def mjd_of(seconds: Number) -> Floats:
    """The modified Julian date of seconds from J2000, on the same time scale."""
    return floats(seconds) / DAY_S + J2000_MJD


def date_text(mjd: float) -> str:
    """The calendar date of a modified Julian date, as 2026-03-14."""
    return str(dt.date(1858, 11, 17) + dt.timedelta(days=int(mjd)))


def updated_finals_path() -> Path:
    """Where `meridiana update` keeps its table: in MERIDIANA_DATA, or the user's data folder."""
    import platformdirs

    folder = os.environ.get("MERIDIANA_DATA") or platformdirs.user_data_dir("meridiana", False)
    return Path(folder) / FINALS_NAME


def parse_finals(data: bytes) -> Finals:
    """The table in a finals2000A file; InputError unless it is one, with every day in turn."""
    lines = [line for line in data.splitlines() if line[_FINALS_FLAG : _FINALS_FLAG + 1].strip()]
    try:
        rows = _numbers(lines, _FINALS_COLUMNS)
        measured = sum(line[_FINALS_FLAG] == ord("I") for line in lines)
        # UT1−UTC has no bound once leap seconds end, but it stays smooth between them.
        daily = np.diff(rows[:, 3])
        smooth = np.all(
            (np.abs(daily) < _GREATEST_DAILY_STEP_S)
            & (np.abs(daily - daily.round()) < _GREATEST_DAILY_DRIFT_S)
        )
        in_range = smooth and np.all(np.abs(rows[:, [1, 2, 4]]) < _GREATEST_POLE_OR_ERROR)
        if measured and in_range and np.all(np.diff(rows[:, 0]) == 1):
            return Finals(rows, float(rows[measured - 1, 0]))
    except ValueError:
        pass
    raise InputError(_("this is not an IERS finals2000A table"))


@cache
def earth_orientation() -> EarthOrientation:
    """The installed table, carried on by the updated one where that is newer."""
    text = Path(astropy_iers_data.IERS_B_FILE).read_bytes()
    c04 = _aligned_numbers(text, text.index(b"\n1962") + 1, _C04_COLUMNS)
    finals = _newest_finals(c04[-1, 0])
    mjd, x, y, dut1, error = np.vstack([c04, finals.rows[finals.rows[:, 0] > c04[-1, 0]]]).T

    # Until 1972 UTC drifted and stepped by fractions; since then the table shows each leap itself.
    early = erfa.jd2cal(erfa.DJM0, mjd[mjd <= _FIRST_WHOLE_LEAP_MJD])[:3]
    at_start, at_end = erfa.dat(*early, 0.0), erfa.dat(*early, 1.0)
    leaps = np.round(np.diff(dut1[len(at_start) - 1 :]))
    step = np.concatenate([[0.0], at_start[1:] - at_end[:-1], leaps])
    tai_minus_utc = np.concatenate([at_start, at_start[-1] + np.cumsum(leaps)])
    delta_t = erfa.TTMTAI + tai_minus_utc - dut1
    # np.interp would copy a column of the table at every call.
    mjd, x, y, error = map(np.ascontiguousarray, (mjd, x, y, error))
    return EarthOrientation(mjd, x, y, dut1, error, step, delta_t, finals.last_measured_mjd)


def _newest_finals(from_mjd: float) -> Finals:
    """The installed finals2000A from the day where C04 ends, or the updated one if it is newer."""
    data = Path(astropy_iers_data.IERS_A_FILE).read_bytes()
    start = data.rfind(b"\n", 0, max(data.rfind(b" %d.00 " % from_mjd), 0)) + 1
    installed = parse_finals(data[start:])
    path = updated_finals_path()
    if not path.is_file():
        return installed
    try:
        updated = parse_finals(path.read_bytes())
    except InputError as error:
        remedy = _("{error}: delete it, or run `meridiana update`").format(error=error)
        raise InputError(remedy).at(str(path)) from None
    joins = updated.rows[0, 0] <= installed.rows[0, 0]
    newer = updated.last_measured_mjd > installed.last_measured_mjd
    return updated if joins and newer else installed


def _aligned_numbers(text: bytes, first: int, columns: tuple[tuple[int, int], ...]) -> Floats:
    """As `_numbers` of the lines from `first`, but far quicker if they are all laid out alike."""
    width, numbers = text.index(b"\n", first) + 1 - first, []
    characters = np.frombuffer(text, np.uint8, offset=first)
    if len(characters) % width or np.any(characters[width - 1 :: width] != ord("\n")):
        return _numbers(text[first:].rstrip().split(b"\n"), columns)
    grid = characters.reshape(-1, width)
    for field in (grid[:, start:end].T.copy() for start, end in columns):
        is_point, whole = field[:, 0] == ord("."), np.zeros(len(grid))
        for digits in np.maximum(field[~is_point], ord("0")) - ord("0"):
            whole = 10 * whole + digits
        sign = np.where((field == ord("-")).any(axis=0), -1, 1)
        numbers.append(sign * whole / 10.0 ** is_point[::-1].argmax())
    return np.column_stack(numbers)


def _numbers(lines: list[bytes], columns: tuple[tuple[int, int], ...]) -> Floats:
    """The numbers in fixed-width lines, given the (start, end) of each column."""
    width = columns[-1][1]
    grid = np.array(lines, dtype=f"S{width}").view(np.uint8).reshape(-1, width)
    fields = [
        np.ascontiguousarray(grid[:, start:end]).view(f"S{end - start}") for start, end in columns
    ]
    return np.hstack([field.astype(np.float64) for field in fields])
