"""Angles, as people write them. Every parser returns degrees unless its name says otherwise."""

import re

from meridiana.fieldbook.values.numbers import NUMBER, number_and_unit, plain, trimmed, within
from meridiana.fieldbook.values.units import ANGLE_UNIT, ARCSEC_IN
from meridiana.fieldbook.values.words import POINT
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import UNITS_PER_TURN, AngleUnit, setting_text
from meridiana.sphere.sexagesimal import split

_POINT_FIRST = re.compile(r"([^\W\d_]+)\.? ?(.*)")
_POINT_LAST = re.compile(r"(.*?[\W\d]) ?([^\W\d_]+)\.?")
_POINT_AFTER_A_MARK = re.compile(r"(.*\d ?[dhms])([^\W\d_]+)\.?", re.I)
_ENDS_IN_SECONDS = re.compile(r"m ?[\d.]+ ?s$|M ?[\d.]+ ?S$")
_DECIMAL = re.compile(rf"{NUMBER}(?:e[-+]?\d{{1,2}})?", re.A)
_OTHER_UNIT = re.compile(rf"({NUMBER}) ?(gon|g|gr|grad|grd|mil)s?", re.A)
_SEXAGESIMAL = re.compile(
    rf"({NUMBER}) ?(°|deg|d|h|[ :-]|$) ?"
    rf"(?:({NUMBER}) ?(?:'|min|m|[ :-]|$) ?"
    rf"(?:({NUMBER}) ?(?:\"|s)?)?)?",
    re.A,
)
_CENTESIMAL = re.compile(
    rf"(\d+)(?: ?g ?| )({NUMBER})(?:(?: ?c ?| )({NUMBER}) ?(?:cc)?| ?c)?", re.A
)


def parse_angle(text: str, unit: AngleUnit = "degrees", points: str = "") -> float:
    """An angle in degrees, negative if it has a minus sign, S or W.

    `unit` is what a bare decimal means. `points` is "NS" or "EW" if a letter may give the sign.
    """
    body, point = _take_point(plain(text))
    sign = body[:1] if body[:1] in ("+", "-") else ""
    size = _size(body.removeprefix(sign).strip().lower(), unit, text)
    if point and point not in points:
        raise InputError(
            _("'{text}' cannot have the letter {point}").format(text=text, point=point)
        )
    southwest = point in ("S", "W")
    if point and sign and (sign == "-" or southwest):
        message = _("'{text}' has both a sign and a letter: keep one of them")
        raise InputError(message.format(text=text))
    return -size if sign == "-" or southwest else size


def parse_latitude(text: str, unit: AngleUnit = "degrees") -> float:
    """A latitude or a declination in degrees, positive north."""
    return within(parse_angle(text, unit, "NS"), -90, 90, text, "°")


def parse_longitude(text: str, unit: AngleUnit = "degrees") -> float:
    """A longitude in degrees, positive east and within ±180°."""
    east = within(parse_angle(text, unit, "EW"), -360, 360, text, "°")
    return east if abs(east) <= 180 else (east + 180) % 360 - 180


def parse_reading(text: str, unit: AngleUnit = "degrees") -> float:
    """A circle's reading in degrees, of at most a full turn."""
    value = parse_angle(text, unit)
    if abs(value) > 360:
        message = _("'{text}' is more than a full turn; for a circle in gon or mil, set `angles`")
        raise InputError(message.format(text=text))
    return value


def parse_right_ascension(text: str) -> float:
    """Degrees, from a text in hours unless it is marked as degrees or is too large for hours."""
    value = parse_angle(text)
    if not re.search("[°dh]", plain(text).lower()) and value < 24:
        if is_bare_decimal(text):
            raise InputError(_("'{text}' may be hours or degrees: add h or °").format(text=text))
        value *= 15
    return within(value, 0, 360, text, "°")


def parse_arcsec(text: str, bare_unit_arcsec: float = 1.0) -> float:
    """A small angle in arcseconds: 2, 2", 1.5', -1' 30", 0 01 30, 0.6 mgon."""
    body = plain(text)
    if match := re.fullmatch(rf"([-+]?) ?(\d+ ?' ?{NUMBER} ?\"?)", body):
        return parse_angle(f"{match[1]}0°{match[2]}") * 3600
    if not re.search(r"\d[^\d.]+\d|°", body):
        value, unit = number_and_unit(text)
        if not unit or ANGLE_UNIT.get(unit):
            return value * ARCSEC_IN.get(ANGLE_UNIT.get(unit) or "", bare_unit_arcsec)
    return parse_angle(text) * 3600


