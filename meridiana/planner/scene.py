"""One night's sky, as the methods search it."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from meridiana.catalogs.ephemeris import planet_magnitude
from meridiana.catalogs.orientation import earth_orientation
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import SUN, Body
from meridiana.planner.constraints import Brightness, site_constraints, within
from meridiana.planner.light import Span
from meridiana.planner.options import Options, Passages
from meridiana.planner.request import Request
from meridiana.planner.targets import choose_targets
from meridiana.sphere.angles import SIDEREAL_RATE, Floats, Ints, Number, floats

P = TypeVar("P", Passages, Options)

SIDEREAL_DAY_S = 360 / SIDEREAL_RATE

_MOST_STARS, _MOST_ON_GRID = 1500, 80_000


class Scene:
    """`emptied_by` names the limit that last left a search with nothing."""

    def __init__(self, request: Request, span: Span) -> None:
        self.request, self.span = request, span
        self.latitude, self.pace = request.station.latitude, request.instrument.pace_s
        self.targets, by_day = choose_targets(request, span)
        self.sky = Sky(self.targets)
        self.brightness = Brightness(
            floats(
                [
                    planet_magnitude(t, span.start) if isinstance(t, Body) else t.magnitude
                    for t in self.targets
                ]
            ),
            np.array([target is SUN for target in self.targets], dtype=bool),
            np.array([target in by_day for target in self.targets], dtype=bool),
        )
        self.site = list(site_constraints(request, span, self.brightness))
        self.everyone = np.arange(len(self.targets))
        self.without_sun = self.everyone[~self.brightness.is_sun]
        self.emptied_by = ""

    def at(self, which: Ints, instant: Floats) -> Passages:
        """At the nearest millisecond of UTC, so that a printed time is the very one."""
        table, known = earth_orientation(), np.isfinite(instant)
        utc = np.round(table.utc(np.where(known, instant, 0.0)), 3)
        instant = np.where(known, table.ut1(utc), np.nan)
        seen = self.sky.local(which, instant, self.request.station)
        return Passages(which, instant, **vars(seen))

    def near(
        self, which: Ints, instant: Number, hour_angle: Callable[[Floats], Number]
    ) -> Passages:
        """Each target at `hour_angle(declination)`, nearest that instant; NaN where it never is."""
        start = np.broadcast_to(instant, which.shape)
        return self.at(which, self.sky.when(which, start, self.request.station, hour_angle))

    def events(self, which: Ints, hour_angle: Callable[[Floats], Number]) -> Passages:
        """Every time round the span that a target has `hour_angle(declination)`."""
        span = self.span
        middle = span.start + min(span.end - span.start, SIDEREAL_DAY_S - 2) / 2
        found = self.near(which, middle, hour_angle)
        found = found.take(np.isfinite(found.instant))
        twice = found.take(found.instant + SIDEREAL_DAY_S < span.end + 1)
        return Passages.joined(
            [found, self.near(twice.which, twice.instant + SIDEREAL_DAY_S, hour_angle)]
        )

    def middles(self) -> list[float]:
        """The middles of the sidereal days that cover the span."""
        start, end = self.span.start, self.span.end
        if end - start < SIDEREAL_DAY_S - 600:
            return [(start + end) / 2]
        return [start + SIDEREAL_DAY_S * half for half in (0, 1)]

    def slots(self, which: Ints, width: int = 1) -> tuple[Ints, Floats]:
        """Each target at each moment of a grid of `width` paces, on whole seconds."""
        table, span = earth_orientation(), self.span
        step = 900 if self.request.list_all else width * self.step_s
        first = np.ceil(round(float(table.utc(span.start)), 3) / 10) * 10
        moments = table.ut1(np.arange(first, float(table.utc(span.end)) + 1e-3, step))
        up = self.sky.local(which[:, None], moments[:: max(1, 1800 // step)], self.request.station)
        risen = up.zenith_distance.min(axis=1, initial=180) < self.request.limits.max_zenith + 8
        which = (
            which[risen] if risen.any() else which[:1]
        )  # left for a constraint to name the cause
        which = which[:_MOST_STARS]  # the brightest
        # On a fine grid each moment is offered a share of the stars, and the next moment another.
        shares = min(-(-len(which) * len(moments) // _MOST_ON_GRID), len(which) // 8) or 1
        each = np.arange(0, len(which), shares) + np.arange(len(moments))[:, None] % shares
        offered = each < len(which)
        return which[each[offered]], np.broadcast_to(moments[:, None], each.shape)[offered]

    @property
    def step_s(self) -> int:
        return int(np.ceil(self.pace))

    def admit(self, found: P) -> P:
        """What every constraint allows."""
        for constraint in (within(self.span), *self.site):
            if not len(found):
                break
            allowed = constraint.allows(found)
            found = found.where_all(allowed) if isinstance(found, Options) else found.take(allowed)
            if not len(found):
                self.emptied_by = constraint.limit
        return found
