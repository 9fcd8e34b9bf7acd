"""Which explanation gives the answer: the book as written, unless a correction is singled out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from math import hypot

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.choice import Geometry
from meridiana.reduction.adjustment.effects import is_plain
from meridiana.reduction.adjustment.estimates import Solution
from meridiana.reduction.adjustment.solver import impossible
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.table.keys import unfit_times
from meridiana.reduction.model.state import State
from meridiana.reduction.start.places import GROSS
from meridiana.sphere.angles import ARCSEC, Bools
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.priors import NIGHT_ARCSEC
from meridiana.sphere.significance import CRITICAL, NOTABLE

MOST_RIVALS = 6
"""That are solved in full and reported. A reader cannot weigh more."""

_GROSSLY_APART = NOTABLE * 2**0.5 * NIGHT_ARCSEC  # arcseconds, between two nights
_OF_THE_INSTRUMENT = ("index", "collimation", "trunnion", "refraction")


@dataclass(frozen=True, eq=False)
class Answer:
    """The results that an explanation gives."""

    explanation: Explanation
    solution: Solution

    @classmethod
    def of(cls, explanation: Explanation, kept: Bools | bool = False) -> "Answer":
        """The answer without the pointings that were struck out, but for those `kept`."""
        _require_in_sight(explanation)
        session, state, tests = explanation.session, explanation.tests.state, explanation.tests
        rejected = (session.pointings.rejected | explanation.struck) & ~(explanation.struck & kept)
        session = replace(session, pointings=replace(session.pointings, rejected=rejected))
        # A prior of the instrument that fails would push its error on into the position.
        worst = state.unknowns[int(tests.prior_squares.argmax())]
        fails = tests.prior_squares.max() > CRITICAL and explanation.is_credible
        if fails and worst[0] in _OF_THE_INSTRUMENT:
            session = replace(session, free=session.free | {worst})
        solution = Solution.of(session, state, explanation.solved)
        solution.wanted  # noqa: B018 (it raises if nothing is determined)
        return cls(explanation, solution)

    def less(self, other: "Answer") -> dict[str, float]:
        """Each result that both have, less the other's: arcseconds, or seconds for the clock."""
        own, others = self.solution.wanted, other.solution.wanted
        return {name: own[name].less(others[name]) for name in others if name in own}

    def differs(self, other: "Answer") -> bool:
        """Whether some result differs notably by the smaller of its totals: vague is not alike."""
        own, others = self.solution.wanted, other.solution.wanted
        return any(
            abs(change) > NOTABLE * min(own[name].total, others[name].total)
            for name, change in self.less(other).items()
            if own[name].unknown not in self.solution.checks | other.solution.checks
        )


@dataclass(frozen=True)
class Outcome:
    """The answer, and what else the book could mean."""

    answer: Answer
    rivals: list[Answer] = field(default_factory=list)
    """The explanations that pass, if they give different answers."""
    alike: list[Explanation] = field(default_factory=list)
    """Others that pass, and give the same answer."""
    possible: list[Answer] = field(default_factory=list)
    """Mistakes that would matter and fit better, but too little for the book as written to fail."""
    written: Answer | None = None
    """The book as written, if a correction was applied and it has a solution without."""

    @property
    def solution(self) -> Solution:
        """The solution of the answer."""
        return self.answer.solution

    def each_book(self) -> dict[int, dict[str, float]]:
        """What each book alone adds to the results, if they disagree grossly.

        Lesser differences are what a variance between nights allows for.
        """
        tests, book = self.answer.explanation.suspected, self.solution.fit.session.pointings.book
        alone = {}
        for number in np.unique(book[tests.used]).tolist() if book.any() else ():
            own = tests.using(tests.used & (book == number))
            changes = own.state.vector + own.step - self.solution.fit.state.vector
            alone[number] = {
                name: (float(changes[k]), own.covariance[k, k] ** 0.5)
                for name, result in self.solution.wanted.items()
                if own.observed[k := result.column] and result.unknown not in self.solution.checks
            }

        def disagree(name: str, one: tuple[float, float], other: tuple[float, float]) -> bool:
            by_nights = 0.0 if name == "clock" else _GROSSLY_APART
            return abs(one[0] - other[0]) > hypot(NOTABLE * one[1], NOTABLE * other[1], by_nights)

        pairs = combinations(alone.values(), 2)
        disputed = any(disagree(n, a[n], b[n]) for a, b in pairs for n in a.keys() & b.keys())
        return {k: {name: own[name][0] for name in own} for k, own in alone.items() if disputed}


