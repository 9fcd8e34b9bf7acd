"""From a request to a program."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from meridiana.catalogs.clocks import datetime_of, nominal_zone, zone_text
from meridiana.catalogs.orientation import earth_orientation
from meridiana.catalogs.targets import SUN
from meridiana.messages import _
from meridiana.planner.events import SetNumbers, events_of, horizontal_setting
from meridiana.planner.light import SUNSET, Span, night_of, span_of
from meridiana.planner.methods.registry import METHODS
from meridiana.planner.methods.vertical_pair import AZIMUTH_PLANES, LATITUDE_PLANES, from_meridian
from meridiana.planner.one_night import Choice, choose, worst_arcsec
from meridiana.planner.program import Event, MarkReading, Predicted, Program, Setup
from meridiana.planner.request import GOALS, Request
from meridiana.planner.scene import Scene
from meridiana.planner.setting_up import setup_for
from meridiana.planner.worth import on_sky, predicted
from meridiana.sphere.angles import floats
from meridiana.sphere.instrument import FACE_SIGN, Face
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE

_CORE_METHODS = ("elongation", "vertical-pair", "equal-altitude-pair")


def make_program(request: Request) -> Program:
    methods = request.methods or (
        ("vertical-pair",) if request.planes else _CORE_METHODS if request.list_all else ("",)
    )
    goals = request.goals or _usual_goals(request, methods)
    zone = request.zone or nominal_zone(request.station.longitude)
    spans = [span_of(request, date, zone) for date in request.dates]
    zone, warnings = _steady_zone(request, zone, spans)
    each_night = request.target_arcsec and request.target_arcsec * len(spans) ** 0.5
    choices = [
        choose(Scene(request, _needed(request, s, methods)), methods, goals, each_night)
        for s in spans
    ]

    numbers, worked = SetNumbers(), [choice for choice in choices if len(choice.taken)]
    events = [events_of(choice.scene, choice.taken, zone, numbers) for choice in choices]
    spares = [e for c in worked for e in events_of(c.scene, c.spares, zone, numbers, "spare")]
    marks = [list(_marks(choice, own)) for choice, own in zip(choices, events, strict=True)]
    found = _predicted(request, goals, worked) if worked and not request.list_all else Predicted()
    program = Program(
        request.station,
        request.instrument,
        request.air,
        zone,
        tuple(night_of(choice.scene.span, *choice.extent, zone) for choice in choices),
        tuple(event for own in events for event in own),
        tuple(mark for own in marks for mark in own),
        tuple(spares),
        tuple(g for g in goals if request.list_all or getattr(found, f"{g}_arcsec") is not None),
        request.mark_azimuth,
        request.azimuth_from,
        setup_for(worked[0].scene, worked[0].taken, worked[0].extent[0], zone)
        if worked
        else Setup(),
        found,
        lists_all=request.list_all,
        catalog=request.catalog,
    )
    warnings += [note for c in choices for note in (*c.scene.span.notes, *c.warnings)]
    warnings += _cautions(request, program, goals, spans)
    return replace(program, warnings=tuple(dict.fromkeys(warnings)))


def _usual_goals(request: Request, methods: tuple[str, ...]) -> tuple[str, ...]:
    goals = {goal for method in methods for goal in METHODS[method].goals}
    if methods == ("vertical-pair",) and request.planes:
        near = {abs(from_meridian(plane)) <= LATITUDE_PLANES for plane in request.planes}
        goals = {"latitude" if meridional else "azimuth" for meridional in near}
    return tuple(goal for goal in GOALS if goal in goals)


def _needed(request: Request, span: Span, methods: tuple[str, ...]) -> Span:
    """Free pointings need no search of the whole night for an hour's work at its start."""
    plain = methods == ("",) and not (request.target_arcsec or request.limits.only)
    return (
        replace(
            span, end=min(span.end, span.start + max(3600, 12 * request.instrument.pace_s) + 10)
        )
        if plain and span.open_ended
        else span
    )


