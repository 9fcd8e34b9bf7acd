"""Choosing the groups that one observer can take and that serve the goals best.

Groups are added by gain for the time that they take, then each in turn is exchanged for whatever
fills its place better. Visits are first dealt out round the horizon, and turning back has a cost.
"""

from itertools import pairwise

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.schedule.criterion import Criterion
from meridiana.sphere.angles import Bools, Floats, Ints, cos, floats, wrap180

_SHORTLIST = 16
_PASSES = 4
_STRETCH_PACES, _STRETCH_GROUPS = 50, 20  # a long program is built this much at a time
_FIRST_AZIMUTH = 270.0  # a round begins with the stars that are about to set
_ROUND_FIRMNESS = 8.0  # 30° from its place in the round, a visit has a third of its worth
_TURN_ON, _TURN_BACK = 0.06, 0.15  # shares of the variance that 360° between stars must buy
_FAINT, _MOST_FAINT = 2.7, 0.49  # Hp, past which a star needs its chart; and their share of visits
_TIE = 1e-7  # relative: far more than rounding, and far less than any real difference


def _best(values: Floats, count: int = 1) -> Ints:
    """Where the `count` greatest are, in their own order, with any that tie with the last of them.

    The two faces of a star are often worth just the same. The last bit of a sum would then choose
    between them, and that depends on the processor.
    """
    least = np.partition(values, -count)[-count]
    return np.flatnonzero(values >= least - _TIE * abs(least))


def _toll(turn: Floats) -> Floats:
    """Of each turn between two stars, clockwise or back; of none where it is NaN."""
    turn = np.where(np.isnan(turn), 0, wrap180(turn)) / 360
    return np.where(turn > 0, _TURN_ON * turn, -_TURN_BACK * turn)


class Optimiser:
    """Its arrays have an element for each group of the candidates."""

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
        """For each part of the program, the best group of stars that it does not use."""
        used = np.concatenate([stars[chosen] for stars in self.stars]).tolist()
        normal = self.criterion.prior(4) + self.normals[chosen].sum(axis=0)
        worth = self.criterion.slope(normal, self.normals) / self.duration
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
            if cost > 0.995 * before:
                break

    def _cost(self) -> float:
        toll = _toll(np.diff(self.azimuth[self._visits()])).sum()
        return float(self.criterion.cost(self.normal) * np.exp(toll))

    def _fill(self, favour: Floats | None = None) -> list[int]:
        """Add the best group until none fits. `favour` takes the place of the cost of turning."""
        added = []
        while len(able := self._able()):
            worth = (1 if favour is None else favour[able]) / self.duration[able]
            toll = self._detours(able) * (favour is None)
            if len(able) > _SHORTLIST:
                slope = self.criterion.slope(self.normal, self.normals[able])
                best = _best((slope - toll) * worth, _SHORTLIST)
                able, worth, toll = able[best], worth[best], toll[best]
            costs = self.criterion.cost(self.normal + self.normals[able]) * np.exp(toll)
            gain = self.criterion.cost(self.normal) / costs - 1
            added.append(int(able[_best(gain * worth)[0]]))
            self._turn(added[-1], 1)
        return added

    def _exchange(self, group: int, before: float) -> float:
        self._turn(group, -1)
        added = self._fill()
        if added != [group] and (cost := self._cost()) < before * (1 - _TIE):
            return cost
        for other in added:
            self._turn(other, -1)
        self._turn(group, 1)
        return before

    def _visits(self) -> Ints:
        """Those taken, in order."""
        visits = np.flatnonzero(self.taken & self.any_time)
        return visits[np.argsort(self.first[visits])]

    def _detours(self, groups: Ints) -> Floats:
        """The toll that each would add between the visits before and after it."""
        if not len(visits := self._visits()):
            return np.zeros(len(groups))
        slot = np.searchsorted(self.first[visits], self.first[groups])
        stops = np.concatenate([[np.nan], self.azimuth[visits], [np.nan]])
        before, own, after = stops[slot], self.azimuth[groups], stops[slot + 1]
        tolls = _toll(floats([own - before, after - own, after - before]))
        return floats([1, 1, -1] @ tolls * self.any_time[groups])

    def _able(self) -> Ints:
        free = np.flatnonzero(self.clashes == 0)
        most = np.maximum(self.uses[self.stars[0][free]], self.uses[self.stars[1][free]])
        able = free[most < self.most_uses]
        if (self.taken & self.faint).sum() + 1 > self.most_faint and not self.faint[able].all():
            return able[~self.faint[able]]
        return able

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
