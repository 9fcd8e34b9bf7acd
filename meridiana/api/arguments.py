"""Arguments as numbers, text or astropy objects, each turned into one plain form.

astropy is imported only when one of its objects is passed.
"""

import datetime as dt
import glob
import math
import os
import re
import reprlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar
from zoneinfo import ZoneInfo

from meridiana.catalogs.clocks import Reading, parse_zone, seconds_of_day
from meridiana.catalogs.ephemeris import check_date
from meridiana.catalogs.stars import Catalog, hipparcos
from meridiana.catalogs.targets import Star, Target
from meridiana.fieldbook.values import angles, measures, times
from meridiana.fieldbook.values.dates import parse_date
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.messages import InputError, _

T = TypeVar("T")

Value: TypeAlias = Any
"""A number in the stated unit, text as a field book would have it, or an astropy Quantity."""

Moment: TypeAlias = Any
"""Text, a date, time or datetime, or an astropy Time."""

FilePath: TypeAlias = str | os.PathLike[str]


def given(name: str, value: Any, convert: Callable[[Any], T], default: T) -> T:
    """The converted value, or `default` for None; a fault names the argument."""
    try:
        return default if value is None else convert(value)
    except InputError as error:
        raise error.at(name) from None


def maybe(name: str, value: Any, convert: Callable[[Any], T]) -> T | None:
    return given(name, value, convert, None)


def measure(parse: Callable[[str], float], unit: str, suffix: str = "") -> Callable[[Value], float]:
    """A converter that checks a number or a Quantity just as it checks text."""

    def convert(value: Value) -> float:
        if isinstance(value, str):
            return parse(value)
        try:
            if hasattr(value, "unit"):
                import astropy.units

                value = value.to_value(unit, astropy.units.temperature())
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if isinstance(value, bool) or not math.isfinite(number):
            raise InputError(
                _("{value} is not one number in {unit}").format(value=value, unit=unit)
            )
        return parse(f"{number:.12f}".rstrip("0").rstrip(".") + suffix)

    return convert


def bounded(
    parse: Callable[[str], float], unit: str, low: float, high: float
) -> Callable[[Value], float]:
    return measure(lambda text: within(parse(text), low, high, text), unit)


def degrees(low: float, high: float) -> Callable[[Value], float]:
    return bounded(angles.parse_angle, "deg", low, high)


def arcseconds(low: float, high: float) -> Callable[[Value], float]:
    return bounded(angles.parse_arcsec, "arcsec", low, high)


def seconds(low: float, high: float) -> Callable[[Value], float]:
    return bounded(times.parse_interval, "s", low, high)


def number(low: float, high: float, unit: str = "") -> Callable[[Value], float]:
    return bounded(parse_number, unit, low, high)


def whole(low: int, high: int) -> Callable[[Value], int]:
    def convert(value: Value) -> int:
        if (found := number(low, high)(value)) % 1:
            raise InputError(_("{value} is not a whole number").format(value=value))
        return int(found)

    return convert


latitude = measure(angles.parse_latitude, "deg")
longitude = measure(angles.parse_longitude, "deg")
height = measure(measures.parse_height, "m")
pressure = measure(measures.parse_pressure, "hPa", " hPa")
temperature = measure(lambda text: measures.parse_temperature(text, "c"), "deg_C")
humidity = measure(measures.parse_humidity, "")


def zone(value: Any, longitude: float | None = None) -> dt.tzinfo:
    if isinstance(value, ZoneInfo) and value.key:
        return parse_zone(value.key)
    return value if isinstance(value, dt.tzinfo) else parse_zone(str(value), longitude)


def date(value: Moment, in_zone: dt.tzinfo) -> dt.date:
    value = _plain(value, in_zone)
    if isinstance(value, dt.date):
        return check_date(dt.date(value.year, value.month, value.day))
    return parse_date(str(value))


