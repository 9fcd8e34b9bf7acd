"""The observation equations, linearised and whitened, with each set's own unknown eliminated.

A pointing bears on a dozen unknowns out of perhaps six hundred, so only those *slopes* (partial
derivatives) are kept. An *effect* is what something does to each pointing's (horizontal, vertical),
in arcseconds on the sky: shape (pointings, 2). To *whiten* equations is to make them independent
and of unit weight.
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

_BLOCK = 2000  # pointings whose design matrix is made dense at once: it trades memory for speed


@dataclass(frozen=True)
class Equations:
    """Two equations for each pointing, in the columns of `State.unknowns`."""

    slopes: Floats
    """The effect of a unit of each kind of unknown: shape (pointings, 2, kinds)."""
    columns: Ints
    """Where each slope belongs, or -1: shape (pointings, kinds)."""
    count: int
    """The number of unknowns."""
    whitener: Floats
    """For each pointing, the matrix of `sphere.pointing.whitening`."""
    used: Bools
    counted: Bools
    """The equations (pointings, 2) that tell of the scatter: not empty, nor of a rough time."""
    set_slope: Floats
    """The effect of the offset of the pointing's set."""
    sets: Ints
    """The set of each pointing; -1 where that set has no unknown of its own."""
    visits: Ints
    visit_sigmas: Floats
    """Arcseconds (horizontal, vertical) that the pointings of a visit share."""
    misses: Floats
    """The misclosures before whitening: observed less computed, as an effect."""

    @cached_property
    def _whitener(self) -> Floats:
        return floats(self.whitener * self.used[:, None, None])

    @cached_property
    def shared(self) -> SharedErrors:
        """The errors that visits share. They are left out of equations that are not `counted`."""
        axes = self._whitener * self.counted[:, :, None] * self.visit_sigmas
        return SharedErrors(self.visits, axes * (self.visits >= 0)[:, None, None])

    @cached_property
    def set_column(self) -> Floats:
        """The whitened column of the sets' offsets: shape (pointings, 2)."""
        return _each(self._whitener, self.set_slope)

    @cached_property
    def set_weight(self) -> Floats:
        """For each pointing, the weight with which its set determines its own offset."""
        return set_weights(self.set_column, self.sets)

    @cached_property
    def has_sets(self) -> bool:
        """Whether any set has an unknown of its own."""
        return bool(self.sets.max() >= 0)

    @cached_property
    def misclosure(self) -> Floats:
        """Observed less computed, whitened: shape (pointings, 2)."""
        return self.whiten(self.misses)

    def whiten(self, effect: Floats) -> Floats:
        """An effect as one more column of these equations: whitened, and less the sets' part."""
        return self.decorrelated(self._less_sets(_each(self._whitener, effect)))

    def decorrelated(self, column: Floats) -> Floats:
        """A column freed of the correlation within visits. The operator is its own transpose."""
        return self.shared.decorrelated(column[:, :, None])[:, :, 0]

    def effect(self, step: Floats) -> Floats:
        """The effect A Δx of a change Δx of the unknowns."""
        return _each(self.slopes, np.append(step, 0.0)[self.columns])

    def set_offsets(self, effect: Floats) -> Floats:
        """For each pointing, the offset of its set that takes up the most of an effect."""
        return self._shares(_each(self._whitener, effect))

    def right_side(self, column: Floats) -> Floats:
        """Aᵀ times a whitened column: the right-hand side of the normal equations."""
        return self.summed(self._less_sets(self.decorrelated(column)))

    def summed(self, column: Floats) -> Floats:
        """`right_side` as it would be if the sets and the visits had no errors of their own."""
        rows = np.flatnonzero(column.any(axis=1)) if len(column) > _BLOCK else slice(None)
        effect = np.einsum("ne,nej->nj", column[rows], self._whitener[rows])
        products = np.einsum("nj,njk->nk", effect, self.slopes[rows])
        sums = np.bincount(self.columns[rows].ravel() + 1, products.ravel(), self.count + 1)
        return floats(sums[1:])

    def blocks(self, *, singly: bool = False) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The whitened design matrix in blocks of whole sets and visits: (rows, columns, block).

        With `singly`, the visits' weight matrix is applied in place of its square root. That form
        multiplies the error of a single pointing, which has not been decorrelated.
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
                local_sets = (
                    np.unique(np.append(self.sets[rows], -1), return_inverse=True)[1][:-1] - 1
                )
                offset = self.set_column[rows]
                design -= offset[:, :, None] * share_of_sets(design, offset, local_sets)[:, None, :]
            shared = self.shared.take(rows)
            for _power in range(1 + singly):
                design = shared.decorrelated(design)
            yield rows, np.flatnonzero(present[1:]), design

    def _shares(self, column: Floats) -> Floats:
        return share_of_sets(column[:, :, None], self.set_column, self.sets)[:, 0]

    def _less_sets(self, column: Floats) -> Floats:
        return column - self.set_column * self._shares(column)[:, None] if self.has_sets else column


