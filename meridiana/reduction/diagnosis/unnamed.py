"""Naming the targets written as `?`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from meridiana.catalogs.targets import Target
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.choice import Geometry
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.identify import START_SIGMAS_ARCSEC, Matcher, renamed
from meridiana.reduction.diagnosis.mistake import Mistake
from meridiana.reduction.diagnosis.search import as_written, explanations
from meridiana.reduction.diagnosis.table.targets import other_star
from meridiana.reduction.diagnosis.verdict import MOST_RIVALS
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import NO_TARGET, Session
from meridiana.reduction.start.values import start
from meridiana.sphere.angles import Ints
from meridiana.sphere.arrays import members
from meridiana.sphere.significance import NOTABLE

_ROUNDS = 3  # of adjusting and matching again
_CHECKED = 3  # pointings at the sky: with fewer, a wrong name can pass for another position


def name_targets(session: Session, matcher: Matcher) -> tuple[Session, list[Mistake], list[str]]:
    """The session with each `?` named; the other names that fit, as mistakes; and warnings.

    It matches roughly from the stated position, adjusts, and matches again until the names hold.
    """
    pointings = session.pointings
    unnamed = np.flatnonzero(pointings.in_sky & (pointings.target == NO_TARGET))
    if not len(unnamed):
        return session, [], []
    best: dict[int, list[Target]] = {}
    for guess in _first_guesses(session, unnamed, matcher):
        with suppress(InputError):
            refined = _refined(session, unnamed, guess, matcher)
            best = max(best, refined, key=len)
        if len(best) > len(unnamed) * 2 / 3:  # the rest may be blunders
            break
    if missing := [k for k in unnamed.tolist() if k not in best]:
        message = _("no star fits this pointing: check its readings, or name its target")
        if len(missing) == pointings.in_sky.sum() or pointings.free[missing].any():
            raise InputError(message).at(session.place(missing))
    warnings, rivals = [f"{session.place(k)}: {message}" for k in missing], []
    for k, names in best.items():
        if pointings.in_sky.sum() <= _CHECKED:  # the loose match of so few leaves it to the test
            scores = {name: _screened(session, best | {k: [name]}, matcher).score for name in names}
            names.sort(key=scores.__getitem__)
        first, *others = names
        note = _("? was identified as {star}").format(star=first.label)
        if others:
            note = _("{note}, but {star} fits too").format(note=note, star=others[0].label)
        warnings.append(f"{session.place(k)}: {note}")
        row, cause = np.array([k - np.searchsorted(missing, k)]), _("{star} for the ?")
        rivals += [replace(other_star(row, star, cause), other_name=True) for star in others]
    return _named(session, best), rivals[:MOST_RIVALS], warnings


def _named(session: Session, matches: dict[int, list[Target]]) -> Session:
    """The session with those names, and without the pointings that still have none."""
    session = renamed(session, {k: targets[0] for k, targets in matches.items()})
    pointings = session.pointings
    is_known = ~pointings.in_sky | (pointings.target != NO_TARGET)
    return replace(session, pointings=pointings.take(is_known))


def _screened(session: Session, matches: dict[int, list[Target]], matcher: Matcher) -> Explanation:
    named, state, _warnings = start(_named(session, matches))
    return as_written(replace(named, solve=(), free=Geometry(named, state).fix()), state, matcher)


def _match(
    session: Session, state: State, rows: Ints, sigma_arcsec: float, matcher: Matcher
) -> dict[int, list[Target]]:
    """The targets that fit each of those pointings, likeliest first, where any does."""
    fitting = (matcher.matches(session, state, row, sigma_arcsec) for row in rows[:, None])
    return {k: targets for k, targets in zip(rows.tolist(), fitting, strict=True) if targets}


def _first_guesses(
    session: Session, unnamed: Ints, matcher: Matcher
) -> Iterator[dict[int, list[Target]]]:
    """Names to start from: none if enough stars are named, then ever looser matches."""
    pointings = session.pointings
    if (pointings.target >= 0).sum() >= _CHECKED:
        yield {}
    state = start(session)[1]
    state = replace(state, set_offset_arcsec=np.zeros(len(pointings)))
    for sigma in START_SIGMAS_ARCSEC:
        orientation = state.values["orientation"].copy()
        both = pointings.in_sky & pointings.read.all(axis=1) & ~pointings.untimed
        for rows in members(np.where(both, pointings.setup, -1)):
            setup = pointings.setup[rows[0]]
            unoriented = session.setups[setup].stated_orientation is None
            if unoriented and np.all(pointings.target[rows] == NO_TARGET):
                orientation[setup] = matcher.orientation(session, state, rows, sigma)
        yield _match(session, state.with_values(orientation=orientation), unnamed, sigma, matcher)


def _refined(
    session: Session, unnamed: Ints, matches: dict[int, list[Target]], matcher: Matcher
) -> dict[int, list[Target]]:
    """The names after adjusting and matching in turn; none if the fit stays too loose to tell."""
    pointings, on_time = session.pointings, np.zeros(len(session.pointings))
    for _round in range(_ROUNDS):
        best = min(explanations(_screened(session, matches, matcher)), key=lambda each: each.score)
        kept = np.setdiff1d(np.arange(len(pointings)), np.setdiff1d(unnamed, list(matches)))
        state = best.tests.state.with_values(offset=np.zeros(0))  # the session has no mistake
        offsets = np.zeros(pointings.set.max() + 1)
        offsets[pointings.set[kept]] = state.set_offset_arcsec
        state = replace(state, time_residual_s=on_time, set_offset_arcsec=offsets[pointings.set])
        sigma = NOTABLE * max(best.tests.scale, 1.0) * float(pointings.angle_sigma_arcsec.max())
        sigma = max(sigma, START_SIGMAS_ARCSEC[0] if best.sky.sum() <= _CHECKED else 0.0)
        before, matches = matches, _match(session, state, unnamed, sigma, matcher)
        if before == matches:
            break
    return matches if sigma <= 2 * START_SIGMAS_ARCSEC[0] else {}
