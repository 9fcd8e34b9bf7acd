"""One night's pointings: all of them, the best for its span, or the fewest that serve."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from meridiana.messages import _
from meridiana.planner.candidates import Candidates, together
from meridiana.planner.effort import usual_repeats, visit_duration_s
from meridiana.planner.request import STEEP
from meridiana.planner.schedule.criterion import Criterion
from meridiana.planner.schedule.equations import sky_scale
from meridiana.planner.schedule.forecast import Forecast
from meridiana.planner.schedule.optimiser import Optimiser
from meridiana.planner.schedule.pool import CandidatePool, opening
from meridiana.planner.schedule.schedule import Schedule
from meridiana.sphere.angles import Bools
from meridiana.sphere.methods import METHODS

# The mark's share of the pointings, by the number of goals: only the azimuth profits by it.
_MARK_SHARE = {1: 0.35, 2: 0.25, 3: 0.2}
_MOST_MARK_REPEATS = 30  # in a face, at each end of the night: it bounds the effort
_FEW_POINTINGS = 6  # a schedule with fewer is lengthened, if the span allows
_FEW_VISITS = 4  # a program with room for no more has two pointings in each face of a visit
_GROUPS_A_SPARE = 5  # trades cover against cloud for a longer printout
_FEWEST_AT_ONE_ALTITUDE = 3  # stars, for three unknowns: latitude, clock and the altitude
_STEEP_ADVANTAGE = 1.3  # steep sights are used only if they divide the standard error by this
_POINTINGS_A_MARK_REPEAT = 6  # at the least, since each repeat is four readings of the mark


def choose(pool: CandidatePool, goals: tuple[str, ...], target: float | None) -> Schedule:
    """The night's schedule for those goals, with its spares.

    With a `target` standard error, in arcseconds on the sky, it is the shortest that reaches it.
    """
    sky, everything = pool.sky, together(list(pool.samples.values()))
    nothing = everything.none
    if sky.request.list_all or not len(everything):
        return Schedule(sky, everything, nothing)

    trials = _Trials(pool, goals, everything)
    length = trials.usual_length()
    easy = everything.where_all(everything.zenith_distance >= trials.steep)
    if sky.request.avoids_steep_sights and pool.methods != ("",) and len(easy):
        without_steep = _Trials(pool, goals, easy, trials.steep)
        if without_steep.within(length).is_nearly_as_good_as(trials.within(length)):
            trials = without_steep
    trial = trials.within(trials.shortest(target) if target else length)
    if not trial.optimiser or not len(trial.schedule.taken):
        message = _("nothing fits: the time span is too short for the pace (--from, --to, --pace)")
        return Schedule(sky, nothing, nothing, warnings=(message,))
    count = max(2, trial.schedule.taken.count // _GROUPS_A_SPARE)
    spares = trial.optimiser.candidates.groups(trial.optimiser.spares(trial.chosen, count))
    return replace(trial.schedule, spares=spares)


@dataclass(frozen=True)
class _Trial:
    schedule: Schedule
    optimiser: Optimiser | None
    chosen: Bools
    cost: float

    def is_nearly_as_good_as(self, other: "_Trial") -> bool:
        """Whether it has the other's methods and goals, and nearly its standard errors."""
        taken, other_taken = self.schedule.taken, other.schedule.taken
        return bool(
            set(taken.method.tolist()) >= set(other_taken.method.tolist())
            and taken.gives_azimuth.any() >= other_taken.gives_azimuth.any()
            and self.cost <= _STEEP_ADVANTAGE**2 * other.cost
        )


