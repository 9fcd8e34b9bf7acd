"""The table of mistakes. Each row proposes those of its kind that are possible.

A new mistake is a function in TABLE, and a way to plant it in tests/jobs.py.
"""

from collections.abc import Callable, Iterable, Iterator

from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.mistake import Mistake
from meridiana.reduction.diagnosis.table import circles, keys, targets

TABLE: tuple[Callable[[Explanation], Iterable[Mistake]], ...] = (
    circles.slips,
    circles.slips_of_a_face,
    circles.wrong_faces,
    circles.moved_circle,
    circles.advanced_circle,
    circles.instrument_errors,
    circles.mislevelling,
    targets.wrong_limbs,
    targets.wrong_stars,
    keys.clock_errors,
    keys.wrong_hours,
    keys.wrong_days,
    keys.wrong_positions,
    keys.wrong_signs,
)


def proposals(explanation: Explanation) -> Iterator[Mistake]:
    """Each mistake of the table that is worth testing. What is solved anyway is none."""
    for propose in TABLE:
        free = explanation.session.free
        yield from (mistake for mistake in propose(explanation) if free.isdisjoint(mistake.frees))
