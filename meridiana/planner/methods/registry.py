"""Every method that can be planned, by its name in a field book; "" is for free pointings."""

from collections.abc import Callable
from dataclasses import dataclass

from meridiana.messages import N_
from meridiana.planner.methods import (
    any_time,
    culminations,
    elongation,
    equal_altitudes,
    vertical_pair,
)
from meridiana.planner.options import Options
from meridiana.planner.request import GOALS
from meridiana.planner.scene import Scene


@dataclass(frozen=True)
class Method:
    """`goals` are what it is planned for when none are named; `needs` is told if nothing fits."""

    find: Callable[[Scene], Options]
    goals: tuple[str, ...]
    needs: str
    usual_hours: float = 2.0
    either_face: bool = True


_ANY_STAR = N_("a star well above the horizon")

METHODS = {
    "": Method(any_time.free_pointings, GOALS, _ANY_STAR, 1.0),
    "elongation": Method(
        elongation.elongations,
        ("azimuth",),
        N_("a star between zenith and pole; near the equator these elongate at the horizon"),
    ),
    "vertical-pair": Method(
        vertical_pair.vertical_pairs,
        ("latitude", "azimuth"),
        N_("two stars that cross one plane within 40 minutes, placed by its rules (--azimuth)"),
    ),
    "equal-altitude-pair": Method(
        equal_altitudes.equal_altitude_pairs,
        ("longitude",),
        N_("an eastern and a western star of like declination (--pair-degrees, --pair-hours)"),
    ),
    "meridian-pair": Method(
        culminations.meridian_pairs,
        ("latitude",),
        N_("a northern and a southern star that culminate within 20 minutes at like altitudes"),
    ),
    "corresponding-altitudes": Method(
        equal_altitudes.corresponding_altitudes,
        ("longitude", "azimuth"),
        N_("one body well east and then well west of the meridian, which takes some hours"),
        3.0,
    ),
    "circummeridian": Method(
        culminations.circummeridians,
        ("latitude",),
        N_("a transit at least 15° from the zenith, with some minutes either side"),
        either_face=False,
    ),
    "altitude": Method(
        any_time.altitudes,
        ("longitude", "azimuth"),
        N_("a body near the prime vertical, and the Sun not within an hour of noon"),
        1.0,
        either_face=False,
    ),
    "hour-angle": Method(any_time.hour_angles, ("azimuth",), _ANY_STAR, 1.0, either_face=False),
    "polaris": Method(
        any_time.pole_stars,
        ("latitude", "azimuth"),
        N_("a star near the pole, which near the equator stands too low"),
        1.0,
        either_face=False,
    ),
    "transit": Method(
        culminations.transits, ("longitude",), N_("a star that crosses the meridian")
    ),
    "equal-altitudes": Method(
        equal_altitudes.almucantar_crossings,
        ("latitude", "longitude"),
        N_("three stars or more that cross one zenith distance (--almucantar)"),
        either_face=False,
    ),
}
