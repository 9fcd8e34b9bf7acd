"""Adjust, take the best explanation of what does not fit, and adjust again until all does."""

from dataclasses import dataclass, field, replace

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.choice import tied
from meridiana.reduction.adjustment.model import predict, settle
from meridiana.reduction.adjustment.solver import Fit, solve
from meridiana.reduction.adjustment.state import LATITUDE, State, Unknown
from meridiana.reduction.blunders import snooping
from meridiana.reduction.blunders.whole_book import GROSS, misfits
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Bools, Ints, floats, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.sexagesimal import dms

_MOST_ROUNDS = 200
_READMITTED = 3.0  # standard errors


@dataclass
class Outcome:
    """The last fit, and how it was reached. `doubted` rows stay, with a wider sigma."""

    fit: Fit
    rejected: Bools
    released: frozenset[Unknown] = frozenset()
    doubted: list[Ints] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def refit(self, session: Session | None = None, state: State | None = None) -> None:
        fit = self.fit
        self.fit = solve(session or fit.session, state or fit.state, ~self.rejected, self.released)


def search(session: Session, state: State, keep_all: bool) -> Outcome:
    wild = tied(session, np.ones(len(session.pointings), dtype=bool)) & (
        misfits(session, state) > 2 * GROSS
    )
    _refuse_a_reset_circle(session, state, wild)
    _refuse_a_split_mark(session, wild)
    wild &= not keep_all
    outcome = Outcome(solve(session, state, ~wild), wild)
    for _round in range(_MOST_ROUNDS):
        match snooping.best_alternative(outcome.fit, keep_all):
            case snooping.Outliers() as outliers:
                _reject(outcome, outliers)
            case snooping.HeldError(unknown=unknown) if unknown not in outcome.released:
                outcome.released |= {unknown}
                outcome.refit()
            case snooping.MovedCircle() as moved:
                _split(outcome, moved)
            case _nothing:
                break
    _readmit(outcome)
    if LATITUDE in outcome.released:
        _hold_latitude_again(outcome)
    return outcome


def _reject(outcome: Outcome, outliers: snooping.Outliers) -> None:
    fit, rows = outcome.fit, outliers.rows
    p = fit.session.pointings
    one_pair = len(rows) == 2 and p.in_sky[rows].all() and len(set(p.set[rows])) == 1
    one_pair = one_pair and (p.set == p.set[rows[0]]).sum() == 2
    if (not outliers.tied or one_pair) and fit.freedom > 1.5:
        before = outcome.rejected.copy()
        outcome.rejected[rows] = True
        try:
            outcome.refit()
            return
        except InputError:  # the solution cannot do without them
            outcome.rejected = before
    if not p.in_sky[rows].any():
        size = abs(float(wrap180(p.direction[rows[-1]] - p.direction[rows[0]])))
        message = _(
            "these readings of the mark differ by {size}: the circle moved between them, or one is "
            "misread. Both were kept, with a wider uncertainty"
        ).format(size=dms(size))
    else:
        message = _(
            "these pointings disagree, and there are too few to tell which is wrong. They were "
            "kept, with a wider uncertainty"
        )
    outcome.warnings.append(f"{fit.session.place(rows)}: {message}")
    _doubt(outcome, rows, outliers.score)


def _doubt(outcome: Outcome, rows: Ints, score: float) -> None:
    """Widen the sigmas of those pointings until what they disagree by is an ordinary error."""
    p = outcome.fit.session.pointings
    factor = np.ones(len(p))
    factor[rows] = score**0.5
    widened = replace(
        p,
        angle_sigma_arcsec=p.angle_sigma_arcsec * factor,
        time_sigma_s=p.time_sigma_s * np.where(p.untimed, 1, factor),
    )
    outcome.doubted.append(rows)
    fit = outcome.fit
    outcome.fit = solve(
        replace(fit.session, pointings=widened), fit.state, fit.used, solved=fit.solved
    )


