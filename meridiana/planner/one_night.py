"""One night's pointings: all of them, the best for its span, or the fewest that serve."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from meridiana.messages import _
from meridiana.planner.methods.registry import METHODS
from meridiana.planner.options import Options, together
from meridiana.planner.program import Predicted
from meridiana.planner.scene import Scene
from meridiana.planner.scheduler import Scheduler
from meridiana.planner.worth import on_sky, predicted
from meridiana.sphere.angles import Bools, Floats, floats

_MARK_SHARE = {1: 0.35, 2: 0.25, 3: 0.2}  # of the time, by the number of goals
_MOST_MARK_ROUNDS = 30
_FEW = 6
_POINTINGS_A_SPARE = 6
_FEWEST_AT_ONE_ALTITUDE = 3


@dataclass(frozen=True)
class Choice:
    """`mark_rounds` readings in both faces open the program, and as many close it."""

    scene: Scene
    taken: Options
    spares: Options
    mark_rounds: int = 0
    warnings: tuple[str, ...] = ()

    @property
    def star_sigma(self) -> Floats:
        instant = self.scene.span.start
        return floats([target.position_sigma_arcsec(instant) for target in self.scene.targets])

    @property
    def extent(self) -> tuple[float, float]:
        """From the first pointing to the last, or the whole span if there is no program."""
        span, margin = self.scene.span, 2 * self.mark_rounds * self.scene.step_s
        if not len(self.taken) or self.scene.request.list_all:
            return span.start, span.end
        return float(self.taken.instant.min()) - margin, float(self.taken.instant.max()) + margin

    def predicted(self, goals: tuple[str, ...]) -> Predicted:
        nights = [(self.taken, 4 * self.mark_rounds)]
        return predicted(self.scene.request, goals, nights, self.star_sigma)


def worst_arcsec(found: Predicted, goals: tuple[str, ...], scale: dict[str, float]) -> float:
    sigmas = ((getattr(found, f"{goal}_arcsec"), scale[goal]) for goal in goals)
    return max(np.inf if sigma is None else float(sigma) * size for sigma, size in sigmas)


def choose(
    scene: Scene, methods: tuple[str, ...], goals: tuple[str, ...], target: float | None
) -> Choice:
    options, warnings = _options(scene, methods)
    nothing = options.take(np.zeros(len(options), dtype=bool))
    empty = Choice(scene, nothing, nothing, 0, warnings)
    if scene.request.list_all or not len(options):
        return replace(empty, taken=options)

    trials = _Trials(empty, options, goals)
    longest = scene.span.end - trials.start
    usual = 3600 * max(METHODS[method].usual_hours for method in methods)
    if target:
        length = trials.shortest(target, longest)
    else:
        length = min(usual, longest) if scene.span.open_ended else longest
        while length < longest and not trials.is_enough(length):
            length = min(2 * length, longest)
    choice, chosen = trials.within(length)
    if not len(choice.taken):
        message = _("nothing fits: the time span is too short for the pace (--from, --to, --pace)")
        return replace(empty, warnings=(*warnings, message))
    spares = trials.scheduler.spares(chosen, max(2, len(choice.taken) // _POINTINGS_A_SPARE))
    return replace(choice, spares=options.groups(spares))


def _options(scene: Scene, methods: tuple[str, ...]) -> tuple[Options, tuple[str, ...]]:
    parts, warnings = [], []
    for name in methods:
        method, scene.emptied_by = METHODS[name], ""
        found = method.find(scene)
        if not scene.request.list_all:
            found = found.where_all(found.strong)
            found = found.in_both_faces() if method.either_face else found
        parts.append(found)
        if not len(found):
            warnings.append(_why_empty(scene, name))
    return together(parts), tuple(warnings)


def _why_empty(scene: Scene, name: str) -> str:
    limits = scene.request.limits
    if limits.only:
        stars = _("the choice of stars (--star)")
    else:
        stars = _("the magnitude limit, {limit:g} (--mag)").format(limit=limits.magnitude)
    limit = _("{limit}, with {stars}").format(limit=scene.emptied_by, stars=stars)
    message = _("{date}: nothing for {method}, which needs {needs}. It was emptied by {limit}")
    return message.format(
        date=scene.span.date,
        method=name or _("a free program"),
        needs=_(METHODS[name].needs),
        limit=limit if scene.emptied_by else stars,
    )


class _Trials:
    """Programs of several lengths, all from the first moment at which anything can be done."""

    def __init__(self, empty: Choice, options: Options, goals: tuple[str, ...]) -> None:
        self.empty, self.options, self.goals = empty, options, goals
        scene = empty.scene
        self.step_s = scene.step_s
        self.start = max(
            scene.span.start, float(options.instant.min()) - 2 * self.step_s * ("azimuth" in goals)
        )
        self.within = cache(self._within)
        magnitude = scene.brightness.magnitude
        self.scheduler = Scheduler(options, scene.request, goals, magnitude, empty.star_sigma)

    def _within(self, length_s: float) -> tuple[Choice, Bools]:
        rounds = 0
        if "azimuth" in self.goals:
            share = _MARK_SHARE[len(self.goals)] * length_s / self.step_s
            rounds = int(np.clip(round(share / 4), 1, _MOST_MARK_ROUNDS))
        while True:
            margin = 2 * rounds * self.step_s
            chosen = self.scheduler.schedule(
                self.start + margin, self.start + length_s - margin, 4 * rounds
            )
            taken = self.options.groups(chosen)
            # Sparse events need no more readings of the mark than of the stars.
            if rounds <= (enough := max(1, len(taken) // 6)):
                break
            rounds = enough
        shared = taken.set < 0
        if 0 < shared.sum() < _FEWEST_AT_ONE_ALTITUDE:
            taken = taken.where_all(~shared)
        return replace(self.empty, taken=taken, mark_rounds=rounds * bool(len(taken))), chosen

    def worst(self, choice: Choice) -> float:
        if not len(choice.taken):
            return np.inf
        return worst_arcsec(choice.predicted(self.goals), self.goals, on_sky(choice.scene.request))

    def is_enough(self, length_s: float) -> bool:
        choice = self.within(length_s)[0]
        return len(choice.taken) >= _FEW and self.worst(choice) < np.inf

    def shortest(self, target: float, longest: float) -> float:
        """Double the length until the target is reached, then halve the difference."""

        def reaches(steps: int) -> bool:
            return self.worst(self.within(min(steps * self.step_s, longest))[0]) <= target

        low, high = 0, 4
        while not reaches(high):
            if high * self.step_s >= longest:
                return longest
            low, high = high, 2 * high
        while high - low > max(1, low // 50):
            middle = (low + high) // 2
            low, high = (low, middle) if reaches(middle) else (middle, high)
        return min(high * self.step_s, longest)
