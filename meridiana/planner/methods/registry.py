"""Every method that can be planned, by its name in a field book; "" is for free pointings."""

from collections.abc import Callable
from dataclasses import dataclass

from meridiana.messages import N_
from meridiana.planner.candidates import Candidates
from meridiana.planner.methods import (
    any_time,
    culminations,
    elongation,
    equal_altitudes,
    vertical_pair,
)
from meridiana.planner.night_sky import NightSky
from meridiana.planner.request import GOALS


@dataclass(frozen=True)
class Method:
    """`goals` are what it is planned for when none are named; `needs` is told if nothing fits."""

    find: Callable[[NightSky], Candidates]
    goals: tuple[str, ...]
    needs: str
    usual_hours: float = 2.0
    either_face: bool = True
    """What `find` gives may as well be taken with the faces changed."""
    any_time: bool = False
    azimuth_needs: str = ""
    """Told if it has pointings, but none that give an azimuth."""


_ANY_STAR = N_("a star well above the horizon")

METHODS = {
    "": Method(any_time.free_visits, GOALS, _ANY_STAR, 1.0, either_face=False, any_time=True),
    "elongation": Method(
        elongation.elongations,
        ("azimuth",),
        N_("a star between zenith and pole; near the equator these elongate at the horizon"),
    ),
    "vertical-pair": Method(
        vertical_pair.vertical_pairs,
        ("latitude", "azimuth"),
        N_("two stars that cross one plane within 40 minutes, placed by its rules (--azimuth)"),
        azimuth_needs=N_("a pair in a plane 32° to 42° from the meridian"),
    ),
    "equal-altitude-pair": Method(
        equal_altitudes.equal_altitude_pairs,
        ("longitude",),
        N_("two stars of like declination near the prime vertical (--pair-degrees, --pair-hours)"),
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
        5.0,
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
        azimuth_needs=N_("a body that rises or sinks steeply"),
        either_face=False,
        any_time=True,
    ),
    "hour-angle": Method(
        any_time.hour_angles, ("azimuth",), _ANY_STAR, 1.0, either_face=False, any_time=True
    ),
    "polaris": Method(
        any_time.pole_stars,
        ("latitude", "azimuth"),
        N_("a star near the pole, which near the equator stands too low"),
        1.0,
        either_face=False,
        any_time=True,
    ),
    "transit": Method(
        culminations.transits,
        ("longitude",),
        N_("a star that crosses the meridian"),
        either_face=False,
    ),
    "equal-altitudes": Method(
        equal_altitudes.almucantar_crossings,
        ("latitude", "longitude"),
        N_("three stars or more that cross one zenith distance (--almucantar)"),
        either_face=False,
    ),
}
