"""What rules a pointing out. Each constraint stands alone, and they apply one after another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from meridiana.messages import N_, _
from meridiana.planner.candidates import Passages
from meridiana.planner.request import Request
from meridiana.planner.twilight import DAYLIGHT_LIMITING_MAGNITUDE, SUNSET, Span
from meridiana.sphere.angles import Bools, Floats, floats, separation

SUN_CLEARANCE = 20.0  # degrees: it keeps the Sun out of the telescope while a star is sought
LEAST_ZENITH_WORDS = N_("the least zenith distance, {limit:g}° (--min-zenith)")
NO_DIAGONAL_WORDS = N_("the {limit:g}° round the zenith that need a diagonal eyepiece (--diagonal)")

_USUAL_MOON_CLEARANCE = 10.0  # degrees: trades the Moon's glare against the sky that is lost
_MOON_MAGNITUDE = -10  # a target that is brighter is the Moon itself, or the Sun


@dataclass(frozen=True)
class Constraint:
    """A test that passages must pass. `limit` names it to a user whose program it has emptied."""

    limit: str
    allows: Callable[[Passages], Bools]


@dataclass(frozen=True)
class Brightness:
    """For each target: its magnitude, whether it is the Sun, and whether it serves only by day."""

    magnitude: Floats
    is_sun: Bools
    by_day_only: Bools


def within(span: Span) -> Constraint:
    """The constraint that a passage lies in the span, to the millisecond."""
    return Constraint(
        _("the time span (--from, --to)"),
        lambda passages: (
            (passages.instant >= span.start - 1e-3) & (passages.instant <= span.end + 1e-3)
        ),
    )


def clear_of_zenith(request: Request, degrees: float, limit: str) -> Constraint:
    """The constraint of a least observed zenith distance, in degrees, which `limit` names."""
    least = request.air.refraction.true(degrees)
    return Constraint(
        limit.format(limit=degrees), lambda passages: passages.zenith_distance >= least
    )


def site_constraints(request: Request, span: Span, targets: Brightness) -> Iterator[Constraint]:
    """The constraints that hold for every method: zenith distance, skyline, daylight and Moon."""
    limits, twilight = request.limits, span.twilight
    true_z = request.air.refraction.true

    def clear_of(body: Floats, degrees: float, passages: Passages) -> Bools:
        azimuth, altitude = twilight.direction(body, passages.instant)
        apart = separation(azimuth, altitude, passages.azimuth, 90 - passages.zenith_distance)
        return (apart >= degrees) | (altitude < SUNSET)

    yield Constraint(
        _("the greatest zenith distance, {limit:g}° (--max-zenith)").format(
            limit=limits.max_zenith
        ),
        lambda passages: passages.zenith_distance <= true_z(limits.max_zenith),
    )
    if least := limits.min_zenith:
        yield clear_of_zenith(request, least, _(LEAST_ZENITH_WORDS))
    if limits.horizon:
        bearings, skyline = floats(limits.horizon).T
        yield Constraint(
            _("the horizon mask (--horizon)"),
            lambda passages: (
                90 - passages.zenith_distance
                >= np.interp(passages.azimuth, bearings, skyline, period=360)
            ),
        )
    if limits.twilight != "none":

        def bright_enough(passages: Passages) -> Bools:
            faintest = twilight.limiting_magnitude(passages.instant)
            offered = ~targets.by_day_only[passages.which] | (
                faintest < DAYLIGHT_LIMITING_MAGNITUDE
            )
            return (targets.magnitude[passages.which] <= faintest) & offered

        yield Constraint(_("daylight, which hides all but the brightest stars"), bright_enough)
        yield Constraint(
            _("the {limit:g}° kept clear round the Sun").format(limit=SUN_CLEARANCE),
            lambda passages: (
                targets.is_sun[passages.which] | clear_of(twilight.sun, SUN_CLEARANCE, passages)
            ),
        )
    usual = 0.0 if request.list_all else _USUAL_MOON_CLEARANCE
    if moon_clearance := usual if limits.moon is None else limits.moon:
        yield Constraint(
            _("the distance from the Moon, {limit:g}° (--moon)").format(limit=moon_clearance),
            lambda passages: (
                (targets.magnitude[passages.which] < _MOON_MAGNITUDE)
                | clear_of(twilight.moon, moon_clearance, passages)
            ),
        )
