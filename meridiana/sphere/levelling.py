"""How a lean of the vertical axis reaches the circles, with a compensator or without.

A compensator measures the lean at each pointing. Its own error is new at each visit, and so
averages down. The planner, the simulator and the adjustment all take that from here.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

Compensator: TypeAlias = Literal["dual", "single", "none", ""]
"""A single axis corrects the vertical circle alone. The empty text is for one not stated."""

COMMON_ARCSEC = 0.2
"""Of the lean that a compensator leaves in a whole night. Camera systems on total stations publish
totals of 0.15″ to 0.20″."""

# Angle accuracies, and the setting accuracy of a compensator in an instrument of that class.
_CLASSES_ARCSEC, _SETTING_ARCSEC = (2, 3, 5, 7), (0.5, 1.0, 1.5, 2.0)


def least_of(compensators: Iterable[Compensator]) -> Compensator:
    """The one that corrects least, which is all that can be said of several."""
    return min(compensators, key=("", "none", "single", "dual").index)


@dataclass(frozen=True)
class Levelling:
    """Standard errors in arcseconds. Pairs are for the horizontal and the vertical circle."""

    lean_arcsec: float
    """Of the lean that all the pointings share, north and east."""
    shares: tuple[float, float] = (1.0, 1.0)
    """How much of that lean reaches each circle."""
    setting_arcsec: tuple[float, float] = (0.0, 0.0)
    """Of the compensator in one visit, across the line of sight and along it. It settles anew in
    each face, so this is its setting accuracy over √2."""

    @classmethod
    def of(
        cls, compensator: Compensator, angle_accuracy_arcsec: float, level_arcsec: float | None
    ) -> "Levelling":
        """With no `level_arcsec`, an instrument is levelled as well as its circles are read."""
        lean = level_arcsec or angle_accuracy_arcsec
        left = min(lean, COMMON_ARCSEC)
        setting = float(np.interp(angle_accuracy_arcsec, _CLASSES_ARCSEC, _SETTING_ARCSEC) / 2**0.5)
        if compensator == "dual":
            return cls(left, setting_arcsec=(setting, setting))
        if compensator == "single":
            return cls(lean, (1.0, left / lean), (0.0, setting))
        return cls(lean)