class _Trials:
    """Programs of several lengths, all from the first moment at which anything can be done."""

    def __init__(
        self,
        pool: CandidatePool,
        goals: tuple[str, ...],
        sample: Candidates,
        least_zenith: float = 0.0,
    ) -> None:
        sky = pool.sky
        self.pool, self.goals, self.least_zenith = pool, goals, least_zenith
        self.sky, self.request, self.sample = sky, sky.request, sample
        self.steep = float(sky.request.air.refraction.true(STEEP))
        self.criterion = Criterion(sky, goals)
        margin = visit_duration_s(sky.request.instrument, 1 if "azimuth" in goals else 0)
        self.start = max(opening(sky), float(sample.instant.min()) - margin)
        self.longest = sky.span.end - self.start
        self.within = cache(self._within)
        self._optimiser = cache(self._new_optimiser)

    def usual_length(self) -> float:
        """Seconds: the span asked for; else the methods' usual, or more if events are scarce."""
        usual = 3600 * max(METHODS[method].usual_hours for method in self.pool.methods)
        length = min(usual, self.longest) if self.sky.span.open_ended else self.longest
        while length < self.longest and not self._is_enough(self.within(length).schedule):
            length = min(2 * length, self.longest)
        return length

    def shortest(self, target: float) -> float:
        """The least length, in seconds, that reaches the target: by doubling, then bisection."""
        step_s = self.sky.step_s

        def reaches(steps: int) -> bool:
            return self._worst(self.within(min(steps * step_s, self.longest)).schedule) <= target

        low, high = 0, 4
        while not reaches(high):
            if high * step_s >= self.longest:
                return self.longest
            low, high = high, 2 * high
        while high - low > max(1, low // 50):
            middle = (low + high) // 2
            low, high = (low, middle) if reaches(middle) else (middle, high)
        return min(high * step_s, self.longest)

    def _within(self, length_s: float) -> _Trial:
        instrument = self.request.instrument
        repeats = usual_repeats(instrument)
        marks = self._mark_repeats(length_s, repeats)
        for_stars_s = length_s - 2 * visit_duration_s(instrument, marks)
        if for_stars_s < _FEW_VISITS * visit_duration_s(instrument, repeats):
            repeats = 2
        while True:
            trial = self._trial(length_s, repeats, marks)
            count = len(trial.schedule.taken)
            # Sparse events need no more readings of the mark than of the stars.
            if marks > (enough := max(1, count // _POINTINGS_A_MARK_REPEAT)):
                marks = enough
            elif not count and repeats > 1 and length_s >= self.longest:
                repeats = 1
            else:
                return trial

    def _mark_repeats(self, length_s: float, repeats: int) -> int:
        if "azimuth" not in self.goals:
            return 0
        each_s = visit_duration_s(self.request.instrument, repeats) / (2 * repeats)
        pointings = length_s / (each_s if self.pool.has_visits else self.sky.step_s)
        share = _MARK_SHARE[len(self.goals)]
        return int(np.clip(round(share * pointings / 4), 1, _MOST_MARK_REPEATS))

    def _trial(self, length_s: float, repeats: int, marks: int) -> _Trial:
        margin = visit_duration_s(self.request.instrument, marks)
        start, end = self.start + margin, min(self.start + length_s, self.sky.span.end) - margin
        part = (start, end, repeats) if self.pool.has_visits else None
        nothing = self.sample.none
        if end < start or not (optimiser := self._optimiser(part)):
            return _Trial(Schedule(self.sky, nothing, nothing), None, np.zeros(0, bool), np.inf)
        chosen, cost = optimiser.schedule(start, end, 4 * marks)
        taken = optimiser.candidates.groups(chosen)
        if 0 < (shared := taken.set < 0).sum() < _FEWEST_AT_ONE_ALTITUDE:
            taken = taken.where_all(~shared)
        schedule = Schedule(self.sky, taken, nothing, marks if len(taken) else 0, length_s)
        return _Trial(schedule, optimiser, chosen, cost)

    def _new_optimiser(self, part: tuple[float, float, int] | None) -> Optimiser | None:
        candidates = self.pool.between(*part) if part else self.sample
        if self.least_zenith:
            candidates = candidates.where_all(candidates.zenith_distance >= self.least_zenith)
        return Optimiser(candidates, self.criterion) if len(candidates) else None

    def _is_enough(self, schedule: Schedule) -> bool:
        """Whether it need be no longer. More events may add geometry, but more visits do not."""
        if len(schedule.taken) < _FEW_POINTINGS:
            return False
        return self.pool.has_visits or not self._forecast(schedule).hopeless()

    def _worst(self, schedule: Schedule) -> float:
        """The greatest standard error of a goal, in arcseconds on the sky.

        A free program could choose stars that cancel an error of the position, so for it the
        position's share counts too.
        """
        if not len(schedule.taken) or (forecast := self._forecast(schedule)).hopeless():
            return np.inf
        free = self.pool.methods == ("",) and not self.request.limits.only

        def sigma(goal: str) -> float:
            by_position = forecast.budget(goal)["position"] if free else 0.0
            return float(np.hypot(forecast.sigma_arcsec(goal), by_position))

        return max(sigma(goal) * sky_scale(self.request)[goal] for goal in self.goals)

    def _forecast(self, schedule: Schedule) -> Forecast:
        return Forecast(self.request, self.goals, [schedule])
