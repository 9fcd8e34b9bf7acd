"""Choosing the groups that one observer can take and that serve the goals best.

The cost is the goals' variances, raised to a power so that the worst counts most. Groups are added
by gain for the time that they take, then each in turn is exchanged for whatever fills its place
better. The instrument's and the air's errors are in the model with wide priors, which is what
balances the stars in azimuth and in face.
"""

from itertools import pairwise

import numpy as np

from meridiana.planner.options import Options
from meridiana.planner.request import Request
from meridiana.planner.worth import COLUMN, COLUMNS, equations, mark_normal, on_sky
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats
from meridiana.sphere.pointing import usual_sizes

_POWER = 3
_SHORTLIST = 24
_PASSES = 4
_STRETCH = 50  # paces
_PRIOR_WIDTH = 3.0  # times an error's usual size
_UNKNOWN_ARCSEC = 100.0  # times the angle accuracy
_HELD_ARCSEC = 1.0  # likewise
_COST_PER_MAGNITUDE = 0.003  # of the sigma: enough to prefer the brighter of two like stars
_UNSTEADY_SHARE = 0.005  # of the refraction, which keeps the program off the lowest stars
_USES_OF_A_STAR = 2
_TIE = 1e-7  # relative: far more than rounding, and far less than any real difference


def _best(values: Floats, count: int = 1) -> Ints:
    """Where the `count` greatest are, in their own order, with any that tie with the last of them.

    The two faces of a star are often worth just the same. The last bit of a sum would then choose
    between them, and that depends on the processor.
    """
    least = np.partition(values, -count)[-count]
    return np.flatnonzero(values >= least - _TIE * abs(least))


class Scheduler:
    """`magnitude` and `star_sigma` are for each target."""

    def __init__(
        self,
        options: Options,
        request: Request,
        goals: tuple[str, ...],
        magnitude: Floats,
        star_sigma: Floats,
    ) -> None:
        self.options, self.request, o = options, request, options
        accuracy, pace = request.instrument.angle_accuracy_arcsec, request.instrument.pace_s
        sigma = np.hypot(accuracy, star_sigma) * (1 + _COST_PER_MAGNITUDE * magnitude.clip(0))
        unsteady_air = _UNSTEADY_SHARE * request.air.refraction.at(o.zenith_distance) / ARCSEC
        design = equations(o, request, np.hypot(sigma[o.which], unsteady_air)).design
        each = np.einsum("nek,nel->nkl", design, design)
        self.normals = each if o.count == len(o) else np.add.reduceat(each, o.firsts)
        self.goal_columns = [COLUMN[goal] for goal in goals]
        self.goal_scale = floats([on_sky(request)[goal] ** 2 for goal in goals])

        self.first = np.minimum.reduceat(o.instant, o.firsts)
        self.last = np.maximum.reduceat(o.instant, o.firsts)
        self.blocks = o.blocks[o.firsts]
        self.duration = np.where(self.blocks, self.last - self.first, pace) + pace
        self.stars = o.which[o.firsts], o.which[np.append(o.firsts[1:], len(o)) - 1]

    def schedule(self, start: float, end: float, mark_readings: int) -> Bools:
        """Which groups to take between those instants."""
        chosen, normal = np.zeros(self.options.count, dtype=bool), self._prior(mark_readings)
        pace = self.request.instrument.pace_s
        # A long program is built a stretch at a time, so that its cost grows only with its length.
        brief = (self.last - self.first).max() < 3 * pace
        stretches = max(1, round((end - start) / pace / _STRETCH)) if brief else 1
        for stop in np.linspace(start, end, stretches + 1)[1:].tolist():
            inside = (self.first >= start - 1e-4) & (self.last <= stop + 1e-3)
            state = _State(self, np.flatnonzero(inside), normal, stop - start)
            state.optimise()
            chosen[state.groups[state.taken]], normal = True, state.normal
            start = max(start, self.last[chosen].max(initial=-np.inf) + pace)
        return chosen

    def spares(self, chosen: Bools, count: int) -> Bools:
        """For each part of the program, the best group of stars that it does not use."""
        used = np.concatenate([stars[chosen] for stars in self.stars]).tolist()
        normal = self._prior(4) + self.normals[chosen].sum(axis=0)
        worth = self.slope(normal, self.normals) / self.duration
        edges = np.linspace(self.first[chosen].min(), self.last[chosen].max() + 1, count + 1)
        spare = np.zeros_like(chosen)
        for low, high in pairwise(edges):
            fresh = ~np.isin(self.stars[0], used) & ~np.isin(self.stars[1], used)
            able = np.flatnonzero(
                fresh & (self.first >= low) & (self.first < high) & (self.last <= edges[-1])
            )
            if len(able):
                spare[best := able[_best(worth[able])[0]]] = True
                used += [stars[best] for stars in self.stars]
        return spare

    def variances(self, normal: Floats) -> Floats:
        inverse = np.linalg.inv(normal)
        return floats(inverse[..., self.goal_columns, self.goal_columns] * self.goal_scale)

    def slope(self, normal: Floats, additions: Floats) -> Floats:
        """How fast the cost falls with a little of each addition."""
        reach = np.linalg.inv(normal)[:, self.goal_columns]
        weight = self.variances(normal) ** (_POWER - 1) * self.goal_scale
        return floats(additions.reshape(len(additions), -1) @ ((reach * weight) @ reach.T).ravel())

    def _prior(self, mark_readings: int) -> Floats:
        accuracy = self.request.instrument.angle_accuracy_arcsec
        sizes = np.full(len(COLUMNS), _UNKNOWN_ARCSEC * accuracy)
        for name, size in usual_sizes(accuracy).items():
            sizes[COLUMN[name]] = _PRIOR_WIDTH * size
        # A held coordinate is seldom exact, so the program should lean on it little.
        held = {COLUMN["latitude"], COLUMN["longitude"]} - set(self.goal_columns)
        sizes[list(held)] = _HELD_ARCSEC * accuracy
        return floats(np.diag(sizes**-2) + mark_normal(self.request, mark_readings))


