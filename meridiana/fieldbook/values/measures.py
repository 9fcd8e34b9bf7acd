"""Pressure, temperature, humidity and height, with their units."""

import re

from meridiana.fieldbook.values.numbers import number_and_unit, within
from meridiana.messages import InputError, _
from meridiana.sphere.refraction import HPA_PER_MMHG
from meridiana.sphere.station import HIGHEST_M, LOWEST_M

_HPA = {
    **dict.fromkeys(("hpa", "mb", "mbar", "millibar", "milibares"), 1.0),
    **dict.fromkeys(("mmhg", "mm", "torr", "mmdehg"), HPA_PER_MMHG),
    **dict.fromkeys(("inhg", "in", '"hg'), 25.4 * HPA_PER_MMHG),
    "kpa": 10.0,
    "pa": 0.01,
}
_METRES = {
    **dict.fromkeys(("", "m", "metres", "meters", "metros", "msnm"), 1.0),
    **dict.fromkeys(("ft", "feet", "pies"), 0.3048),
    "km": 1000.0,
}
_MOST_MMHG = 820  # no barometer reads more, so a larger bare number is in hPa


def parse_pressure(text: str, unit: str = "") -> float:
    """A pressure in hPa. `unit` stands in where the text has none."""
    value, written = number_and_unit(text)
    unit = written or unit or ("hpa" if value > _MOST_MMHG else "")
    if unit not in _HPA:
        raise InputError(_("give '{text}' its unit: hPa, mmHg or inHg").format(text=text))
    return within(value * _HPA[unit], 250, 1100, text, " hPa")


def parse_temperature(text: str, unit: str = "") -> float:
    """A temperature in °C. `unit` stands in where the text has none."""
    value, written = number_and_unit(text)
    match (written or unit).removeprefix("°").removeprefix("deg"):
        case "c" | "celsius":
            celsius = value
        case "f" | "fahrenheit":
            celsius = (value - 32) / 1.8
        case "k":
            celsius = value - 273.15
        case _other:
            raise InputError(_("give '{text}' its unit: C or F").format(text=text))
    return within(celsius, -90, 60, text, " °C")


def parse_humidity(text: str, unit: str = "") -> float:
    """A relative humidity from 0 to 1; a bare number above 1 is per cent."""
    value, written = number_and_unit(text)
    if written not in ("", "%"):
        raise InputError(_("'{text}' is not a humidity: write it as 50 %").format(text=text))
    percent = value if written or unit or value > 1 else 100 * value
    return within(percent, 0, 100, text, " %") / 100


def parse_height(text: str) -> float:
    """A height in metres, which is also what a bare number means."""
    value, unit = number_and_unit(text)
    if unit not in _METRES:
        raise InputError(_("give '{text}' in metres or feet: m or ft").format(text=text))
    if unit != "km" and re.match(r"\s*[1-8][.,]\d{3}(?!\d)", text):
        message = _("'{text}' may be a few metres or some thousands: write 1850, or 1.85")
        raise InputError(message.format(text=text))
    return within(value * _METRES[unit], LOWEST_M, HIGHEST_M, text, " m")