def with_point(text: str, point: str) -> str:
    """The text with a compass point that stood beside it. InputError if it has the opposite one."""
    own = _take_point(plain(text))[1] if point else ""
    if own and own != point:
        message = _("'{text}' cannot have the letter {point}")
        raise InputError(message.format(text=text, point=point))
    return f"{text} {point}" if point and not own else text


def is_bare_decimal(text: str) -> bool:
    """Whether only the book's `angles` key can say what the text means."""
    return bool(re.fullmatch(r"[-+]? ?\d*\.\d+", _take_point(plain(text))[0]))


def could_be_packed(text: str) -> bool:
    """Whether a bare decimal is valid as dd.mmss."""
    return is_bare_decimal(text) and bool(re.search(r"\.[0-5](?!\d[6-9])", plain(text)))


def angle_text(degrees: float, unit: AngleUnit = "degrees", points: str = "") -> str:
    """An angle as a book writes it: to 0.0001″, in signs that any Western code page has.

    A coordinate has two decimals more, since 0.0001″ is 3 mm on the ground.
    """
    if unit != "degrees" and 0 <= degrees < 360:
        whole, decimals = setting_text(degrees, unit, 4).split(".")
        return f"{whole}.{decimals.rstrip('0'):0<4}"
    sign, units, minutes, seconds = split(degrees, 6 if points else 4)
    if points:
        return f"{units} {minutes:02} {trimmed(seconds)} {POINT.written(points[1 if sign else 0])}"
    if sign or unit != "degrees":
        return f"{'-' if sign else ''}{units}°{minutes:02}'{trimmed(seconds)}\""
    return f"{units} {minutes:02} {trimmed(seconds)}"


def _take_point(text: str) -> tuple[str, str]:
    """The text without its compass point, and that point as N, S, E, W or nothing."""
    if not (text[:1].isalpha() or text.rstrip(".")[-1:].isalpha()):
        return text, ""
    if (match := _POINT_FIRST.fullmatch(text)) and (point := POINT.get(match[1])):
        return match[2].strip(), point
    for pattern in () if _ENDS_IN_SECONDS.search(text) else (_POINT_LAST, _POINT_AFTER_A_MARK):
        if (match := pattern.fullmatch(text)) and (point := POINT.get(match[2])):
            return match[1].strip(), point
    return text, ""


def _size(body: str, unit: AngleUnit, text: str) -> float:
    if _DECIMAL.fullmatch(body):
        if unit != "dd.mmss":
            return float(body) * (360 / UNITS_PER_TURN.get(unit, 360))
        whole, digits = f"{float(body):.10f}".split(".")
        return sexagesimal(whole, digits[:2], f"{digits[2:4]}.{digits[4:]}", text)
    if match := _OTHER_UNIT.fullmatch(body):
        return float(match[1]) * 360 / UNITS_PER_TURN["mil" if match[2] == "mil" else "gon"]
    if (match := _CENTESIMAL.fullmatch(body)) and (unit == "gon" or "c" in body):
        return _centesimal(match[1], match[2], match[3], text) * 360 / UNITS_PER_TURN["gon"]
    if not (match := _SEXAGESIMAL.fullmatch(body)):
        message = _("'{text}' is not an angle: write it as 34 36 52.1 or as 34.61447")
        raise InputError(message.format(text=text))
    whole, mark, minutes, seconds = match.groups()
    if unit in UNITS_PER_TURN and mark not in ("°", "d", "deg", "h"):
        message = _("'{text}' is not in {unit}: write one decimal number, or mark degrees with °")
        raise InputError(message.format(text=text, unit=unit))
    return sexagesimal(whole, minutes, seconds, text) * (15 if mark == "h" else 1)


def _centesimal(whole: str, minutes: str, seconds: str | None, text: str) -> float:
    """Gon, from g, c and cc."""
    if seconds and "." in minutes:
        raise InputError(_("in '{text}' only the last part may have decimals").format(text=text))
    if max(float(minutes), float(seconds or 0)) >= 100:
        raise InputError(_("in '{text}' c and cc must be under 100").format(text=text))
    return round(int(whole) + float(minutes) / 100 + float(seconds or 0) / 10_000, 10)


def sexagesimal(whole: str, minutes: str | None, seconds: str | None, text: str) -> float:
    """Units, minutes and seconds as units; `text` is what a fault quotes."""
    parts = [part for part in (whole, minutes, seconds) if part]
    if any("." in part for part in parts[:-1]):
        raise InputError(_("in '{text}' only the last part may have decimals").format(text=text))
    if any(float(part) >= 60 for part in parts[1:]):
        raise InputError(_("in '{text}' minutes and seconds must be under 60").format(text=text))
    return sum(float(part) / 60**k for k, part in enumerate(parts))
