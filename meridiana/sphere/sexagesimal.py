"""Angles and times as they are printed. Rounding carries, so 60″ and 360° never appear."""

import re

from meridiana.messages import N_, _

_SECONDS_ONLY = 0.05  # degrees: an angle under 3′ reads more easily in arcseconds alone
_WEST = N_("W")


def split(value: float, decimals: int, turn: int | None = None) -> tuple[str, int, int, str]:
    """Sign, units, minutes and formatted seconds, wrapped at `turn` units if that is given."""
    scale = 10**decimals
    ticks = round(float(value) * 3600 * scale)
    if turn:
        ticks %= turn * 3600 * scale
    minutes, seconds = divmod(abs(ticks), 60 * scale)
    width = decimals + 3 if decimals else 2
    return (
        ("-" if ticks < 0 else ""),
        minutes // 60,
        minutes % 60,
        f"{seconds / scale:0{width}.{decimals}f}",
    )


def dms(degrees: float, decimals: int = 1, *, signed: bool = False) -> str:
    """An angle as -34°36′52.1″; with `signed`, a positive one has its plus sign."""
    sign, whole, minutes, seconds = split(degrees, decimals)
    return f"{sign or ('+' if signed else '')}{whole}°{minutes:02}′{seconds}″"


def small_angle(degrees: float, decimals: int = 1, *, signed: bool = True) -> str:
    """An angle in no larger a unit than it needs: +61.8″, -7′15″, +8°36′00″."""
    if abs(degrees) < _SECONDS_ONLY:
        return f"{degrees * 3600:{('+' if signed else '')}z.{decimals}f}″"
    return re.sub(r"(?<!\d)0°0?", "", dms(degrees, 0, signed=signed))


def direction(degrees: float, decimals: int = 1) -> str:
    """An azimuth or a circle reading, from 0° to below 360°."""
    _sign, whole, minutes, seconds = split(degrees, decimals, 360)
    return f"{whole}°{minutes:02}′{seconds}″"


def latitude_text(degrees: float, decimals: int = 1) -> str:
    """A latitude with its hemisphere, as 34°36′52.1″ S."""
    return f"{dms(abs(degrees), decimals)} {'S' if degrees < 0 else 'N'}"


def longitude_text(degrees: float, decimals: int = 1) -> str:
    """An east longitude with its hemisphere, as 68°19′48.0″ W."""
    east = (degrees + 180) % 360 - 180
    return f"{dms(abs(east), decimals)} {_(_WEST) if east < 0 else 'E'}"


def bearing(azimuth: float, decimals: int = 0) -> str:
    """The quadrant bearing, as S 22°06′20″ E."""
    east = (azimuth + 180) % 360 - 180
    pole, angle = ("N", abs(east)) if abs(east) <= 90 else ("S", 180 - abs(east))
    return f"{pole} {dms(angle, decimals)} {_(_WEST) if east < 0 else 'E'}"


def hms(degrees: float, decimals: int = 1, *, signed: bool = False) -> str:
    """An angle in time, as 14h11m46.4s: from 0h to below 24h, or with its sign."""
    sign, hours, minutes, seconds = split(degrees / 15, decimals, None if signed else 24)
    return f"{sign or ('+' if signed else '')}{hours}h{minutes:02}m{seconds}s"


def time_of_day(seconds: float, decimals: int = 0) -> str:
    """A clock's face, as 21:05:09."""
    _sign, hours, minutes, rest = split(seconds / 3600, decimals, 24)
    return f"{hours:02}:{minutes:02}:{rest}"


def duration(seconds: float, decimals: int = 1) -> str:
    """A signed interval, as -4.8 s or +6m39.1s."""
    sign, hours, minutes, rest = split(seconds / 3600, decimals)
    if hours:
        return f"{sign or '+'}{hours}h{minutes:02}m{rest}s"
    if minutes:
        return f"{sign or '+'}{minutes}m{rest}s"
    return f"{sign or '+'}{float(rest):.{decimals}f} s"
