"""What the observer should know of a program: warnings, and remarks that are no fault."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import _
from meridiana.planner.methods.vertical_pair import AZIMUTH_PLANES, LATITUDE_PLANES, from_meridian
from meridiana.planner.request import STEEP, Request
from meridiana.planner.schedule.equations import sky_scale
from meridiana.planner.schedule.forecast import Forecast
from meridiana.planner.schedule.pool import CandidatePool
from meridiana.planner.schedule.schedule import Schedule
from meridiana.planner.twilight import SUNSET
from meridiana.sphere.angles import cos
from meridiana.sphere.methods import METHODS
from meridiana.sphere.pointing import UNDETERMINED_ARCSEC
from meridiana.sphere.priors import TO_NARROW
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE

_SPARSE_PER_HOUR = 3  # pointings: with fewer, the observer does little but wait
_SPARSE_FROM_S = 7200  # a shorter search is expected to find few events
_EQUAL = 0.9  # of the largest share of a budget: one as large must be cut with it


def warnings(
    request: Request, nights: Sequence[Schedule], forecast: Forecast | None
) -> Iterator[str]:
    """The program's warnings, in words. `nights` are those that have pointings."""
    if not nights:
        return
    yield from _of_the_sun(request, nights)
    z = request.air.refraction.observed(
        np.concatenate([night.taken.zenith_distance for night in nights])
    )
    if z.max() > TRUSTED_ZENITH_DISTANCE + 1e-6:
        yield _("past 75° from the zenith, refraction is uncertain by arcseconds")
    for plane in request.planes:
        angle = abs(from_meridian(plane))
        if angle > LATITUDE_PLANES and not AZIMUTH_PLANES[0] <= angle <= AZIMUTH_PLANES[1]:
            message = _(
                "the plane at {azimuth:g}° is neither within 15° of the meridian nor 32°-42° off"
            )
            yield message.format(azimuth=plane)
    if forecast:
        if request.avoids_steep_sights and (steep := int((z < STEEP - 1e-6).sum())):
            yield _(
                "this program needs a diagonal eyepiece (--diagonal): {count} of its {total} "
                "pointings are within {limit:g}° of the zenith"
            ).format(count=steep, total=len(z), limit=STEEP)
        yield from _of_the_geometry(forecast)
        yield from _of_the_target(forecast)
    yield from earth_orientation().warnings(float(nights[-1].taken.instant.max()))


def dropped(forecast: Forecast, goal: str, pool: CandidatePool) -> str:
    """The warning that says why a goal was given up."""
    if goal == "azimuth" and not forecast.taken.gives_azimuth.any():
        needs = _(METHODS[str(forecast.taken.method[0])].azimuth_needs)
        reason = _("that needs {needs}, and there is none").format(needs=needs)
        if limits := _("; or else by ").join(pool.against_an_azimuth()):
            reason = _("that needs {needs}, which is ruled out by {limit}")
            reason = reason.format(needs=needs, limit=limits)
    elif forecast.total_arcsec(goal) * sky_scale(forecast.request)[goal] > UNDETERMINED_ARCSEC:
        reason = _("its pointings cannot tell it from the other unknowns")
    else:
        reason = _("it would come out only to ±{sigma:.0f}″, and spoil the rest")
        reason = reason.format(sigma=forecast.sigma_arcsec(goal))
    message = _("this program does not determine the {goal}, which was dropped: {reason}")
    return message.format(goal=_(goal), reason=reason)


def remarks(forecast: Forecast) -> Iterator[str]:
    """A remark for the goals whose budgets one source leads, with the way to cut it.

    A source leads if its share is the largest, and more than that of the pointings. Shares that are
    equal, as the clock's and the personal equation's usually are, lead together.
    """
    led = defaultdict(list)
    for goal in forecast.goals:
        budget = forecast.budget(goal)
        least = max(_EQUAL * max(budget.values()), forecast.sigma_arcsec(goal))
        if sources := tuple(source for source, share in budget.items() if share >= least):
            led[sources].append(_(goal))
    ways = dict(TO_NARROW)
    if forecast.request.instrument.compensator == "dual":
        del ways["levelling"]
    for sources, goals in led.items():
        text = _("more pointings would hardly help {goals}: the largest share is {source}")
        text = text.format(goals=", ".join(goals), source=", ".join(map(_, sources)))
        if cures := dict.fromkeys(_(ways[source]) for source in sources if source in ways):
            text = _("{remark}. To cut it, {ways}").format(remark=text, ways="; ".join(cures))
        yield text


def _of_the_sun(request: Request, nights: Sequence[Schedule]) -> Iterator[str]:
    def is_up(night: Schedule) -> bool:
        twilight = night.sky.span.twilight
        return bool(twilight.direction(twilight.sun, night.taken.instant)[1].max() > SUNSET)

    if any(
        night.sky.brightness.is_sun[part.which].any()
        for night in nights
        for part in (night.taken, night.spares)
    ):
        yield _(
            "the Sun is a target: fit a solar filter over the objective before pointing near it. "
            "Without one it blinds at once, and ruins a total station's sensors"
        )
    elif request.limits.twilight != "none" and any(map(is_up, nights)):
        yield _("the Sun is up: never sweep the telescope across it")


def _of_the_geometry(forecast: Forecast) -> Iterator[str]:
    request, taken = forecast.request, forecast.taken
    methods = list(dict.fromkeys(taken.method.tolist()))
    searched_s = min(night.searched_s for night in forecast.nights)
    hours = sum(night.searched_s for night in forecast.nights) / 3600
    scarce = searched_s >= _SPARSE_FROM_S and len(taken) < _SPARSE_PER_HOUR * hours
    if scarce and not (request.limits.only or taken.any_time.any()):
        yield _(
            "only {count} pointings in {hours:.0f} hours, since {method} needs {needs}. Fainter "
            "stars (--mag) give more, and a program without --method far more"
        ).format(
            count=len(taken), hours=hours, method=methods[0], needs=_(METHODS[methods[0]].needs)
        )
    if left_out := [name for name in request.methods if name not in methods]:
        message = _("the program has no pointing of {methods}: for that, plan it by itself")
        yield message.format(methods=", ".join(left_out))
    used = {
        night.sky.targets[k]
        for night in forecast.nights
        for part in (night.taken, night.spares)
        for k in part.which
    }
    used |= set(request.limits.exclude)
    if unused := [target.title for target in request.limits.only if target not in used]:
        message = _("not used, being outside the limits or of less use at these times: {stars}")
        yield message.format(stars=textwrap.shorten(", ".join(unused), 200, placeholder=" …"))
    sides = np.sign(cos(taken.azimuth))
    if (
        all(METHODS[name].series for name in methods)
        and not request.limits.only
        and np.ptp(sides) == 0
    ):
        yield _(
            "every transit is on one side of the zenith, so errors of refraction and of the "
            "vertical circle do not cancel: allow more time (--to) or fainter stars (--mag)"
        )
    if request.oriented:
        yield _(
            "these transits give the longitude only in a known meridian: orient the circle from a "
            "mark of known azimuth, to {accuracy:g}″. The book states that as `orientation`"
        ).format(accuracy=request.instrument.angle_accuracy_arcsec)


def _of_the_target(forecast: Forecast) -> Iterator[str]:
    target, scale = forecast.request.target_arcsec, sky_scale(forecast.request)
    reached = max((forecast.sigma_arcsec(goal) * scale[goal] for goal in forecast.goals), default=0)
    if target and reached > target:
        message = _("{target:g}″ cannot be reached in this time; this program reaches {best:.2f}″")
        yield message.format(target=target, best=reached)