def conclude(found: list[Explanation], protected: Bools) -> Outcome:
    """The outcome of the explanations found, of which the first is the book as written.

    The `protected` pointings count in the answer, whatever their tests say.
    """
    written, passing = found[0], _passing(found)
    # What nights commonly differ by is no mistake, and leaves no other to look for.
    answers = [] if any(map(_is_of_the_night, passing)) else list(_answers(passing))
    plain = next((each for each in answers if not each.explanation.mistake.code), None)
    if not answers:
        outcome = _unexplained(written)
    elif not plain:
        outcome = _of_failed(written, answers)
    elif len(rivals := [each for each in answers if _must_be_told(each.explanation, written)]) > 1:
        outcome = _of_failed(written, rivals)
    else:
        outcome = Outcome(plain, possible=[each for each in answers if each.differs(plain)])
    chosen, used = outcome.answer.explanation, outcome.solution.fit.used
    if chosen.mistake.code:
        with suppress(InputError):
            outcome = replace(outcome, written=Answer.of(written, written.pattern.suspicious))
    if np.any(protected & chosen.struck & ~used):
        kept = Answer.of(chosen, protected | used)
        rivals = outcome.rivals or ([kept, outcome.answer] if kept.differs(outcome.answer) else [])
        outcome = replace(outcome, answer=kept, rivals=rivals)
    return outcome


def _is_of_the_night(explanation: Explanation) -> bool:
    """Whether its lean or its error of a clock is no more than nights commonly differ by."""
    if len({book.date for book in explanation.session.books}) < 2 or not explanation.sizes:
        return False
    units = {"tilt north": 1.0, "tilt east": 1.0, "clock": ARCSEC_PER_SECOND}
    sizes = explanation.sizes.items()
    return all(abs(size) * units.get(kind, np.inf) < _GROSSLY_APART for (kind, _k), size in sizes)


def _must_be_told(other: Explanation, written: Explanation) -> bool:
    """Whether it rivals a book that passes: by a name for a `?`, or by confirming its position."""
    confirms = other.far < written.far and not other.mistake.unknowns
    return not other.mistake.code or confirms or other.mistake.other_name


def _of_failed(written: Explanation, answers: list[Answer]) -> Outcome:
    """The outcome of a book that fails: corrected if that is singled out, and else as written.

    A book that has no solution as written takes the likeliest rival. So does one that misses by
    degrees, if the rivals differ only in where the mistake was made.
    """
    best = answers[0]
    if _can_be_applied(best.explanation) and not any(best.differs(other) for other in answers[1:]):
        return Outcome(best, alike=[each.explanation for each in answers[1:]])
    scatter = written.suspected.scale * max(written.session.accuracies_arcsec) * ARCSEC
    codes = {each.explanation.mistake.code for each in answers}
    answer = next((each for each in answers if not each.explanation.mistake.code), None)
    if not answer and (scatter < GROSS or len(codes) > 1):
        with suppress(InputError):
            answer = Answer.of(written, written.pattern.grouped)
    return Outcome(answer or best, [answer, best] if answer and len(answers) == 1 else answers)


