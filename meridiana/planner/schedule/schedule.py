"""One night's choice of pointings."""

from dataclasses import dataclass

from meridiana.planner.candidates import Candidates
from meridiana.planner.effort import visit_duration_s
from meridiana.planner.night_sky import NightSky


@dataclass(frozen=True)
class Schedule:
    """The groups chosen for one night, and the spares.

    The mark is read `mark_repeats` times in each face before the stars, and again after them.
    """

    sky: NightSky
    taken: Candidates
    spares: Candidates
    mark_repeats: int = 0
    searched_s: float = 0.0
    """The length of time from which the pointings were chosen."""
    warnings: tuple[str, ...] = ()

    @property
    def extent(self) -> tuple[float, float]:
        """The instants of the first and last pointing, mark included; or else of the whole span."""
        span = self.sky.span
        margin = visit_duration_s(self.sky.request.instrument, self.mark_repeats)
        if not len(self.taken) or self.sky.request.list_all:
            return span.start, span.end
        return float(self.taken.instant.min()) - margin, float(self.taken.instant.max()) + margin