def _split(outcome: Outcome, moved: snooping.MovedCircle) -> None:
    session, state = outcome.fit.session, outcome.fit.state
    p, size = session.pointings, dms(abs(moved.arcsec) * ARCSEC)
    if moved.tied:
        rows = np.concatenate([moved.before, moved.after])
        marks = rows[~p.in_sky[rows]]
        message = _(
            "the circle moved by {size} between these readings of the mark, and the stars do not "
            "show when. All were kept, with a wider uncertainty"
        )
        outcome.warnings.append(f"{session.place(marks)}: {message.format(size=size)}")
        _doubt(outcome, marks, moved.score)
        return
    message = _(
        "the circle moved by {size} between these two, so each part has its own orientation"
    )
    place = session.place([moved.before[-1], moved.after[0]])
    outcome.warnings.append(f"{place}: {message.format(size=size)}")
    old = p.setup[moved.after[0]]
    later = snooping.in_order(outcome.fit, np.flatnonzero(p.setup == old))
    setup = p.setup.copy()
    setup[later[np.argmax(later == moved.after[0]) :]] = len(session.setups)
    label = _("from line {line}").format(line=p.row[moved.after[0]].line)
    new = replace(session.setups[old], label=label, held=None)
    orientation = np.append(state.values["orientation"], state.values["orientation"][old])
    outcome.refit(
        replace(session, pointings=replace(p, setup=setup), setups=(*session.setups, new)),
        state.with_values(orientation=orientation),
    )


def _readmit(outcome: Outcome) -> None:
    """A good pointing may have been rejected while a bad one still bent the solution."""
    fit, p = outcome.fit, outcome.fit.session.pointings
    if (rows := np.flatnonzero(outcome.rejected & ~p.free.any(axis=1))).size:
        miss = settle(fit.session.sky, p.take(rows), fit.state.take(rows))[1]
        good = rows[np.hypot(*miss.T) < _READMITTED * snooping.scatter(fit)]
        good = good[
            ~np.isin(p.set[good], p.set[np.setdiff1d(rows, good)]) | ~p.uses("vertical-pair")[good]
        ]
        if len(good):
            outcome.rejected[good] = False
            outcome.refit()


def _hold_latitude_again(outcome: Outcome) -> None:
    """It was set free only so that its error would not pass for blunders."""
    fit = outcome.fit
    found, held = fit.state.station.latitude, fit.session.station.latitude
    message = _(
        "the readings put the latitude {size} from the one that is held, which spoils the result: "
        "correct it, or add latitude to `solve`"
    )
    outcome.warnings.append(
        f"{fit.session.files}: {message.format(size=dms(found - held, signed=True))}"
    )
    outcome.released -= {LATITUDE}
    outcome.refit()


def _refuse_a_reset_circle(session: Session, state: State, wild: Bools) -> None:
    """Many wild directions in a row that agree with each other are a new set-up, not blunders."""
    p = session.pointings
    if wild.sum() < 3:
        return
    prediction = predict(session.sky, p, state)
    turn = wrap180(p.direction - prediction.direction)
    level = np.abs(floats(prediction.residual[:, 1])) * ARCSEC < GROSS
    for rows in members(np.where(wild & p.in_sky & level & np.isfinite(turn), p.setup, -1)):
        alike = np.abs(wrap180(turn[rows] - turn[rows[0]])) < GROSS
        if len(rows) > 2 and alike.all() and abs(turn[rows[0]]) < 180 - GROSS:
            message = _(
                "the circle moved by {size} for these rows: give each orientation of the circle "
                "its own label in a `setup` column, on the mark's rows too"
            )
            raise InputError(message.format(size=dms(abs(turn[rows[0]]), 0))).at(
                session.place(rows)
            )


def _refuse_a_split_mark(session: Session, wild: Bools) -> None:
    """Where a mark's readings are degrees apart, only a majority can say which are right."""
    for rows in members(session.pointings.mark):
        if 2 * wild[rows].sum() >= len(rows):
            message = _(
                "these readings of one mark are degrees apart: look for the wrong face or a slip, "
                "or if the circle moved, label each orientation in a `setup` column"
            )
            raise InputError(message).at(session.place(rows))
