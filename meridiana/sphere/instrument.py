"""The theodolite: what its circles read for a direction, and how its axes err.

A face is +1 (left, direct) or -1 (right, reversed). A *direction* is the horizontal reading
brought to face left; azimuth = direction + the circle's orientation.
"""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from meridiana.messages import InputError, _
from meridiana.sphere.angles import Floats, Number, acos, asin, cos, floats, sin, wrap180, wrap360
from meridiana.sphere.levelling import Compensator, Levelling
from meridiana.sphere.priors import PersonalEquation
from meridiana.sphere.sexagesimal import direction, split

AngleUnit: TypeAlias = Literal["degrees", "gon", "mil", "dd.mmss"]
VerticalZero: TypeAlias = Literal["zenith", "altitude", "nadir"]
Face: TypeAlias = Literal["L", "R"]

FACE_SIGN: dict[str, int] = {"L": 1, "R": -1}
UNITS_PER_TURN: dict[str, int] = {"gon": 400, "mil": 6400}

_PLACES = {"gon": 4, "mil": 3}  # decimals that come nearest to an arcsecond

# The reading at the zenith, and its sense as a face-left telescope is lowered.
_VERTICAL_CIRCLE = {"zenith": (0, 1), "altitude": (90, -1), "nadir": (180, -1)}


@dataclass(frozen=True)
class Instrument:
    """The accuracy of one pointing, the observer's speed, and how the circles are graduated.

    `pace_s` is the time to find a new star and point at it, `face_time_s` to change face and point,
    and `repeat_time_s` to point again.
    """

    angle_accuracy_arcsec: float = 2.0
    time_accuracy_s: float = 0.1
    pace_s: float = 90.0
    angles: AngleUnit = "degrees"
    vertical: VerticalZero = "zenith"
    image: Literal["erect", "inverted"] = "erect"
    name: str = ""
    clock_accuracy_s: float | None = None
    level_accuracy_arcsec: float | None = None
    personal_equation: PersonalEquation | None = None
    face_time_s: float = 45.0
    repeat_time_s: float = 20.0
    diagonal: bool = False
    """There is a diagonal eyepiece, with which to look near the zenith."""
    compensator: Compensator = ""

    def __post_init__(self) -> None:
        sizes = {
            _("angle accuracy"): self.angle_accuracy_arcsec,
            _("time accuracy"): self.time_accuracy_s,
            _("pace"): self.pace_s,
        }
        for name, value in sizes.items():
            if not (math.isfinite(value) and value > 0):
                message = _("{name} must be a number above 0, not {value:g}")
                raise InputError(message.format(name=name, value=value))

    @property
    def levelling(self) -> Levelling:
        """How well the circles refer to the plumb line."""
        return Levelling.of(
            self.compensator, self.angle_accuracy_arcsec, self.level_accuracy_arcsec
        )


def zenith_angle(reading: Number, zero: VerticalZero) -> Floats:
    """The zenith distance that a vertical reading means, in degrees; negative in face right."""
    at_zenith, sense = _VERTICAL_CIRCLE[zero]
    return wrap180(sense * (reading - at_zenith))


def vertical_reading(zenith_distance: Number, face: Number, zero: VerticalZero) -> Floats:
    """What the vertical circle reads at that zenith distance in that face, in [0, 360)."""
    at_zenith, sense = _VERTICAL_CIRCLE[zero]
    return wrap360(at_zenith + sense * face * zenith_distance)


def vertical_sense(zero: VerticalZero) -> int:
    """+1 if the reading grows as a face-left telescope is lowered, else -1."""
    return _VERTICAL_CIRCLE[zero][1]


def turn_face(angle: Number, face: Number) -> Floats:
    """The angle plus 180° in face right, in [0, 360): a direction to a reading, or back."""
    return wrap360(angle + 90.0 * (1 - face))


def axis_effects(
    zenith_distance: Number, collimation: Number, tilt: Number
) -> tuple[Floats, Floats]:
    """Degrees to add to the circles' azimuth and zenith distance, to give the line of sight's.

    The `collimation` c is positive where the sight lies to the right of the perpendicular to the
    trunnion axis, and the `tilt` b where that axis has its left end high. Both are in degrees, with
    the signs that they have in the face used. With z′ the zenith distance by the circle,

        sin ΔA = (sin c + sin b cos z) / (cos b sin z)
        cos z′ = (cos z + sin c sin b) / (cos c cos b)

    These are exact. To first order ΔA = c / sin z + b cot z and z′ = z. A target nearer the zenith
    than the telescope can reach gets the effects of the nearest line of sight.
    """
    z, c, b = zenith_distance, collimation, tilt
    sine_of_azimuth_effect = (sin(c) + sin(b) * cos(z)) / (cos(b) * np.maximum(sin(z), 1e-12))
    on_circle = acos(np.clip((cos(z) + sin(c) * sin(b)) / (cos(c) * cos(b)), -1, 1))
    return asin(np.clip(sine_of_azimuth_effect, -1, 1)), floats(z - on_circle)


def setting_text(degrees: float, unit: AngleUnit, decimals: int = 0) -> str:
    """A circle reading in the instrument's unit, about as fine as `decimals` of an arcsecond."""
    if unit in UNITS_PER_TURN:
        turn = UNITS_PER_TURN[unit]
        places = decimals + _PLACES[unit]
        return f"{round(degrees % 360 * turn / 360, places) % turn:.{places}f}"
    if unit == "dd.mmss":
        _sign, whole, minutes, seconds = split(degrees, decimals, 360)
        return f"{whole}.{minutes:02}{seconds.replace('.', '')}"
    return direction(degrees, decimals)


def finding_text(degrees: float, unit: AngleUnit) -> str:
    """A setting as text, to about a minute of arc: enough to bring a star near the wires."""
    if turn := UNITS_PER_TURN.get(unit):
        places = _PLACES[unit] - 2
        return f"{round(degrees % 360 * turn / 360, places) % turn:.{places}f}"
    whole, minutes = divmod(round(degrees * 60) % (360 * 60), 60)
    return f"{whole}.{minutes:02}" if unit == "dd.mmss" else f"{whole}°{minutes:02}′"


def change_text(degrees: float, unit: AngleUnit) -> str:
    """A setting's change in one minute, as text fine enough to be multiplied by ten minutes."""
    if turn := UNITS_PER_TURN.get(unit):
        return f"{degrees * turn / 360:+z.{_PLACES[unit] - 1}f}"
    return f"{degrees * 60:+z.1f}′"


def zero_name(zero: VerticalZero) -> str:
    """The name of where the vertical circle reads 0, in the current language."""
    return {"zenith": _("zenith"), "altitude": _("horizon"), "nadir": _("nadir")}[zero]


def as_displayed(degrees: float, unit: AngleUnit, decimals: int = 0) -> float:
    """The reading that `setting_text` prints, in degrees."""
    turn = UNITS_PER_TURN.get(unit)
    steps = 10**decimals * (turn / 360 * 10 ** _PLACES[unit] if turn else 3600)
    return float(round(degrees * steps) / steps % 360)
