"""The observation equations, linearised and whitened, with each set's own unknown eliminated.

A pointing bears on a dozen unknowns out of perhaps six hundred, so only those *slopes* (partial
derivatives) are kept. An *effect* is what something does to each pointing's (horizontal, vertical),
in arcseconds on the sky: shape (pointings, 2). To *whiten* equations is to make them independent
and of unit weight.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from meridiana.reduction.model.prediction import (
    Prediction,
    counted,
    drift_hours,
    misclosure,
    predict,
    star_slots,
    visit_sigmas,
    whitener,
)
from meridiana.reduction.model.state import STAR_ERRORS, State
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats, sin
from meridiana.sphere.least_squares import set_weights, share_of_sets
from meridiana.sphere.pointing import UNKNOWNS, design_matrix, tilts
from meridiana.sphere.visits import SharedErrors

_BLOCK = 2000  # pointings whose design matrix is made dense at once: it trades memory for speed


@dataclass(frozen=True)
class Equations:
    """Two equations for each pointing, in the columns of `State.unknowns`."""

    prediction: Prediction
    """What they were linearised at."""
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
    misclosures: Floats
    """Before whitening: observed less computed, as an effect."""
    layout: list[tuple[Ints, Ints, Ints]]
    """For each block of whole sets and visits: its rows, its columns, and where each slope goes."""
    anchored: Bools | None = None
    """The pointings that fix their set's offset, if not all that are used do."""

    @property
    def anchors(self) -> Bools:
        """The pointings that fix their set's offset."""
        return self.used if self.anchored is None else self.anchored

    @cached_property
    def present(self) -> Bools:
        """The equations (pointings, 2) that are used, and not empty."""
        return self.whitener.any(axis=2) & self.used[:, None]

    @cached_property
    def shared(self) -> SharedErrors:
        """The errors that visits share. They are left out of equations that are not `counted`."""
        if self.visits.max() < 0:
            return SharedErrors(self.visits, np.broadcast_to(0.0, self.whitener.shape))
        axes = self._whitener() * self.counted[:, :, None] * self.visit_sigmas[:, None]
        return SharedErrors(self.visits, axes * (self.visits >= 0)[:, None, None])

    @cached_property
    def has_sets(self) -> bool:
        """Whether any set has an unknown of its own."""
        return bool(self.sets.max() >= 0)

    @property
    def set_leverage(self) -> Floats:
        """The covariance that its set's offset gives each pointing: shape (pointings, 2, 2)."""
        weight = set_weights(self._set_column * self.anchors[:, None], self.sets)
        return floats(self._set_column[:, :, None] * (self._set_column / weight[:, None])[:, None])

    def root_weight(self, scale: float) -> Floats:
        """The factor on each whitened equation, if the errors are `scale` times as large."""
        return np.where(self.counted, 1 / scale, 1.0)

    def whiten(self, effects: Floats) -> Floats:
        """One effect or several as more columns of these equations, less the sets' part."""
        columns = self._less_sets(self._whitener() @ np.atleast_3d(effects), slice(None))
        return self.shared.decorrelated(columns).reshape(effects.shape)

    def effect(self, step: Floats) -> Floats:
        """The effect A Δx of a change Δx of the unknowns."""
        return _each(self.slopes, np.append(step, 0.0)[self.columns])

    def set_offsets(self, effect: Floats) -> Floats:
        """For each pointing, the offset of its set that takes up the most of an effect."""
        column = self._whitener() @ effect[:, :, None]
        return share_of_sets(column, self._set_column, self.sets)[:, 0]

    def blocks(self, *, singly: bool = False) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The whitened design matrix in blocks of whole sets and visits: (rows, columns, block).

        With `singly`, the visits' weight matrix is applied in place of its square root. That form
        multiplies the error of a single pointing, which has not been decorrelated.
        """
        for rows, columns, places in self.layout:
            design = np.zeros((len(rows), len(columns) + 1, 2))
            whitened = self._whitener(rows) @ self.slopes[rows]
            design[np.arange(len(rows))[:, None], places] = whitened.swapaxes(1, 2)
            design = self._less_sets(np.ascontiguousarray(design[:, 1:].swapaxes(1, 2)), rows)
            if self.shared.any:
                shared = self.shared.take(rows)
                design = shared.decorrelated(design)
                design = shared.decorrelated(design) if singly else design
            yield rows, columns, design

    def leverage(self, covariance: Floats, scale: float) -> Floats:
        """The diagonal blocks of A Q Aᵀ, for the whitened A: shape (pointings, 2, 2)."""
        leverage, root_weight = np.zeros((len(self.used), 2, 2)), self.root_weight(scale)
        for rows, columns, design in self.blocks(singly=True):
            spread = design.reshape(-1, len(columns)) @ covariance[np.ix_(columns, columns)]
            leverage[rows] = spread.reshape(design.shape) @ design.swapaxes(1, 2)
        return floats(leverage * root_weight[:, :, None] * root_weight[:, None])

    def _whitener(self, rows: Ints | slice = slice(None)) -> Floats:
        return floats(self.whitener[rows] * self.used[rows, None, None])

    @cached_property
    def _set_column(self) -> Floats:
        return _each(self._whitener(), self.set_slope)

    def _less_sets(self, columns: Floats, rows: Ints | slice) -> Floats:
        """Whitened columns of those rows, with the offsets of their sets eliminated."""
        if not self.has_sets:
            return columns
        sets = np.unique(np.append(self.sets[rows], -1), return_inverse=True)[1][:-1] - 1
        offset = self._set_column[rows]
        share = share_of_sets(columns, offset * self.anchors[rows, None], sets)
        return floats(columns - offset[:, :, None] * share[:, None])


def linearise(
    session: Session, state: State, used: Bools, prediction: Prediction | None = None
) -> Equations:
    """The observation equations at `state`, for the pointings that are `used`."""
    pointings = session.pointings
    prediction = prediction or predict(session.sky, pointings, state)
    sin_z = np.nan_to_num(sin(prediction.zenith_distance))
    slopes, columns = _slopes(session, prediction, state)
    return Equations(
        prediction,
        slopes,
        columns,
        len(state.vector),
        whitener(pointings, prediction, session.components),
        used,
        counted(pointings, prediction),
        floats(pointings.free * np.stack([sin_z, np.ones(len(sin_z))], axis=1)),
        pointings.own_set,
        pointings.visit,
        visit_sigmas(pointings, prediction, session.components),
        misclosure(pointings, prediction, state),
        list(_layout(columns, pointings.own_set, pointings.visit)),
    )


def _layout(columns: Ints, sets: Ints, visits: Ints) -> Iterator[tuple[Ints, Ints, Ints]]:
    """The `layout` of `Equations`. Place 0 of a block takes the slopes that belong nowhere."""
    groups = np.where(visits >= 0, visits + sets.max() + 1, sets)
    order = np.lexsort((*columns.T[1::-1], groups))
    groups = groups[order]
    starts = np.flatnonzero((groups < 0) | (np.diff(groups, prepend=-1) != 0))
    cuts = starts[np.unique(starts // _BLOCK, return_index=True)[1][1:]]
    for rows in np.split(order, cuts):
        present = np.bincount(columns[rows].ravel() + 1) > 0
        present[0] = True
        places = (np.cumsum(present) - 1).astype(columns.dtype)[columns[rows] + 1]
        yield rows, np.flatnonzero(present[1:]), places


def _each(matrices: Floats, vectors: Floats) -> Floats:
    """Each pointing's matrix times its vector."""
    return floats(np.einsum("nij,nj->ni", matrices, vectors))


