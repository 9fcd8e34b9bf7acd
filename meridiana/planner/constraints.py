"""What rules a pointing out. Each constraint stands alone, and they apply one after another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from meridiana.messages import N_, _
from meridiana.planner.candidates import Passages
from meridiana.planner.light import SUNSET, Span
from meridiana.planner.request import Request
from meridiana.sphere.angles import Bools, Floats, floats, separation

SUN_CLEARANCE = 20.0
LEAST_ZENITH = N_("the least zenith distance, {limit:g}° (--min-zenith)")
NO_DIAGONAL = N_("the {limit:g}° round the zenith that need a diagonal eyepiece (--diagonal)")

_USUAL_MOON_CLEARANCE = 10.0


@dataclass(frozen=True)
class Constraint:
    """`limit` names it, for the user whose program it has emptied."""

    limit: str
    allows: Callable[[Passages], Bools]


@dataclass(frozen=True)
class Brightness:
    """For each target."""

    magnitude: Floats
    is_sun: Bools
    by_day_only: Bools


def within(span: Span) -> Constraint:
    return Constraint(
        _("the time span (--from, --to)"),
        lambda p: (p.instant >= span.start - 1e-3) & (p.instant <= span.end + 1e-3),
    )


def clear_of_zenith(request: Request, degrees: float, limit: str) -> Constraint:
    least = request.air.refraction.true(degrees)
    return Constraint(limit.format(limit=degrees), lambda p: p.zenith_distance >= least)


def site_constraints(request: Request, span: Span, targets: Brightness) -> Iterator[Constraint]:
    limits, light = request.limits, span.light
    true = request.air.refraction.true

    def clear_of(body: Floats, degrees: float, passages: Passages) -> Bools:
        azimuth, altitude = light.direction(body, passages.instant)
        apart = separation(azimuth, altitude, passages.azimuth, 90 - passages.zenith_distance)
        return (apart >= degrees) | (altitude < SUNSET)

    yield Constraint(
        _("the greatest zenith distance, {limit:g}° (--max-zenith)").format(
            limit=limits.max_zenith
        ),
        lambda p: p.zenith_distance <= true(limits.max_zenith),
    )
    if least := limits.min_zenith:
        yield clear_of_zenith(request, least, _(LEAST_ZENITH))
    if limits.horizon:
        bearings, skyline = floats(limits.horizon).T
        yield Constraint(
            _("the horizon mask (--horizon)"),
            lambda p: 90 - p.zenith_distance >= np.interp(p.azimuth, bearings, skyline, period=360),
        )
    if limits.twilight != "none":

        def bright_enough(p: Passages) -> Bools:
            faintest = light.faintest(p.instant)
            in_season = ~targets.by_day_only[p.which] | (faintest < 2.5)
            return (targets.magnitude[p.which] <= faintest) & in_season

        yield Constraint(_("daylight, which hides all but the brightest stars"), bright_enough)
        yield Constraint(
            _("the {limit:g}° kept clear round the Sun").format(limit=SUN_CLEARANCE),
            lambda p: targets.is_sun[p.which] | clear_of(light.sun, SUN_CLEARANCE, p),
        )
    if (
        moon := _USUAL_MOON_CLEARANCE * (not request.list_all)
        if limits.moon is None
        else limits.moon
    ):
        yield Constraint(
            _("the distance from the Moon, {limit:g}° (--moon)").format(limit=moon),
            lambda p: (targets.magnitude[p.which] < -10) | clear_of(light.moon, moon, p),
        )
