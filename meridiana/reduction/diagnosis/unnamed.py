"""Naming the targets written as `?`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from meridiana.catalogs.targets import Target
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.choice import Geometry
from meridiana.reduction.adjustment.start import start
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.diagnosis.identify import (
    START_SIGMAS_ARCSEC,
    Matcher,
    faintness_cost,
    renamed,
)
from meridiana.reduction.diagnosis.mistake import Mistake
from meridiana.reduction.diagnosis.search import Search
from meridiana.reduction.diagnosis.table.targets import other_star
from meridiana.reduction.observations.pointings import NO_TARGET, Session
from meridiana.sphere.angles import ARCSEC, Ints, wrap180
from meridiana.sphere.arrays import members

_ROUNDS = 3
_MOST_RIVALS = 8
_CHECKED = 3  # pointings at the sky that check each other's names


def name_targets(session: Session, matcher: Matcher) -> tuple[Session, list[Mistake], list[str]]:
    """The session with names, the other names that fit, and warnings.

    Match roughly from the stated position, adjust, and match again until the names hold.
    """
    p = session.pointings
    unnamed = np.flatnonzero(p.in_sky & (p.target == NO_TARGET))
    if not len(unnamed):
        return session, [], []
    best: dict[int, list[Target]] = {}
    for guess in _first_guesses(session, unnamed, matcher):
        with suppress(InputError):
            found = _refined(session, unnamed, guess, matcher)
            best = max(best, found, key=len)
        if len(best) > 0.8 * len(unnamed):
            break
    if missing := [k for k in unnamed.tolist() if k not in best]:
        message = _("no star fits this pointing: check its readings, or name its target")
        if len(missing) == p.in_sky.sum() or p.free[missing].any():
            raise InputError(message).at(session.place(missing))
    warnings, rivals = [f"{session.place(k)}: {message}" for k in missing], []
    for k, (first, *others) in best.items():
        note = _("? was identified as {star}").format(star=first.label)
        if others:
            note = _("{note}, but {star} fits too").format(note=note, star=others[0].label)
        warnings.append(f"{session.place(k)}: {note}")
        row, cause = np.array([k - np.searchsorted(missing, k)]), _("{star} for the ?")
        rivals += [
            replace(
                other_star(row, star, cause, -float(faintness_cost(first.magnitude))),
                alternative=True,
            )
            for star in others
        ]
    return _named(session, best), rivals[:_MOST_RIVALS], warnings


def _named(session: Session, matches: dict[int, list[Target]]) -> Session:
    """The session with those names, and without the pointings that still have none."""
    session = renamed(session, {k: targets[0] for k, targets in matches.items()})
    p = session.pointings
    return replace(session, pointings=p.take(~p.in_sky | (p.target != NO_TARGET)))


def _match(
    session: Session, state: State, rows: Ints, sigma_arcsec: float, matcher: Matcher
) -> dict[int, list[Target]]:
    p, found = session.pointings, {}
    directions = np.bincount(p.setup, p.in_sky & p.read[:, 0])
    for one in rows[:, None]:
        # A star that alone orients its circle is told by its zenith distance only.
        oriented = (
            directions[p.setup[one[0]]] > 1 or session.setups[p.setup[one[0]]].held is not None
        )
        if matches := matcher.matches(p.take(one), state.take(one), sigma_arcsec, oriented):
            found[int(one[0])] = [target for _cost, target in matches]
    return found


def _first_guesses(
    session: Session, unnamed: Ints, matcher: Matcher
) -> Iterator[dict[int, list[Target]]]:
    p = session.pointings
    if (p.target >= 0).sum() >= _CHECKED:
        yield {}
    state = start(session)[1]
    state = replace(state, set_offset_arcsec=np.zeros(len(p)))
    for sigma in START_SIGMAS_ARCSEC:
        orientation = state.values["orientation"].copy()
        for rows in members(np.where(p.in_sky & p.read.all(axis=1) & ~p.untimed, p.setup, -1)):
            if (
                np.all(p.target[rows] == NO_TARGET)
                and session.setups[p.setup[rows[0]]].held is None
            ):
                orientation[p.setup[rows[0]]] = _vote(session, state, rows[:30], sigma, matcher)
        yield _match(session, state.with_values(orientation=orientation), unnamed, sigma, matcher)


def _vote(session: Session, state: State, rows: Ints, sigma: float, matcher: Matcher) -> float:
    """The orientation, in arcseconds, at which the most pointings meet bright stars."""
    reach, trials = 3 * sigma * ARCSEC, np.arange(0, 360, 0.05)
    support = np.zeros(len(trials))
    for one in rows[:, None]:
        turns, weights = matcher.orientations(session.pointings.take(one), state.take(one), reach)
        votes = weights * np.exp(-0.5 * (wrap180(trials[:, None] - turns) / reach) ** 2)
        support += np.log(votes.max(axis=1, initial=0.0) + 1e-3)
    return float(trials[support.argmax()] / ARCSEC)


def _refined(
    session: Session, unnamed: Ints, matches: dict[int, list[Target]], matcher: Matcher
) -> dict[int, list[Target]]:
    p = session.pointings
    for _round in range(_ROUNDS):
        trial, state, _notes = start(_named(session, matches))
        fit = Search(
            replace(trial, solve=(), free=Geometry(trial, state).fix()), state, matcher
        ).best.fit
        kept = np.ones(len(p), dtype=bool)
        kept[[k for k in unnamed.tolist() if k not in matches]] = False
        offsets = np.zeros(p.set.max() + 1)
        offsets[p.set[kept]] = fit.state.set_offset_arcsec
        state = replace(
            fit.state, time_residual_s=np.zeros(len(p)), set_offset_arcsec=offsets[p.set]
        )
        sigma = 3 * fit.scale * float(p.angle_sigma_arcsec.max())
        sigma = max(
            sigma,
            START_SIGMAS_ARCSEC[0]
            if (fit.used & fit.session.pointings.in_sky).sum() <= _CHECKED
            else 0.0,
        )
        before, matches = matches, _match(session, state, unnamed, sigma, matcher)
        if before == matches:
            break
    return matches if sigma <= 2 * START_SIGMAS_ARCSEC[0] else {}
