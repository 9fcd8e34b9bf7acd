"""Rows that hold several pointings: both faces, both limbs, or all four."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from meridiana.fieldbook.layout.columns import Column
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.angles import parse_reading
from meridiana.fieldbook.vocabulary import squeeze
from meridiana.messages import InputError, _
from meridiana.sphere.angles import cos
from meridiana.sphere.instrument import AngleUnit, VerticalZero, zenith_angle

READINGS = ("time", "horizontal", "vertical", "angle")

_VERNIERS = {"horizontal b": "horizontal", "vertical b": "vertical"}


@dataclass(frozen=True)
class Slot:
    """One pointing of each row: its columns, and the face and limb that their headings give it."""

    columns: list[Column]
    face: str = ""
    limb: str = ""


def slots_of(
    columns: list[Column],
    rows: list[list[str]],
    unit: AngleUnit,
    zero: VerticalZero,
    line: int,
    problems: Problems,
) -> list[Slot]:
    """The pointings that each row holds, from the headings and from a sample of `rows`."""
    columns = _numbered(_verniers(columns), line, problems)
    marked = list(dict.fromkeys(column.marks for column in columns if column.marks))
    keys = [key for key in marked if not any(key < other for other in marked)] or [frozenset()]
    slot_columns = [[column for column in columns if column.marks <= key] for key in keys]
    named = {column.name for column in columns}
    turned = [_is_turned(slot_columns[0], others, rows, unit) for others in slot_columns]
    # A bare `left` is a face if the circle turns with it, or the limbs have a column of their own.
    sides_are_faces = "face" not in named and ("limb" in named or any(turned))
    begins_right, slots = _is_face_right(slot_columns[0], rows, unit, zero), []
    for key, chosen, is_turned in zip(keys, slot_columns, turned, strict=True):
        faces = [column.heading.face for column in chosen if column.heading.face]
        faces += [mark[5:] for mark in key if mark.startswith("face:")]
        limbs = sorted(mark[5:] for mark in key if mark.startswith("limb:"))
        sides = key & {"left", "right"}
        if sides_are_faces and not faces:
            faces = [side[0].upper() for side in sides]
        else:
            limbs += sides
        if not faces and any(turned):
            faces = ["L" if is_turned == begins_right else "R"]
        slots.append(
            Slot(chosen, ("".join(faces[:1]) if "face" not in named else ""), " ".join(limbs))
        )
    return slots


def _verniers(columns: list[Column]) -> list[Column]:
    """`horizontal 2` is the opposite vernier, unless each of the two has a time of its own."""
    timed = any(column.name == "time" and column.marks for column in columns)
    resolved = []
    for column in columns:
        if timed and column.name in _VERNIERS and "2" in column.words:
            column = replace(column, name=_VERNIERS[column.name], marks=column.marks | {"2"})
        elif not timed and any(_VERNIERS.get(other.name) == column.name for other in columns):
            column = replace(column, marks=column.marks - {"1"})
        resolved.append(column)
    return resolved


def _numbered(columns: list[Column], line: int, problems: Problems) -> list[Column]:
    """The columns with a mark for each pointing: a repeated heading belongs to the next one."""
    counts = Counter((column.name, column.marks) for column in columns)
    repeats = any(count > 1 and name in READINGS[1:] for (name, _marks), count in counts.items())
    seen: dict[tuple[str, frozenset[str]], list[Column]] = {}
    numbered = []
    for column in columns:
        earlier = seen.setdefault((column.name, column.marks), [])
        alike = not earlier or squeeze(earlier[0].words) == squeeze(column.words)
        if earlier and column.name != "note" and not (repeats and alike):
            problems.fault(_("this column stands twice: keep one"), line, column.words)
            continue
        earlier.append(column)
        others = {other.marks for other in columns if other.name == column.name}
        if counts[column.name, column.marks] > 1 and column.name != "note":
            column = replace(column, marks=column.marks | {str(len(earlier))})
        elif not column.marks and len(others) > 1:
            first = "face:L" if frozenset(["face:R"]) in others else "1"
            column = replace(column, marks=frozenset([first]))
        numbered.append(column)
    return numbered


def _is_turned(
    first: list[Column], other: list[Column], rows: list[list[str]], unit: AngleUnit
) -> bool:
    """Whether most horizontal readings of the other pointing are half a turn from the first's."""
    pair = [column for slot in (first, other) for column in slot if column.name == "horizontal"]
    return len(pair) == 2 and sum(float(cos(a - b)) for a, b in _readings(pair, rows, unit)) < 0


def _is_face_right(
    slot: list[Column], rows: list[list[str]], unit: AngleUnit, zero: VerticalZero
) -> bool:
    """Whether most of the pointing's vertical readings are in face right."""
    vertical = [column for column in slot if column.name == "vertical"]
    readings = _readings(vertical, rows, unit) if vertical else ()
    return sum(1 if zenith_angle(first, zero) < 0 else -1 for first, *_others in readings) > 0


def _readings(
    columns: list[Column], rows: list[list[str]], unit: AngleUnit
) -> Iterator[list[float]]:
    for row in rows:
        with suppress(InputError):  # it is told when the row is read
            yield [parse_reading(column.text(row), unit) for column in columns]
