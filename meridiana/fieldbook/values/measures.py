"""Pressure, temperature, humidity and height, with their units."""

import re

from meridiana.fieldbook.values.numbers import number_and_unit, within
from meridiana.fieldbook.values.units import (
    HUMIDITY_UNIT,
    LENGTH_UNIT,
    METRES_IN,
    PRESSURE_UNIT,
    TEMPERATURE_UNIT,
)
from meridiana.messages import InputError, _
from meridiana.sphere.refraction import HPA_PER_MMHG
from meridiana.sphere.station import HIGHEST_M, LOWEST_M

_HPA_IN = {"hPa": 1, "mmHg": HPA_PER_MMHG, "inHg": 25.4 * HPA_PER_MMHG, "kPa": 10, "Pa": 0.01}
_MOST_MMHG = 820  # no barometer reads more, so a larger bare number is in hPa


def parse_pressure(text: str, unit: str = "") -> float:
    """A pressure in hPa. `unit` stands in where the text has none."""
    value, written = number_and_unit(text)
    unit = written or unit or ("hpa" if value > _MOST_MMHG else "")
    if not (known := PRESSURE_UNIT.get(unit)):
        raise InputError(_("give '{text}' its unit: hPa, mmHg or inHg").format(text=text))
    return within(value * _HPA_IN[known], 250, 1100, text, " hPa")


def parse_temperature(text: str, unit: str = "") -> float:
    """A temperature in °C. `unit` stands in where the text has none."""
    value, written = number_and_unit(text)
    match TEMPERATURE_UNIT.get(written or unit):
        case "C":
            celsius = value
        case "F":
            celsius = (value - 32) / 1.8
        case "K":
            celsius = value - 273.15
        case _other:
            raise InputError(_("give '{text}' its unit: C or F").format(text=text))
    return within(celsius, -90, 60, text, " °C")


def parse_humidity(text: str) -> float:
    """A relative humidity from 0 to 1; a bare number above 1 is per cent."""
    value, written = number_and_unit(text)
    if written and not HUMIDITY_UNIT.get(written):
        raise InputError(_("'{text}' is not a humidity: write it as 50 %").format(text=text))
    percent = value if written or value > 1 else 100 * value
    return within(percent, 0, 100, text, " %") / 100


def parse_height(text: str) -> float:
    """A height in metres, which is also what a bare number means."""
    value, unit = number_and_unit(text)
    if not (known := LENGTH_UNIT.get(unit or "m")):
        raise InputError(_("give '{text}' in metres or feet: m or ft").format(text=text))
    if known != "km" and re.match(r"\s*[1-8][.,]\d{3}(?!\d)", text):
        message = _("'{text}' may be a few metres or some thousands: write 1850, or 1.85")
        raise InputError(message.format(text=text))
    return within(value * METRES_IN[known], LOWEST_M, HIGHEST_M, text, " m")
