"""The observation equations, linearised and of unit weight, with each set's own unknown gone.

A pointing bears on a dozen unknowns out of perhaps six hundred, so only those slopes are kept.
An *effect* is what something does to each (across, down), in arcseconds: shape (pointings, 2).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.model import Prediction
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats, sin
from meridiana.sphere.least_squares import set_weights, share_of_sets
from meridiana.sphere.pointing import UNKNOWNS, design_matrix, tilts
from meridiana.sphere.visits import SharedErrors

_BLOCK = 2000  # pointings that are made dense at once


@dataclass(frozen=True)
class Equations:
    """Two for each pointing, in the columns of `State.unknowns`."""

    slopes: Floats
    """The effect of a unit of each kind of unknown: shape (pointings, 2, kinds)."""
    columns: Ints
    """Where each slope belongs, or -1: shape (pointings, kinds)."""
    count: int
    """Of columns."""
    whitener: Floats
    used: Bools
    counted: Bools
    """The equations (pointings, 2) that tell of the scatter: not empty, nor of a rough time."""
    set_slope: Floats
    """The effect of the offset of the pointing's set."""
    sets: Ints
    """-1 for a pointing whose set has no unknown of its own."""
    visits: Ints
    visit_sigmas: Floats
    """Arcseconds (across, down) that the pointings of a visit share."""
    misses: Floats
    """Observed less computed, as an effect."""

    @cached_property
    def _whitener(self) -> Floats:
        return floats(self.whitener * self.used[:, None, None])

    @cached_property
    def shared(self) -> SharedErrors:
        """An equation too loose to tell of the scatter does not feel the visit's error either."""
        axes = self._whitener * self.counted[:, :, None] * self.visit_sigmas
        return SharedErrors(self.visits, axes * (self.visits >= 0)[:, None, None])

    @cached_property
    def set_column(self) -> Floats:
        return _each(self._whitener, self.set_slope)

    @cached_property
    def set_weight(self) -> Floats:
        return set_weights(self.set_column, self.sets)

    @cached_property
    def has_sets(self) -> bool:
        return bool(self.sets.max() >= 0)

    @cached_property
    def misclosure(self) -> Floats:
        return self.whiten(self.misses)

    def whiten(self, effect: Floats) -> Floats:
        """An effect as one more column of these equations."""
        return self.decorrelated(self._less_sets(_each(self._whitener, effect)))

    def decorrelated(self, column: Floats) -> Floats:
        """Of the errors that visits share. It is symmetric, and so also its own transpose."""
        return self.shared.decorrelated(column[:, :, None])[:, :, 0]

    def effect(self, step: Floats) -> Floats:
        """Of a step of the unknowns."""
        return _each(self.slopes, np.append(step, 0.0)[self.columns])

    def set_offsets(self, effect: Floats) -> Floats:
        """For each pointing, the offset of its set that takes up the most of an effect."""
        return self._shares(_each(self._whitener, effect))

    def right_side(self, column: Floats) -> Floats:
        """The transposed design matrix times a whitened column."""
        return self.summed(self._less_sets(self.decorrelated(column)))

    def summed(self, column: Floats) -> Floats:
        """`right_side`, had the sets and the visits no errors of their own."""
        rows = np.flatnonzero(column.any(axis=1)) if len(column) > _BLOCK else slice(None)
        effect = np.einsum("ne,nej->nj", column[rows], self._whitener[rows])
        products = np.einsum("nj,njk->nk", effect, self.slopes[rows])
        sums = np.bincount(self.columns[rows].ravel() + 1, products.ravel(), self.count + 1)
        return floats(sums[1:])

    def blocks(self, *, singly: bool = False) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The design matrix, a few whole sets and visits at a time: pointings, columns, numbers.

        `singly` gives it as an error of one pointing alone meets it: with the visit's weights.
        """
        groups = np.where(self.visits >= 0, self.visits + self.sets.max() + 1, self.sets)
        order = np.lexsort((*self.columns.T[1::-1], groups))
        groups = groups[order]
        starts = np.flatnonzero((groups < 0) | (np.diff(groups, prepend=-1) != 0))
        cuts = starts[np.unique(starts // _BLOCK, return_index=True)[1][1:]]
        for rows in np.split(order, cuts):
            present = np.bincount(self.columns[rows].ravel() + 1, minlength=self.count + 1) > 0
            present[0] = True  # the slopes that belong nowhere
            places = (np.cumsum(present) - 1)[self.columns[rows] + 1]
            design = np.zeros((len(rows), present.sum(), 2))
            design[np.arange(len(rows))[:, None], places] = (
                self._whitener[rows] @ self.slopes[rows]
            ).swapaxes(1, 2)
            design = np.ascontiguousarray(design[:, 1:].swapaxes(1, 2))
            if self.has_sets:
                own = np.unique(np.append(self.sets[rows], -1), return_inverse=True)[1][:-1] - 1
                offset = self.set_column[rows]
                design -= offset[:, :, None] * share_of_sets(design, offset, own)[:, None, :]
            shared = self.shared.take(rows)
            for _power in range(1 + singly):
                design = shared.decorrelated(design)
            yield rows, np.flatnonzero(present[1:]), design

    def _shares(self, column: Floats) -> Floats:
        return share_of_sets(column[:, :, None], self.set_column, self.sets)[:, 0]

    def _less_sets(self, column: Floats) -> Floats:
        return column - self.set_column * self._shares(column)[:, None] if self.has_sets else column


def linearise(session: Session, prediction: Prediction, state: State, used: Bools) -> Equations:
    p = session.pointings
    whitener = model.whitener(p, prediction, session.components)
    lever = np.stack([np.nan_to_num(sin(prediction.zenith_distance)), np.ones(len(p))], axis=1)
    return Equations(
        *_slopes(session, prediction, state),
        len(state.vector),
        whitener,
        used,
        model.counted(p, prediction),
        floats(p.free * lever),
        np.where(p.free.any(axis=1), p.set, -1),
        p.visit,
        model.visit_sigmas(session.components),
        model.misclosure(p, prediction, state),
    )


def _each(matrices: Floats, vectors: Floats) -> Floats:
    return floats(np.einsum("nij,nj->ni", matrices, vectors))


def _slopes(session: Session, prediction: Prediction, state: State) -> tuple[Floats, Ints]:
    p, azimuth, z = session.pointings, prediction.azimuth, prediction.zenith_distance
    refraction = prediction.refraction / ARCSEC
    basic = np.nan_to_num(design_matrix(state.station.latitude, azimuth, z, p.face, refraction))
    basic[:, 0, :2] += prediction.skew[:, None] * basic[:, 1, :2]  # latitude and longitude
    slope = dict(zip(UNKNOWNS, np.moveaxis(basic, 2, 0), strict=True))
    sky, zero = p.in_sky[:, None], np.zeros_like(p.book)
    by_clock = prediction.path * ~p.untimed[:, None]
    hours = (p.instant - state.epoch[p.book])[:, None] / 3600
    north, east = tilts(azimuth, z)
    along, square = prediction.star_axes
    slots = model.star_slots(p, state)
    kinds = [  # the first two order the blocks
        ("orientation", slope["orientation"], np.where(p.read[:, 0] & ~p.free[:, 0], p.setup, -1)),
        ("mark", -slope["orientation"], p.mark),
        ("latitude", slope["latitude"] * sky, zero),
        ("longitude", slope["longitude"] * sky, zero),
        ("clock", by_clock, p.book),
        ("rate", by_clock * hours, p.book),
        ("personal", -by_clock, p.observer),
        ("ut1", by_clock * p.civil[:, None], zero),
        *((kind, slope[kind], p.book) for kind in UNKNOWNS[3:]),
        ("tilt north", north, p.book),
        ("tilt east", east, p.book),
        ("star along", along, slots),
        ("star square", square, slots),
        *(
            ("offset", model.offset_effect(offset, p, azimuth, z, by_clock), zero + k)
            for k, offset in enumerate(session.offsets)
        ),
    ]
    columns = [np.where(k < 0, -1, state.column(kind) + k) for kind, _slope, k in kinds]
    narrow = np.stack(
        columns, axis=1, dtype=np.min_scalar_type(-len(state.vector) - 2), casting="unsafe"
    )
    return np.stack([slope for _kind, slope, _k in kinds], axis=2), narrow
