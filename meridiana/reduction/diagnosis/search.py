"""Ranking explanations: take the best mistake, and repeat; then see what else would do."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from meridiana.messages import InputError, _
from meridiana.messages.progress import progress
from meridiana.reduction.adjustment.components import seem_unlike, weigh
from meridiana.reduction.adjustment.places import GROSS, Sample, place_of
from meridiana.reduction.adjustment.solver import WIDE, DivergedError
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE, State
from meridiana.reduction.diagnosis.explanation import SHORT_BOOK, Explanation, key_of
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.mistake import FEW_SLIPS, RARE, RIVAL, Mistake
from meridiana.reduction.diagnosis.score import misfit_reduction
from meridiana.reduction.diagnosis.table import proposals
from meridiana.reduction.observations.pointings import Components, Session
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, wrap180

# These limits are empirical. Each trades the time of a search against a mistake that it may miss.
_MOST_ROUNDS = 60  # explanations that are extended by one more mistake
_MOST_ADJUSTED = 8  # of the rejections proposed at once, and of the other linear mistakes
_MARGIN = 3.0  # by which a score from the normal equations may be too high
_HOPELESS = 100.0  # of misfit added by a mistake, past which its trial is given up
_MOST_DOUBTED = 4  # of the best explanation's mistakes, each left out in turn
_MOST_SUSPECTS = 3  # if more mistakes than this would help, the data point to none of them
_MOST_STORED = 400_000  # pointings in all the rivals of a long book, which bounds the memory
_CHECKED = 1.0  # redundancy of a pointing whose star the others confirm: one whole reading


class Search:
    """A greedy search for the best explanation. It keeps each that it adjusts, by its mistakes."""

    def __init__(
        self, session: Session, state: State, matcher: Matcher, alternatives: Sequence[Mistake] = ()
    ) -> None:
        root = _converged(session, state, matcher)
        self._session, self._guide, self._matcher = session, root.guide, matcher
        self._alternatives = alternatives
        self._adjusted = {root.key: root}
        del root  # the pool alone keeps explanations alive
        self._extended: set[frozenset[object]] = set()
        for _round in range(_MOST_ROUNDS):
            count = sum(mistake.count for mistake in self.best.mistakes)
            progress(_("looking for mistakes: {count} found").format(count=count))
            if not self._extend(self._next()):
                break

    @property
    def best(self) -> Explanation:
        """The explanation with the least score."""
        return min(self._adjusted.values(), key=lambda explanation: explanation.score)

    def rivals(self) -> list[Explanation]:
        """The explanations that score within RIVAL of the best, likeliest first.

        One that only adds a needless mistake to a better explanation is no rival.
        """
        best, every = self.best, self._adjusted.values()
        return [
            rival
            for rival in sorted(every, key=lambda explanation: explanation.score)[1:]
            if (
                rival.score < best.score + RIVAL
                and not any(
                    simpler.key < rival.key and simpler.score <= rival.score for simpler in every
                )
            )
            or self._is_other_name(rival)
        ]

    def suspects(self) -> list[Explanation]:
        """Explanations with one more mistake than the best, if the data hint at only a few."""
        best = self.best
        more = [
            suspect
            for suspect in self._adjusted.values()
            if best.key < suspect.key
            and suspect.score < best.score + min(RIVAL, suspect.mistakes[-1].cost - _MARGIN)
            # A rough start is often some minutes out, so a clock that would explain it is no hint.
            and (
                best.is_unexplained
                or (suspect.far < best.far and suspect.mistakes[-1].code != "clock")
            )
        ]
        if len(more) > _MOST_SUSPECTS:
            return []
        return sorted(more, key=lambda explanation: explanation.score)

    def _is_other_name(self, other: Explanation) -> bool:
        """Whether it differs only in a name for a `?` that fits as well, or that nothing checks."""
        apart = [
            mistake for mistake in self._alternatives if mistake.key <= other.key ^ self.best.key
        ]
        if not apart or key_of(apart) != other.key ^ self.best.key:
            return False
        checks = self.best.fit.redundancy[apart[0].rows].trace(axis1=1, axis2=2)
        return other.score < self.best.score + RIVAL or bool(checks.max() < _CHECKED)

    def discard_best(self) -> bool:
        """Drop the best explanation, which has no exact solution. False if it is the only one."""
        if several := len(self._adjusted) > 1:
            del self._adjusted[self.best.key]
        return several

    def of(self, mistakes: Iterable[Mistake]) -> Explanation | None:
        """The explanation with just those mistakes, if it has a solution."""
        mistakes = tuple(mistakes)
        known = self._adjusted.get(key_of(mistakes))
        if known:
            return known
        return self._kept(
            lambda: Explanation.of(self._session, self._guide, self._matcher, mistakes)
        )

    def _next(self) -> Explanation | None:
        """The explanation to extend: the best, then the best less each of its mistakes in turn."""
        best = self.best
        if readmitted := [k for k, causes in best.causes.items() if not causes.likely]:
            kept = [
                replace(mistake, rows=np.setdiff1d(mistake.rows, readmitted))
                if mistake.rejects
                else mistake
                for mistake in best.mistakes
            ]
            if fewer := self.of(
                mistake for mistake in kept if len(mistake.rows) or not mistake.rejects
            ):
                self._adjusted = {
                    key: other for key, other in self._adjusted.items() if other.score > fewer.score
                }
                self._adjusted[fewer.key] = best = fewer
        if best.key not in self._extended:
            return best
        for doubted in best.mistakes[:_MOST_DOUBTED] if len(best.mistakes) > 1 else ():
            rest = [mistake for mistake in best.mistakes if mistake is not doubted]
            if (
                doubted.count <= FEW_SLIPS
                and key_of(rest) not in self._extended
                and (without := self.of(rest))
            ):
                return without
        return None

    def _extend(self, parent: Explanation | None) -> bool:
        """Adjust each further mistake that may win, or be a rival. False if there is no parent."""
        if parent is None:
            return False
        self._extended.add(parent.key)
        named = [mistake.rows for mistake in parent.mistakes if mistake.alternative]
        every = [
            *proposals(parent),
            *(mistake for mistake in self._alternatives if mistake.rows not in named),
        ]
        # An edit may also bring a solved value back to the stated one.
        closing = sum(parent.closures[unknown].excess for unknown in parent.far)

        def predicted_score(mistake: Mistake) -> float:
            with_cost = parent.score + mistake.cost * mistake.count
            return with_cost - misfit_reduction(parent.fit, mistake) - closing * bool(mistake.edit)

        linear = [(predicted_score(mistake), mistake) for mistake in every if mistake.is_linear]
        linear.sort(key=lambda pair: pair[0])
        for rejects in (False, True):
            likeliest = [pair for pair in linear if pair[1].rejects == rejects][:_MOST_ADJUSTED]
            for score, mistake in likeliest:
                rivals_too = self.best is not parent or parent.is_unexplained
                wanted = self.best.score + RIVAL * rivals_too
                if parent.is_gross:  # too far from any solution to tell more than their order
                    wanted = max(wanted, min(likeliest[0][0], linear[0][0] + RARE) + RIVAL)
                if score < wanted + _MARGIN:
                    self._kept(partial(parent.with_mistake, mistake))
        for mistake in every:
            if not mistake.is_linear:
                self._kept(partial(parent.with_mistake, mistake, parent.fit.misfit + _HOPELESS))
        return True

    def _kept(self, adjust: Callable[[], Explanation]) -> Explanation | None:
        """The explanation that `adjust` gives, now stored; None if it has no solution."""
        try:
            explanation = adjust()
            known = self._adjusted.get(explanation.key, explanation)
            self._adjusted[explanation.key] = explanation = min(
                explanation, known, key=lambda each: each.score
            )
        except InputError:  # no solution, or a date outside the ephemeris
            return None
        count = len(explanation.fit.used)
        if count > SHORT_BOOK:  # each explanation holds arrays as long as the book
            self._adjusted = {
                each.key: each
                for each in [self.best, *self.rivals()][: max(2, _MOST_STORED // count)]
            }
        return explanation


def searched(
    session: Session, state: State, matcher: Matcher, alternatives: Sequence[Mistake] = ()
) -> Search:
    """The finished search of a session.

    A long book is searched again, with its variance components, if one kind of reading proves worse
    than the others.
    """
    search = Search(session, state, matcher, alternatives)
    fit = search.best.fit
    if len(fit.used) < SHORT_BOOK / 4 or not (search.best.mistakes and seem_unlike(fit)):
        return search
    progress(_("weighing the readings"))
    weighing = weigh(fit.session, fit.state)
    scales = np.maximum(weighing.fit.session.components, 1.0)
    if scales.max() < WIDE * scales.min():
        return search
    del search, fit, weighing
    return Search(
        replace(session, components=Components(*scales.tolist())), state, matcher, alternatives
    )


def _converged(session: Session, state: State, matcher: Matcher) -> Explanation:
    """The first explanation: from the stated position, or else from where the readings fit best."""
    solutions, clocks = [], [unknown for unknown in session.free if unknown[0] == "clock"]
    try:
        solutions.append(near := Explanation.of(session, state, matcher))
        if not (near.is_gross or near.far_degrees > GROSS):
            return near
    except DivergedError as error:
        failure = error
    sample, varies = Sample(session), (LATITUDE in session.free, bool(session.free - {LATITUDE}))
    for place in sample.likely_places(*varies) if session.free else ():
        if clocks:
            turn = wrap180(place.pop(LONGITUDE) * ARCSEC - session.station.longitude)
            place |= dict.fromkeys(clocks, float(turn / SIDEREAL_RATE))
        with suppress(DivergedError):
            solutions.append(Explanation.of(session, state.with_unknowns(place), matcher))
    if not solutions:  # a mistake may bar the way, which the stated values will show
        stated = replace(session, free=frozenset())
        mistakes = Search(stated, state, matcher).best.mistakes if session.free else ()
        if not (edits := [mistake for mistake in mistakes if mistake.edit or mistake.rejects]):
            raise failure
        return Explanation.of(session, state, matcher, edits)

    # Of the ways to one solution, the start that most readings agree with is the best guide.
    least = min(explanation.score for explanation in solutions)
    alike = [explanation for explanation in solutions if explanation.score < least + 1]
    return min(alike, key=lambda explanation: sample.misfit(*place_of(explanation.start))[0])
