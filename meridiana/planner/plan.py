"""From a request to a program."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from meridiana.catalogs.clocks import datetime_of, nominal_zone
from meridiana.planner import cautions
from meridiana.planner.effort import both_faces
from meridiana.planner.events import events_of, horizontal_setting, without_needless_changes
from meridiana.planner.methods.vertical_pair import LATITUDE_PLANES, from_meridian
from meridiana.planner.night_sky import NightSky
from meridiana.planner.program import Check, EventColumns, MarkReading, Program
from meridiana.planner.request import GOALS, Request
from meridiana.planner.schedule.forecast import Forecast
from meridiana.planner.schedule.pool import CandidatePool
from meridiana.planner.schedule.reliability import unchecked
from meridiana.planner.schedule.schedule import Schedule
from meridiana.planner.schedule.trials import choose
from meridiana.planner.setting_up import setup_for
from meridiana.planner.twilight import night_of, span_of
from meridiana.planner.watch import steady_zone
from meridiana.sphere.methods import FREE, METHODS

_IN_GIVEN_PLANES = tuple(name for name, method in METHODS.items() if "azimuths" in method.options)
_CHECK_S = 120.0  # for a time signal, and again for the barometer and the thermometer


def methods_of(request: Request) -> tuple[str, ...]:
    """The names of the methods to plan with.

    If the request names none, given planes imply the method that takes them, a list of every event
    implies the listed methods, and anything else a free program.
    """
    if request.planes:
        return request.methods or _IN_GIVEN_PLANES
    listed = tuple(name for name, method in METHODS.items() if method.listed)
    return request.methods or (listed if request.list_all else (FREE.name,))


def make_program(request: Request) -> Program:
    """The observing program for a request, with its predicted standard errors and warnings."""
    methods = methods_of(request)
    goals = request.goals or _usual_goals(request, methods)
    zone = request.zone or nominal_zone(request.station.longitude)
    pools = _pools(request, zone)
    nights, forecast, dropped = _schedules(pools, goals, zone)
    zone, warnings = steady_zone(request, zone, [night.extent for night in nights])

    events, spares = _numbered(nights)
    reached = forecast.goals if forecast else ()
    program = Program(
        request.station,
        request.instrument,
        request.air,
        zone,
        tuple(night_of(night.sky.span, *night.extent, zone) for night in nights),
        EventColumns.joined(events),
        tuple(mark for pair in zip(nights, events, strict=True) for mark in _marks(*pair, zone)),
        EventColumns.joined(spares).events(zone),
        goals if request.list_all else reached,
        request.mark_azimuth,
        request.azimuth_from,
        lists_all=request.list_all,
        catalog=request.catalog,
    )
    if worked := [night for night in nights if len(night.taken)]:
        first_night = worked[0]
        program = replace(
            program,
            setup=setup_for(first_night.sky, first_night.taken, first_night.extent[0], zone),
        )
    if forecast:
        program = replace(
            program,
            predicted=forecast.predicted(),
            checks=tuple(check for night in worked for check in _checks(night, zone)),
            unchecked=unchecked(forecast),
            remarks=tuple(cautions.remarks(forecast)),
            oriented=forecast.request.oriented,
        )
    for pool, night in zip(pools, nights, strict=True):
        warnings += [*pool.sky.span.notes, *pool.warnings(), *night.warnings]
    warnings += [*dropped, *cautions.warnings(request, worked, forecast)]
    return replace(program, warnings=tuple(dict.fromkeys(warnings)))


def _usual_goals(request: Request, methods: tuple[str, ...]) -> tuple[str, ...]:
    goals = {goal for method in methods for goal in METHODS[method].goals}
    if methods == _IN_GIVEN_PLANES and request.planes:
        near = {abs(from_meridian(plane)) <= LATITUDE_PLANES for plane in request.planes}
        goals = {"latitude" if meridional else "azimuth" for meridional in near}
    return tuple(goal for goal in GOALS if goal in goals)


def _pools(request: Request, zone: dt.tzinfo) -> list[CandidatePool]:
    skies = (NightSky(request, span_of(request, date, zone)) for date in request.dates)
    return [CandidatePool(sky, methods_of(request)) for sky in skies]


def _schedules(
    pools: list[CandidatePool], goals: tuple[str, ...], zone: dt.tzinfo
) -> tuple[list[Schedule], Forecast | None, list[str]]:
    """The nights, planned anew without each goal that proves hopeless; and a note of each such."""
    request = pools[0].sky.request
    target_each_night = request.target_arcsec and request.target_arcsec * len(pools) ** 0.5
    nights = [choose(pool, goals, target_each_night) for pool in pools]
    if request.list_all or not (worked := [night for night in nights if len(night.taken)]):
        return nights, None, []
    forecast = Forecast(request, goals, worked)
    if not (hopeless := forecast.hopeless()):
        return nights, forecast, []
    in_meridian = all(METHODS[name].in_meridian for name in methods_of(request))
    if in_meridian and goals == ("longitude",) and not request.oriented:
        # One body cannot tell the instrument's azimuth from the clock: the meridian must be known.
        return _schedules(_pools(replace(request, oriented=True), zone), goals, zone)
    note = cautions.dropped(forecast, hopeless[0], pools[0])
    if not (goals := tuple(goal for goal in goals if goal != hopeless[0])):
        return nights, Forecast(request, goals, worked), [note]
    nights, new_forecast, notes = _schedules(pools, goals, zone)
    return nights, new_forecast, [note, *notes]


def _numbered(nights: list[Schedule]) -> tuple[list[EventColumns], list[EventColumns]]:
    """Each night's events and spares, with the sets numbered on through them all."""
    columns, last_set = [], 0
    taken = [
        without_needless_changes(night.taken, -1 if night.mark_repeats else 1) for night in nights
    ]
    for night, chosen in zip(2 * nights, taken + [night.spares for night in nights], strict=True):
        columns.append(events_of(night.sky, chosen, last_set))
        last_set = int(columns[-1].set.max(initial=last_set))
    return columns[: len(nights)], columns[len(nights) :]


def _marks(night: Schedule, events: EventColumns, zone: dt.tzinfo) -> Iterator[MarkReading]:
    """The readings of the mark, in both faces before the stars and again after them.

    The first are in face left, and the closing ones begin in the face of the last star.
    """
    if not night.mark_repeats:
        return
    request, (start, end) = night.sky.request, night.extent
    seconds, faces = both_faces(request.instrument, night.mark_repeats)
    closing = faces * (1 if events.face[-1] == "L" else -1)
    instants = [*(start + seconds), *(end - seconds[-1] + seconds)]
    for instant, face in zip(instants, [*faces, *closing], strict=True):
        setting = None
        if request.mark_azimuth is not None:
            setting = float(horizontal_setting(request, request.mark_azimuth, face))
        yield MarkReading(datetime_of(instant, zone), "L" if face > 0 else "R", setting)


def _checks(night: Schedule, zone: dt.tzinfo) -> Iterator[Check]:
    start, end = night.extent
    yield Check(datetime_of(start - 2 * _CHECK_S, zone), "weather")
    yield Check(datetime_of(start - _CHECK_S, zone), "clock")
    yield Check(datetime_of(end + _CHECK_S, zone), "clock")
    yield Check(datetime_of(end + 2 * _CHECK_S, zone), "weather")
