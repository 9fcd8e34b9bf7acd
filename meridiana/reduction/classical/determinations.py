"""Running each classical method on its rows, and taking means by set and by face."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.estimates import stated_correction_s
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.classical.means import average, mark_directions
from meridiana.reduction.classical.methods import reducer_of
from meridiana.reduction.classical.methods.protocol import WEAK_GAIN, Quantity, Sights, Solved
from meridiana.reduction.classical.working import Working, surveyors_state
from meridiana.reduction.observations.timing import clock_second
from meridiana.reduction.results import (
    ClockEstimate,
    Determinations,
    Estimate,
    MethodResult,
    Results,
)
from meridiana.sphere.angles import SIDEREAL_RATE, Bools, Ints, floats, wrap180
from meridiana.sphere.methods import METHODS


def classical(
    fit: Fit, sheet: Working, adjusted: Results, oriented: bool
) -> tuple[tuple[MethodResult, ...], list[str]]:
    """Each method gives what it can of what the adjustment solved; and warnings."""
    p, sights = fit.session.pointings, _sights(fit, sheet)
    solves: dict[Quantity, object] = {
        "latitude": adjusted.latitude,
        "hour angle": adjusted.longitude or adjusted.clock,
        "orientation": oriented,
    }
    wanted = frozenset(quantity for quantity, solved in solves.items() if solved)
    latitude = surveyors_state(fit).station.latitude
    results, warnings = [], list[str]()
    for book in range(len(fit.session.books)):
        for name in filter(None, dict.fromkeys(p.method[fit.used & (p.book == book)].tolist())):
            own = sights.take(fit.used & (p.book == book) & (p.method == name))
            reduce = reducer_of(METHODS[name])
            every = reduce(own, latitude, wanted)
            if p.rough[own.index].any():
                late = replace(
                    own,
                    hour_angle=own.hour_angle
                    + (p.rough * p.time_sigma_s)[own.index] * SIDEREAL_RATE,
                )
                every = map(_no_surer_than_its_times, every, reduce(late, latitude, wanted))
            parts = [s for s in every if s.quantity in wanted and len(s.values)]
            sound = _sound(fit, parts, name, warnings)
            found = [d for solved in sound for d in _in_results(fit, sheet, solved, book)]
            if found:
                results.append(_result(name, fit.session.books[book].file, found))
    return tuple(results), warnings


def _no_surer_than_its_times(solved: Solved, late: Solved) -> Solved:
    """Rough times err alike, so that no scatter shows it: `late` has them one sigma later."""
    moves = np.abs(wrap180(late.values - solved.values))
    moves = moves[np.isfinite(moves)]
    return replace(solved, least_sigma=float(np.linalg.norm(moves)) / max(len(moves), 1))


def _sights(fit: Fit, sheet: Working) -> Sights:
    p, state = fit.session.pointings, surveyors_state(fit)
    moved = state.station.longitude - fit.session.station.longitude
    moved_by = moved + state.values["clock"][p.book] * SIDEREAL_RATE
    held = floats([np.nan if setup.held is None else setup.held for setup in fit.session.setups])
    return Sights(
        index=np.arange(len(p)),
        set=p.set,
        labelled=np.array([bool(row.set) for row in p.row]),
        setup=p.setup,
        target=p.target,
        face=p.face,
        reading=p.direction,
        direction=sheet.direction,
        zenith=sheet.zenith,
        dec=sheet.dec,
        hour_angle=sheet.hour_angle,
        clock_hour_angle=np.where(p.rough, np.nan, wrap180(sheet.hour_angle - moved_by)),
        fitted_hour_angle=sheet.fitted_hour_angle,
        azimuth=sheet.azimuth,
        zenith_distance=sheet.zenith_distance,
        known_orientation=held[p.setup],
        level=p.level,
        axis_correction=sheet.total("horizontal", "level"),
    )


def _sound(fit: Fit, parts: list[Solved], method: str, warnings: list[str]) -> Iterator[Solved]:
    """Without the impossible values, and without the weak ones where there are better."""
    session = fit.session
    weak = [np.zeros(len(s.values), bool) if s.gain is None else s.gain > WEAK_GAIN for s in parts]
    # A pointing may be weak for one quantity because it was made for another.
    useful = np.zeros(len(session.pointings), dtype=bool)
    for solved, poor in zip(parts, weak, strict=True):
        useful[_pointings_of(solved, ~poor & np.isfinite(solved.values))] = True
    for solved, poor in zip(parts, weak, strict=True):
        impossible = np.isnan(solved.values)
        idle = _pointings_of(solved, poor | impossible)
        alone = len(set(session.pointings.method[fit.used].tolist()) - {""}) == 1
        needed = alone and bool(np.all(poor | impossible)) and bool(session.solve)
        if not needed:
            idle = idle[~useful[idle]]
        if len(idle):
            reason = _(solved.weakness) if poor.any() else _("the triangle has no solution")
            warnings.append(
                f"{session.place(idle)}: " + _("weak geometry: {reason}").format(reason=reason)
            )
        if np.any(strong := ~poor & ~impossible):
            yield _part(solved, strong)
        elif len(idle) and not impossible.all():
            yield _part(solved, ~impossible)


def _pointings_of(solved: Solved, chosen: Bools) -> Ints:
    rows = [solved.rows[k] for k in np.flatnonzero(chosen).tolist()]
    return np.unique(np.concatenate(rows)) if rows else np.empty(0, dtype=np.intp)


def _part(solved: Solved, chosen: Bools) -> Solved:
    if chosen.all():
        return solved
    return replace(
        solved,
        rows=[solved.rows[k] for k in np.flatnonzero(chosen).tolist()],
        values=solved.values[chosen],
        steps=tuple(replace(step, values=step.values[chosen]) for step in solved.steps),
        weights=None if solved.weights is None else solved.weights[chosen],
    )


def _in_results(fit: Fit, sheet: Working, solved: Solved, book: int) -> Iterator[Determinations]:
    """The method's quantity as the latitude, the longitude, the clock or each mark's azimuth."""
    session, p = fit.session, fit.session.pointings
    if solved.quantity == "latitude":
        yield average("latitude", solved, solved.values, p)
    elif solved.quantity == "hour angle" and "clock" in session.solve:
        per_degree = 1 / SIDEREAL_RATE / clock_second(session.books[book])
        seconds = solved.values * per_degree + stated_correction_s(fit, book)
        yield average("clock", solved, seconds, p)
    elif solved.quantity == "hour angle":
        yield average("longitude", solved, session.station.longitude + solved.values, p)
    else:
        first = np.array([rows[0] for rows in solved.rows])
        circled = np.array([p.row[k].horizontal is not None for k in first]) | ~p.free[first, 0]
        # Each face takes the mark as read in that face, so that nothing hides between them.
        face = np.where([len(rows) < 3 for rows in solved.rows], p.face[first], 0).astype(np.intp)
        for mark, (directions, sigma) in mark_directions(session, sheet).items():
            values = solved.values + directions[p.setup[first], face]
            if np.any(seen := np.isfinite(values) & circled):
                yield average("azimuth", _part(solved, seen), values[seen], p, mark, sigma)


def _result(method: str, file: str, found: list[Determinations]) -> MethodResult:
    alike: dict[tuple[str, str], list[Determinations]] = defaultdict(list)
    for determinations in found:
        alike[determinations.quantity, determinations.mark].append(determinations)

    def mean(key: tuple[str, str]) -> tuple[float, float | None]:
        """Of several set-ups of a transit instrument; any other method has but one part."""
        parts = alike[key]
        offsets = floats([part.mean - parts[0].mean for part in parts])
        sigmas = floats([np.nan if part.sigma is None else part.sigma for part in parts])
        sigma = float(np.sqrt((sigmas**2).sum())) / len(parts)
        shift = offsets if key[0] == "clock" else wrap180(offsets)
        return parts[0].mean + float(shift.mean()), None if np.isnan(sigma) else sigma

    def angle(quantity: str) -> Estimate | None:
        return Estimate(*mean((quantity, ""))) if (quantity, "") in alike else None

    return MethodResult(
        angle("latitude"),
        angle("longitude"),
        {key[1]: Estimate(*mean(key)) for key in alike if key[0] == "azimuth"},
        ClockEstimate(*mean(("clock", ""))) if ("clock", "") in alike else None,
        method=method,
        file=file,
        determinations=tuple(found),
        constants=found[0].solved.constants,
    )
