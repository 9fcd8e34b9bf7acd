"""The explanations that a book's tests cannot tell apart. None is sought without a cause."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from meridiana.messages import InputError, _
from meridiana.messages.progress import progress
from meridiana.reduction.adjustment.components import weigh
from meridiana.reduction.adjustment.screening import SHORT_BOOK
from meridiana.reduction.adjustment.solver import DivergedError
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.mistake import Mistake
from meridiana.reduction.diagnosis.table import proposals
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.pointings import Components, Session
from meridiana.reduction.start.places import GROSS, Sample
from meridiana.sphere.significance import CRITICAL

_MOST_ADJUSTED = 8  # of the linear mistakes that promise most


def as_written(session: Session, state: State, matcher: Matcher) -> Explanation:
    """The book, screened. A long one is screened again if its kinds of reading prove unlike."""
    written = _converged(session, state, matcher)
    kept, state = session.without(written.struck), written.tests.state
    too_strict = written.struck.any() and written.tests.scale > 1 and not written.is_gross
    if len(session.pointings) > SHORT_BOOK and too_strict:
        progress(_("weighing the readings"))
        if (weighing := weigh(kept, state)).separate:
            scales = Components(*np.maximum(weighing.fit.session.components, 1.0).tolist())
            return Explanation.of(replace(session, components=scales), state, matcher)
    return written


def explanations(written: Explanation, other_names: Sequence[Mistake] = ()) -> list[Explanation]:
    """The book as written, and then the book with each mistake put right that passes its test."""
    better = []
    if written.gives_cause:
        progress(_("looking for mistakes"))
        better = [each for each in _tried(written, _promising(written)) if _improves(each, written)]
    found = {each.mistake.key: each for each in sorted(better, key=lambda each: -each.score)}
    return [written, *found.values(), *_tried(written, other_names)]


def _promising(written: Explanation) -> list[Mistake]:
    """The mistakes that the normal equations favour, and those that they cannot judge."""
    every = list(proposals(written))
    scores = {mistake: written.predicted_score(mistake) for mistake in every if mistake.is_linear}
    enough = written.fit_score
    if len(written.session.pointings) > SHORT_BOOK:  # spare it what cannot rival the best
        enough = min(enough, min(scores.values()) + 2 * CRITICAL)
    linear = [each for each in sorted(scores, key=scores.__getitem__) if scores[each] < enough]
    return linear[:_MOST_ADJUSTED] + [each for each in every if each not in scores]


def _tried(written: Explanation, mistakes: Sequence[Mistake]) -> Iterator[Explanation]:
    for mistake in mistakes:
        with suppress(InputError):  # no solution, or a date outside the ephemeris
            yield written.with_mistake(mistake)


def _improves(mended: Explanation, written: Explanation) -> bool:
    """Whether its mistake passes the test, or brings a solved value to the stated one."""
    mistake, sunk = mended.mistake, written.sunk.any()
    # With no freedom left it would fit any readings, unless the horizon has a say.
    testable = mended.sky_freedom or mistake.strikes or (sunk and not mistake.unknowns)
    if not (mended.is_possible and testable):
        return False
    if sunk or mended.fit_score < written.fit_score:
        return True
    closer = sum(written.closures.values()) - sum(mended.closures.values()) > 2 * CRITICAL
    return closer and mended.far < written.far and not mistake.unknowns


def _converged(session: Session, state: State, matcher: Matcher) -> Explanation:
    """The book's solution: from the stated position, or else from where the readings fit best."""
    if not session.free:
        return Explanation.of(session, state, matcher)
    solutions = []
    with suppress(DivergedError):
        solutions.append(near := Explanation.of(session, state, matcher))
        if not (near.is_gross or near.pattern.many or near.far_degrees > GROSS):
            return near
    sample = Sample(session)
    for place in sample.likely_starts(session.free):
        with suppress(DivergedError):
            solutions.append(Explanation.of(session, state.with_unknowns(place), matcher))
    if credible := [each for each in solutions if each.is_credible]:
        return min(credible, key=lambda each: (round(each.score), each.far_degrees))
    if solutions:  # the start that most readings agree with is the best guide to their mistake
        return min(solutions, key=lambda each: sample.loss_at(each.start))
    # A mistake bars the way, and is sought at the stated values.
    stated = Explanation.of(replace(session, free=frozenset()), state, matcher)
    return replace(stated, session=session, solved=session.free)