class _State:
    """A program in the making, over the groups that lie within its span."""

    def __init__(self, scheduler: Scheduler, groups: Ints, prior: Floats, length_s: float) -> None:
        self.scheduler, self.groups, self.normal = scheduler, groups, prior
        self.normals, self.duration = scheduler.normals[groups], scheduler.duration[groups]
        self.first, self.last = scheduler.first[groups], scheduler.last[groups]
        self.blocks = scheduler.blocks[groups]
        self.stars = [stars[groups] for stars in scheduler.stars]
        self.pace = scheduler.request.instrument.pace_s - 1e-4
        self.taken = np.zeros(len(groups), dtype=bool)
        self.clashes = np.zeros(len(groups), dtype=np.intp)
        self.uses = np.zeros(scheduler.options.which.max() + 1, dtype=np.intp)
        different = len(np.unique(self.stars[0]))
        self.most_uses = max(_USES_OF_A_STAR, 3 * length_s / self.pace / max(different, 1))

    def cost(self, normal: Floats) -> Floats:
        return floats((self.scheduler.variances(normal) ** _POWER).sum(axis=-1) ** (1 / _POWER))

    def optimise(self) -> None:
        self.fill()
        for _pass in range(_PASSES):
            before = self.cost(self.normal)
            for group in np.flatnonzero(self.taken).tolist():
                self.exchange(group)
            if self.cost(self.normal) > 0.995 * before:
                break

    def fill(self) -> list[int]:
        """Add the best group until none fits, and return those added."""
        added = []
        while len(able := self._able()):
            worth = self.scheduler.slope(self.normal, self.normals[able]) / self.duration[able]
            if len(able) > _SHORTLIST:
                able = able[_best(worth, _SHORTLIST)]
            gain = 1 / self.cost(self.normal + self.normals[able]) - 1 / self.cost(self.normal)
            added.append(int(able[_best(gain / self.duration[able])[0]]))
            self._turn(added[-1], 1)
        return added

    def exchange(self, group: int) -> None:
        before = self.cost(self.normal)
        self._turn(group, -1)
        added = self.fill()
        if self.cost(self.normal) > before * (1 - _TIE):
            for other in added:
                self._turn(other, -1)
            self._turn(group, 1)

    def _able(self) -> Ints:
        free = np.flatnonzero(self.clashes == 0)
        most = np.maximum(self.uses[self.stars[0][free]], self.uses[self.stars[1][free]])
        return free[most < self.most_uses]

    def _turn(self, group: int, sign: int) -> None:
        """Take a group (+1) or give it back (-1)."""
        self.taken[group] = sign > 0
        self.normal = self.normal + sign * self.normals[group]
        self.uses[[stars[group] for stars in self.stars]] += sign
        first, last = self.first[group], self.last[group]
        clash = np.zeros(len(self.taken), dtype=bool)
        for start, end in [(first, last)] if self.blocks[group] else [(first, first), (last, last)]:
            low, high = start - self.pace, end + self.pace
            touching = (self.first < high) & (self.last > low)
            clash |= touching & (self.blocks | (self.first > low) | (self.last < high))
        self.clashes += sign * clash
