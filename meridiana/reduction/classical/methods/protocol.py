"""What a classical method is given, and what it gives back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

import numpy as np

from meridiana.sphere.angles import Bools, Floats, Ints
from meridiana.sphere.arrays import Arrays

Quantity: TypeAlias = Literal["latitude", "hour angle", "orientation"]
"""`hour angle` is what the clock's hour angles lack: it becomes longitude or clock correction.
`orientation` is the azimuth of the circle's zero: it becomes the azimuth of each mark."""

WEAK_GAIN = 4.0
"""Beyond this many arcseconds of result for one of reading, the geometry is weak."""


@dataclass(frozen=True)
class Sights(Arrays):
    """One method's pointings in one book, fully corrected. Degrees; NaN for what was not read."""

    index: Ints
    """Which pointing of the session each is."""
    set: Ints
    labelled: Bools
    """The observer named the set."""
    setup: Ints
    target: Ints
    face: Floats
    reading: Floats
    """The direction before its corrections."""
    direction: Floats
    zenith: Floats
    dec: Floats
    hour_angle: Floats
    """By the clock, with longitude and clock correction as well as they are known."""
    clock_hour_angle: Floats
    """By the clock as the book states it, at the book's longitude; NaN for a rough time."""
    fitted_hour_angle: Floats
    """This and the next two are from the adjustment, and serve only as guides."""
    azimuth: Floats
    zenith_distance: Floats
    known_orientation: Floats
    level: Floats
    axis_correction: Floats
    """The part of `direction` that is due to collimation and level."""

    @property
    def west(self) -> Floats:
        """+1 west of the meridian, -1 east."""
        return np.where(self.fitted_hour_angle < 0, -1.0, 1.0)


@dataclass(frozen=True)
class Step:
    """A line of the working: degrees, a value for each determination. `form` says how to print."""

    label: str
    form: Literal["angle", "azimuth", "hours", "arcsec", "seconds"]
    values: Floats


@dataclass(frozen=True)
class Solved:
    """Values of one quantity, in degrees, each from the pointings in that element of `rows`.

    NaN marks impossible geometry. Where `gain` passes WEAK_GAIN, `weakness` says why.
    """

    quantity: Quantity
    rows: Sequence[Ints] | Ints
    values: Floats
    steps: tuple[Step, ...] = ()
    gain: Floats | None = None
    weakness: str = ""
    sigma: float | None = None
    """Of the mean, in degrees, where the method knows better than the scatter of `values`."""
    least_sigma: float = 0.0
    """Of the mean, in degrees, however well `values` agree."""
    weights: Floats | None = None
    """For that mean, where the values are not of one worth."""
    constants: tuple[Step, ...] = ()


class Reducer(Protocol):
    def __call__(
        self, sights: Sights, latitude: float, wanted: frozenset[Quantity]
    ) -> Iterable[Solved]:
        """`latitude` is held, or else adjusted. A quantity that is not `wanted` is ignored."""
