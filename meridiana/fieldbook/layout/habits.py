"""A paper form's habits: dittos, blanks that repeat, the face beside the target, and a footer."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.layout.columns import Column
from meridiana.fieldbook.layout.headings import NOTHING
from meridiana.fieldbook.layout.key_lines import key_named
from meridiana.fieldbook.layout.pointings import READINGS
from meridiana.fieldbook.values.words import BODY, FACE, SMALL_WORD, is_mark, parse_limb
from meridiana.messages import InputError

_DITTO = re.compile(r"[-– ]*(?:[\"”“„″〃]|''|’’|,,)[-– ]*")
_AFTER_A_TARGET = re.compile(r"[\s,_/-]+[(\[]?|[(\[]")


@dataclass(frozen=True, slots=True)
class Pointing:
    """One pointing as text: each of its cells that is not empty, by its column's name."""

    line: int
    cells: dict[str, str]
    slot: int = 0
    """Which of its row's pointings it is."""
    shares_time: bool = False

    @property
    def has_reading(self) -> bool:
        """Whether it has a time or a reading, made or planned."""
        return any(name in self.cells for name in (*READINGS, "planned time"))


def is_ditto(text: str) -> bool:
    """Whether a cell says that it is the same as the one above."""
    if len(text) > 6 or text[:1].isdigit() or not text:
        return False
    return bool(_DITTO.fullmatch(text)) or SMALL_WORD.get(text) == "ditto"


def sorted_lines(
    lines: list[Line], columns: list[Column]
) -> tuple[list[Line], list[Line], list[Line]]:
    """The lines under the header: the table's own, those with keys, and those of a footer.

    A footer's line is one of means or signatures, and may stand after any set.
    """
    target = next((column.cells[0] for column in columns if column.name == "target"), 0)
    faces = {column.cells[0] for column in columns if column.name == "face"}
    notes = {column.cells[0] for column in columns if column.name == "note"}
    readings = [k for column in columns if column.name in READINGS for k in column.cells]
    named = {row[k] for _n, row in lines for k in faces if k < len(row)} - {""}
    # In a book of means, that word is a face.
    skipped = notes | faces if {FACE.get(face) for face in named} == {"mean"} else notes
    table, keys, footer = list[Line](), list[Line](), list[Line]()
    kinds: dict[tuple[str, ...], list[Line]] = {}
    for line in lines:
        cells = line[1]
        end = target + 1 if cells[target : target + 1] != [""] else len(cells)
        labels = tuple(
            cell for k, cell in enumerate(cells[:end]) if cell[:1].isalpha() and k not in skipped
        )[:1]
        if labels not in kinds:
            kinds[labels] = _kind(labels[0], (table, keys, footer)) if labels else table
        kind = kinds[labels]
        if kind is keys and sum(bool(cells[k]) for k in readings if k < len(cells)) > 1:
            kind = table
        kind.append(line)
    return table, keys, footer


def _kind(label: str, kinds: tuple[list[Line], list[Line], list[Line]]) -> list[Line]:
    table, keys, footer = kinds
    words = re.findall(r"\w+", label)
    if is_mark(label):
        return table
    if any(SMALL_WORD.get(" ".join(words[:count])) == "footer" for count in (1, 2)):
        return footer
    key = key_named(label) or key_named(re.split("[:=]", label)[0])
    return keys if key and key[0] != "start" else table


def without_dittos(lines: list[Line]) -> Iterator[Line]:
    """The lines with each ditto replaced by the last cell above it that holds anything."""
    dittos = {cell for _n, cells in lines for cell in cells if len(cell) < 7 and is_ditto(cell)}
    above: dict[int, str] = {}
    for number, cells in lines:
        if dittos:
            cells = [above.get(k, c) if c in dittos else c for k, c in enumerate(cells)]
            above |= {k: cell for k, cell in enumerate(cells) if cell and cell not in NOTHING}
        yield number, cells


def repeat_blanks(pointings: list[Pointing]) -> None:
    """Give a row with readings and no target the target above, and its set.

    Where each set is named on its first row alone, every row takes the set above.
    """
    labels = Counter(each.cells["set"] for each in pointings if "set" in each.cells)
    unlabelled = {each.cells.get("target", "") for each in pointings if "set" not in each.cells}
    named_once = set(labels.values()) == {1} and not all(map(is_mark, unlabelled))
    above: dict[str, str] = {}
    for each in pointings:
        cells, is_blank = each.cells, "target" not in each.cells
        if each.has_reading:
            if is_blank and "target" in above:
                cells["target"] = above["target"]
            if (is_blank or named_once) and "set" in above:
                cells.setdefault("set", above["set"])
            above = cells
        else:  # a caption, or a row that holds only a set's label
            above = above | cells


def split_targets(pointings: list[Pointing], catalog: Catalog) -> None:
    """Move a face or a limb that follows a target's name, as `Sun D`, to its own cell.

    `mark D` may be a mark's name, so it is split only if the book has that habit elsewhere.
    """
    names = {each.cells.get("target", "") for each in pointings} - {""}
    parts = {name: split for name in names if (split := _split(name, catalog))}
    of_sky = any("face" in split and not is_mark(name) for name, split in parts.items())
    marks = {FACE.get(split.get("face", "")) for name, split in parts.items() if is_mark(name)}
    in_column = any("face" in each.cells for each in pointings)
    if in_column or not (of_sky or marks == {"L", "R"}):
        parts = {name: split for name, split in parts.items() if not is_mark(name)}
    for each in pointings if parts else ():
        split = parts.get(each.cells.get("target", ""), {})
        if not (split.keys() - {"target"}) & each.cells.keys():
            each.cells.update(split)


def _split(name: str, catalog: Catalog) -> dict[str, str]:
    def is_known(text: str) -> bool:
        return bool(BODY.get(text) or catalog.get(text))

    if not _AFTER_A_TARGET.search(name) or (not is_mark(name) and is_known(name)):
        return {}
    for gap in _AFTER_A_TARGET.finditer(name):
        target, rest = name[: gap.start()], name[gap.end() :].rstrip(")] ")
        if not (is_mark(target) or is_known(target)):
            continue
        with suppress(InputError):
            if BODY.get(target) in ("Sun", "Moon") and (limb := parse_limb(rest)):
                return {"target": target, "limb": " ".join(limb)}
        if FACE.get(rest) and not rest.isdigit():
            return {"target": target, "face": rest}
        either_order = rest.split(maxsplit=1), rest.rsplit(maxsplit=1)[::-1]
        for face, limbs in either_order if " " in rest else ():
            with suppress(InputError):
                if FACE.get(face) and BODY.get(target) and parse_limb(limbs):
                    return {"target": target, "face": face, "limb": limbs}
    return {}
