"""Lengths on the ground, grid coordinates, and eccentricities."""

import re
from typing import Literal, cast

from meridiana.fieldbook.values.angles import angle_text, parse_reading
from meridiana.fieldbook.values.numbers import (
    NUMBER,
    number_and_unit,
    plain,
    plus_or_minus,
    trimmed,
    within,
)
from meridiana.fieldbook.values.units import LENGTH_UNIT, METRES_IN
from meridiana.fieldbook.values.words import DIRECTION
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit
from meridiana.sphere.survey import LONGEST_SIGHT_M, Eccentricity, Length

_LARGEST_ECCENTRICITY_M = 100.0  # a longer one is more likely a wrong unit than a set-up
_ECCENTRICITY = re.compile(r"(.*?\d ?[^\W\d]+)\W+(\D+?) ?([-\d].*)")


def parse_metres(text: str, unit: str = "") -> float:
    """A length in metres. `unit` stands in where the text has none."""
    value, written = number_and_unit(text)
    if not (known := LENGTH_UNIT.get(written or unit)):
        raise InputError(_("give '{text}' its unit: m, km, cm, mm or ft").format(text=text))
    return value * METRES_IN[known]


def parse_length(text: str, longest_m: float = LONGEST_SIGHT_M) -> Length:
    """A length and its standard error in metres, from `1250.4 m` or `1250 ± 5 m`.

    With no ±, the error is that of rounding: the last digit's unit divided by √12.
    """
    value, *stated = plus_or_minus(text)
    metres, unit = within(parse_metres(value), 0, longest_m, text, " m"), number_and_unit(value)[1]
    if stated:
        return Length(round(metres, 6), round(abs(parse_metres(stated[0], unit)), 6))
    decimals = re.search(r"\.(\d*)", value)
    step = parse_metres("1", unit) / 10 ** len(decimals[1] if decimals else "")
    return Length(round(metres, 6), round(step / 12**0.5, 6))


def parse_distance(text: str) -> Length:
    """The distance to a mark, of at least a metre. `1.850` is refused as ambiguous."""
    length = parse_length(text)
    if re.match(r"\s*[1-9][.,]\d{3}(?!\d)", text) and length.metres < 10:
        message = _("'{text}' may be a few metres or some thousands: write 1850, or 1.85")
        raise InputError(message.format(text=text))
    within(length.metres, 1, LONGEST_SIGHT_M, text, " m")
    return length


def length_text(length: Length) -> str:
    """A length and its standard error as a book writes them, in metres."""
    return f"{trimmed(f'{length.metres:.6f}')} +/- {trimmed(f'{length.sigma_m:.6f}')} m"


def parse_coordinate(text: str) -> tuple[float, str]:
    """A grid coordinate, whose thousands may be spaced; and its unit, if it has one."""
    value, unit = number_and_unit(re.sub(r"(?<=\d)\s(?=\d{3})", "", text))
    if unit and LENGTH_UNIT.get(unit) not in ("m", "ft"):
        raise InputError(_("give '{text}' in metres or feet: m or ft").format(text=text))
    return value, unit and ("metre" if LENGTH_UNIT.get(unit) == "m" else "foot")


def parse_eccentricity(text: str, angles: AngleUnit) -> Eccentricity:
    """The distance and direction to the monument, from `0.352 m azimuth 123 45`."""
    match = _ECCENTRICITY.fullmatch(text.strip())
    if not (match and re.match(NUMBER, plain(match[1])) and (kind := DIRECTION.get(match[2]))):
        message = _(
            "'{text}' is not an eccentricity: write the distance to the monument and its "
            "`azimuth`, `angle` or `reading`, as 0.352 m angle 123 45"
        )
        raise InputError(message.format(text=text))
    return Eccentricity(
        parse_length(match[1], longest_m=_LARGEST_ECCENTRICITY_M),
        cast(Literal["azimuth", "angle", "reading"], kind),
        parse_reading(match[3], angles),
    )


def eccentricity_text(eccentricity: Eccentricity, angles: AngleUnit) -> str:
    """An eccentricity as a book writes it, with its direction in the book's unit."""
    direction = angle_text(eccentricity.degrees, angles)
    return (
        f"{length_text(eccentricity.distance)} {DIRECTION.written(eccentricity.kind)} {direction}"
    )
