"""Finding the header of the table, which may be several rows deep."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from meridiana.fieldbook.fields import COLUMN_NAMES, KEY_NAMES
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.keys import key_entries
from meridiana.fieldbook.layout.headings import IGNORED, Heading, read_heading
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.words import squeeze
from meridiana.messages import _

_DEEPEST = 2  # rows of headings above the one with `target`, and again below it
_MOST_LINES_ABOVE = 1000  # lines that are searched for the key `columns`
_NOTHING = ("ignore", "none", "skip", "ignorar", "nada", "")


@dataclass(frozen=True)
class Header:
    """The rows that head the table, and what they say of each column.

    `words` is the text over each column; `headings` is its meaning, or None if that is unknown.
    """

    first: int
    end: int
    """The first of its lines, and the one after its last, by their place among the lines."""
    line: int
    rows: list[list[str]]
    headings: list[Heading | None]
    words: list[str]


def header_fitness(cells: list[str], stated: Mapping[str, str] | None = None) -> int:
    """How many known columns a row names, if `target` is one of them."""
    if len(cells) > 500 or sum(cell.strip()[:1].isdigit() for cell in cells) > 1:
        return 0
    if cells and KEY_NAMES.get(cells[0]) and not read_heading(cells[0], stated):
        return 0  # as `observer,Star`
    headings = [heading for cell in cells if cell and (heading := read_heading(cell, stated))]
    targets = [heading for heading in headings if heading.name == "target"]
    count = len({(h.name, h.marks) for h in headings if h.name or h.marks})
    return count if any(count > 2 or not target.borrowed for target in targets) else 0


def table_fitness(cells: list[str]) -> int:
    """`header_fitness`, or a little for the key `columns`, which promises a header."""
    return header_fitness(cells) or int(len(cells) > 1 and KEY_NAMES.get(cells[0]) == "columns")


def find_header(lines: list[Line], problems: Problems) -> Header | None:
    """The first row that names the target, with the rows of headings above and below it."""
    stated = _stated_names(lines[:_MOST_LINES_ABOVE], problems)
    target_row = next(
        (k for k, (_n, cells) in enumerate(lines) if header_fitness(cells, stated)), None
    )
    if target_row is None:
        return None
    first, end = target_row, target_row + 1
    while (
        target_row - first < _DEEPEST and first and _is_over(lines[first - 1], lines[first], stated)
    ):
        first -= 1
    while (
        end - target_row <= _DEEPEST
        and end < len(lines)
        and _is_under(lines[end], lines[target_row], stated)
    ):
        end += 1
    rows = [cells for _number, cells in lines[first:end]]
    return Header(first, end, lines[target_row][0], rows, *_stacked(rows, stated))


def _stated_names(lines: list[Line], problems: Problems) -> dict[str, str]:
    """From `columns,Lectura=horizontal,...`: each of the user's headings, squeezed, and ours."""
    named = [
        line
        for line in lines
        if KEY_NAMES.get(re.split("[:=]", "".join(line[1][:1]))[0]) == "columns"
    ]
    written = {squeeze(cell) for _number, cells in lines for cell in cells} if named else set()
    stated = {}
    for entry in key_entries(named, problems):
        items = [item for cell in entry.cells for item in re.split("[,;]", cell) if item.strip()]
        if len(items) == 2 and not re.search("=|->|:", "".join(items)):
            items = ["=".join(items)]
        for item in items:
            theirs, ours = (*map(str.strip, re.split("=|->|:", item, maxsplit=1)), "?")[:2]
            if read_heading(theirs) and (squeeze(theirs) not in written or not _is_ours(ours)):
                theirs, ours = ours, theirs
            if _is_ours(ours) and theirs != "?":
                stated[squeeze(theirs)] = IGNORED if squeeze(ours) in _NOTHING else ours
                continue
            message = _(
                "'{text}' does not name a column: write the heading, = and one of ours, as "
                "Lectura={near}"
            )
            near = COLUMN_NAMES.nearest(ours) if ours != "?" else "horizontal"
            problems.fault(message.format(text=item.strip(), near=near), entry.line, "columns")
    return stated


def _is_ours(text: str) -> bool:
    return text != "?" and (squeeze(text) in _NOTHING or read_heading(text) is not None)


def _is_over(line: Line, below: Line, stated: Mapping[str, str]) -> bool:
    """Whether a line heads groups of columns, by face, limb or circle. A key line does not."""
    cells = [cell for cell in line[1] if cell]
    headings = [read_heading(cell, stated) for cell in cells]
    is_key = KEY_NAMES.get(cells[0]) and len(cells) < 3 and line[1][0]
    return line[0] == below[0] - 1 and all(headings) and len(cells) > 1 and not is_key


def _is_under(line: Line, top: Line, stated: Mapping[str, str]) -> bool:
    """Whether a line holds only sub-headings, none of them under the target's heading."""
    above = [*top[1], *[""] * len(line[1])]
    subheadings = [
        (cell, over) for cell, over in zip(line[1], above, strict=False) if cell and cell != over
    ]
    return (
        bool(subheadings)
        and all(
            read_heading(cell, stated) or re.fullmatch(r"[(\[].*[)\]]", cell)
            for cell, _over in subheadings
        )
        and not any(_names_target(over, stated) for _cell, over in subheadings)
    )


def _names_target(text: str, stated: Mapping[str, str]) -> bool:
    heading = read_heading(text, stated) if text else None
    return bool(heading and heading.name == "target")


def _stacked(
    rows: list[list[str]], stated: Mapping[str, str]
) -> tuple[list[Heading | None], list[str]]:
    """A heading spans the blank cells to its right, for as long as they have sub-headings."""
    width = max(map(len, rows))
    grid = [[*row, *[""] * (width - len(row))] for row in rows]
    headings: list[Heading | None] = []
    words, spanning = [], [""] * len(grid)
    for cells in zip(*grid, strict=True):
        top = next((depth for depth, cell in enumerate(cells) if cell), len(cells))
        if top < len(cells):
            spanning = [*spanning[:top], *cells[top:]]
            spanning = list(cells) if _stands_alone(cells[top], stated) else spanning
        texts = list(dict.fromkeys(filter(None, spanning if any(cells) else ())))
        parts = [read_heading(text, stated) or _bare_unit(text) for text in texts]
        heading: Heading | None = Heading()
        for part in parts:
            heading = heading and part and heading.over(part)
        headings.append(heading)
        words.append(" ".join(texts))
    return headings, words


def _stands_alone(text: str, stated: Mapping[str, str]) -> bool:
    """Whether a heading is of the whole row, even if it follows a group's last column."""
    heading = read_heading(text, stated)
    return not heading or heading.name in ("target", "set", "setup", "note", "method", IGNORED)


def _bare_unit(text: str) -> Heading | None:
    heading = read_heading(f"time {text}") if text[:1] in "([" else None
    return heading and Heading(unit=heading.unit, part=heading.part)
