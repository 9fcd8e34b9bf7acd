"""From the centre of a disc to the point where the wires touch it."""

import numpy as np

from meridiana.messages import _
from meridiana.sphere.angles import Floats, Number, asin, floats, sin

DISC = 1 / 60
"""Degrees: a semidiameter whose limbs are worth telling apart. No planet's is so large."""

_RIGHT = {"left": -1, "right": 1}
_DOWN = {"upper": -1, "lower": 1}


def limb_signs(limb: tuple[str, ...]) -> tuple[int, int]:
    """The signs of the named limbs on the sky: +1 right or -1 left, and +1 lower or -1 upper."""
    return sum(_RIGHT.get(word, 0) for word in limb), sum(_DOWN.get(word, 0) for word in limb)


def limb_of(right: float, down: float) -> tuple[str, ...]:
    """The names of the limbs that have those signs: the inverse of `limb_signs`."""
    words = ("", "lower", "upper")[int(down)], ("", "right", "left")[int(right)]
    return tuple(filter(None, words))


def as_seen(limb: tuple[str, ...], image: str) -> tuple[str, ...]:
    """The limbs as they appear in the eyepiece. An inverted image is turned through 180°."""
    right, down = limb_signs(limb)
    return limb_of(-right, -down) if image == "inverted" else limb


def limb_name(right: float, down: float) -> str:
    """The name of the limb that has those signs, in the current language."""
    words = ("", _("lower"), _("upper"))[int(down)], ("", _("right"), _("left"))[int(right)]
    return " ".join(words).strip() or _("centre")


def limb_offsets(
    zenith_distance: Number, semidiameter: Number, right: Number, down: Number
) -> tuple[Floats, Floats]:
    """Degrees to add to the centre's azimuth and true zenith distance to reach the limbs.

    `right` and `down` are the signs of `limb_signs`. For the semidiameter s,

        sin ΔA = sin s / sin z,   Δz = s
    """
    sine = sin(semidiameter) / np.maximum(sin(zenith_distance), 1e-12)
    return right * asin(np.minimum(sine, 1)), floats(down * semidiameter)
