"""An explanation of a book: some mistakes put right, the solution that follows, and its score."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import hypot

import numpy as np

from meridiana.reduction.adjustment.places import Sample
from meridiana.reduction.adjustment.solver import WIDE, Fit, adjust
from meridiana.reduction.adjustment.start import aligned
from meridiana.reduction.adjustment.state import LATITUDE, State
from meridiana.reduction.diagnosis.causes import Causes, causes_of
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.mistake import FEW_SLIPS, NO_ROWS, Mistake, Size, restarted
from meridiana.reduction.diagnosis.score import (
    Closure,
    below_horizon,
    misfit_of,
    misfit_reduction,
    scale_cost,
    size_cost,
)
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE

SHORT_BOOK = 200
"""Pointings. In a longer book each kind of reading can show its own variance."""

GROSS_ARCSEC = 120.0
"""A scatter of the pointings that no instrument has, so that only a mistake explains it."""

_NOTABLE_REDUCTION = 5.0  # of the misfit: with less, no mistake of that kind could pay its cost
_FAR_WIDER = 3.0  # times the accuracy: the usual 3σ, past which a poor night is no explanation


@dataclass(frozen=True, eq=False)
class Explanation:
    """A book with some mistakes put right. `solved` are the results that have no prior."""

    mistakes: tuple[Mistake, ...]
    sizes: tuple[list[Size], ...]
    start: State
    fit: Fit
    solved: frozenset[Unknown]
    matcher: Matcher

    @classmethod
    def of(
        cls, session: Session, state: State, matcher: Matcher, mistakes: Sequence[Mistake] = ()
    ) -> "Explanation":
        """The explanation with those mistakes put right; with none, the book as written.

        Raises DivergedError if no solution is reached.
        """
        return cls(*_mended(session, state, mistakes), session.free, matcher)

    def with_mistake(self, mistake: Mistake, give_up: float = np.inf) -> "Explanation":
        """This explanation with one more mistake. A misfit past `give_up` ends the trial early."""
        more, sizes, start, fit = _mended(self.fit.session, self.guide, [mistake], give_up)
        return replace(
            self, mistakes=self.mistakes + more, sizes=self.sizes + sizes, start=start, fit=fit
        )

    def freeing(self, free: frozenset[Unknown]) -> "Explanation":
        """This explanation, adjusted again with just those unknowns free of their priors."""
        session = replace(self.fit.session, free=free)
        return replace(self, fit=_tried(session, self.fit.state))

    @cached_property
    def key(self) -> frozenset[object]:
        """What identifies its set of mistakes."""
        return key_of(self.mistakes)

    @cached_property
    def score(self) -> float:
        """−2 ln of its probability, but for a constant: the misfit plus every cost.

        The costs are those of the mistakes, of their sizes, and of each solved value's distance
        from the stated one.
        """
        cost = sum(mistake.cost for mistake in self.mistakes if not mistake.rejects)
        cost += sum(causes.cost for causes in self.causes.values())
        for mistake, sizes in zip(self.mistakes, self.sizes, strict=True):
            cost += sum(size_cost(self.fit, size, mistake.largest) for size in sizes)
        return self.misfit + cost + sum(closure.cost for closure in self.closures.values())

    @cached_property
    def misfit(self) -> float:
        """The part of the score that the readings give; see `score.misfit_of`."""
        return misfit_of(self.fit)

    @property
    def is_gross(self) -> bool:
        """Whether it fits so badly that its solution is no guide to the truth."""
        scatter = self.fit.scale * max(self.fit.session.accuracies_arcsec)
        return (scatter > GROSS_ARCSEC and self.fit.scale > _FAR_WIDER) or bool(
            below_horizon(self.fit).any()
        )

    @property
    def is_unexplained(self) -> bool:
        """Whether the pointings scatter far more than they should."""
        stated = all(book.angle_accuracy_arcsec for book in self.fit.session.books)
        return self.is_gross or (stated and self.fit.scale > _FAR_WIDER)

    @property
    def guide(self) -> State:
        """The state to start further trials from: its solution, unless that is gross."""
        return self.start if self.is_gross else self.fit.state

    @cached_property
    def is_misplaced(self) -> bool:
        """Whether the readings would fit notably better at another place or time."""
        session = self.fit.session
        unknowns = {LATITUDE, *(("clock", book) for book in range(len(session.books)))}
        freed = Mistake("", "", NO_ROWS, frees=tuple(sorted(unknowns - session.free)))
        return (
            self.is_gross
            or bool(self.far)
            or misfit_reduction(self.fit, freed) > _NOTABLE_REDUCTION
        )

    @property
    def is_amiss(self) -> bool:
        """Whether a wide scatter, a better place or time, or a strained prior shows a fault."""
        return self.fit.scale > WIDE or self.is_misplaced or self._strained

    @property
    def _strained(self) -> bool:
        """Whether the solution has had to move far from some prior."""
        priors = self.fit.priors
        return bool(
            (priors.departure(self.fit.state) ** 2 * priors.weight).max() > _NOTABLE_REDUCTION
        )

    def places(self, latitude: bool, longitude: bool) -> list[dict[Unknown, float]]:
        """Far positions to start from, in arcseconds, if it is gross. The flags say what varies."""
        return Sample(self.fit.session).likely_places(latitude, longitude) if self.is_gross else []

    @cached_property
    def causes(self) -> dict[int, Causes]:
        """The likely causes of each pointing that it rejects, by the pointing's index."""
        rows = [k for mistake in self.mistakes if mistake.rejects for k in mistake.rows.tolist()]
        # Without them the solution may be loose, and the stated position then judges them better.
        fit = self.confirmed.fit if 0 < len(rows) <= FEW_SLIPS else self.fit
        return causes_of(fit, np.array(rows, dtype=np.intp), self.matcher) if rows else {}

    @property
    def confirmed(self) -> "Explanation":
        """This explanation with the prior restored to each solved value that agrees with it."""
        agreeing = self.solved - self.far
        if not agreeing:
            return self
        return replace(self.freeing(self.fit.session.free - agreeing), solved=self.far)

    @cached_property
    def closures(self) -> Mapping[Unknown, Closure]:
        """For each solved unknown, its value less the stated one."""
        return {unknown: Closure.of(self.fit, unknown) for unknown in sorted(self.solved)}

    @property
    def far(self) -> frozenset[Unknown]:
        """The solved values that the stated ones do not confirm."""
        return frozenset(unknown for unknown, closure in self.closures.items() if closure.is_far)

    @property
    def far_degrees(self) -> float:
        """How far those values are from the stated ones, in degrees; a clock's as hour angle."""
        units = {"clock": SIDEREAL_RATE}
        return hypot(
            *(self.closures[unknown].size * units.get(unknown[0], ARCSEC) for unknown in self.far)
        )


def key_of(mistakes: Iterable[Mistake]) -> frozenset[object]:
    """What identifies a set of mistakes, in whatever order they were found."""
    return frozenset().union(*(mistake.key for mistake in mistakes))


def _mended(
    session: Session, state: State, mistakes: Sequence[Mistake], give_up: float = np.inf
) -> tuple[tuple[Mistake, ...], tuple[list[Size], ...], State, Fit]:
    """The mistakes one by one, their sizes, the start, and the solution with them put right."""
    each = tuple(single for mistake in mistakes for single in mistake.one_by_one())
    sizes, start = [], dict[Unknown, float]()
    for mistake in each:
        session, new_sizes = mistake.mended(session)
        sizes.append(new_sizes)
        start |= mistake.start
    state = aligned(session, restarted(session, state, start))
    return each, tuple(sizes), state, _tried(session, state, give_up)


def _tried(session: Session, state: State, give_up: float = np.inf) -> Fit:
    """A trial adjustment, in which the errors may be widened at the cost of `scale_cost`."""
    short = len(session.pointings) <= SHORT_BOOK
    return adjust(session, state, partial(scale_cost, session), give_up, marks_apart=short)
