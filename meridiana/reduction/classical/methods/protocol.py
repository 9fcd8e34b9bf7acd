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

WEAK_DILUTION = 4.0
"""The dilution of precision beyond which the geometry is called weak.

It is an empirical limit: a lower one would warn of usable pointings, and a higher one would let
poor ones into an unweighted mean.
"""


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
    """The observed zenith distance, after its corrections."""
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
    """The azimuth of the circle's zero, where the book states it."""
    level: Floats
    axis_correction: Floats
    """The part of `direction` that is the correction for the level."""

    @property
    def west(self) -> Floats:
        """+1 west of the meridian, -1 east."""
        return np.where(self.fitted_hour_angle < 0, -1.0, 1.0)

    @property
    def below_pole(self) -> Bools:
        """Which sights are nearer the lower culmination than the upper."""
        return np.abs(self.fitted_hour_angle) > 90

    @property
    def meridian_dec(self) -> Floats:
        """The declination in degrees, counted on past the pole: 180° − δ for a sight below it."""
        return np.where(self.below_pole, np.sign(self.dec) * 180 - self.dec, self.dec)

    def to_meridian(self, latitude: float) -> Floats:
        """Degrees to add to each zenith distance to give the meridian's, |φ − δ|."""
        return np.abs(latitude - self.meridian_dec) - self.zenith_distance


@dataclass(frozen=True)
class Step:
    """A line of the working: degrees, a value for each determination. `form` says how to print."""

    label: str
    form: Literal["angle", "azimuth", "hours", "arcsec", "seconds"]
    values: Floats


@dataclass(frozen=True)
class Solved:
    """Values of one quantity, in degrees, each from the pointings in that element of `rows`.

    NaN marks impossible geometry. Where `dilution` passes WEAK_DILUTION, `weakness` says why.
    """

    quantity: Quantity
    rows: Sequence[Ints] | Ints
    values: Floats
    steps: tuple[Step, ...] = ()
    dilution: Floats | None = None
    """Dilution of precision: arcseconds of error in each value for one arcsecond in a reading."""
    weakness: str = ""
    sigma: float | None = None
    """The mean's standard error in degrees, if the method gives one of its own."""
    least_sigma: float = 0.0
    """The least standard error of the mean, in degrees, however well `values` agree."""
    weights: Floats | None = None
    """The weights of the mean, where the values are not equally precise."""
    constants: tuple[Step, ...] = ()
    """The instrument's constants that the method solves, such as Mayer's b, k and c."""


class Reducer(Protocol):
    """The signature of every method's `reduce`."""

    def __call__(
        self, sights: Sights, latitude: float, wanted: frozenset[Quantity]
    ) -> Iterable[Solved]:
        """The values of each quantity that the method gives, in degrees.

        `latitude` is the stated one, or the adjusted one if it was solved. The caller ignores a
        quantity that is not `wanted`.
        """
