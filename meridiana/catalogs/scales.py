"""UT1 and GPS time, as zones whose offset from UTC is some seconds or a part of one."""

import datetime as dt
from dataclasses import dataclass

import erfa
import numpy as np

from meridiana.catalogs.orientation import earth_orientation, mjd_of

_J2000 = dt.datetime(2000, 1, 1, 12)
_TAI_LESS_GPS_S = 19.0  # TAI−UTC when GPS time began, in 1980; it has taken no leap second since


def gps_less_utc_s(instant: float) -> float:
    """The leap seconds by which GPS time is ahead of UTC; 0 before there was any GPS time."""
    table = earth_orientation()
    day = np.clip(np.searchsorted(table.mjd, mjd_of(instant), "right") - 1, 0, None)
    tai_less_utc = table.delta_t_s[day] + table.dut1_s[day] - erfa.TTMTAI
    return float(max(round(tai_less_utc) - _TAI_LESS_GPS_S, 0.0))


@dataclass(frozen=True)
class TimeScale(dt.tzinfo):
    """UT1 or GPS time, as a zone that a datetime can carry."""

    name: str

    def utcoffset(self, moment: dt.datetime | None) -> dt.timedelta | None:
        """This scale less UTC, at that moment."""
        if moment is None:
            return None
        seconds = (moment.replace(tzinfo=None) - _J2000).total_seconds()
        if self.name == "UT1":
            return dt.timedelta(seconds=float(earth_orientation().ut1_minus_utc(seconds)))
        return dt.timedelta(seconds=gps_less_utc_s(seconds))

    def fromutc(self, moment: dt.datetime) -> dt.datetime:
        """The moment on this scale, given its UTC."""
        return moment + (self.utcoffset(moment) or dt.timedelta())

    def dst(self, moment: dt.datetime | None) -> None:
        """None: a time scale has no daylight saving."""

    def tzname(self, moment: dt.datetime | None) -> str:
        """The scale's name."""
        return self.name

    def __reduce__(self) -> tuple[type["TimeScale"], tuple[str]]:
        return TimeScale, (self.name,)


UT1, GPS = TimeScale("UT1"), TimeScale("GPS")
SCALES = {"UT1": UT1, "GPS": GPS, "GPST": GPS, "GPSTIME": GPS}
