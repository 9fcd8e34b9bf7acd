"""Running each classical method on its rows, and taking means by set and by face."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.estimates import stated_correction_s
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.classical.means import average, mark_directions
from meridiana.reduction.classical.methods import reducer_of
from meridiana.reduction.classical.methods.protocol import WEAK_DILUTION, Quantity, Sights, Solved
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
    fit: Fit, working: Working, adjusted: Results, oriented: bool
) -> tuple[tuple[MethodResult, ...], list[str]]:
    """Each method's results in each book, and warnings of weak geometry.

    A method gives what it can of the quantities that the adjustment solved. `oriented` says that
    these include an azimuth or the circle's orientation.
    """
    pointings, sights = fit.session.pointings, _sights(fit, working)
    solves: dict[Quantity, object] = {
        "latitude": adjusted.latitude,
        "hour angle": adjusted.longitude or adjusted.clock,
        "orientation": oriented,
    }
    wanted = frozenset(quantity for quantity, solved in solves.items() if solved)
    latitude = surveyors_state(fit).station.latitude
    results, warnings = [], list[str]()
    for book in range(len(fit.session.books)):
        in_book = fit.used & (pointings.book == book)
        for name in filter(None, dict.fromkeys(pointings.method[in_book].tolist())):
            of_method = sights.take(in_book & (pointings.method == name))
            reduce = reducer_of(METHODS[name])
            solutions = reduce(of_method, latitude, wanted)
            if pointings.rough[of_method.index].any():
                late_s = np.where(pointings.rough, pointings.time_sigma_s, 0)[of_method.index]
                late = replace(of_method, hour_angle=of_method.hour_angle + late_s * SIDEREAL_RATE)
                solutions = map(_no_surer_than_its_times, solutions, reduce(late, latitude, wanted))
            parts = [part for part in solutions if part.quantity in wanted and len(part.values)]
            sound = _sound(fit, parts, name, warnings)
            determinations = [
                each for solved in sound for each in _in_results(fit, working, solved, book)
            ]
            if determinations:
                results.append(_result(name, fit.session.books[book].file, determinations))
    return tuple(results), warnings


def _no_surer_than_its_times(solved: Solved, late: Solved) -> Solved:
    """The same values, with the least standard error that their rough times allow.

    Rough times err alike, so no scatter shows it. `late` was solved with each time one sigma later.
    """
    moves = np.abs(wrap180(late.values - solved.values))
    moves = moves[np.isfinite(moves)]
    return replace(solved, least_sigma=float(np.linalg.norm(moves)) / max(len(moves), 1))


def _sights(fit: Fit, working: Working) -> Sights:
    """Every pointing of the session, fully corrected, as the methods take it."""
    pointings, state = fit.session.pointings, surveyors_state(fit)
    longitude_change = state.station.longitude - fit.session.station.longitude
    hour_angle_change = longitude_change + state.values["clock"][pointings.book] * SIDEREAL_RATE
    return Sights(
        index=np.arange(len(pointings)),
        set=pointings.set,
        labelled=np.array([bool(row.set) for row in pointings.row]),
        setup=pointings.setup,
        target=pointings.target,
        face=pointings.face,
        reading=pointings.direction,
        direction=working.direction,
        zenith=working.zenith,
        dec=working.dec,
        hour_angle=working.hour_angle,
        clock_hour_angle=np.where(
            pointings.rough, np.nan, wrap180(working.hour_angle - hour_angle_change)
        ),
        fitted_hour_angle=working.fitted_hour_angle,
        azimuth=working.azimuth,
        zenith_distance=working.zenith_distance,
        known_orientation=fit.session.stated_orientations[pointings.setup],
        level=pointings.level,
        axis_correction=working.total("horizontal", "level"),
    )


def _sound(fit: Fit, parts: list[Solved], method: str, warnings: list[str]) -> Iterator[Solved]:
    """The possible values, less the weak ones where there are better. Adds to `warnings`."""
    session = fit.session
    weak = [
        np.zeros(len(part.values), bool) if part.dilution is None else part.dilution > WEAK_DILUTION
        for part in parts
    ]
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


def _in_results(fit: Fit, working: Working, solved: Solved, book: int) -> Iterator[Determinations]:
    """The method's quantity as the latitude, the longitude, the clock or each mark's azimuth."""
    session, pointings = fit.session, fit.session.pointings
    if solved.quantity == "latitude":
        yield average("latitude", solved, solved.values, pointings)
    elif solved.quantity == "hour angle" and "clock" in session.solve:
        per_degree = 1 / SIDEREAL_RATE / clock_second(session.books[book])
        seconds = solved.values * per_degree + stated_correction_s(fit, book)
        yield average("clock", solved, seconds, pointings)
    elif solved.quantity == "hour angle":
        yield average("longitude", solved, session.station.longitude + solved.values, pointings)
    else:
        first = np.array([rows[0] for rows in solved.rows])
        circled = (
            np.array([pointings.row[k].horizontal is not None for k in first])
            | ~pointings.free[first, 0]
        )
        # Each face takes the mark as read in that face, so that nothing hides between them.
        has_face = [len(rows) < 3 for rows in solved.rows]
        face = np.where(has_face, pointings.error_sign[first], 0).astype(np.intp)
        for mark, (directions, sigma) in mark_directions(session, working).items():
            values = solved.values + directions[pointings.setup[first], face]
            if np.any(seen := np.isfinite(values) & circled):
                yield average("azimuth", _part(solved, seen), values[seen], pointings, mark, sigma)


def _result(method: str, file: str, of_method: list[Determinations]) -> MethodResult:
    alike: dict[tuple[str, str], list[Determinations]] = defaultdict(list)
    for determinations in of_method:
        alike[determinations.quantity, determinations.mark].append(determinations)

    def mean(key: tuple[str, str]) -> tuple[float, float | None]:
        """The mean and its sigma over a transit's set-ups; any other method has one part."""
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
        determinations=tuple(of_method),
        constants=of_method[0].solved.constants,
    )
