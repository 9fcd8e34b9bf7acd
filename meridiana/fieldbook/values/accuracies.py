"""How well a position, a clock and an observer are known, as a book or a station file says it."""

import math
import re

from meridiana.fieldbook.values.angles import angle_text, parse_arcsec
from meridiana.fieldbook.values.lengths import parse_metres
from meridiana.fieldbook.values.numbers import NUMBER, parse_number, plain, plus_or_minus, within
from meridiana.fieldbook.values.times import parse_interval
from meridiana.fieldbook.values.units import LENGTH_UNIT
from meridiana.fieldbook.values.words import POINT
from meridiana.messages import InputError, _
from meridiana.sphere.ellipsoid import METRES_PER_ARCSEC
from meridiana.sphere.priors import POSITION_ARCSEC, PersonalEquation, StatedIndexError


def parse_position_accuracy(text: str) -> float:
    """A position's standard error in arcseconds on the sky, from an angle or a length.

    A length is an error on the ground, so a usual deflection of the vertical is added in
    quadrature.
    """
    if LENGTH_UNIT.get(re.sub(NUMBER, "", plain(text), count=1)):
        metres = within(parse_metres(text), 0, math.inf, text, " m")
        arcsec = round(math.hypot(POSITION_ARCSEC, metres / METRES_PER_ARCSEC), 3)
    else:
        arcsec = parse_arcsec(text)
    return within(arcsec, 1e-3, 7200, text, "″")


def parse_time_accuracy(text: str) -> float:
    """The standard error of a time, in seconds."""
    return within(parse_interval(text), 1e-4, 3600, text, " s")


def parse_least_sets(text: str) -> int:
    """A whole number of sets, from 1 to 1000."""
    if not (count := parse_number(text)).is_integer():
        raise InputError(_("{value} is not a whole number").format(value=text))
    return int(within(count, 1, 1000, text))


def parse_personal_equation(text: str) -> PersonalEquation:
    """A personal equation from `0.12 ± 0.03 s`; without the ±, with the usual standard error."""
    value, *sigmas = plus_or_minus(text)
    try:
        seconds = parse_interval(value) if value or not sigmas else 0.0
        sigma = [parse_interval(part) for part in sigmas]
    except InputError:
        message = _("'{text}' is not a personal equation: write it as 0.12 ± 0.03 s")
        raise InputError(message.format(text=text)) from None
    checked = (within(part, 1e-4, 5, text, " s") for part in sigma)
    return PersonalEquation(within(seconds, -5, 5, text, " s"), *checked)


def parse_index_error(text: str) -> StatedIndexError:
    """An index error from `1' 30"`, or with its standard error from `1' 30" ± 5"`."""
    value, *sigmas = plus_or_minus(text)
    arcsec = within(parse_arcsec(value), -7200, 7200, text, "″")
    if not sigmas:
        return StatedIndexError(arcsec)
    return StatedIndexError(arcsec, within(parse_arcsec(sigmas[0]), 1e-3, 3600, text, "″"))


def is_rough(text: str, degrees: float) -> bool:
    """Whether a coordinate was written only to the minute, or to two decimals of a degree."""
    numbers = " ".join(re.findall(NUMBER, plain(text)))
    return bool(re.fullmatch(r"\d+( \d+|\.\d{0,2})?", numbers)) and bool(_short_text(degrees))


def rough_text(degrees: float, points: str) -> str:
    """A coordinate as a book is written, with no seconds that would pass for measured ones."""
    if not (short := _short_text(degrees)):
        return angle_text(degrees, points=points)
    return f"{short} {POINT.written(points[1 if degrees < 0 else 0])}"


def _short_text(degrees: float) -> str:
    minutes, hundredths = round(abs(degrees) * 60, 7), round(abs(degrees) * 100, 7)
    if minutes % 1 == 0:
        return f"{minutes // 60:.0f}°{minutes % 60:02.0f}'"
    return f"{abs(degrees):.2f}°" if hundredths % 1 == 0 else ""