def _can_be_applied(explanation: Explanation) -> bool:
    """Whether the readings have put its mistake to a test that could have failed.

    One circle on one body tells of a place or a time only by the curve of the path, which a
    drifting tripod or another star bends as well. An edit needs the freedom that a size would take.
    """
    mistake = explanation.mistake
    if mistake.frees and mistake.code in ("clock", "position"):
        return not is_plain(explanation.session)
    return explanation.sky_freedom > 1 or bool(mistake.unknowns) or not mistake.limit


def _unexplained(written: Explanation) -> Outcome:
    """The outcome of a book that fails, and that no mistake mends."""
    if not (written.tests.global_test.freedom or written.sunk.any()):
        raise impossible(written.session, written.tests.used)  # nothing is left to scatter
    with suppress(InputError):
        for untimed in map(written.with_mistake, unfit_times(written)):
            written = min(written, untimed, key=lambda each: each.score)
    answer = Answer.of(written, written.pattern.grouped)
    with suppress(InputError):
        if written.pattern.many and (whole := Answer.of(written, True)).differs(answer):
            return Outcome(answer, [answer, whole])
    return Outcome(answer)


def _passing(found: list[Explanation]) -> list[Explanation]:
    """The credible explanations that the test does not put behind the best, likeliest first."""
    credible = [each for each in found if each.is_credible]
    if len(found) == 1:
        return credible
    # A stated position never chooses between books.
    several_books = len(found[0].session.books) > 1
    scores = {each: each.fit_score if several_books else each.score for each in credible}
    near = [each for each in credible if scores[each] < min(scores.values()) + CRITICAL]
    passing = [each for each in near if not any(_outdoes(other, each) for other in near)]
    # Those that fit alike go by their first row, the position last, and not by rounding errors.
    passing.sort(key=lambda e: (round(e.score, 1), [*e.mistake.rows[:2], np.inf]))
    passing.sort(key=lambda e: (len(e.far), e.mistake.unknowns, e.mistake.places))
    # Another name for a `?` is a rival too, if less than one reading checks that row.
    names = [each for each in found if each.mistake.other_name and each not in passing]
    return passing + [n for n in names if np.trace(found[0].tests.variances[n.mistake.rows[0]]) < 1]


def _outdoes(one: Explanation, other: Explanation) -> bool:
    """Whether it scores better, and the other only adds a mistake to it, or is untested."""
    alike = one.mistake.code == other.mistake.code
    closer = one.far < other.far and len(one.session.books) == 1
    return one.score < other.score and (
        frozenset() < one.mistake.key < other.mistake.key
        or (one.sky_freedom > 1 and not other.sky_freedom)
        or (alike and (closer or one.struck.sum() < other.struck.sum()))
    )


def _answers(passing: list[Explanation]) -> Iterator[Answer]:
    """The answers of the likeliest, and of the book as written if it passes."""
    for rank, explanation in enumerate(passing):
        with suppress(InputError):
            if rank < MOST_RIVALS or not explanation.mistake.code:
                yield Answer.of(_with_fix_confirmed(explanation))


def _with_fix_confirmed(explanation: Explanation) -> Explanation:
    """The explanation at the stated position, if only its blunders seemed to fix another."""
    session, struck, state = explanation.session, explanation.struck, explanation.tests.state
    unasked = explanation.solved and not (session.solve or explanation.far)
    if not (unasked and struck.any()) or Geometry(session.without(struck), state).fix():
        return explanation
    stated = replace(session, free=session.free - explanation.solved)
    again = Explanation.of(stated, State.starting(stated), explanation.matcher)
    return replace(again, solved=frozenset(), mistake=explanation.mistake)


def _require_in_sight(explanation: Explanation) -> None:
    session = explanation.session
    for k in np.flatnonzero(explanation.sunk)[:1].tolist():
        message = _(
            "{target} is {depth:.0f}° below the horizon at that time, and no usual mistake "
            "explains it. Check the target, `date`, `zone`, `latitude` and `longitude`"
        )
        depth = explanation.tests.prediction.zenith_distance[k] - 90
        raise InputError(message.format(target=session.label(k), depth=depth)).at(session.place(k))
