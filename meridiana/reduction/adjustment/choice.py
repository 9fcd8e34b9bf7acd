"""Which unknowns to solve for, and which to hold."""

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE, State, Unknown
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import Bools, Floats, cos
from meridiana.sphere.pointing import (
    ARCSEC_PER_SECOND,
    UNDETERMINED_ARCSEC,
    covariance,
    determined,
    usual_sizes,
)

_WELL_DETERMINED, _BETTER_THAN_NOTHING = 5, 60  # times the angle accuracy
_MOST_DEPENDENCE = 0.5  # arcseconds of a result for one of the coordinate that is held
_TRANSIT_AZIMUTH_ARCSEC = 600.0


def check_wishes(session: Session) -> None:
    if {"longitude", "clock"} <= set(session.solve):
        raise InputError(
            _(
                "longitude and clock cannot both be solved: a clock 1 s slow turns the sky just "
                "as a station 15″ farther east does. Hold the one that you know"
            )
        ).at(session.files)


def tied(session: Session, used: Bools) -> Bools:
    """`used`, less the mark readings that no chain of set-ups and marks joins to the sky."""
    p = session.pointings
    oriented = np.array([setup.held is not None for setup in session.setups])
    oriented[p.setup[used & p.in_sky & p.read[:, 0] & ~p.free[:, 0]]] = True
    marks = used & ~p.in_sky
    while True:
        known = marks & np.isin(p.mark, p.mark[marks & oriented[p.setup]])
        if oriented[p.setup[known]].all():
            return used & (p.in_sky | known)
        oriented[p.setup[known]] = True


def choose(
    session: Session, state: State, normal: Floats, used: Bools, released: frozenset[Unknown]
) -> list[int]:
    """The columns to solve: what was asked for, what must be, and what is worth it."""
    p, setups = session.pointings, session.setups
    turned = np.unique(p.setup[used & p.read[:, 0] & ~p.free[:, 0]]).tolist()
    needed: list[Unknown] = [
        *(("orientation", k) for k in turned if setups[k].held is None and not setups[k].meridian),
        *(("mark", k) for k in np.unique(p.mark[used & ~p.in_sky]).tolist()),
        *(unknown for unknown in state.unknowns if unknown[0].startswith("star")),
    ]
    columns = [state.column(*unknown) for unknown in needed]
    asked = _asked(session, state, normal, columns) if session.solve else None
    columns += _possible(session, state, normal, columns) if asked is None else asked

    extras = [(state.column(*unknown), np.inf) for unknown in sorted(released)]
    extras += [
        (state.column("orientation", k), _TRANSIT_AZIMUTH_ARCSEC)
        for k in turned
        if setups[k].meridian
    ]
    for book in range(len(session.books)):
        sizes = usual_sizes(float(p.angle_sigma_arcsec[p.book == book].max()))
        extras += [(state.column(kind, book), size) for kind, size in sizes.items()]
    for extra in extras:
        if extra[0] not in columns:
            columns = determined(normal, columns, [extra])
    return columns


def _on_sky(state: State, column: int) -> float:
    """Arcseconds on the sky for one unit of that unknown."""
    kind = state.unknowns[column][0]
    shrink = float(cos(state.station.latitude))
    return {"longitude": shrink, "clock": shrink * ARCSEC_PER_SECOND}.get(kind, 1.0)


def _sigmas(state: State, normal: Floats, base: list[int], columns: list[int]) -> Floats:
    found = covariance(normal, base + columns)
    if found is None:
        return np.full(len(columns), np.inf)
    return np.sqrt(np.diag(found)[len(base) :]) * [_on_sky(state, column) for column in columns]


def _asked(session: Session, state: State, normal: Floats, base: list[int]) -> list[int]:
    needs = {
        "latitude": _(
            "the pointings do not determine the latitude: it needs zenith distances away from the "
            "prime vertical, or two unlike stars at elongation, or one with the key `orientation`"
        ),
        "longitude": _(
            "the pointings do not determine the longitude or the clock: that needs times to the "
            "second, with zenith distances east and west or with meridian transits"
        ),
    }
    columns: list[int] = []
    for kind in ("latitude", "longitude", "clock"):
        if kind in session.solve:
            columns += [state.column(kind, k) for k in range(len(state.values[kind]))]
            by_rough_times = kind != "latitude" and session.pointings.rough.all()
            if by_rough_times or _sigmas(state, normal, base, columns).max() > UNDETERMINED_ARCSEC:
                rows = session.place(session.pointings.in_sky)
                raise InputError(needs.get(kind, needs["longitude"])).at(rows)
    return columns


def _possible(session: Session, state: State, normal: Floats, base: list[int]) -> list[int]:
    """Both coordinates if the pointings give both; else one that leans little on the other."""
    both = [state.column(*LATITUDE), state.column(*LONGITUDE)]
    accuracy = session.pointings.angle_sigma_arcsec.max()
    limit = accuracy * (_WELL_DETERMINED if session.marks else _BETTER_THAN_NOTHING)
    if np.all(_sigmas(state, normal, base, both) <= _WELL_DETERMINED * accuracy):
        return both
    options = []
    for column, held in (both, both[::-1]):
        solved = [*base, column]
        if _sigmas(state, normal, base, [column])[0] <= limit:
            pull = np.linalg.solve(normal[np.ix_(solved, solved)], normal[solved, held])[-1]
            options.append((abs(pull) * _on_sky(state, column) / _on_sky(state, held), column))
    if options and (min(options)[0] <= _MOST_DEPENDENCE or not session.marks):
        return [min(options)[1]]
    return []