def clock(value: Moment, in_zone: dt.tzinfo) -> tuple[dt.date | None, Reading]:
    """A time of day, and its date if it came with one."""
    value = _plain(value, in_zone)
    if isinstance(value, dt.datetime):
        offset = value.utcoffset()
        known = None if offset is None else int(offset.total_seconds())
        return check_date(value.date()), Reading(seconds_of_day(value), utc_offset_s=known)
    if isinstance(value, dt.time):
        return None, Reading(seconds_of_day(value))
    return times.parse_stamp(str(value))


def _plain(value: Moment, in_zone: dt.tzinfo) -> Any:
    if hasattr(value, "scale") and hasattr(value, "utc"):
        if not value.isscalar:
            raise InputError(_("give one time, not an array of them"))
        value = value.utc.to_datetime(dt.UTC, leap_second_strict="silent")
    return value.astimezone(in_zone) if isinstance(value, dt.datetime) and value.tzinfo else value


def listed(value: Any, *, at_commas: bool = True) -> list[Any]:
    """One item or several; text may hold several between commas."""
    several = (
        isinstance(value, Iterable)
        and not isinstance(value, str)
        and getattr(value, "shape", 1) != ()
    )
    if value is None:
        return []
    items = list(value) if several else [value]
    if any(item is None for item in items):
        raise InputError(
            _("a list may not have None in it: {value}").format(value=reprlib.repr(value))
        )
    split = (
        re.split(r"\s*[,;]\s*", i.strip()) if at_commas and isinstance(i, str) else [i]
        for i in items
    )
    return [part for parts in split for part in parts if not isinstance(part, str) or part]


def each_angle(name: str, values: Any, convert: Callable[[Value], float]) -> list[float]:
    """One angle or several. Text is not split, since its comma may be a decimal one."""
    try:
        return list(map(convert, listed(values, at_commas=False)))
    except InputError as error:
        raise error.at(name) from None


def planes(azimuths: Any) -> list[float]:
    return each_angle("azimuth", azimuths, degrees(-360, 360))


def file_path(value: Any) -> Path:
    try:
        return Path(os.fsdecode(value))
    except TypeError:
        raise InputError(
            _("{value} is not the path of a file").format(value=reprlib.repr(value))
        ) from None


def matching(pattern: str) -> list[str]:
    """The files that `*.csv` or the like stands for, which the shells of Windows leave to us."""
    is_pattern = bool({"*", "?"} & set(pattern))
    return sorted(glob.glob(pattern.replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207


def names_a_folder(value: Any) -> bool:
    """Whether a path ends in a slash, or is a folder already and has no suffix."""
    path = file_path(value)
    return os.fsdecode(value).endswith(("/", "\\")) or (path.is_dir() and not path.suffix)


def catalog(path: FilePath | None) -> Catalog:
    if path is None:
        return hipparcos()
    from meridiana.fieldbook.catalog_file import read_catalog

    return read_catalog(file_path(path))


def target(value: Any, stars: Catalog) -> Target:
    """A name; or a SkyCoord, which is named by its place and taken as bright enough."""
    if not hasattr(value, "icrs"):
        return stars.find(str(value))
    if not value.isscalar:
        raise InputError(_("give one star, not an array of them"))
    place, motion = value.icrs, [0.0, 0.0]
    if place.data.differentials:
        motion = [float(pm.to_value("mas/yr")) for pm in (place.pm_ra_cosdec, place.pm_dec)]
    has_distance = place.distance.unit.physical_type == "length"
    parallax = float(1000 / place.distance.to_value("pc")) if has_distance else 0.0
    epoch = 2000.0 if value.obstime is None else float(value.obstime.jyear)
    name = "J" + place.to_string("hmsdms", sep="", precision=0).replace(" ", "")
    ra, dec = float(place.ra.deg), float(place.dec.deg)
    return Star(name, ra, dec, 3.0, motion[0], motion[1], parallax, epoch)
