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

from meridiana.reduction.model import prediction as model
from meridiana.reduction.model.prediction import Prediction
from meridiana.reduction.model.state import STAR_ERRORS, State
from meridiana.reduction.observations.pointings import Pointings, Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats, sin
from meridiana.sphere.least_squares import set_weights, share_of_sets
from meridiana.sphere.pointing import UNKNOWNS, design_matrix, tilts
from meridiana.sphere.visits import SharedErrors

_BLOCK = 2000  # pointings whose design matrix is made dense at once: it trades memory for speed


@dataclass(frozen=True)
class Equations:
    """Two equations for each pointing, in the columns of `State.unknowns`.

    Those that are not `used` have their equations too, so that they can be tested against the rest.
    """

    session: Session
    state: State
    prediction: Prediction
    slopes: Floats
    """The effect of a unit of each kind of unknown: shape (pointings, 2, kinds)."""
    columns: Ints
    """Where each slope belongs, or -1: shape (pointings, kinds)."""
    whitener: Floats
    """For each pointing, the matrix of `sphere.pointing.whitening`."""
    counted: Bools
    """The equations (pointings, 2) that tell of the scatter: not empty, nor of a rough time."""
    misclosures: Floats
    """Before whitening: observed less computed, as an effect."""
    layout: list[tuple[Ints, Ints, Ints]]
    """For each block of whole sets and visits: its rows, its columns, and where each slope goes."""
    used: Bools
    with_visits: bool = True

    @cached_property
    def shared(self) -> SharedErrors:
        """The errors that visits share. They are left out of equations that are not `counted`."""
        pointings, components = self.session.pointings, self.session.components
        visits = np.where(self.used & self.with_visits, pointings.visit, -1)
        if visits.max() < 0:
            return SharedErrors(visits, np.broadcast_to(0.0, self.whitener.shape))
        sigmas = model.visit_sigmas(pointings, self.prediction, components) * (visits >= 0)[:, None]
        return SharedErrors(visits, self.whitener * self.counted[:, :, None] * sigmas[:, None])

    @cached_property
    def set_slope(self) -> Floats:
        """The effect of the offset of the pointing's set."""
        return floats(self.prediction.by_reading.diagonal(0, 1, 2) * self.session.pointings.free)

    @property
    def set_leverage(self) -> Floats:
        """What its set's offset takes from each pointing's covariance: shape (pointings, 2, 2)."""
        column, anchors = self._set_column, self._anchors[:, None]
        weight = set_weights(column * anchors, self.session.pointings.own_set)[:, None]
        return floats(column[:, :, None] * (np.where(anchors, column, -column) / weight)[:, None])

    def whiten(self, effects: Floats) -> Floats:
        """One effect or several as more columns of these equations, less the sets' part."""
        columns = self._less_sets(self.whitener @ np.atleast_3d(effects), slice(None))
        return self.shared.decorrelated(columns).reshape(effects.shape)

    def effect(self, step: Floats) -> Floats:
        """The effect A Δx of a change Δx of the unknowns."""
        return each_times(self.slopes, np.append(step, 0.0)[self.columns])

    def set_offsets(self, effect: Floats) -> Floats:
        """For each pointing, the offset of its set that takes up the most of an effect."""
        column, offset = self.whitener @ effect[:, :, None], self._set_column * self.used[:, None]
        return share_of_sets(column, offset, self.session.pointings.own_set)[:, 0]

    def blocks(self, *, singly: bool = False) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The whitened design matrix in blocks of whole sets and visits: (rows, columns, block).

        With `singly`, the visits' weight matrix is applied in place of its square root. That form
        multiplies the error of a single pointing, which has not been decorrelated.
        """
        for rows, columns, places in self.layout:
            design = np.zeros((len(rows), len(columns) + 1, 2))
            whitened = self.whitener[rows] @ self.slopes[rows]
            design[np.arange(len(rows))[:, None], places] = whitened.swapaxes(1, 2)
            design = self._less_sets(np.ascontiguousarray(design[:, 1:].swapaxes(1, 2)), rows)
            if self.shared.any:
                shared = self.shared.take(rows)
                design = shared.decorrelated(design)
                design = shared.decorrelated(design) if singly else design
            yield rows, columns, design

    @cached_property
    def _anchors(self) -> Bools:
        """The pointings that fix their set's offset: those in use, if it has two."""
        sets = self.session.pointings.own_set + 1
        too_few = np.bincount(sets, self.used)[sets] < 2
        return np.where(too_few, ~self.session.pointings.rejected, self.used)

    @cached_property
    def _set_column(self) -> Floats:
        return each_times(self.whitener, self.set_slope)

    def _less_sets(self, columns: Floats, rows: Ints | slice) -> Floats:
        """Whitened columns of those rows, with the offsets of their sets eliminated."""
        if (sets := self.session.pointings.own_set[rows]).max() < 0:
            return columns
        sets = np.unique(np.append(sets, -1), return_inverse=True)[1][:-1] - 1
        offset = self._set_column[rows]
        share = share_of_sets(columns, offset * self._anchors[rows, None], sets)
        return floats(columns - offset[:, :, None] * share[:, None])


def linearise(session: Session, state: State, used: Bools) -> Equations:
    """The observation equations at `state`, with those pointings in use."""
    pointings = session.pointings
    prediction = model.predict(session.sky, pointings, state)
    shape = len(pointings), len(state.values) - 1 + len(state.values["offset"])
    slopes: Any = np.empty((shape[0], 2, shape[1]), np.float32)  # seven digits serve a derivative
    columns = np.empty(shape, np.min_scalar_type(-len(state.vector) - 2))
    for k, (kind, slope, which) in enumerate(_partials(pointings, prediction, state)):
        slopes[:, :, k], columns[:, k] = slope, np.where(which < 0, -1, state.column(kind) + which)
    whitener = model.whitener(pointings, prediction, session.components)
    counted = model.counted(pointings, prediction)
    misclosures = model.misclosure(pointings, prediction, state)
    layout = list(_layout(columns, pointings.own_set, pointings.visit))
    return Equations(
        session, state, prediction, slopes, columns, whitener, counted, misclosures, layout, used
    )


def each_times(matrices: Floats, vectors: Floats) -> Floats:
    """Each pointing's matrix times its vector."""
    return floats(np.einsum("nij,nj->ni", matrices, vectors))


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


def _partials(
    pointings: Pointings, prediction: Prediction, state: State
) -> Iterator[tuple[str, Floats, Ints]]:
    """For each kind of unknown: its effect, and which of its kind each pointing has, or -1."""
    azimuth, z = prediction.azimuth, prediction.zenith_distance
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
    yield "drift", turn * model.drift_hours(pointings)[:, None], book
    slots = model.star_slots(pointings, state)
    for kind, axis in zip(STAR_ERRORS, prediction.star_axes, strict=True):
        yield kind, axis, slots
    for k, offset in enumerate(np.moveaxis(pointings.offsets, 2, 0)):
        yield "offset", each_times(prediction.by_reading, offset), only + k