def linearise(session: Session, prediction: Prediction, state: State, used: Bools) -> Equations:
    """The observation equations at `state`, for the pointings that are `used`."""
    pointings = session.pointings
    whitener = model.whitener(pointings, prediction, session.components)
    onto_sky = np.stack(
        [np.nan_to_num(sin(prediction.zenith_distance)), np.ones(len(pointings))], axis=1
    )
    return Equations(
        *_slopes(session, prediction, state),
        len(state.vector),
        whitener,
        used,
        model.counted(pointings, prediction),
        floats(pointings.free * onto_sky),
        np.where(pointings.free.any(axis=1), pointings.set, -1),
        pointings.visit,
        model.visit_sigmas(session.components),
        model.misclosure(pointings, prediction, state),
    )


def _each(matrices: Floats, vectors: Floats) -> Floats:
    """Each pointing's matrix times its vector."""
    return floats(np.einsum("nij,nj->ni", matrices, vectors))


def _slopes(session: Session, prediction: Prediction, state: State) -> tuple[Floats, Ints]:
    """The `slopes` and the `columns` of `Equations`."""
    pointings, azimuth, z = session.pointings, prediction.azimuth, prediction.zenith_distance
    refraction = prediction.refraction / ARCSEC
    basic = np.nan_to_num(
        design_matrix(state.station.latitude, azimuth, z, pointings.face, refraction)
    )
    basic[:, 0, :2] += prediction.skew[:, None] * basic[:, 1, :2]  # latitude and longitude
    slope = dict(zip(UNKNOWNS, np.moveaxis(basic, 2, 0), strict=True))
    in_sky, zero = pointings.in_sky[:, None], np.zeros_like(pointings.book)
    by_clock = prediction.path * ~pointings.untimed[:, None]
    hours = (pointings.instant - state.epoch[pointings.book])[:, None] / 3600
    north, east = tilts(azimuth, z)
    along_track, cross_track = prediction.star_axes
    slots = model.star_slots(pointings, state)
    kinds = [  # the first two order the blocks
        (
            "orientation",
            slope["orientation"],
            np.where(pointings.read[:, 0] & ~pointings.free[:, 0], pointings.setup, -1),
        ),
        ("mark", -slope["orientation"], pointings.mark),
        ("latitude", slope["latitude"] * in_sky, zero),
        ("longitude", slope["longitude"] * in_sky, zero),
        ("clock", by_clock, pointings.book),
        ("rate", by_clock * hours, pointings.book),
        ("personal", -by_clock, pointings.observer),
        ("ut1", by_clock * pointings.civil[:, None], zero),
        *((kind, slope[kind], pointings.book) for kind in UNKNOWNS[3:]),
        ("tilt north", north, pointings.book),
        ("tilt east", east, pointings.book),
        ("star along-track", along_track, slots),
        ("star cross-track", cross_track, slots),
        *(
            ("offset", model.offset_effect(offset, pointings, azimuth, z, by_clock), zero + k)
            for k, offset in enumerate(session.offsets)
        ),
    ]
    columns = [np.where(k < 0, -1, state.column(kind) + k) for kind, _slope, k in kinds]
    narrow = np.stack(
        columns, axis=1, dtype=np.min_scalar_type(-len(state.vector) - 2), casting="unsafe"
    )
    return np.stack([slope for _kind, slope, _k in kinds], axis=2), narrow
