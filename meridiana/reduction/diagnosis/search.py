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
from meridiana.reduction.diagnosis.score import gain
from meridiana.reduction.diagnosis.table import proposals
from meridiana.reduction.observations.pointings import Components, Session
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, wrap180

_MOST_ROUNDS = 60
_MOST_ADJUSTED = 8  # of the rejections proposed at once, and of the other linear mistakes
_MARGIN = 3.0  # by which a score from the normal equations may be too high
_HOPELESS = 100.0  # of misfit, more than without the mistake
_MOST_DOUBTED, _MOST_SUSPECTS = 4, 3
_MOST_HELD = 400_000  # pointings, in all the rivals of a long book
_CHECKED = 1.0  # of redundancy, in a pointing whose star the others confirm


class Search:
    """Every explanation that has been adjusted, by its mistakes."""

    def __init__(
        self, session: Session, state: State, matcher: Matcher, alternatives: Sequence[Mistake] = ()
    ) -> None:
        root = _converged(session, state, matcher)
        self._session, self._guide, self._matcher = session, root.guide, matcher
        self._alternatives = alternatives
        self._found = {root.key: root}
        del root  # the pool alone keeps explanations alive
        self._extended: set[frozenset[object]] = set()
        for _round in range(_MOST_ROUNDS):
            count = sum(mistake.count for mistake in self.best.mistakes)
            progress(_("looking for mistakes: {count} found").format(count=count))
            if not self._extend(self._next()):
                break

    @property
    def best(self) -> Explanation:
        return min(self._found.values(), key=lambda explanation: explanation.score)

    def rivals(self) -> list[Explanation]:
        """Likeliest first. A better explanation with a needless mistake added is none."""
        best, every = self.best, self._found.values()
        return [
            e
            for e in sorted(every, key=lambda explanation: explanation.score)[1:]
            if (
                e.score < best.score + RIVAL
                and not any(o.key < e.key and o.score <= e.score for o in every)
            )
            or self._is_other_name(e)
        ]

    def suspects(self) -> list[Explanation]:
        """The best with one more mistake, where the data hint at a few and not at any."""
        best = self.best
        more = [
            e
            for e in self._found.values()
            if best.key < e.key
            and e.score < best.score + min(RIVAL, e.mistakes[-1].cost - _MARGIN)
            # A rough start is often some minutes out, so a clock that would explain it is no hint.
            and (best.is_unexplained or (e.far < best.far and e.mistakes[-1].code != "clock"))
        ]
        return sorted(more, key=lambda e: e.score) if len(more) <= _MOST_SUSPECTS else []

    def _is_other_name(self, other: Explanation) -> bool:
        """For a `?`: one that fits as well, or that no other pointing can deny."""
        apart = [m for m in self._alternatives if m.key <= other.key ^ self.best.key]
        if not apart or key_of(apart) != other.key ^ self.best.key:
            return False
        checks = self.best.fit.redundancy[apart[0].rows].trace(axis1=1, axis2=2)
        return other.score < self.best.score + RIVAL or bool(checks.max() < _CHECKED)

    def discard_best(self) -> bool:
        """For one that proves to have no exact solution. False if it is the last."""
        if several := len(self._found) > 1:
            del self._found[self.best.key]
        return several

    def of(self, mistakes: Iterable[Mistake]) -> Explanation | None:
        """The explanation with just those mistakes, if it has a solution."""
        mistakes = tuple(mistakes)
        known = self._found.get(key_of(mistakes))
        if known:
            return known
        return self._kept(
            lambda: Explanation.of(self._session, self._guide, self._matcher, mistakes)
        )

    def _next(self) -> Explanation | None:
        """The best; then the best less each of its mistakes, which another may replace."""
        best = self.best
        if readmitted := [k for k, causes in best.causes.items() if not causes.likely]:
            kept = [
                replace(m, rows=np.setdiff1d(m.rows, readmitted)) if m.rejects else m
                for m in best.mistakes
            ]
            if fewer := self.of(m for m in kept if len(m.rows) or not m.rejects):
                self._found = {key: e for key, e in self._found.items() if e.score > fewer.score}
                self._found[fewer.key] = best = fewer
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
        named = [m.rows for m in parent.mistakes if m.alternative]
        every = [*proposals(parent), *(m for m in self._alternatives if m.rows not in named)]
        # An edit may also bring a solved value back to the stated one.
        closing = sum(parent.closures[unknown].excess for unknown in parent.far)
        linear = [
            (parent.score + m.cost * m.count - gain(parent.fit, m) - closing * bool(m.edit), m)
            for m in every
            if m.is_linear
        ]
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

    def _kept(self, adjusted: Callable[[], Explanation]) -> Explanation | None:
        try:
            found = adjusted()
            known = self._found.get(found.key, found)
            self._found[found.key] = found = min(found, known, key=lambda e: e.score)
        except InputError:  # no solution, or a date outside the ephemeris
            return None
        if (count := len(found.fit.used)) > SHORT_BOOK:  # each holds arrays as long as the book
            self._found = {
                e.key: e for e in [self.best, *self.rivals()][: max(2, _MOST_HELD // count)]
            }
        return found


def searched(
    session: Session, state: State, matcher: Matcher, alternatives: Sequence[Mistake] = ()
) -> Search:
    """A long book is searched again if one kind of reading proves worse than the others."""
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
    """From the stated position; or, if that is far out, from where the readings fit best."""
    found, clocks = [], [unknown for unknown in session.free if unknown[0] == "clock"]
    try:
        found.append(near := Explanation.of(session, state, matcher))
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
            found.append(Explanation.of(session, state.with_unknowns(place), matcher))
    if not found:  # a mistake may bar the way, which the stated values will show
        stated = replace(session, free=frozenset())
        held = Search(stated, state, matcher).best.mistakes if session.free else ()
        if not (edits := [mistake for mistake in held if mistake.edit or mistake.rejects]):
            raise failure
        return Explanation.of(session, state, matcher, edits)

    # Of the ways to one solution, the start that most readings agree with is the best guide.
    least = min(explanation.score for explanation in found)
    alike = [explanation for explanation in found if explanation.score < least + 1]
    return min(alike, key=lambda explanation: sample.misfit(*place_of(explanation.start))[0])
