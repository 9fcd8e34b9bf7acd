"""The observation equations, linearised and of unit weight, with each set's own unknown gone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.model import Prediction
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere.angles import ARCSEC, Bools, Floats, Ints, floats, sin
from meridiana.sphere.pointing import UNKNOWNS, design_matrix, set_weights, share_of_sets

_LOOSE = 10  # times the angle accuracy
_ORIENTATION_DAMPING_ARCSEC = 30 / ARCSEC


@dataclass(frozen=True)
class Equations:
    """Two rows for each pointing, and a column for each of `State.unknowns`."""

    design: Floats
    misclosure: Floats
    prior_weight: Floats
    prior_misclosure: Floats
    whitener: Floats
    counted: Bools
    """The rows that tell of the scatter: not empty, nor resting on a rough time."""
    offset: Floats
    sets: Ints
    shares: Floats
    """Of each column and, last, of the misclosure, as `share_of_sets` gives them."""
    slopes: Floats
    """The unweighted columns (pointings, 2, kinds), and `columns` where each belongs."""
    columns: Ints

    @cached_property
    def normal(self) -> Floats:
        return floats(self.design.T @ self.design + np.diag(self.prior_weight))

    @cached_property
    def right_side(self) -> Floats:
        return floats(self.design.T @ self.misclosure + self.prior_weight * self.prior_misclosure)

    def whiten(self, effect: Floats) -> Floats:
        """An effect on each (across, down), as one more column."""
        return floats(np.einsum("nij,nj->ni", self.whitener, effect).ravel())

    def effect(self, step: Floats) -> tuple[Floats, Floats]:
        """What a step of the unknowns does to (across, down), and to each set's own offset."""
        moved = np.einsum("nek,nk->ne", self.slopes, np.append(step, 0.0)[self.columns])
        return moved, self.shares[:, -1] - self.shares[:, :-1] @ step

    def set_influence(self, equation: int) -> Floats:
        """How each equation follows that one through the offset of their set."""
        pointing = equation // 2
        share = self.offset.flat[equation] / set_weights(self.offset, self.sets)[pointing]
        return floats(self.offset * (self.sets == self.sets[pointing])[:, None] * share).ravel()

    @property
    def set_leverage(self) -> Floats:
        return floats(self.offset**2 / set_weights(self.offset, self.sets)[:, None]).ravel()


def linearise(pointings: Pointings, prediction: Prediction, state: State, used: Bools) -> Equations:
    p, count = pointings, len(state.vector)
    slopes, columns = _slopes(p, prediction, state)
    whitener = model.whitener(p, prediction) * used[:, None, None]
    whitened = whitener @ slopes
    table = np.zeros((len(p), 2, count + 1))
    for k in range(columns.shape[1]):
        table[np.arange(len(p)), :, columns[:, k]] = whitened[:, :, k]
    table[:, :, -1] = np.einsum("nij,nj->ni", whitener, model.misclosure(p, prediction, state))

    sets = np.where(p.free.any(axis=1), p.set, -1)
    offset = np.einsum("nij,nj->ni", whitener, set_slope(p, prediction))
    shares = np.zeros((1, count + 1))
    if p.free.any():
        shares = share_of_sets(table, offset, sets)
        table -= offset[:, :, None] * shares[:, None, :]

    weight = np.linalg.norm(whitener, axis=2)
    loose = weight * p.angle_sigma_arcsec[:, None] < 1 / _LOOSE
    counted = (weight > 0) & ~(loose & (p.rough | p.read.all(axis=1))[:, None])
    rows = table.reshape(-1, count + 1)
    priors = _priors(state)
    return Equations(
        rows[:, :-1],
        rows[:, -1],
        *priors,
        whitener,
        counted.ravel(),
        offset,
        sets,
        shares,
        slopes,
        columns,
    )


def set_slope(pointings: Pointings, prediction: Prediction) -> Floats:
    """How (across, down) follow the offset of the pointing's set."""
    lever = np.stack([np.nan_to_num(sin(prediction.zenith_distance)), np.ones(len(pointings))], 1)
    return floats(pointings.free * lever)


def _slopes(p: Pointings, prediction: Prediction, state: State) -> tuple[Floats, Ints]:
    basic = design_matrix(
        state.station.latitude,
        prediction.azimuth,
        prediction.zenith_distance,
        p.face,
        prediction.refraction / ARCSEC,
    )
    slope = dict(zip(UNKNOWNS, np.moveaxis(np.nan_to_num(basic), 2, 0), strict=True))
    sky, zero = p.in_sky[:, None], np.zeros_like(p.book)
    by_clock = prediction.path * ~p.untimed[:, None]
    hours = (p.instant - state.epoch[p.book])[:, None] / 3600
    along, square = prediction.star_axes
    slots = model.star_slots(p, state)
    kinds = {
        "latitude": (slope["latitude"] * sky, zero),
        "longitude": (slope["longitude"] * sky, zero),
        "orientation": (slope["orientation"], p.setup),
        "mark": (-slope["orientation"], p.mark),
        "clock": (by_clock, p.book),
        "rate": (by_clock * hours, p.book),
        **{kind: (slope[kind], p.book) for kind in UNKNOWNS[3:]},
        "star along": (along, slots),
        "star square": (square, slots),
    }
    columns = [np.where(k < 0, -1, state.column(kind) + k) for kind, (_s, k) in kinds.items()]
    return np.stack([s for s, _k in kinds.values()], axis=2), np.stack(columns, axis=1)


def _priors(state: State) -> tuple[Floats, Floats]:
    """A star is tied to its catalogue place. An orientation is only kept from running away."""
    weight, misclosure = np.zeros((2, len(state.vector)))
    for kind in ("star along", "star square"):
        columns = state.column(kind) + np.arange(len(state.stars))
        weight[columns] = state.star_sigma_arcsec[state.stars] ** -2
        misclosure[columns] = -state.values[kind]
    columns = state.column("orientation") + np.arange(len(state.values["orientation"]))
    weight[columns] = _ORIENTATION_DAMPING_ARCSEC**-2
    return weight, misclosure