def _slopes(session: Session, prediction: Prediction, state: State) -> tuple[Floats, Ints]:
    """The `slopes` and the `columns` of `Equations`."""
    shape = len(session.pointings), len(state.values) - 1 + len(state.values["offset"])
    slopes: Any = np.empty((shape[0], 2, shape[1]), np.float32)  # seven digits serve a derivative
    columns = np.empty(shape, np.min_scalar_type(-len(state.vector) - 2))
    for k, (kind, slope, which) in enumerate(_partials(session, prediction, state)):
        slopes[:, :, k], columns[:, k] = slope, np.where(which < 0, -1, state.column(kind) + which)
    return slopes, columns


def _partials(
    session: Session, prediction: Prediction, state: State
) -> Iterator[tuple[str, Floats, Ints]]:
    """For each kind of unknown: its effect, and which of its kind each pointing has, or -1."""
    pointings, azimuth, z = session.pointings, prediction.azimuth, prediction.zenith_distance
    sign, refraction = pointings.error_sign, prediction.refraction / ARCSEC
    basic = np.nan_to_num(design_matrix(state.station.latitude, azimuth, z, sign, refraction))
    basic[:, 0, :2] += prediction.skew[:, None] * basic[:, 1, :2]  # latitude and longitude
    slope = dict(zip(UNKNOWNS, np.moveaxis(basic, 2, 0), strict=True))
    slope["collimation"][:, 0] += sign * pointings.from_angle * np.nan_to_num(sin(z))
    turn, book, only = slope["orientation"], pointings.book, np.zeros_like(pointings.book)
    by_clock = prediction.path * ~pointings.untimed[:, None]
    on_circle = pointings.read[:, 0] & ~pointings.free[:, 0]
    # The first two order the blocks.
    yield "orientation", turn, np.where(on_circle, pointings.setup, -1)
    yield "mark", -turn, pointings.mark
    yield from ((kind, slope[kind] * pointings.in_sky[:, None], only) for kind in UNKNOWNS[:2])
    yield "clock", by_clock, book
    yield "rate", by_clock * (pointings.instant - state.epoch[book])[:, None] / 3600, book
    yield "personal", -by_clock, pointings.observer
    yield "ut1", by_clock * pointings.civil[:, None], only
    yield from ((kind, slope[kind], book) for kind in UNKNOWNS[3:])
    for kind, tilt in zip(("tilt north", "tilt east"), tilts(azimuth, z), strict=True):
        yield kind, tilt * pointings.lean_shares, book
    yield "drift", turn * drift_hours(pointings)[:, None], book
    slots = star_slots(pointings, state)
    for kind, axis in zip(STAR_ERRORS, prediction.star_axes, strict=True):
        yield kind, axis, slots
    for k, offset in enumerate(np.moveaxis(pointings.offsets, 2, 0)):
        yield "offset", _each(prediction.by_reading, offset), only + k
