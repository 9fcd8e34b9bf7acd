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
"""The Sun's true altitude at sunset, in degrees: 34′ of refraction, and 16′ of semidiameter."""

DAYLIGHT_LIMITING_MAGNITUDE = 2.5
"""While no fainter star can be found, the Sun and the other daylight targets are offered."""

# The Sun's altitude, in degrees, at the end of each kind of twilight.
_DUSK_ALTITUDE = {"civil": -6.0, "nautical": -12.0, "astronomical": -18.0, "none": -12.0}
# The Sun's altitude, and the faintest star that a theodolite then finds. A rule of thumb, which
# admits Sirius and Canopus by day and Polaris just after sunset.
_LIMITING_MAGNITUDE = floats([(-11.9, 6.5), (-6, 3.5), (-1, 2.2), (0, 1.0), (2, -0.5)]).T
_STEP_S = 600.0  # between the tabulated directions, which are interpolated linearly
_EPHEMERIS_STEP_S = 6 * 3600.0  # between places of the Sun and the Moon, which change slowly
_SHORT_NIGHT_ALTITUDES = (-12.0, -6.0, -1.0)  # degrees: the brighter twilights to fall back on
_DUSK_MARGIN = 0.2  # degrees that the Sun must sink past dusk, for the night to have some length
_LEAST_NIGHT_S = 1800  # a dawn sooner after the start belongs to the night before
_LONGEST_NIGHT_DAYS = 0.85  # an end that comes later was meant for before dusk
_NO_NIGHT_ALTITUDE = -1.2  # degrees: the last of those twilights, less the margin


@dataclass(frozen=True)
class Twilight:
    """The Sun and the Moon through one night, from which the sky's brightness follows.

    `sun` and `moon` are unit vectors in the horizon's frame, one for each of `instants`.
    """

    instants: Floats
    sun: Floats
    moon: Floats

    def direction(self, body: Floats, instant: Floats) -> tuple[Floats, Floats]:
        """The azimuth and true altitude, in degrees, of `sun` or `moon` at each instant."""
        return spherical(floats([np.interp(instant, self.instants, part) for part in body]))

    def limiting_magnitude(self, instant: Floats) -> Floats:
        """The magnitude of the faintest star that a theodolite finds; infinite at night."""
        altitude = self.direction(self.sun, instant)[1]
        return floats(
            np.interp(altitude, _LIMITING_MAGNITUDE[0], _LIMITING_MAGNITUDE[1], left=np.inf)
        )

    def crossings(self, body: Floats, altitude: float) -> tuple[Floats, Floats]:
        """The instants at which the body sinks through that altitude, and those when it rises."""
        above = spherical(body)[1] - altitude
        k = np.flatnonzero(above[:-1] * above[1:] < 0)
        when = self.instants[k] + _STEP_S * above[k] / (above[k] - above[k + 1])
        return when[above[k] > 0], when[above[k] < 0]


@dataclass(frozen=True)
class Span:
    """The instants between which the work may be done.

    `open_ended` says that the user named no end. `dusk_altitude` is the Sun's altitude, in degrees,
    below which it counts as night.
    """

    date: dt.date
    zone: dt.tzinfo
    start: float
    end: float
    open_ended: bool
    twilight: Twilight
    dusk_altitude: float
    notes: tuple[str, ...]


def span_of(request: Request, date: dt.date, zone: dt.tzinfo) -> Span:
    """The span of one date: the hours asked for, or else dusk to dawn (for the Sun, the day)."""
    clock = Clock("civil", request.station.longitude, zone)
    noon = clock.instant(date, Reading(NOON_S))
    twilight = _twilight_of(request, noon)
    dusk_altitude, notes = _DUSK_ALTITUDE[request.limits.twilight], []
    day_instants = twilight.instants[np.abs(twilight.instants - noon) <= NOON_S]
    midday = float(day_instants[twilight.direction(twilight.sun, day_instants)[1].argmax()])
    least_altitude = float(twilight.direction(twilight.sun, floats([midday + NOON_S]))[1][0])
    if request.limits.only == (SUN,):
        start, end = _between(twilight, SUNSET, midday - NOON_S, rising=True)
    else:
        if least_altitude > dusk_altitude - _DUSK_MARGIN and request.start is None:
            reached = (
                each for each in _SHORT_NIGHT_ALTITUDES if least_altitude < each - _DUSK_MARGIN
            )
            dusk_altitude = next(reached, 90.0)
            notes.append(_short_night(least_altitude))
        start, end = _between(twilight, dusk_altitude, midday, rising=False)

    if request.start:
        start = clock.instant(date, request.start)
        dawns = twilight.crossings(twilight.sun, dusk_altitude)[1]
        end = min([*dawns[dawns > start + _LEAST_NIGHT_S].tolist(), start + DAY_S])
    if request.end:
        start_date = datetime_of(start, zone).date()
        end = clock.instant(start_date, request.end)
        if end <= start + 0.5:
            end = clock.instant(start_date + dt.timedelta(days=1), request.end)
        if request.start is None and end > start + _LONGEST_NIGHT_DAYS * DAY_S:
            message = _("the work cannot end before it gets dark at {time}: give its start too")
            raise InputError(message.format(time=f"{datetime_of(start, zone):%H:%M}"))
    end = min(end, start + DAY_S + 3600)
    return Span(date, zone, start, end, not request.end, twilight, dusk_altitude, tuple(notes))


