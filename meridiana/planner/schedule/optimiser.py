"""Choosing the groups that one observer can take and that serve the goals best.

The search is greedy: it adds the group that improves the design criterion most for the time that it
takes, until none fits. Then each group in turn is exchanged for whatever fills its place better.
Visits are first spread clockwise round the horizon, and turning back has a penalty.
"""

from itertools import pairwise

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.schedule.criterion import Criterion
from meridiana.sphere.angles import Bools, Floats, Ints, cos, floats, wrap180

_SHORTLIST = 16  # groups whose cost is computed exactly, after a ranking to first order
_PASSES = 4  # of exchanges, at the most: trades the last improvements against run time
# A long program is built in stretches of at least so many paces and so many groups, which keeps the
# run time in proportion to its length.
_STRETCH_PACES, _STRETCH_GROUPS = 50, 20
_FIRST_AZIMUTH = 270.0  # degrees: a round begins in the west, where the stars are about to set
_ROUND_FIRMNESS = 8.0  # 30° from its place in the round, a visit's merit falls to a third
# Penalties on ln(cost) for each 360° turned between stars, clockwise and back: they trade precision
# against a simple order of work.
_TURN_ON, _TURN_BACK = 0.06, 0.15
# The Hipparcos magnitude past which a star needs its chart, and the greatest share of the visits
# that may go to such stars.
_FAINT, _MOST_FAINT = 2.7, 0.49
_TIE = 1e-7  # relative: far more than rounding, and far less than any real difference
_CONVERGED = 0.995  # a pass that leaves more than this share of the cost is the last
_SPARE_MARK_READINGS = 4  # assumed in ranking the spares: each face, before and after


def _best(values: Floats, count: int = 1) -> Ints:
    """The indices of the `count` greatest values, and of any that tie with the least of those.

    The two faces of a star often bring just the same information. The last bit of a sum would then
    choose between them, and that depends on the processor.
    """
    least = np.partition(values, -count)[-count]
    return np.flatnonzero(values >= least - _TIE * abs(least))


def _turning_penalty(turn: Floats) -> Floats:
    """The penalty for each turn between two stars, in degrees clockwise; 0 where it is NaN."""
    turn = np.where(np.isnan(turn), 0, wrap180(turn)) / 360
    return np.where(turn > 0, _TURN_ON * turn, -_TURN_BACK * turn)


class Optimiser:
    """The search for a schedule. Its arrays have an element for each group of the candidates."""

    def __init__(self, candidates: Candidates, criterion: Criterion) -> None:
        self.candidates, self.criterion = candidates, criterion
        self.pace, firsts = criterion.sky.pace, candidates.firsts
        self.normals = criterion.normals(candidates)
        self.first = np.minimum.reduceat(candidates.instant, firsts)
        self.last = np.maximum.reduceat(candidates.instant, firsts)
        self.blocks, self.any_time = candidates.blocks[firsts], candidates.any_time[firsts]
        self.duration = np.where(self.blocks, self.last - self.first, self.pace) + self.pace
        self.azimuth = candidates.azimuth[firsts]
        magnitude = criterion.sky.brightness.magnitude[candidates.which[firsts]]
        self.faint = self.any_time & (magnitude > _FAINT)
        self.stars = candidates.which[firsts], candidates.which[candidates.lasts]

    def schedule(self, start: float, end: float, mark_readings: int) -> tuple[Bools, float]:
        """Which groups to take between those instants, and the criterion's cost of them."""
        chosen, normal = np.zeros(len(self.first), dtype=bool), self.criterion.prior(mark_readings)
        stretch_s = max(_STRETCH_PACES * self.pace, _STRETCH_GROUPS * self.duration.min())
        brief = (self.last - self.first).max() < stretch_s / 10
        stretches = max(1, round((end - start) / stretch_s)) if brief else 1
        for stop in np.linspace(start, end, stretches + 1)[1:].tolist():
            inside = np.flatnonzero((self.first >= start - 1e-3) & (self.last <= stop + 1e-3))
            if len(inside):
                draft = _Draft(self, inside, normal)
                draft.optimise()
                chosen[inside[draft.taken]], normal = True, draft.normal
                start = max(start, self.last[chosen].max() + self.pace)
        return chosen, float(self.criterion.cost(normal))

    def spares(self, chosen: Bools, count: int) -> Bools:
        """Which groups are spares: the best of unused stars in each of `count` intervals."""
        used = np.concatenate([stars[chosen] for stars in self.stars]).tolist()
        normal = self.criterion.prior(_SPARE_MARK_READINGS) + self.normals[chosen].sum(axis=0)
        merit = self.criterion.improvement(normal, self.normals) / self.duration
        edges = np.linspace(self.first[chosen].min(), self.last[chosen].max() + 1, count + 1)
        spare = np.zeros_like(chosen)
        for low, high in pairwise(edges):
            fresh = ~np.isin(self.stars[0], used) & ~np.isin(self.stars[1], used)
            feasible = np.flatnonzero(
                fresh & (self.first >= low) & (self.first < high) & (self.last <= edges[-1])
            )
            if len(feasible):
                spare[best := feasible[_best(merit[feasible])[0]]] = True
                used += [stars[best] for stars in self.stars]
        return spare


