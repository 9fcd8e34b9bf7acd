"""The Sun and the Moon through one night: twilight, the span to work in, what can be seen."""

import datetime as dt
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from meridiana.catalogs.clocks import NOON_S, Clock, Reading, datetime_of
from meridiana.catalogs.orientation import DAY_S
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import MOON, SUN
from meridiana.messages import InputError, _
from meridiana.planner.program import Night
from meridiana.planner.request import Request
from meridiana.sphere.angles import Floats, cos, floats, separation, spherical, unit_vector

SUNSET = -50 / 60
"""The Sun's true altitude as its upper limb sets."""

_TWILIGHT = {"civil": -6.0, "nautical": -12.0, "astronomical": -18.0, "none": -12.0}
# The Sun's altitude, and the faintest star that a theodolite then finds. A rule of thumb, which
# admits Sirius and Canopus by day and Polaris just after sunset.
_FAINTEST = floats([(-11.9, 6.5), (-6, 3.5), (-1, 2.2), (0, 1.0), (2, -0.5)]).T
_STEP_S = 600.0
_SLOW_STEP_S = 6 * 3600.0


@dataclass(frozen=True)
class Light:
    """Unit vectors of the Sun and the Moon in the horizon's frame, every ten minutes."""

    instants: Floats
    sun: Floats
    moon: Floats

    def direction(self, body: Floats, instant: Floats) -> tuple[Floats, Floats]:
        """Azimuth and altitude of `sun` or `moon`."""
        return spherical(floats([np.interp(instant, self.instants, part) for part in body]))

    def faintest(self, instant: Floats) -> Floats:
        altitude = self.direction(self.sun, instant)[1]
        return floats(np.interp(altitude, _FAINTEST[0], _FAINTEST[1], left=np.inf))

    def crossings(self, body: Floats, altitude: float) -> tuple[Floats, Floats]:
        """When it sinks through that altitude, and when it rises."""
        above = spherical(body)[1] - altitude
        k = np.flatnonzero(above[:-1] * above[1:] < 0)
        when = self.instants[k] + _STEP_S * above[k] / (above[k] - above[k + 1])
        return when[above[k] > 0], when[above[k] < 0]


@dataclass(frozen=True)
class Span:
    """When the work may be done. `open_ended` says that the user named no end."""

    date: dt.date
    zone: dt.tzinfo
    start: float
    end: float
    open_ended: bool
    light: Light
    dark_below: float
    notes: tuple[str, ...]


def span_of(request: Request, date: dt.date, zone: dt.tzinfo) -> Span:
    clock = Clock("civil", request.station.longitude, zone)
    noon = clock.instant(date, Reading(NOON_S))
    light = _light(request, noon)
    dark_below, notes = _TWILIGHT[request.limits.twilight], []
    highest = light.instants[np.abs(light.instants - noon) <= NOON_S]
    midday = float(highest[light.direction(light.sun, highest)[1].argmax()])
    lowest = float(light.direction(light.sun, floats([midday + NOON_S]))[1][0])
    if request.limits.only == (SUN,):
        start, end = _between(light, SUNSET, midday - NOON_S, rising=True)
    else:
        if lowest > dark_below - 0.2 and request.start is None:
            dark_below = next(
                (level for level in (-12.0, -6.0, -1.0) if lowest < level - 0.2), 90.0
            )
            notes.append(_short_night(lowest))
        start, end = _between(light, dark_below, midday, rising=False)

    if request.start:
        start = clock.instant(date, request.start)
        dawns = light.crossings(light.sun, dark_below)[1]
        end = min([*dawns[dawns > start + 1800].tolist(), start + DAY_S])
    if request.end:
        days = datetime_of(start, zone).date()
        end = clock.instant(days, request.end)
        if end <= start + 0.5:
            end = clock.instant(days + dt.timedelta(days=1), request.end)
        if request.start is None and end > start + 0.85 * DAY_S:
            message = _("the work cannot end before it gets dark at {time}: give its start too")
            raise InputError(message.format(time=f"{datetime_of(start, zone):%H:%M}"))
    return Span(
        date,
        zone,
        start,
        min(end, start + DAY_S + 3600),
        not request.end,
        light,
        dark_below,
        tuple(notes),
    )


def _short_night(lowest: float) -> str:
    if lowest > -1.2:
        return _(
            "there is no night here on this date, since the Sun does not set: only the Sun "
            "and the brightest stars and planets can be used"
        )
    message = _(
        "the Sun sinks only {depth:.0f}° below the horizon, so only bright stars can be used"
    )
    return message.format(depth=-lowest)


def _between(light: Light, altitude: float, after: float, rising: bool) -> tuple[float, float]:
    """From one crossing to the next; without them, the twelve hours midway through the day."""
    sinks, rises = light.crossings(light.sun, altitude)
    opens, closes = (rises, sinks) if rising else (sinks, rises)
    opens = opens[(opens > after) & (opens < after + 0.6 * DAY_S)]
    if not len(opens):
        return after + DAY_S / 4, after + 3 * DAY_S / 4
    return float(opens[0]), min([*closes[closes > opens[0]].tolist(), float(opens[0]) + DAY_S])


def _light(request: Request, noon: float) -> Light:
    """Good to a hundredth of a degree, from a few places of each body."""
    instants = noon + np.arange(-DAY_S, 1.7 * DAY_S, _STEP_S)
    sky = Sky([SUN, MOON], body_step_s=_SLOW_STEP_S)
    seen = (sky.local(k, instants, request.station) for k in (0, 1))
    return Light(instants, *(unit_vector(s.azimuth, 90 - s.zenith_distance) for s in seen))


def night_of(span: Span, start: float, end: float, zone: dt.tzinfo) -> Night:
    """The light round a program that runs from `start` to `end`."""
    light = span.light
    local_noon = Clock("civil", 0, zone).instant(span.date, Reading(NOON_S))
    by_day = light.direction(light.sun, floats([start]))[1][0] > SUNSET
    since = local_noon - (DAY_S if start < local_noon - 3600 and not by_day else 0) - 2 * 3600

    def first(instants: Floats, after: float) -> dt.datetime | None:
        later = instants[(instants > after) & (instants < after + DAY_S)]
        return datetime_of(float(later[0]), zone) if len(later) else None

    sunsets, sunrises = light.crossings(light.sun, SUNSET)
    dusks, dawns = light.crossings(light.sun, span.dark_below)
    morning = since - NOON_S + 2 * 3600 if by_day else since + 4 * 3600
    middle = floats([(start + end) / 2])
    elongation = separation(
        *light.direction(light.sun, middle), *light.direction(light.moon, middle)
    )

    def above(body: Floats, altitude: float) -> tuple[tuple[dt.datetime, dt.datetime], ...]:
        turns = np.sort(np.concatenate(light.crossings(body, altitude)))
        edges = [start, *turns[(turns > start + 30) & (turns < end - 30)].tolist(), end]
        return tuple(
            (datetime_of(a, zone), datetime_of(b, zone))
            for a, b in pairwise(edges)
            if light.direction(body, floats([(a + b) / 2]))[1][0] > altitude
        )

    return Night(
        span.date,
        datetime_of(start, zone),
        datetime_of(end, zone),
        first(sunsets, since),
        first(dusks, since),
        first(dawns, morning),
        first(sunrises, morning),
        float((1 - cos(elongation[0])) / 2),
        above(light.moon, SUNSET),
        above(light.sun, min(span.dark_below, -6.0)),
    )
