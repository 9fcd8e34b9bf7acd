"""What the methods can observe in one night, and why one can observe nothing."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import N_, _
from meridiana.planner.candidates import Candidates, together
from meridiana.planner.constraints import LEAST_ZENITH_WORDS, NO_DIAGONAL_WORDS
from meridiana.planner.effort import visit_duration_s
from meridiana.planner.methods import candidates_of
from meridiana.planner.night_sky import NightSky
from meridiana.planner.request import STEEP, Limits, Request
from meridiana.planner.twilight import span_of
from meridiana.sphere.methods import METHODS

_NAMED = N_("the choice of stars (--star)")
_FAINTEST_USEFUL = 5.5  # Hp: about what a theodolite finds on a clear night


class CandidatePool:
    """One night's candidates, by method.

    Timed events are found once. Visits are laid out anew for each part of the night that is tried.
    """

    def __init__(self, sky: NightSky, methods: tuple[str, ...]) -> None:
        self.sky, self.methods = sky, methods
        self.samples = {name: _sample(sky, name) for name in methods}
        """Every event of each method; or enough of its visits to show when they can begin."""
        self.has_visits = any(METHODS[name].any_time for name in methods)

    def between(self, start: float, end: float, repeats: int) -> Candidates:
        """The timed events, and visits between those instants with `repeats` in each face."""
        part = self.sky.during(start, end, repeats)
        return together(
            [
                _find(part, name) if METHODS[name].any_time else sample
                for name, sample in self.samples.items()
            ]
        )

    def warnings(self) -> tuple[str, ...]:
        """A warning for each method that has no candidates, with the limit that is to blame."""
        return tuple(
            _why_empty(self.sky, name) for name, sample in self.samples.items() if not len(sample)
        )

    def against_an_azimuth(self) -> list[str]:
        """The limits, in words, that leave the first method nothing that gives an azimuth."""
        if self.samples[name := self.methods[0]].gives_azimuth.any():
            return []
        return _to_blame(self.sky, name, lambda sample: sample.gives_azimuth.any())


def opening(sky: NightSky) -> float:
    """The first instant of the span that falls on a whole ten seconds of UTC."""
    earth = earth_orientation()
    return float(earth.ut1(np.ceil(round(float(earth.utc(sky.span.start)), 3) / 10) * 10))


def _find(sky: NightSky, name: str) -> Candidates:
    candidates = candidates_of(METHODS[name], sky)
    if sky.request.list_all:
        return candidates
    candidates = candidates.where_all(candidates.strong)
    return candidates.in_both_faces() if METHODS[name].faces == "either" else candidates


def _sample(sky: NightSky, name: str) -> Candidates:
    if not METHODS[name].any_time:
        return _find(sky, name)
    start, end = opening(sky), sky.span.end
    soon = min(start + visit_duration_s(sky.request.instrument, 1) - 1, end)
    if not sky.request.list_all and len(candidates := _find(sky.during(start, soon, 1), name)):
        return candidates
    return _find(sky.during(start, end, 1), name)


def _to_blame(sky: NightSky, name: str, serves: Callable[[Candidates], object]) -> list[str]:
    """Each limit is lifted in turn, and blamed only if that gives the method what serves."""
    request, span = sky.request, sky.span

    def yields(relaxed: Request) -> bool:
        same = (relaxed.start, relaxed.end) == (request.start, request.end)
        relaxed_span = span if same else span_of(relaxed, span.date, span.zone)
        return bool(serves(_sample(NightSky(relaxed, relaxed_span), name)))

    return [limit for limit, relaxed in _lifted(request) if relaxed != request and yields(relaxed)]


def _why_empty(sky: NightSky, name: str) -> str:
    blamed = _to_blame(sky, name, len)
    sky.emptied_by.clear()
    # If no single limit is to blame, or only the choice of stars, name the constraint that
    # removed the last candidate.
    if blamed in ([], [_(_NAMED)]):
        _sample(sky, name)
        blamed = [*sky.emptied_by[-1:], *blamed]
    message = _("{date}: nothing for {method}, which needs {needs}").format(
        date=sky.span.date, method=name or _("a free program"), needs=_(METHODS[name].needs)
    )
    if not blamed:
        return _("{nothing}. The sky has none here on this date").format(nothing=message)
    limits = _("; or else by ").join(blamed)
    return _("{nothing}. It was emptied by {limit}").format(nothing=message, limit=limits)


def _lifted(request: Request) -> Iterator[tuple[str, Request]]:
    """Each limit in words, and the request without it."""
    limits = request.limits

    def without(**changes: object) -> Request:
        return replace(request, limits=replace(limits, **changes))  # type: ignore[arg-type]

    yield _("the time span (--from, --to)"), replace(request, start=None, end=None)
    yield _(_NAMED), without(only=())
    yield _("the stars left out (--exclude)"), without(exclude=())
    limit = _("the magnitude limit, {limit:g} (--mag)").format(limit=limits.magnitude)
    yield limit, without(magnitude=max(limits.magnitude, _FAINTEST_USEFUL))
    limit = _("the greatest zenith distance, {limit:g}° (--max-zenith)")
    highest = max(limits.max_zenith, Limits.max_zenith)
    yield limit.format(limit=limits.max_zenith), without(max_zenith=highest)
    if least := limits.min_zenith:
        yield _(LEAST_ZENITH_WORDS).format(limit=least), without(min_zenith=0.0)
    if request.avoids_steep_sights:
        diagonal = replace(request.instrument, diagonal=True)
        yield _(NO_DIAGONAL_WORDS).format(limit=STEEP), replace(request, instrument=diagonal)
    yield _("the horizon mask (--horizon)"), without(horizon=())
    if limits.moon:
        limit = _("the distance from the Moon, {limit:g}° (--moon)")
        yield limit.format(limit=limits.moon), without(moon=0.0)