class _Draft:
    """A program in the making, over the groups that lie within its span."""

    def __init__(self, optimiser: Optimiser, groups: Ints, prior: Floats) -> None:
        self.criterion, self.normal = optimiser.criterion, prior
        self.normals, self.duration = optimiser.normals[groups], optimiser.duration[groups]
        self.first, self.last = optimiser.first[groups], optimiser.last[groups]
        self.blocks, self.any_time = optimiser.blocks[groups], optimiser.any_time[groups]
        self.azimuth, self.faint = optimiser.azimuth[groups], optimiser.faint[groups]
        self.stars = [stars[groups] for stars in optimiser.stars]
        self.pace = optimiser.pace - 2e-3  # instants are rounded to the millisecond
        self.taken = np.zeros(len(groups), dtype=bool)
        self.clashes = np.zeros(len(groups), dtype=np.intp)
        self.uses = np.zeros(optimiser.candidates.which.max() + 1, dtype=np.intp)
        self.length_s = self.last.max() - self.first.min() + self.pace
        room = self.length_s / self.duration.min() / len(np.unique(self.stars[0]))
        # A star may serve two events, but a second visit would repeat the errors of the first.
        self.most_uses = max(1 if self.any_time.all() else 2, 3 * room)
        self.most_faint = _MOST_FAINT * self.length_s / self.duration.min()

    def optimise(self) -> None:
        place = _FIRST_AZIMUTH + 360 * (self.first - self.first.min()) / self.length_s
        self._fill(np.exp(_ROUND_FIRMNESS * (cos(self.azimuth - place) - 1) * self.any_time))
        cost = self._cost()
        for _pass in range(_PASSES):
            before = cost
            for group in np.flatnonzero(self.taken).tolist():
                cost = self._exchange(group, cost)
            if cost > _CONVERGED * before:
                break

    def _cost(self) -> float:
        penalty = _turning_penalty(np.diff(self.azimuth[self._visits()])).sum()
        return float(self.criterion.cost(self.normal) * np.exp(penalty))

    def _fill(self, favour: Floats | None = None) -> list[int]:
        """Add the best group until none fits, and return those added.

        `favour` is a factor on each group's merit, which then replaces the penalty for turning.
        """
        added = []
        while len(feasible := self._feasible()):
            preference = (1 if favour is None else favour[feasible]) / self.duration[feasible]
            penalty = self._detours(feasible) if favour is None else np.zeros(len(feasible))
            if len(feasible) > _SHORTLIST:
                first_order = self.criterion.improvement(self.normal, self.normals[feasible])
                best = _best((first_order - penalty) * preference, _SHORTLIST)
                feasible, preference, penalty = feasible[best], preference[best], penalty[best]
            costs = self.criterion.cost(self.normal + self.normals[feasible]) * np.exp(penalty)
            improvement = self.criterion.cost(self.normal) / costs - 1
            added.append(int(feasible[_best(improvement * preference)[0]]))
            self._toggle(added[-1], 1)
        return added

    def _exchange(self, group: int, before: float) -> float:
        """Refill a group's place, keep the change only if it is better, and return the cost."""
        self._toggle(group, -1)
        added = self._fill()
        if added != [group] and (cost := self._cost()) < before * (1 - _TIE):
            return cost
        for other in added:
            self._toggle(other, -1)
        self._toggle(group, 1)
        return before

    def _visits(self) -> Ints:
        """The visits that are taken, in time order."""
        visits = np.flatnonzero(self.taken & self.any_time)
        return visits[np.argsort(self.first[visits])]

    def _detours(self, groups: Ints) -> Floats:
        """The turning penalty that each group would add between the visits before and after it."""
        if not len(visits := self._visits()):
            return np.zeros(len(groups))
        slot = np.searchsorted(self.first[visits], self.first[groups])
        stops = np.concatenate([[np.nan], self.azimuth[visits], [np.nan]])
        before, azimuth, after = stops[slot], self.azimuth[groups], stops[slot + 1]
        penalties = _turning_penalty(floats([azimuth - before, after - azimuth, after - before]))
        return floats([1, 1, -1] @ penalties * self.any_time[groups])

    def _feasible(self) -> Ints:
        """The groups that clash with none taken, and overuse neither a star nor the faint ones."""
        free = np.flatnonzero(self.clashes == 0)
        most = np.maximum(self.uses[self.stars[0][free]], self.uses[self.stars[1][free]])
        feasible = free[most < self.most_uses]
        if (self.taken & self.faint).sum() + 1 > self.most_faint and not self.faint[feasible].all():
            return feasible[~self.faint[feasible]]
        return feasible

    def _toggle(self, group: int, sign: int) -> None:
        """Take a group (+1) or give it back (−1), and count its clashes with the others."""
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