def _short_night(least_altitude: float) -> str:
    if least_altitude > _NO_NIGHT_ALTITUDE:
        return _(
            "there is no night here on this date, since the Sun does not set: only the Sun "
            "and the brightest stars and planets can be used"
        )
    message = _(
        "the Sun sinks only {depth:.0f}° below the horizon, so only bright stars can be used"
    )
    return message.format(depth=-least_altitude)


def _between(
    twilight: Twilight, altitude: float, after: float, rising: bool
) -> tuple[float, float]:
    """The instants from one crossing of that altitude by the Sun to the next.

    If it does not cross, they are the middle twelve hours of the day that begins at `after`.
    """
    sinks, rises = twilight.crossings(twilight.sun, altitude)
    opens, closes = (rises, sinks) if rising else (sinks, rises)
    opens = opens[(opens > after) & (opens < after + 0.6 * DAY_S)]
    if not len(opens):
        return after + DAY_S / 4, after + 3 * DAY_S / 4
    return float(opens[0]), min([*closes[closes > opens[0]].tolist(), float(opens[0]) + DAY_S])


def _twilight_of(request: Request, noon: float) -> Twilight:
    """The Sun's and the Moon's directions about that noon, good to a hundredth of a degree."""
    instants = noon + np.arange(-DAY_S, 1.7 * DAY_S, _STEP_S)
    sky = Sky([SUN, MOON], body_step_s=_EPHEMERIS_STEP_S)
    places = (sky.local(k, instants, request.station) for k in (0, 1))
    return Twilight(
        instants, *(unit_vector(place.azimuth, 90 - place.zenith_distance) for place in places)
    )


def night_of(span: Span, start: float, end: float, zone: dt.tzinfo) -> Night:
    """The twilight and the Moon of a program that runs from the instant `start` to `end`.

    The Moon's illuminated fraction is ½ (1 − cos ψ), where ψ is its elongation from the Sun.
    """
    twilight = span.twilight
    local_noon = Clock("civil", 0, zone).instant(span.date, Reading(NOON_S))
    by_day = twilight.direction(twilight.sun, floats([start]))[1][0] > SUNSET
    # Work that begins after midnight belongs to the evening before.
    since = local_noon - (DAY_S if start < local_noon - 3600 and not by_day else 0) - 2 * 3600

    def first(instants: Floats, after: float) -> dt.datetime | None:
        later = instants[(instants > after) & (instants < after + DAY_S)]
        return datetime_of(float(later[0]), zone) if len(later) else None

    sunsets, sunrises = twilight.crossings(twilight.sun, SUNSET)
    dusks, dawns = twilight.crossings(twilight.sun, span.dusk_altitude)
    morning = since - NOON_S + 2 * 3600 if by_day else since + 4 * 3600
    middle = floats([(start + end) / 2])
    elongation = separation(
        *twilight.direction(twilight.sun, middle), *twilight.direction(twilight.moon, middle)
    )

    def above(body: Floats, altitude: float) -> tuple[tuple[dt.datetime, dt.datetime], ...]:
        crossings = np.sort(np.concatenate(twilight.crossings(body, altitude)))
        edges = [start, *crossings[(crossings > start + 30) & (crossings < end - 30)].tolist(), end]
        return tuple(
            (datetime_of(begins, zone), datetime_of(ends, zone))
            for begins, ends in pairwise(edges)
            if twilight.direction(body, floats([(begins + ends) / 2]))[1][0] > altitude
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
        above(twilight.moon, SUNSET),
        above(twilight.sun, min(span.dusk_altitude, -6.0)),
    )
