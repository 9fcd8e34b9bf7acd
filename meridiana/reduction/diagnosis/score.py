"""One score for every explanation of a book: −2 ln of its probability, so that less is better.

It is the weighted sum of squares plus the cost of each mistake. The scatter may be taken as wider
than stated, at a cost of its own, so that a poor night is not mistaken for a run of blunders.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import hypot

import numpy as np

from meridiana.reduction.adjustment.model import offset_effect
from meridiana.reduction.adjustment.normals import SCALES, Column
from meridiana.reduction.adjustment.places import Sample
from meridiana.reduction.adjustment.solver import WIDE, Fit, adjust
from meridiana.reduction.adjustment.start import aligned
from meridiana.reduction.adjustment.state import LATITUDE, State
from meridiana.reduction.diagnosis.causes import Causes, causes_of
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.mistake import FEW_SLIPS, NO_ROWS, Mistake, Size, restarted
from meridiana.reduction.observations.pointings import Offset, Session, Unknown
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Bools, Floats, floats, sin, wrap180

BELOW_HORIZON = 92.0
"""A true zenith distance that no refraction or dip brings into sight."""

SHORT_BOOK = 200
"""Pointings. In a longer book each kind of reading can show its own variance."""

GROSS_ARCSEC = 120.0
"""A scatter that no instrument has."""

_NOTABLE_GAIN = 5.0  # less, and no mistake of that kind could pay its cost
_FAR_WIDER = 3.0  # times the accuracy
_UNSEEN_COST = 50.0  # of pointing at a star below the horizon
_ROUGH_START_COST = 7.0  # of a stated value that was only a start for one that is solved
_WATCH_S = 10.0  # how near true a clock is, whose correction is being sought
_INCREDIBLE_COST = 10.0
_STATED_WITHIN, _MISSTATED_COST = 0.3, 8.0  # ln of the scale; and the most that passing it costs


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
        """Of the book as written. Raises DivergedError if no solution is reached."""
        return cls(*_mended(session, state, mistakes), session.free, matcher)

    def with_mistake(self, mistake: Mistake, give_up: float = np.inf) -> "Explanation":
        more, sizes, start, fit = _mended(self.fit.session, self.guide, [mistake], give_up)
        return replace(
            self, mistakes=self.mistakes + more, sizes=self.sizes + sizes, start=start, fit=fit
        )

    def freeing(self, free: frozenset[Unknown]) -> "Explanation":
        """With just those unknowns free of their priors."""
        session = replace(self.fit.session, free=free)
        return replace(self, fit=_tried(session, self.fit.state))

    @cached_property
    def key(self) -> frozenset[object]:
        return key_of(self.mistakes)

    @cached_property
    def score(self) -> float:
        cost = sum(m.cost for m in self.mistakes if not m.rejects)
        cost += sum(causes.cost for causes in self.causes.values())
        for mistake, sizes in zip(self.mistakes, self.sizes, strict=True):
            for (size, variance), (unknown, _less) in zip(
                map(self.size, sizes), sizes, strict=True
            ):
                # It is no smaller than could have been seen, nor than its prior allowed anyway.
                usual = self.fit.priors.stated_sigma[self.fit.state.column(*unknown)] ** 2
                cost += (
                    np.log(max(size**2, variance, usual if usual < np.inf else 0))
                    if variance
                    else 0
                )
                cost += _INCREDIBLE_COST * min((size / mistake.largest) ** 2, 2)
        for squares, variance in self.closures.values():
            cost += np.log(variance) + min(squares, _far_cost(squares))
        return float(self.misfit + cost)

    @property
    def misfit(self) -> float:
        """With the misses taken as read on the circle: near the zenith, any direction would fit."""
        z = self.fit.prediction.zenith_distance[self.fit.session.pointings.read[:, 0]]
        on_circle = -2 * np.log(np.maximum(sin(z), 1e-6)).sum()
        return float(self.fit.misfit + on_circle + _UNSEEN_COST * self.unseen.sum())

    @property
    def unseen(self) -> Bools:
        """The pointings in use whose target was below the horizon."""
        fit = self.fit
        return (
            fit.used
            & fit.session.pointings.in_sky
            & (fit.prediction.zenith_distance > BELOW_HORIZON)
        )

    @property
    def is_gross(self) -> bool:
        """So far out that its solution is no guide to the truth."""
        scatter = self.fit.scale * max(self.fit.session.accuracies_arcsec)
        return (scatter > GROSS_ARCSEC and self.fit.scale > _FAR_WIDER) or bool(self.unseen.any())

    @property
    def is_unexplained(self) -> bool:
        """The pointings scatter far more than they should."""
        stated = all(book.angle_accuracy_arcsec for book in self.fit.session.books)
        return self.is_gross or (stated and self.fit.scale > _FAR_WIDER)

    @property
    def guide(self) -> State:
        """To start further trials from."""
        return self.start if self.is_gross else self.fit.state

    @cached_property
    def is_misplaced(self) -> bool:
        """Whether the readings would fit notably better at another place or time."""
        session = self.fit.session
        unknowns = {LATITUDE, *(("clock", book) for book in range(len(session.books)))}
        freed = Mistake("", "", NO_ROWS, frees=tuple(sorted(unknowns - session.free)))
        return self.is_gross or bool(self.far) or self.gain(freed) > _NOTABLE_GAIN

    @property
    def is_amiss(self) -> bool:
        return self.fit.scale > WIDE or self.is_misplaced or self._strained

    @property
    def _strained(self) -> bool:
        """Whether the solution has had to move far from some prior."""
        priors = self.fit.priors
        return bool((priors.departure(self.fit.state) ** 2 * priors.weight).max() > _NOTABLE_GAIN)

    def places(self, latitude: bool, longitude: bool) -> list[dict[Unknown, float]]:
        """Far places to start from, if need be."""
        return Sample(self.fit.session).likely_places(latitude, longitude) if self.is_gross else []

    @cached_property
    def causes(self) -> dict[int, Causes]:
        """Of each pointing that it rejects."""
        rows = [k for mistake in self.mistakes if mistake.rejects for k in mistake.rows.tolist()]
        # Without them the solution may be loose, and the stated position then judges them better.
        fit = self.confirmed.fit if 0 < len(rows) <= FEW_SLIPS else self.fit
        return causes_of(fit, np.array(rows, dtype=np.intp), self.matcher) if rows else {}

    @property
    def confirmed(self) -> "Explanation":
        """With its priors back on each solved value that agrees with the stated one."""
        agreeing = self.solved - self.far
        if not agreeing:
            return self
        return replace(self.freeing(self.fit.session.free - agreeing), solved=self.far)

    @cached_property
    def closures(self) -> Mapping[Unknown, tuple[float, float]]:
        """Each solved value against the stated one, which checks it without pulling on it.

        The square of their difference in standard errors, and its variance.
        """
        found = {}
        for unknown in sorted(self.solved):
            size, variance = self.size((unknown, None))
            stated = self.fit.priors.stated_sigma[self.fit.state.column(*unknown)]
            variance += max(stated, _WATCH_S * (unknown[0] == "clock")) ** 2
            found[unknown] = size**2 / variance, variance
        return found

    @property
    def far(self) -> frozenset[Unknown]:
        """The solved values that the stated ones do not confirm."""
        return frozenset(
            u for u, (squares, _v) in self.closures.items() if squares > _far_cost(squares)
        )

    @property
    def far_degrees(self) -> float:
        """How far they are from them."""
        units = {"clock": SIDEREAL_RATE}
        return hypot(*(self.size((u, None))[0] * units.get(u[0], ARCSEC) for u in self.far))

    def size(self, size: Size) -> tuple[float, float]:
        """Its value and variance."""
        state, covariance = self.fit.state, self.fit.covariance
        k = state.column(*size[0])
        if size[1] is None:
            return float(self.fit.priors.departure(state)[k]), float(covariance[k, k])
        other = state.column(*size[1])
        turn = wrap180((state.vector[other] - state.vector[k]) * ARCSEC) / ARCSEC
        return float(turn), float(
            covariance[k, k] + covariance[other, other] - 2 * covariance[k, other]
        )

    def gain(self, mistake: Mistake) -> float:
        """How much of the misfit a linear mistake would take away, from the normal equations."""
        fit, columns = self.fit, self._columns(mistake)
        scales = np.append(SCALES, fit.scale)
        edit = 0 * fit.equations.misses if mistake.effect is None else mistake.effect
        edited = Column(fit.equations.whiten(edit), np.zeros(len(fit.state.vector)))
        products = fit.normals.reduced(scales, edited, *columns)
        squares = products[:, :2, :2].sum(axis=(1, 2))
        if columns:
            own = floats([[(c.pointings**2).sum(), (c.priors**2).sum()] for c in columns])
            rounding = 1e-8 * (own[:, 0] / scales[:, None] ** 2 + own[:, 1]) + 1e-30
            weight = products[:, 2:, 2:] + rounding[:, None] * np.eye(len(columns))
            pull = products[:, 2:, :2].sum(axis=2, keepdims=True)
            explained = (pull * np.linalg.solve(weight, pull)).sum(axis=(1, 2))
            of_size = len(columns) * np.log(np.maximum(explained / len(columns), 1))
            squares -= explained - of_size * (not mistake.rejects)
        misfit = squares + fit.normals.widening(scales) + scale_cost(fit.session, scales)
        return fit.misfit - float(misfit.min())

    def _columns(self, mistake: Mistake) -> list[Column]:
        fit, p, seen = self.fit, self.fit.session.pointings, self.fit.prediction
        offsets = [*mistake.offsets, *(Offset("horizontal", part) for part in mistake.parts)]
        if mistake.rejects:
            offsets = [
                Offset(c, row) for row in mistake.rows[:, None] for c in ("horizontal", "vertical")
            ]
        effects = [
            offset_effect(o, p, seen.azimuth, seen.zenith_distance, seen.path) for o in offsets
        ]
        count = len(fit.state.vector)
        columns = [Column(fit.equations.whiten(effect), np.zeros(count)) for effect in effects]
        for unknown in mistake.frees:
            prior = np.arange(count) == fit.state.column(*unknown)
            columns.append(Column(np.zeros((len(p), 2)), floats(prior)))
        return columns


def key_of(mistakes: Iterable[Mistake]) -> frozenset[object]:
    return frozenset().union(*(mistake.key for mistake in mistakes))


def _mended(
    session: Session, state: State, mistakes: Sequence[Mistake], give_up: float = np.inf
) -> tuple[tuple[Mistake, ...], tuple[list[Size], ...], State, Fit]:
    """The mistakes one by one, their sizes, the start, and the solution with them put right."""
    each = tuple(one for mistake in mistakes for one in mistake.one_by_one())
    sizes, start = [], dict[Unknown, float]()
    for mistake in each:
        session, own = mistake.mended(session)
        sizes.append(own)
        start |= mistake.start
    state = aligned(session, restarted(session, state, start))
    return each, tuple(sizes), state, _tried(session, state, give_up)


def _tried(session: Session, state: State, give_up: float = np.inf) -> Fit:
    return adjust(
        session,
        state,
        partial(scale_cost, session),
        give_up,
        marks_apart=len(session.pointings) <= SHORT_BOOK,
    )


def scale_cost(session: Session, scales: Floats) -> Floats:
    """Of a scatter so many times the accuracy; an assumed one is easily passed."""
    widening = np.log(scales)
    if all(book.angle_accuracy_arcsec for book in session.books):
        return floats(np.minimum((widening / _STATED_WITHIN) ** 2, _MISSTATED_COST + 2 * widening))
    return floats(1.5 * widening)


def _far_cost(squares: float) -> float:
    return _ROUGH_START_COST + float(np.log(max(squares, 1)))
