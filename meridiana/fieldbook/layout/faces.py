"""Faces that only the readings can settle: an abbreviation with two meanings, or a blank."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from meridiana.fieldbook.book import Row
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.words import FACE
from meridiana.fieldbook.vocabulary import Vocabulary, squeeze
from meridiana.messages import _
from meridiana.sphere.angles import cos
from meridiana.sphere.instrument import VerticalZero, zenith_angle

_ALSO = Vocabulary("faces also")
_OTHER: dict[str, Any] = {"L": "R", "R": "L"}
_SAME_LINE = 0.94  # cos 20°: two readings of one target are nearer than that, or half a turn apart
_MOST_VOTES = 50  # readings of each label


def settled_faces(
    rows: list[Row], labels: Sequence[str], zero: VerticalZero, problems: Problems
) -> list[Row]:
    """The rows with their faces settled. `labels` has each row's face as it was written."""
    meanings = _meanings(rows, labels, zero, problems)
    rows = [
        row if (face := meanings.get(label, row.face)) == row.face else replace(row, face=face)
        for row, label in zip(rows, labels, strict=True)
    ]
    return _with_blanks_repeated(rows)


def _meanings(
    rows: list[Row], labels: Sequence[str], zero: VerticalZero, problems: Problems
) -> dict[str, Any]:
    """The face of each label that has two meanings: by its vertical readings, or by the other's."""
    usual = {label: FACE.get(label) for label in set(labels) if FACE.get(label) in _OTHER}
    doubtful = {squeeze(label): usual[label] for label in usual if _has_two_meanings(label)}
    votes = defaultdict[str, list[str]](list)
    for row, label in zip(rows, labels, strict=True) if doubtful else ():
        if row.vertical is not None and len(own := votes[squeeze(label)]) < _MOST_VOTES:
            own.append("R" if zenith_angle(row.vertical, zero) < 0 else "L")
    shown = {key: Counter(votes[key]).most_common(1)[0][0] for key in doubtful if votes[key]}
    if zero == "altitude":  # such a circle may show the altitude in both faces
        shown = {key: face for key, face in shown.items() if face == "R"}
    known = {squeeze(label): face for label, face in usual.items()}
    known = {key: face for key, face in known.items() if key not in doubtful} | shown
    if len(unsettled := doubtful.keys() - known.keys()) == 1 == len(set(known.values())):
        known[unsettled.pop()] = _OTHER[next(iter(known.values())) or ""]
    if len(unsettled) > len({doubtful[key] for key in unsettled}):
        message = _(
            "the faces {labels} have two meanings, and no vertical reading settles them: write L "
            "for face left and R for face right"
        )
        named = sorted(label for label in usual if squeeze(label) in unsettled)
        problems.fault(message.format(labels=", ".join(named)))
    return {label: known.get(squeeze(label), face) for label, face in usual.items()}


def _has_two_meanings(label: str) -> bool:
    return bool(_ALSO.get(label)) and squeeze(label).upper() not in _OTHER


def _with_blanks_repeated(rows: list[Row]) -> list[Row]:
    """The rows, with the face above for each that has neither a face nor a vertical reading.

    The last reading of the same target overrules that. A book that names only face right leaves
    face left blank, and repeats nothing.
    """
    named = [row.face for row in rows if row.face]
    if not named or "mean" in named or ("L" not in named and not rows[0].face):
        return rows
    last: dict[tuple[str, str], Row] = {}
    settled, above = [], rows[0].face
    for row in rows:
        if not row.face and row.vertical is None and row.horizontal is not None:
            before, face = last.get((row.target, row.setup)), above
            turn = float(cos(row.horizontal - (before.horizontal or 0.0))) if before else 0.0
            if before and abs(turn) > _SAME_LINE:
                face = before.face if turn > 0 else _OTHER.get(before.face, "")
            row = replace(row, face=face)
        if row.horizontal is not None:
            last[row.target, row.setup] = row
        above = row.face or above
        settled.append(row)
    return settled
