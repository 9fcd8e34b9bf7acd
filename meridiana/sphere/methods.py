"""What each classical method is: the one record that the planner, the book and the reduction ask.

A method called `some-name` is planned by `find` in planner/methods/some_name.py, reduced by
`reduce` in reduction/classical/methods/some_name.py, and taught in docs/methods/some-name.md.

Its names stand in fieldbook/languages/. Other code asks the record, and never compares names.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from meridiana.messages import N_
from meridiana.sphere.angles import Bools

Circle: TypeAlias = Literal["horizontal", "vertical", ""]


@dataclass(frozen=True, kw_only=True)
class Method:
    """One method of observation: what its rows need, what a set shares, and how it is planned."""

    name: str
    readings: tuple[str, ...]
    """The alternatives for a complete row: it must have every reading that one of them names."""
    goals: tuple[str, ...]
    """What it is planned for when no goal is named."""
    needs: str
    """What the sky must offer, for the message when no star fits."""
    azimuth_needs: str = ""
    """The same, for when stars fit but none of them gives an azimuth."""

    clock_free: bool = False
    """It gives the latitude or the azimuth from the circles alone."""
    moment: Literal["elongation", "culmination", ""] = ""
    """What fixes the instant of a pointing that has one circle and no good time."""
    any_time: bool = False
    """It is observed in visits, whose times are only a guide."""

    fewest: int = 1
    """The fewest pointings with which a set gives a result."""
    distinct_stars: bool = False
    """Those pointings must be of different stars."""
    paired: bool = False
    """A planned set is two passages, with a wait between them."""
    mirrored: bool = False
    """A set is one body, east and then west of the meridian."""
    sided: bool = False
    """The observer must know whether each star is east or west."""
    clamped: Circle = ""
    """The circle that stays clamped while the target comes to the wire."""
    own_zero: Circle = ""
    """The circle on which each set has an unknown of its own: the vertical always, and the
    horizontal if it was not read."""
    in_meridian: bool = False
    """With no horizontal reading, the instrument is taken to stand in the meridian."""

    faces: Literal["either", "both", "one"] = "either"
    """The faces of a planned set: either one of them, both, or the same one for every set."""
    series: bool = False
    """A set is many pointings at one star, so only another set can balance it."""
    pole_star: bool = False
    """Its star stands near the pole."""
    usual_hours: float = 2.0
    """How long a program of it runs when no end is given."""
    usual_magnitude: float = 4.0
    """The faintest star when no limit is given."""
    options: tuple[str, ...] = ()
    """The arguments of `plan` that serve this method alone."""
    listed: bool = False
    """`plan --all` lists it when no method is named."""

    @property
    def module(self) -> str:
        """The name of its module among the planner's methods, and among the classical ones."""
        return self.name.replace("-", "_") or "free"


_ANY_STAR = N_("a star well above the horizon")

FREE = Method(
    name="",
    readings=("time horizontal", "time vertical", "horizontal vertical"),
    goals=("latitude", "longitude", "azimuth"),
    needs=_ANY_STAR,
    any_time=True,
    faces="both",
    usual_hours=1.0,
)
"""Pointings of no classical method, which only the adjustment uses."""

_CLASSICAL = (
    Method(
        name=N_("elongation"),
        readings=("horizontal",),
        goals=("azimuth",),
        needs=N_("a star between zenith and pole; near the equator these elongate at the horizon"),
        clock_free=True,
        moment="elongation",
        sided=True,
        listed=True,
    ),
    Method(
        name=N_("vertical-pair"),
        readings=("vertical",),
        goals=("latitude", "azimuth"),
        needs=N_(
            "two stars that cross one plane within 40 minutes, placed by its rules (--azimuth)"
        ),
        azimuth_needs=N_("a pair in a plane 32° to 42° from the meridian"),
        clock_free=True,
        fewest=2,
        distinct_stars=True,
        paired=True,
        clamped="horizontal",
        own_zero="horizontal",
        options=("azimuths",),
        listed=True,
    ),
    Method(
        name=N_("equal-altitude-pair"),
        readings=("time",),
        goals=("longitude",),
        needs=N_(
            "two stars of like declination near the prime vertical (--pair-degrees, --pair-hours)"
        ),
        fewest=2,
        distinct_stars=True,
        paired=True,
        sided=True,
        clamped="vertical",
        own_zero="vertical",
        options=("pair_hours", "pair_degrees"),
        listed=True,
    ),
    Method(
        name=N_("meridian-pair"),
        readings=("vertical",),
        goals=("latitude",),
        needs=N_(
            "a northern and a southern star that culminate within 20 minutes at like altitudes"
        ),
        clock_free=True,
        moment="culmination",
        paired=True,
    ),
    Method(
        name=N_("horrebow-talcott"),
        readings=("vertical",),
        goals=("latitude",),
        needs=N_(
            "a northern and a southern star that culminate within 20 minutes and 20′ of one "
            "zenith distance"
        ),
        clock_free=True,
        moment="culmination",
        fewest=2,
        distinct_stars=True,
        paired=True,
        own_zero="vertical",
        usual_magnitude=5.5,  # among brighter stars, a night has hardly one such pair
    ),
    Method(
        name=N_("corresponding-altitudes"),
        readings=("time", "horizontal"),
        goals=("longitude", "azimuth"),
        needs=N_("one body well east and then well west of the meridian, which takes some hours"),
        clock_free=True,
        fewest=2,
        paired=True,
        mirrored=True,
        sided=True,
        clamped="vertical",
        own_zero="vertical",
        usual_hours=5.0,
    ),
    Method(
        name=N_("circummeridian"),
        readings=("time vertical",),
        goals=("latitude",),
        needs=N_("a transit at least 15° from the zenith, with some minutes either side"),
        faces="both",
        series=True,
    ),
    Method(
        name=N_("altitude"),
        readings=("time vertical", "horizontal vertical"),
        goals=("longitude", "azimuth"),
        needs=N_("a body near the prime vertical, and the Sun not within an hour of noon"),
        azimuth_needs=N_("a body that rises or sinks steeply"),
        clock_free=True,
        any_time=True,
        faces="both",
        usual_hours=1.0,
    ),
    Method(
        name=N_("hour-angle"),
        readings=("time horizontal", "time vertical"),
        goals=("azimuth",),
        needs=_ANY_STAR,
        any_time=True,
        faces="both",
        usual_hours=1.0,
    ),
    Method(
        name=N_("polaris"),
        readings=("time horizontal", "time vertical"),
        goals=("latitude", "azimuth"),
        needs=N_("a star near the pole, which near the equator stands too low"),
        any_time=True,
        faces="both",
        pole_star=True,
        usual_hours=1.0,
    ),
    Method(
        name=N_("transit"),
        readings=("time",),
        goals=("longitude",),
        needs=N_("a star that crosses the meridian"),
        clamped="horizontal",
        in_meridian=True,
        faces="both",
    ),
    Method(
        name=N_("equal-altitudes"),
        readings=("time",),
        goals=("latitude", "longitude"),
        needs=N_("three stars or more that cross one zenith distance (--almucantar)"),
        fewest=3,
        clamped="vertical",
        own_zero="vertical",
        faces="one",
        options=("almucantar",),
    ),
)

METHOD_NAMES = tuple(method.name for method in _CLASSICAL)
METHODS = {method.name: method for method in (FREE, *_CLASSICAL)}


def where(names: NDArray[Any], condition: Callable[[Method], bool]) -> Bools:
    """A mask over an array of methods' names: true where the method meets the condition."""
    return np.isin(names, [name for name, method in METHODS.items() if condition(method)])