def _steady_zone(
    request: Request, zone: dt.tzinfo, spans: list[Span]
) -> tuple[dt.tzinfo, list[str]]:
    """An observer's watch does not change with the law in the middle of the work."""
    if request.zone is None:
        message = _("no zone was given, so times are at UTC{zone}, the nearest to local mean time")
        return zone, [message.format(zone=zone_text(zone))]
    first, last = (
        datetime_of(instant, zone).utcoffset() for instant in (spans[0].start, spans[-1].end)
    )
    if first == last or first is None:
        return zone, []
    message = _(
        "the clocks change during the work, but all times stay at UTC{zone}: so must your watch"
    )
    return dt.timezone(first), [message.format(zone=zone_text(dt.timezone(first)))]


def _marks(choice: Choice, events: Sequence[Event]) -> Iterator[MarkReading]:
    """Face left then right before the stars, and the other way round after them."""
    request, count = choice.scene.request, 2 * choice.mark_rounds
    for k in (*range(-count, 0), *range(1, count + 1)):
        anchor = events[0 if k < 0 else -1].time
        face: Face = "R" if k % 2 else "L"
        setting = None
        if request.mark_azimuth is not None:
            setting = float(horizontal_setting(request, request.mark_azimuth, FACE_SIGN[face]))
        yield MarkReading(anchor + dt.timedelta(seconds=k * choice.scene.step_s), face, setting)


def _predicted(request: Request, goals: tuple[str, ...], worked: list[Choice]) -> Predicted:
    """The nights may not share their targets' numbers, so they are numbered anew by name."""
    sigmas = {t.name: s for c in worked for t, s in zip(c.scene.targets, c.star_sigma, strict=True)}
    numbers = {name: k for k, name in enumerate(sigmas)}
    nights = []
    for choice in worked:
        which = np.array([numbers[target.name] for target in choice.scene.targets])
        nights.append(
            (replace(choice.taken, which=which[choice.taken.which]), 4 * choice.mark_rounds)
        )
    return predicted(request, goals, nights, floats(list(sigmas.values())))


def _cautions(
    request: Request, program: Program, goals: tuple[str, ...], spans: list[Span]
) -> Iterator[str]:
    events = (*program.events, *program.spares, *program.setup.star)
    if not program.events:
        return
    if any(event.target is SUN for event in events):
        yield _(
            "the Sun is a target: fit a solar filter over the objective before pointing near it. "
            "Without one it blinds at once, and ruins a total station's sensors"
        )
    elif any(_sun_up(span, program) for span in spans) and request.limits.twilight != "none":
        yield _("the Sun is up: never sweep the telescope across it")
    if any(event.zenith_distance > TRUSTED_ZENITH_DISTANCE + 1e-6 for event in program.events):
        yield _("past 75° from the zenith, refraction is uncertain by arcseconds")
    for plane in request.planes:
        angle = abs(from_meridian(plane))
        if angle > LATITUDE_PLANES and not AZIMUTH_PLANES[0] <= angle <= AZIMUTH_PLANES[1]:
            message = _(
                "the plane at {azimuth:g}° is neither within 15° of the meridian nor 32°-42° off"
            )
            yield message.format(azimuth=plane)
    if missed := [_(goal) for goal in goals if goal not in program.goals]:
        yield _("this program does not determine: {goals}").format(goals=", ".join(missed))
    elif request.target_arcsec and not request.list_all:
        best = worst_arcsec(program.predicted, goals, on_sky(request))
        if best > request.target_arcsec:
            message = _(
                "{target:g}″ cannot be reached in this time; this program reaches {best:.2f}″"
            )
            yield message.format(target=request.target_arcsec, best=best)
    yield from earth_orientation().warnings(program.events[-1].instant)


def _sun_up(span: Span, program: Program) -> bool:
    instants = floats(
        [e.instant for e in program.events if span.start - 1 <= e.instant <= span.end + 1]
    )
    return bool(np.any(span.light.direction(span.light.sun, instants)[1] > SUNSET))
