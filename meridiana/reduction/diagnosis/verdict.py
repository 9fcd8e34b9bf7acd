"""Which explanation gives the results, and whether they can be trusted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.choice import Geometry
from meridiana.reduction.adjustment.components import weigh
from meridiana.reduction.adjustment.estimates import Solution, Wanted
from meridiana.reduction.adjustment.solver import DivergedError
from meridiana.reduction.adjustment.state import LONGITUDE
from meridiana.reduction.diagnosis.explanation import Explanation, key_of
from meridiana.reduction.diagnosis.mistake import COMMON, Mistake, changed
from meridiana.reduction.diagnosis.score import below_horizon, misfit_reduction
from meridiana.reduction.diagnosis.search import Search
from meridiana.reduction.diagnosis.table.circles import instrument_errors
from meridiana.sphere.angles import ARCSEC, Ints

# These limits are empirical. A wider tie keeps more doubtful pointings, at a larger standard error.
_TIE = 4.0  # of score, 2²: too little to prefer rejecting one pointing to another
_FARTHEST_MEAN = 1.0  # degrees between readings whose mean is still worth having
_STRAINED = 4.0  # of misfit: past this, an instrument's prior would only distort the residuals


@dataclass(frozen=True)
class Outcome:
    """The explanation that gives the results, its rivals, and its final solution.

    `explanations` are the best and its rivals. `chosen` has only the mistakes that the data single
    out.
    """

    chosen: Explanation
    explanations: list[Explanation]
    solution: Solution
    contested: bool = False
    """Some rival gives other results than the best."""
    suspects: Sequence[Explanation] = ()
    """What would explain a wide scatter, or bring a solved value to the stated one."""

    def changes(self, other: Explanation) -> Mapping[str, float]:
        """What another explanation would add to each result: arcseconds, or clock seconds."""
        states = self.chosen.fit.state, other.fit.state
        return {
            name: wanted.change(*states)
            for name, wanted in self.solution.wanted.items()
            if wanted.is_in(other.fit)
        }

    def differs(self, other: Explanation) -> bool:
        """Whether another explanation moves some result by over three total standard errors."""
        wanted: Mapping[str, Wanted] = self.solution.wanted
        return any(
            wanted[name].notable_arcsec(change) for name, change in self.changes(other).items()
        )

    @property
    def claims_position(self) -> bool:
        """Whether the stated position is more than a start, although it is solved."""
        session = self.chosen.fit.session
        book = session.books[0]
        return (
            not session.solve or book.position == "geodetic" or bool(book.position_accuracy_arcsec)
        )

    @property
    def clock_or_longitude(self) -> bool:
        """Whether only the longitude is not the stated one, as a wrong clock would also make it."""
        return self.claims_position and self.chosen.far == {LONGITUDE}


def conclude(search: Search, keep_all: bool) -> Outcome:
    """The outcome of a search: its best explanation, less what the data do not single out.

    With `keep_all` it rejects no pointing.
    """
    best, rivals = search.best, search.rivals()
    explanations = [best, *rivals]
    try:
        outcome = _outcome(best, explanations)
    except DivergedError:
        if not best.mistakes or not search.discard_best():
            raise
        return conclude(search, keep_all)
    differing = [rival for rival in rivals if outcome.differs(rival)]
    simpler = [
        rival for rival in differing if rival.key < best.key and not best.mistakes[-1].alternative
    ]
    if keep_all and best.causes:
        kept = search.of(mistake for mistake in best.mistakes if not mistake.rejects) or best
        differing += [kept] * outcome.differs(kept)
        outcome = _outcome(kept, explanations if differing else [kept])
    elif chosen := simpler[0] if simpler else _with_ties_kept(search, explanations):
        outcome = _outcome(chosen, explanations)
    return replace(
        outcome,
        contested=bool(differing),
        suspects=search.suspects(),
    )


def _with_ties_kept(search: Search, explanations: list[Explanation]) -> Explanation | None:
    """The explanation that keeps the pointings among which a slip cannot be placed; or None.

    Their standard errors are widened to cover the disagreement.
    """
    best, pointings = explanations[0], explanations[0].fit.session.pointings
    common, rows = best.key, set[int]()
    for rival in (other for other in explanations[1:] if other.score < best.score + _TIE):
        apart = [
            mistake
            for mistake in best.mistakes + rival.mistakes
            if mistake.key <= best.key ^ rival.key
        ]
        either = sorted(best.causes.keys() ^ rival.causes.keys())
        one_pair = pointings.free[either].any(axis=1).all() and len(set(pointings.set[either])) == 1
        if len(apart) == 2 and all(mistake.rejects for mistake in apart) and not one_pair:
            common, rows = common & rival.key, rows | set(either)
    if not rows or not (
        kept := search.of(mistake for mistake in best.mistakes if mistake.key <= common)
    ):
        return None
    doubted: Ints = np.array(sorted(rows))
    miss = float(np.abs(kept.fit.residuals[doubted]).max()) * kept.fit.scale
    if miss * pointings.angle_sigma_arcsec[doubted].max() * ARCSEC > _FARTHEST_MEAN / 2:
        return None
    factor = max(1.0, miss * 2**0.5)
    widen = changed(doubted, angle_sigma_arcsec=lambda sigma: sigma * factor)
    return replace(
        kept.with_mistake(Mistake("", "", doubted, 0, widen)),
        mistakes=kept.mistakes,
        sizes=kept.sizes,
    )


def _outcome(chosen: Explanation, explanations: list[Explanation]) -> Outcome:
    """The outcome with the chosen explanation adjusted exactly, and its readings weighed."""
    session, state, solved = chosen.fit.session, chosen.fit.state, chosen.solved
    pointings, rejected = session.pointings, session.pointings.rejected.copy()
    if (sunk := np.flatnonzero(below_horizon(chosen.fit))).size:
        message = _(
            "{target} is {depth:.0f}° below the horizon at that time, and no usual mistake "
            "explains it. Check the target, `date`, `zone`, `latitude` and `longitude`"
        )
        depth = chosen.fit.prediction.zenith_distance[sunk[0]] - 90
        raise InputError(message.format(target=pointings.row[sunk[0]].target, depth=depth)).at(
            session.place(sunk[0])
        )
    # One of a pair is of no use alone.
    for k in (k for k in chosen.causes if pointings.free[k].any()):
        in_set = np.flatnonzero(pointings.set == pointings.set[k])
        rejected[in_set] |= len(in_set) == 2
    session = replace(session, pointings=replace(pointings, rejected=rejected))
    if not session.solve and not solved:
        solved = Geometry(session, state).possible()
    # Both faces measure these errors, so freeing one costs nothing but a degree of freedom.
    strained = key_of(
        mistake
        for mistake in instrument_errors(chosen)
        if mistake.cost < COMMON and misfit_reduction(chosen.fit, mistake) > _STRAINED
    )
    free = session.free | solved | {unknown for unknown in state.unknowns if unknown in strained}
    return Outcome(
        chosen, explanations, Solution(weigh(replace(session, free=free), state), solved)
    )
