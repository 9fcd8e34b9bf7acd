"""An explanation of a book: a mistake put right or none, the screened solution, and its tests."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot

import numpy as np

from meridiana.reduction.adjustment.components import trust_in_accuracy, widest_credible
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.adjustment.solver import adjust
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.mistake import NO_MISTAKE, NO_ROWS, Mistake
from meridiana.reduction.diagnosis.patterns import Struck
from meridiana.reduction.model.prediction import Prediction, predict
from meridiana.reduction.model.state import LATITUDE, State
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.reduction.start.places import Sample
from meridiana.reduction.start.values import aligned
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Bools, sin, wrap180
from meridiana.sphere.least_squares import Products, ScaledNormals
from meridiana.sphere.refraction import BELOW_HORIZON
from meridiana.sphere.significance import CRITICAL, alpha_among, chi_square_limit

_WATCH_S = 10.0  # standard error of a clock whose correction is sought: a quartz watch in a month


@dataclass(frozen=True, eq=False)
class Explanation:
    """A book, as written or with one mistake put right."""

    session: Session
    """With the mistake put right, and not yet screened."""
    start: State
    tests: Fit
    solved: frozenset[Unknown]
    """The results that have no prior."""
    matcher: Matcher
    mistake: Mistake = NO_MISTAKE
    written: ScaledNormals | None = None
    """The normal equations of the book as written, whose degrees of freedom every test takes."""

    @classmethod
    def of(cls, session: Session, state: State, matcher: Matcher) -> "Explanation":
        """The book as written. Raises DivergedError if no solution is reached."""
        start = aligned(session, state)
        return cls(session, start, adjust(session, start, screened=True), session.free, matcher)

    def with_mistake(self, mistake: Mistake) -> "Explanation":
        """The same book with that mistake put right."""
        session = mistake.mended(self.session)
        stated, guide = State.starting(session), self.start if self.is_gross else self.tests.state
        starts = [stated.with_unknowns({each: guide.value(each) for each in self.solved}), stated]
        if self.solved and mistake.edit:  # the mistake itself may have led the solution astray
            starts.sort(key=Sample(session).loss_at)
        start = replace(starts[0], time_residual_s=guide.time_residual_s)
        mended = Explanation.of(session, start.with_unknowns(mistake.start), self.matcher)
        return replace(mended, solved=self.solved, mistake=mistake, written=self._like)

    @cached_property
    def struck(self) -> Bools:
        """The pointings that failed the screening, or that its mistake strikes out."""
        struck = self.tests.outside.copy()
        struck[self.mistake.rows] |= self.mistake.strikes
        return struck

    @cached_property
    def pattern(self) -> Struck:
        """What the pointings that failed the screening have in common."""
        return Struck(self.tests, bool(self.tests.outside.any() and self.sky_freedom < 2))

    @cached_property
    def suspected(self) -> Fit:
        """The tests with the suspicious pointings taken back, for a mistake to explain."""
        tests, suspicious = self.tests, self.pattern.suspicious
        return tests.using(tests.used | suspicious) if suspicious.any() else tests

    @cached_property
    def sky(self) -> Bools:
        """The pointings at the sky that passed the screening."""
        return self.tests.used & self.session.pointings.in_sky

    @property
    def sky_freedom(self) -> int:
        """The degrees of freedom that those have left to test it by."""
        tested = self.tests.equations.counted & self.sky[:, None]
        return round(float(self.tests.variances.diagonal(axis1=1, axis2=2)[tested].sum()))

    @cached_property
    def sunk(self) -> Bools:
        """Those that the solution puts out of sight below the horizon."""
        return self.sky & (self.tests.prediction.zenith_distance > BELOW_HORIZON)

    @cached_property
    def is_gross(self) -> bool:
        """Whether it scatters more than its accuracy allows, or has a target out of sight."""
        widest = widest_credible(self.session, self.tests.freedom)
        return self.tests.scale > widest or bool(self.sunk.any())

    @property
    def is_credible(self) -> bool:
        """Whether it passes: it is not gross, and what it strikes out are mere blunders."""
        return not (self.is_gross or self.pattern.many or self.pattern.grouped.any())

    @property
    def is_possible(self) -> bool:
        """Whether its targets were in sight, and its mistake can be of the size found."""
        least, largest = self.mistake.least, self.mistake.largest
        in_sight = bool(self.sky.any() and not self.sunk.any())
        return in_sight and all(least <= abs(size) <= largest for size in self.sizes.values())

    @property
    def gives_cause(self) -> bool:
        """Whether a test fails, or the struck pointings show a pattern."""
        passed = self.tests.global_test.passed and self.tests.prior_squares.max() < CRITICAL
        return not passed or bool(self.far or (self.pattern.suspicious | self.sunk).any())

    @cached_property
    def at_start(self) -> Prediction:
        """The prediction at the starting values, where most of the readings put the circles."""
        return predict(self.session.sky, self.session.pointings, self.start)

    @cached_property
    def is_misplaced(self) -> bool:
        """Whether the readings may fit better at another place or time."""
        unknowns = {LATITUDE, *(("clock", book) for book in range(len(self.session.books)))}
        freed = Mistake("", "", NO_ROWS, frees=tuple(sorted(unknowns - self.session.free)))
        gain = self.fit_score - self.predicted_score(freed) + freed.limit
        return self.is_gross or bool(self.far) or gain > CRITICAL

    @cached_property
    def fit_score(self) -> float:
        """Its deviance, plus the limit of the test for its mistake and each blunder."""
        return self._score(self.tests, self.tests.misclosure) + self.mistake.limit

    @property
    def score(self) -> float:
        """The same, with the w² of each solved value against the stated one, up to its limit."""
        return self.fit_score + sum(min(squares, CRITICAL) for squares in self.closures.values())

    def predicted_score(self, mistake: Mistake) -> float:
        """The `fit_score` with a linear mistake put right, from the normal equations alone."""
        tests = self.suspected
        edit = np.zeros((len(tests.used), 2)) if mistake.effect is None else mistake.effect
        effects = [edit, tests.prediction.by_reading @ mistake.as_offsets(len(edit))]
        for unknown in mistake.frees:  # a second unknown like it, with no prior, sets it free
            unit = np.eye(1, len(tests.step), tests.state.column(*unknown))[0]
            effects.append(tests.equations.effect(unit))
        products = tests.with_mistakes(np.dstack(effects)[:, :, None])
        return self._score(tests, products) + mistake.limit

    def departure(self, unknown: Unknown) -> float:
        """The solution's value of an unknown less the stated one, in the unit of its kind."""
        state = self.tests.state
        return float(self.tests.priors.departure(state)[state.column(*unknown)])

    @cached_property
    def sizes(self) -> dict[Unknown, float]:
        """What the solution gives each unknown of its mistake. A part has the circle's move."""
        mistake, turns = self.mistake, self.tests.state.degrees("orientation")
        unknowns = *mistake.frees, *(("offset", k) for k in range(len(mistake.offsets)))
        sizes = {unknown: self.departure(unknown) for unknown in unknowns}
        setups = self.session.pointings.setup[mistake.rows[: 2 * len(mistake.parts)]]
        for before, after in setups.reshape(-1, 2).tolist():
            sizes["orientation", after] = float(wrap180(turns[before] - turns[after]) / ARCSEC)
        return sizes

    @cached_property
    def closures(self) -> dict[Unknown, float]:
        """For each solved unknown, the w² of its difference from the stated value."""
        closures = {}
        for unknown in sorted(self.solved):
            k, least = self.tests.state.column(*unknown), _WATCH_S if unknown[0] == "clock" else 0
            stated_sigma = max(self.tests.priors.stated_sigma[k], least)
            variance = self.tests.covariance[k, k] + stated_sigma**2
            closures[unknown] = float(self.departure(unknown) ** 2 / variance)
        return closures

    @property
    def far(self) -> frozenset[Unknown]:
        """The solved values that the stated ones do not confirm."""
        return frozenset(each for each, squares in self.closures.items() if squares > CRITICAL)

    @property
    def far_degrees(self) -> float:
        """How far those values are from the stated ones, in degrees; a clock's as hour angle."""
        units = {"clock": SIDEREAL_RATE}
        return hypot(*(self.departure(each) * units.get(each[0], ARCSEC) for each in self.far))

    @property
    def claims_position(self) -> bool:
        """Whether the stated position is more than a start, although it is solved."""
        book = self.session.books[0]
        stated = book.position == "geodetic" or bool(book.position_accuracy_arcsec)
        return stated or not self.session.solve

    @cached_property
    def _like(self) -> ScaledNormals:
        tests = self.tests
        return self.written or (tests.using(tests.tested) if tests.outside.any() else tests).system

    def _score(self, tests: Fit, products: Products) -> float:
        pointings, trust = self.session.pointings, trust_in_accuracy(self.session)
        deviance = tests.system.deviance(products, trust, self._like)[0][0]
        # Near the zenith any direction would fit, so the misclosures are referred to the circle.
        z = self.tests.prediction.zenith_distance[pointings.read[:, 0]]
        on_circle = -2 * np.log(np.maximum(sin(z), 1e-6)).sum()
        blunders = np.where(pointings.own_set < 0, 1, 0.5)[tests.outside].sum()  # a pair is one
        limit = chi_square_limit(1, alpha_among(len(pointings)))
        return float(deviance + on_circle + blunders * limit)
