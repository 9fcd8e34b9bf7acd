"""One night's pointings: all of them, the best for its span, or the fewest that serve."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from meridiana.messages import _
from meridiana.planner.candidates import Candidates, together
from meridiana.planner.effort import usual_repeats, visit_s
from meridiana.planner.request import STEEP
from meridiana.planner.schedule.criterion import Criterion
from meridiana.planner.schedule.equations import on_sky
from meridiana.planner.schedule.forecast import Forecast
from meridiana.planner.schedule.optimiser import Optimiser
from meridiana.planner.schedule.schedule import Schedule
from meridiana.planner.schedule.supply import Supply, opening
from meridiana.sphere.angles import Bools
from meridiana.sphere.methods import METHODS

_MARK_SHARE = {1: 0.35, 2: 0.25, 3: 0.2}  # of the pointings, by the number of goals
_MOST_MARK_REPEATS = 30
_FEW_POINTINGS = 6
_FEW_VISITS = 4  # a program with room for no more has two pointings in each face of a visit
_GROUPS_A_SPARE = 5
_FEWEST_AT_ONE_ALTITUDE = 3
_WORTH_A_DIAGONAL = 1.3  # the factor in the standard error that steep sights must buy


def choose(supply: Supply, goals: tuple[str, ...], target: float | None) -> Schedule:
    sky, everything = supply.sky, together(list(supply.samples.values()))
    nothing = everything.take(np.zeros(len(everything), dtype=bool))
    if sky.request.list_all or not len(everything):
        return Schedule(sky, everything, nothing)

    trials = _Trials(supply, goals, everything)
    length = trials.usual_length()
    easy = everything.where_all(everything.zenith_distance >= trials.steep)
    if sky.request.minds_the_zenith and supply.methods != ("",) and len(easy):
        other = _Trials(supply, goals, easy, trials.steep)
        if other.within(length).does_for(trials.within(length)):
            trials = other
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

    def does_for(self, other: "_Trial") -> bool:
        """It has the other's methods and goals, and nearly its standard errors."""
        own, its = self.schedule.taken, other.schedule.taken
        return bool(
            set(own.method.tolist()) >= set(its.method.tolist())
            and own.gives_azimuth.any() >= its.gives_azimuth.any()
            and self.cost <= _WORTH_A_DIAGONAL**2 * other.cost
        )


class _Trials:
    """Programs of several lengths, all from the first moment at which anything can be done."""

    def __init__(
        self, supply: Supply, goals: tuple[str, ...], sample: Candidates, least_zenith: float = 0.0
    ) -> None:
        sky = supply.sky
        self.supply, self.goals, self.least_zenith = supply, goals, least_zenith
        self.sky, self.request, self.sample = sky, sky.request, sample
        self.steep = float(sky.request.air.refraction.true(STEEP))
        self.criterion = Criterion(sky, goals)
        margin = visit_s(sky.request.instrument, "azimuth" in goals)
        self.start = max(opening(sky), float(sample.instant.min()) - margin)
        self.longest = sky.span.end - self.start
        self.within = cache(self._within)
        self._optimiser = cache(self._new_optimiser)

    def usual_length(self) -> float:
        """The span that was asked for; else the methods' own, or more where events are scarce."""
        usual = 3600 * max(METHODS[method].usual_hours for method in self.supply.methods)
        length = min(usual, self.longest) if self.sky.span.open_ended else self.longest
        while length < self.longest and not self._is_enough(self.within(length).schedule):
            length = min(2 * length, self.longest)
        return length

    def shortest(self, target: float) -> float:
        """Double the length until the target is reached, then halve the difference."""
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
        if length_s - 2 * visit_s(instrument, marks) < _FEW_VISITS * visit_s(instrument, repeats):
            repeats = 2
        while True:
            trial = self._trial(length_s, repeats, marks)
            count = len(trial.schedule.taken)
            # Sparse events need no more readings of the mark than of the stars.
            if marks > (enough := max(1, count // 6)):
                marks = enough
            elif not count and repeats > 1 and length_s >= self.longest:
                repeats = 1
            else:
                return trial

    def _mark_repeats(self, length_s: float, repeats: int) -> int:
        if "azimuth" not in self.goals:
            return 0
        each_s = visit_s(self.request.instrument, repeats) / (2 * repeats)
        pointings = length_s / (each_s if self.supply.has_visits else self.sky.step_s)
        share = _MARK_SHARE[len(self.goals)]
        return int(np.clip(round(share * pointings / 4), 1, _MOST_MARK_REPEATS))

    def _trial(self, length_s: float, repeats: int, marks: int) -> _Trial:
        margin = visit_s(self.request.instrument, marks)
        start, end = self.start + margin, min(self.start + length_s, self.sky.span.end) - margin
        part = (start, end, repeats) if self.supply.has_visits else None
        nothing = self.sample.take(np.zeros(len(self.sample), dtype=bool))
        if end < start or not (optimiser := self._optimiser(part)):
            return _Trial(Schedule(self.sky, nothing, nothing), None, np.zeros(0, bool), np.inf)
        chosen, cost = optimiser.schedule(start, end, 4 * marks)
        taken = optimiser.candidates.groups(chosen)
        if 0 < (shared := taken.set < 0).sum() < _FEWEST_AT_ONE_ALTITUDE:
            taken = taken.where_all(~shared)
        schedule = Schedule(self.sky, taken, nothing, marks * bool(len(taken)), length_s)
        return _Trial(schedule, optimiser, chosen, cost)

    def _new_optimiser(self, part: tuple[float, float, int] | None) -> Optimiser | None:
        found = self.supply.between(*part) if part else self.sample
        if self.least_zenith:
            found = found.where_all(found.zenith_distance >= self.least_zenith)
        return Optimiser(found, self.criterion) if len(found) else None

    def _is_enough(self, schedule: Schedule) -> bool:
        """More of the same visits would bring no new geometry, but more events may."""
        if len(schedule.taken) < _FEW_POINTINGS:
            return False
        return self.supply.has_visits or not self._forecast(schedule).hopeless()

    def _worst(self, schedule: Schedule) -> float:
        """On the sky. With the whole sky to choose from, no leaning on the position is spared."""
        if not len(schedule.taken) or (forecast := self._forecast(schedule)).hopeless():
            return np.inf
        free = self.supply.methods == ("",) and not self.request.limits.only
        return max(
            float(np.hypot(forecast.sigma_arcsec(goal), free * forecast.budget(goal)["position"]))
            * on_sky(self.request)[goal]
            for goal in self.goals
        )

    def _forecast(self, schedule: Schedule) -> Forecast:
        return Forecast(self.request, self.goals, [schedule])
