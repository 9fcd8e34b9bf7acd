"""One night's sky, as the methods search it."""

import copy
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
    LEAST_ZENITH,
    Brightness,
    Constraint,
    clear_of_zenith,
    site_constraints,
    within,
)
from meridiana.planner.effort import visit_s
from meridiana.planner.light import Span
from meridiana.planner.request import Request
from meridiana.planner.targets import choose_targets
from meridiana.sphere.angles import SIDEREAL_RATE, Floats, Ints, Number, floats

P = TypeVar("P", Passages, Candidates)

SIDEREAL_DAY_S = 360 / SIDEREAL_RATE

_MOST_STARS, _MOST_ON_GRID = 1500, 30_000
_LISTED_EVERY_S = 900
_NEVER_NEARER = 1.0  # degrees from the zenith, where an azimuth means nothing


class NightSky:
    """`emptied_by` names each limit that has left a search with nothing."""

    def __init__(self, request: Request, span: Span) -> None:
        self.request, self.span = request, span
        self.latitude, self.pace = request.station.latitude, request.instrument.pace_s
        self.targets, by_day = choose_targets(request, span)
        self.places = Sky(self.targets)
        self.brightness = Brightness(
            floats(
                [
                    planet_magnitude(t, span.start) if isinstance(t, Body) else t.magnitude
                    for t in self.targets
                ]
            ),
            np.array([target is SUN for target in self.targets], dtype=bool),
            np.arange(len(self.targets)) >= len(self.targets) - len(by_day),
        )
        self.site = list(site_constraints(request, span, self.brightness))
        self.everyone = np.arange(len(self.targets))
        self.without_sun = self.everyone[~self.brightness.is_sun]
        self.emptied_by: list[str] = []
        self.repeats = 1

    @cached_property
    def star_sigma_arcsec(self) -> Floats:
        return floats([target.position_sigma_arcsec(self.span.start) for target in self.targets])

    def at(self, which: Ints, instant: Floats) -> Passages:
        """At the nearest millisecond of UTC, so that a printed time is the very one."""
        table, known = earth_orientation(), np.isfinite(instant)
        utc = np.round(table.utc(np.where(known, instant, 0.0)), 3)
        instant = np.where(known, table.ut1(utc), np.nan)
        seen = self.places.local(which, instant, self.request.station)
        return Passages(which, instant, **vars(seen))

    def near(
        self, which: Ints, instant: Number, hour_angle: Callable[[Floats], Number]
    ) -> Passages:
        """Each target at `hour_angle(declination)`, nearest that instant; NaN where it never is."""
        start = np.broadcast_to(instant, which.shape)
        return self.at(which, self.places.when(which, start, self.request.station, hour_angle))

    def events(self, which: Ints, hour_angle: Callable[[Floats], Number]) -> Passages:
        """Every time round the span that a target has `hour_angle(declination)`."""
        span = self.span
        middle = span.start + min(span.end - span.start, SIDEREAL_DAY_S - 2) / 2
        instant = self.places.when(which, middle, self.request.station, hour_angle)
        found = self.at(which[known := np.isfinite(instant)], instant[known])
        twice = found.take(found.instant + SIDEREAL_DAY_S < span.end + 1)
        if not len(twice):
            return found
        return Passages.joined(
            [found, self.near(twice.which, twice.instant + SIDEREAL_DAY_S, hour_angle)]
        )

    def middles(self) -> list[float]:
        """The middles of the sidereal days that cover the span."""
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
        table, span = earth_orientation(), self.span
        step = visit_s(self.request.instrument, self.repeats)
        step = _LISTED_EVERY_S if self.request.list_all else int(step)
        first = np.ceil(round(float(table.utc(span.start)), 3))
        moments = table.ut1(np.arange(first, float(table.utc(span.end)) + 1e-3, step))
        some = moments[:: max(1, 1800 // step)]
        up = self.places.local(which[:, None], some, self.request.station)
        risen = up.zenith_distance.min(axis=1, initial=180) < self.request.limits.max_zenith + 8
        # With none risen, one is left for a constraint to name the cause.
        which = (which[risen] if risen.any() else which[:1])[:_MOST_STARS]
        # On a fine grid each moment is offered a share of the stars, and the next moment another.
        shares = min(-(-len(which) * len(moments) // _MOST_ON_GRID), len(which) // 8) or 1
        each = np.arange(0, len(which), shares) + np.arange(len(moments))[:, None] % shares
        offered = each < len(which)
        moment = np.broadcast_to(moments[:, None], each.shape)[offered]
        return self.admit(self.at(which[each[offered]], moment))

    @property
    def step_s(self) -> int:
        return int(np.ceil(self.pace))

    def clear(self, degrees: float, limit: str = "") -> Constraint:
        """A method's own least zenith distance, which gives way to the user's and to --all."""
        least = degrees if self.request.limits.min_zenith is None else _NEVER_NEARER
        least *= not self.request.list_all
        return clear_of_zenith(self.request, least, limit or _(LEAST_ZENITH))

    def admit(self, found: P, *more: Constraint) -> P:
        """What every constraint allows."""
        for constraint in (within(self.span), *self.site, *more):
            if not len(found):
                break
            allowed = constraint.allows(found)
            found = (
                found.where_all(allowed) if isinstance(found, Candidates) else found.take(allowed)
            )
            if not len(found):
                self.emptied_by.append(constraint.limit)
        return found
