"""One night's sky, as the methods search it."""

import copy
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from meridiana.catalogs.ephemeris import planet_magnitude
from meridiana.catalogs.orientation import earth_orientation
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import SUN, Body
from meridiana.messages import _
from meridiana.planner.candidates import Candidates, Passages
from meridiana.planner.constraints import (
    LEAST_ZENITH_WORDS,
    Brightness,
    Constraint,
    clear_of_zenith,
    site_constraints,
    within,
)
from meridiana.planner.effort import visit_duration_s
from meridiana.planner.request import Request
from meridiana.planner.targets import choose_targets
from meridiana.planner.twilight import Span
from meridiana.sphere.angles import SIDEREAL_RATE, Floats, Ints, Number, floats

P = TypeVar("P", Passages, Candidates)

SIDEREAL_DAY_S = 360 / SIDEREAL_RATE

# The most stars, and stars times moments, offered for visits: they trade choice against run time.
_MOST_STARS, _MOST_ON_GRID = 1500, 30_000
_LISTED_EVERY_S = 900  # between the visits of a full list, which would otherwise be endless
_NEVER_NEARER = 1.0  # degrees from the zenith, where an azimuth means nothing
_RISEN_EVERY_S = 1800  # between the moments at which a star is tested for being up
_RISEN_MARGIN = 8  # degrees: more than a star can climb between two such moments


class NightSky:
    """The targets of one night, their places, and the constraints on observing them.

    A target is named by its index in `targets`; `which` is always an array of such indices.
    `emptied_by` names each limit that has left a search with nothing.
    """

    def __init__(self, request: Request, span: Span) -> None:
        self.request, self.span = request, span
        self.latitude, self.pace = request.station.latitude, request.instrument.pace_s
        self.targets, by_day = choose_targets(request, span)
        self.places = Sky(self.targets)
        magnitudes = [
            planet_magnitude(target, span.start) if isinstance(target, Body) else target.magnitude
            for target in self.targets
        ]
        self.brightness = Brightness(
            floats(magnitudes),
            np.array([target is SUN for target in self.targets], dtype=bool),
            np.arange(len(self.targets)) >= len(self.targets) - len(by_day),
        )
        self.site = list(site_constraints(request, span, self.brightness))
        self.all_targets = np.arange(len(self.targets))
        self.without_sun = self.all_targets[~self.brightness.is_sun]
        self.emptied_by: list[str] = []
        self.repeats = 1

    @cached_property
    def star_sigma_arcsec(self) -> Floats:
        """The standard error of each target's place on this date."""
        return floats([target.position_sigma_arcsec(self.span.start) for target in self.targets])

    def at(self, which: Ints, instant: Floats) -> Passages:
        """Each target at its instant, rounded to a millisecond of UTC so that it prints exactly."""
        earth, known = earth_orientation(), np.isfinite(instant)
        utc = np.round(earth.utc(np.where(known, instant, 0.0)), 3)
        instant = np.where(known, earth.ut1(utc), np.nan)
        place = self.places.local(which, instant, self.request.station)
        return Passages(which, instant, **vars(place))

    def near(
        self, which: Ints, instant: Number, hour_angle: Callable[[Floats], Number]
    ) -> Passages:
        """Each target at `hour_angle(declination)`, nearest that instant; NaN if it never is."""
        start = np.broadcast_to(instant, which.shape)
        return self.at(which, self.places.when(which, start, self.request.station, hour_angle))

    def events(self, which: Ints, hour_angle: Callable[[Floats], Number]) -> Passages:
        """Each passage through `hour_angle(declination)` in or near the span, with no limits."""
        span = self.span
        middle = span.start + min(span.end - span.start, SIDEREAL_DAY_S - 2) / 2
        instant = self.places.when(which, middle, self.request.station, hour_angle)
        passages = self.at(which[known := np.isfinite(instant)], instant[known])
        recurring = passages.take(passages.instant + SIDEREAL_DAY_S < span.end + 1)
        if not len(recurring):
            return passages
        return Passages.joined(
            [passages, self.near(recurring.which, recurring.instant + SIDEREAL_DAY_S, hour_angle)]
        )

    def day_middles(self) -> list[float]:
        """The instants at the middles of the sidereal days that cover the span."""
        start, end = self.span.start, self.span.end
        if end - start < SIDEREAL_DAY_S - 600:
            return [(start + end) / 2]
        return [start + SIDEREAL_DAY_S * half for half in (0, 1)]

    def during(self, start: float, end: float, repeats: int) -> "NightSky":
        """The same sky for a part of its span, with that many pointings in each face of a visit."""
        part = copy.copy(self)
        part.span, part.repeats = replace(self.span, start=start, end=end), repeats
        return part

    def slots(self, which: Ints) -> Passages:
        """Each target, where it is allowed, at the start of each visit that the span can hold."""
        earth, span = earth_orientation(), self.span
        step = visit_duration_s(self.request.instrument, self.repeats)
        step = _LISTED_EVERY_S if self.request.list_all else int(step)
        first = np.ceil(round(float(earth.utc(span.start)), 3))
        moments = earth.ut1(np.arange(first, float(earth.utc(span.end)) + 1e-3, step))
        test_moments = moments[:: max(1, _RISEN_EVERY_S // step)]
        place = self.places.local(which[:, None], test_moments, self.request.station)
        risen = (
            place.zenith_distance.min(axis=1, initial=180)
            < self.request.limits.max_zenith + _RISEN_MARGIN
        )
        # With none risen, one is left for a constraint to name the cause.
        which = (which[risen] if risen.any() else which[:1])[:_MOST_STARS]
        # On a fine grid each moment is offered a share of the stars, and the next moment another.
        needed = math.ceil(len(which) * len(moments) / _MOST_ON_GRID)
        shares = min(needed, len(which)) or 1
        index = np.arange(0, len(which), shares) + np.arange(len(moments))[:, None] % shares
        offered = index < len(which)
        moment = np.broadcast_to(moments[:, None], index.shape)[offered]
        return self.admit(self.at(which[index[offered]], moment))

    @property
    def step_s(self) -> int:
        """The time to find a star and point at it, rounded up to whole seconds."""
        return int(np.ceil(self.pace))

    def zenith_constraint(self, degrees: float, limit: str = "") -> Constraint:
        """The constraint of a method's own least zenith distance, in degrees.

        It gives way to the user's `min_zenith`, and does not apply to a list of every event.
        """
        least = degrees if self.request.limits.min_zenith is None else _NEVER_NEARER
        if self.request.list_all:
            least = 0.0
        return clear_of_zenith(self.request, least, limit or _(LEAST_ZENITH_WORDS))

    def admit(self, offered: P, *more: Constraint) -> P:
        """The passages, or whole groups, that the span, the site and `more` all allow."""
        for constraint in (within(self.span), *self.site, *more):
            if not len(offered):
                break
            allowed = constraint.allows(offered)
            offered = (
                offered.where_all(allowed)
                if isinstance(offered, Candidates)
                else offered.take(allowed)
            )
            if not len(offered):
                self.emptied_by.append(constraint.limit)
        return offered
