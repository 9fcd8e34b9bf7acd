"""From what the circles showed to a face, a direction and a zenith distance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.fieldbook.book import Book, Row
from meridiana.fieldbook.problems import Problems
from meridiana.messages import _
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats, wrap180
from meridiana.sphere.instrument import FACE_SIGN, turn_face, zenith_angle, zero_name

FINEST_ARCSEC = 3.0
"""The best angle accuracy that is assumed: a usual theodolite's or total station's."""

_COARSEST_ARCSEC = 30  # the worst that is assumed: half the step of a circle read to the minute
_DIP_PER_ROOT_METRE = 1.76 / 60  # degrees: the navigator's 1.76′ √h, with normal refraction
_MOST_ECCENTRICITY = 0.25  # degrees between opposite verniers; more is taken for a misreading
_LOWEST = 93.0  # degrees of zenith distance: a sea horizon seen from a hill, and some refraction


@dataclass(frozen=True)
class Circles:
    """Each row's face (±1), direction and zenith distance, in degrees; NaN if not read.

    `applied` holds the corrections that were made, in the columns of FIRST_CORRECTIONS.
    """

    face: Floats
    is_mean: Bools
    """The row is a mean of both faces, which the errors of the instrument have left."""
    direction: Floats
    zenith: Floats
    applied: Floats


def column(rows: Sequence[Row], attribute: str, default: float | None = None) -> Floats:
    """One attribute of every row, with `default`, or else NaN, where it is empty."""
    values = np.array([getattr(row, attribute) for row in rows], dtype=np.float64)
    return values if default is None else np.nan_to_num(values, nan=default)


def read_circles(book: Book, rows: Sequence[Row], problems: Problems) -> Circles:
    """The rows' readings, brought to face left and corrected for all that needs no sky.

    Opposite verniers are averaged, which removes the circle's eccentricity. The vertical reading
    then loses the stated index error and the dip, is halved for an artificial horizon, and takes
    the index level. Where a vertical reading shows the face, that face is used.
    """

    def refuse(bad: Bools, name: str, message: str) -> None:
        for k in np.flatnonzero(bad).tolist():
            problems.fault(message, rows[k].line, name)

    horizontal, vertical = column(rows, "horizontal"), column(rows, "vertical")
    verniers = []
    for name, first in (("horizontal", horizontal), ("vertical", vertical)):
        apart = wrap180(2 * (column(rows, f"{name}_b") - first)) / 2
        refuse(np.abs(apart) > _MOST_ECCENTRICITY, f"{name} b", _("the two verniers disagree"))
        verniers.append(np.nan_to_num(apart) / 2)

    # In a book of means, a row that names no face is a mean too.
    all_means = {row.face for row in rows} - {""} == {"mean"}
    is_mean = np.array([all_means or row.face == "mean" for row in rows])
    zero = "altitude" if book.horizon else book.vertical
    steps = [vertical, vertical + verniers[1]]
    steps.append(steps[-1] - book.index_error_arcsec * ARCSEC * ~is_mean)
    steps.append(steps[-1] - _dip(book, problems))
    steps.append(steps[-1] / 2 if book.horizon == "artificial" else steps[-1])
    signed = [zenith_angle(step, zero) for step in steps]

    stated = floats([FACE_SIGN.get(row.face, 0) for row in rows])
    shown = np.where(signed[-1] < 0, -1.0, 1.0)
    face = np.where(np.isfinite(vertical), shown, np.where(stated == 0, 1.0, stated))
    if zero == "altitude":  # some such circles show the altitude in both faces
        face = np.where(stated < 0, -1.0, face)
    face_given_twice = np.isfinite(vertical) & (stated != 0)
    if (
        face_given_twice.sum() > 1
        and np.all(face[face_given_twice] != stated[face_given_twice])
        and np.any((stated != 0) & ~face_given_twice)
    ):
        problems.fault(
            _(
                "every face is the opposite of what its vertical reading shows, so the mark's "
                "would be too: write L for face left (direct, C.I.) and R for face right (C.D.)"
            )
        )
    if contrary := np.flatnonzero(face * stated < 0).tolist():
        message = _("the vertical reading shows the other face, which was used")
        problems.warnings.append(f"{book.place(*(rows[k].line for k in contrary))}: {message}")

    index_level = column(rows, "altitude_level_arcsec", 0.0) * ARCSEC
    zenith = shown * signed[-1] + index_level
    in_sky = np.array([not row.mark for row in rows])
    message = _(
        "this reading points below the horizon of a circle that reads 0 at the {zero}: if yours "
        "does not, set the key `vertical` to zenith, altitude or nadir"
    )
    refuse(in_sky & (zenith > _LOWEST), "vertical", message.format(zero=zero_name(zero)))
    changes = [shown * change for change in np.diff(signed, axis=0)]
    applied = np.nan_to_num(np.stack([verniers[0], *changes, index_level], axis=1))
    return Circles(face, is_mean, turn_face(horizontal + verniers[0], face), zenith, applied)


def assumed_accuracy_arcsec(rows: Sequence[Row]) -> float:
    """The angle accuracy of a book that states none: its readings' step, from 3″ to 30″."""
    readings = np.concatenate([column(rows, "horizontal"), column(rows, "vertical")])
    tenths = np.round(readings[np.isfinite(readings)] / ARCSEC * 10).astype(int).tolist()
    step = math.gcd(*tenths, 600) / 10 if tenths else 0.0
    return float(np.clip(step, FINEST_ARCSEC, _COARSEST_ARCSEC))


def _dip(book: Book, problems: Problems) -> float:
    """The dip of the sea horizon in degrees; 0 for any other horizon."""
    if book.horizon != "sea" and not (book.eye_height_m and not book.horizon):
        return 0.0
    if book.eye_height_m is None or not book.horizon:
        problems.fault(_("a sea horizon needs both keys: `horizon` as sea, and `eye height`"))
        return 0.0
    return _DIP_PER_ROOT_METRE * math.sqrt(book.eye_height_m)
