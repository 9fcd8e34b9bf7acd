"""What a book leaves to the sky to settle: which edge leads, and which way its angles run."""

from dataclasses import replace

import numpy as np

from meridiana.catalogs.sky import Local, Sky
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book, Row
from meridiana.fieldbook.problems import Problems
from meridiana.messages import _
from meridiana.reduction.observations import timing
from meridiana.reduction.observations.circles import column
from meridiana.reduction.observations.sets import method_of
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, floats, median_angle, wrap180
from meridiana.sphere.instrument import FACE_SIGN, turn_face, zenith_angle
from meridiana.sphere.limb import limb_of, limb_offsets, limb_signs
from meridiana.sphere.methods import METHODS
from meridiana.sphere.station import Station

_EDGES = {"leading": 1, "trailing": -1}
_SENSES = {"mark to body": 1, "body to mark": -1}
# The wrong sense must scatter by this many degrees, and this many times more than the right one.
_LEAST_SCATTER, _CLEARLY_WORSE = 0.02, 5.0
_FEWEST_ANGLES = 3  # two cannot tell the body's motion from a limb that was not named
_TOO_FEW_FOR_MEDIAN = 4  # up to this many angles, the scatter is the largest departure


def plain_book(book: Book, catalog: Catalog) -> Book:
    """The same book with circle readings for its angles, and limbs for its edges."""
    edges = any(word in _EDGES for row in book.rows for word in row.limb)
    if not (edges or any(map(_has_angle, book.rows))):
        return book
    problems = Problems(book.file)
    seen = _places(book, catalog, problems)
    problems.raise_faults()
    motion = np.stack(triangle.drift(book.latitude, seen.azimuth, seen.zenith_distance), axis=1)
    rows = [
        _with_limb(row, book, velocity, problems)
        for row, velocity in zip(book.rows, motion, strict=True)
    ]
    if any(map(_has_angle, rows)):
        sense = _SENSES.get(book.angle) or _shown_sense(rows, seen, problems)
        rows = _with_readings(rows, sense, book)
    problems.raise_faults()
    return replace(book, rows=tuple(rows))


def _has_angle(row: Row) -> bool:
    """Whether a row has an angle to use. One beside a circle reading is only derived from it."""
    return row.angle is not None and row.horizontal is None


def _places(book: Book, catalog: Catalog, problems: Problems) -> Local:
    """The rough place of each row's target; NaN without a time or a known target."""
    targets = [None if row.mark else catalog.get(row.target) for row in book.rows]
    numbers = {target: k for k, target in enumerate(filter(None, dict.fromkeys(targets)))}
    if not numbers:
        return Local(*np.full((5, len(targets)), np.nan))
    instants = timing.clock_instants(book, book.rows, problems)
    instants += timing.clock_corrections(book, instants, problems)
    instants[[target is None for target in targets]] = np.nan
    which = [numbers[target] if target else 0 for target in targets]
    return Sky(list(numbers)).local(which, instants, Station(book.latitude, book.longitude))


def _with_limb(row: Row, book: Book, motion: Floats, problems: Problems) -> Row:
    """The row with its leading or trailing edge named as a limb.

    An edge meets the vertical wire where a direction was read, and otherwise the horizontal one.
    """
    if not (edge := sum(_EDGES.get(word, 0) for word in row.limb)):
        return row
    if not row.observed:
        return replace(row, limb=())
    if np.isnan(motion).any():
        problems.fault(
            _("a leading or trailing edge needs a time and a known body"), row.line, "limb"
        )
        return row
    signs, method = list(limb_signs(row.limb)), METHODS[method_of(row, book)]
    direction = row.horizontal is not None or row.angle is not None or method.in_meridian
    at_horizontal_wire = not direction or method.clamped == "vertical"
    if any(signs):  # a named limb has taken one wire, and leaves the edge the other
        at_horizontal_wire = bool(signs[0])
    wire = 1 if at_horizontal_wire else 0
    signs[wire] = edge * int(np.sign(motion[wire]))
    return replace(row, limb=limb_of(*signs))


def _shown_sense(rows: list[Row], seen: Local, problems: Problems) -> int:
    """The sense, of `_SENSES`, in which the angles agree best on the mark's azimuth."""
    limbs = floats([limb_signs(row.limb) for row in rows]).T
    azimuth = seen.azimuth + limb_offsets(seen.zenith_distance, seen.semidiameter, *limbs)[0]
    scatter = {}
    for sense in (1, -1):
        mark_azimuths = (azimuth - sense * column(rows, "angle"))[list(map(_has_angle, rows))]
        mark_azimuths = mark_azimuths[np.isfinite(mark_azimuths)]
        scatter[sense] = _scatter(mark_azimuths) if len(mark_azimuths) >= _FEWEST_ANGLES else 0.0
    best = min(scatter, key=scatter.__getitem__)
    if scatter[-best] < max(_LEAST_SCATTER, _CLEARLY_WORSE * scatter[best]):
        problems.fault(
            _(
                "the angles do not show which way they run: add the key `angle`, as `mark to body` "
                "or `body to mark`, whichever is clockwise"
            )
        )
    return best


def _scatter(degrees: Floats) -> float:
    departures = np.abs(wrap180(degrees - median_angle(degrees)))
    return float(np.median(departures) if len(degrees) > _TOO_FEW_FOR_MEDIAN else departures.max())


def _with_readings(rows: list[Row], sense: int, book: Book) -> list[Row]:
    """The rows with each angle as a reading, on a circle that reads 0 on the mark.

    A set-up with no row for its mark gets one, which is that zero and no pointing.
    """
    setup_suffix = " ∠" if any(row.horizontal is not None for row in rows) else ""
    with_mark = {row.setup for row in rows if _has_angle(row) and row.mark == "mark"}
    plain, zeros = [], dict[str, Row]()
    for row in rows:
        if _has_angle(row):
            sign = FACE_SIGN.get(row.face, 1)
            if row.vertical is not None and not row.face:
                sign = -1 if zenith_angle(row.vertical, book.vertical) < 0 else 1
            from_angle = not row.mark and row.setup not in with_mark
            row = replace(
                row,
                horizontal=float(turn_face(sense * (row.angle or 0.0), sign)),
                angle=None,
                setup=row.setup + setup_suffix,
                from_angle=from_angle,
            )
            if from_angle:
                zero = Row("mark", row.line, setup=row.setup, horizontal=0.0, from_angle=True)
                zeros.setdefault(row.setup, zero)
        plain.append(row)
    return [*zeros.values(), *plain]
