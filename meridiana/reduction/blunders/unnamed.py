"""Naming the targets written as `?`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import Target
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.start import start
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.blunders.identify import Matcher
from meridiana.reduction.blunders.search import search
from meridiana.reduction.blunders.snooping import scatter
from meridiana.reduction.observations.pointings import NO_TARGET, Session
from meridiana.sphere.angles import ARCSEC, Ints, wrap180
from meridiana.sphere.arrays import members

_START_SIGMAS_ARCSEC = (90.0, 1500.0)  # a position from a map, or one that is a degree out
_ROUNDS = 3


def name_targets(session: Session, matcher: Matcher) -> tuple[Session, list[str]]:
    """Match roughly from the stated position, adjust, and match again until the names hold."""
    p = session.pointings
    unnamed = np.flatnonzero(p.in_sky & (p.target == NO_TARGET))
    if not len(unnamed):
        return session, []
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
    warnings = [f"{session.place(k)}: {message}" for k in missing]
    for k, (first, *others) in best.items():
        note = _("? was identified as {star}").format(star=first.label)
        if others:
            note = _("{note}, but {star} fits too").format(note=note, star=others[0].label)
        warnings.append(f"{session.place(k)}: {note}")
    return _named(session, best), warnings


def _named(session: Session, matches: dict[int, list[Target]]) -> Session:
    """The session with those names, and without the pointings that still have none."""
    numbers = {target: k for k, target in enumerate(session.sky.targets)}
    target = session.pointings.target.copy()
    for k, (first, *_others) in matches.items():
        target[k] = numbers.setdefault(first, len(numbers))
    pointings = replace(session.pointings, target=target)
    known = ~pointings.in_sky | (target != NO_TARGET)
    return replace(session, sky=Sky(list(numbers)), pointings=pointings.take(known))


def _match(
    session: Session, state: State, rows: Ints, sigma_arcsec: float, matcher: Matcher
) -> dict[int, list[Target]]:
    singles = ((int(k[0]), k) for k in rows[:, None])
    found = {
        k: matcher.matches(session.pointings.take(one), state.take(one), sigma_arcsec)
        for k, one in singles
    }
    return {k: targets for k, targets in found.items() if targets}


def _first_guesses(
    session: Session, unnamed: Ints, matcher: Matcher
) -> Iterator[dict[int, list[Target]]]:
    p = session.pointings
    if (p.target >= 0).sum() >= 3:
        yield {}
    state = start(session)[1]
    state = replace(state, set_offset_arcsec=np.zeros(len(p)))
    for sigma in _START_SIGMAS_ARCSEC:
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
        fit = search(replace(trial, solve=()), state, keep_all=False).fit
        kept = np.ones(len(p), dtype=bool)
        kept[[k for k in unnamed.tolist() if k not in matches]] = False
        offsets = np.zeros(p.set.max() + 1)
        offsets[p.set[kept]] = fit.state.set_offset_arcsec
        state = replace(fit.state, slip_s=np.zeros(len(p)), set_offset_arcsec=offsets[p.set])
        sigma = 3 * scatter(fit) * float(p.angle_sigma_arcsec.max())
        sigma = max(sigma, _START_SIGMAS_ARCSEC[0] if fit.freedom < 3 else 0.0)
        before, matches = matches, _match(session, state, unnamed, sigma, matcher)
        if before == matches:
            break
    return matches if sigma <= 2 * _START_SIGMAS_ARCSEC[0] else {}
