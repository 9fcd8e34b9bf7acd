"""Finding the header of the table, which may be several rows deep."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.layout.headings import IGNORED, NOTHING, Heading, read_heading
from meridiana.fieldbook.layout.key_lines import key_entries
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.words import COLUMN_NAMES, KEY_NAMES, SMALL_WORD
from meridiana.fieldbook.vocabulary import squeeze
from meridiana.messages import _

_DEEPEST = 2  # rows of headings above the one with `target`, and again below it
_MOST_LINES_ABOVE = 1000  # lines that are searched for the key `columns`
_MOST_SHOWN = 12  # cells of a row that a message tells of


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
    if sum(map(bool, cells)) > 500 or sum(cell.strip()[:1].isdigit() for cell in cells) > 1:
        return 0
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) == 1 and re.search("[,;\t]", filled[0]):
        return 0  # a whole line, which another delimiter would split
    if 0 < len(filled) < 3 and KEY_NAMES.get(filled[0]) and not read_heading(filled[0], stated):
        return 0  # as `observer,Star`
    headings = [heading for cell in cells if cell and (heading := read_heading(cell, stated))]
    targets = [heading for heading in headings if heading.name == "target"]
    count = len({(h.name, h.marks) for h in headings if h.name not in ("", IGNORED) or h.marks})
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
    top, bottom = max(first - _DEEPEST, 0), min(end + _DEEPEST, len(lines))
    while first > top and _is_over(lines[first - 1], lines[first], stated):
        first -= 1
    while end < bottom and _is_under(lines[end], lines[target_row], stated):
        end += 1
    rows = [cells for _number, cells in lines[first:end]]
    headings, words = _stacked(rows, stated, units_row=end > target_row + 1)
    return Header(first, end, lines[target_row][0], rows, headings, words)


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
            may_be_ours = squeeze(theirs) and _is_ours(theirs)
            if may_be_ours and not (squeeze(theirs) in written and _is_ours(ours)):
                theirs, ours = ours, theirs
            if _is_ours(ours) and theirs != "?":
                stated[squeeze(theirs)] = ours if squeeze(ours) else IGNORED
                continue
            message = _(
                "'{text}' does not name a column: write the heading, = and one of ours, as "
                "Lectura={near}"
            )
            near = COLUMN_NAMES.nearest(ours) if ours != "?" else "horizontal"
            problems.fault(message.format(text=item.strip(), near=near), entry.line, "columns")
    return stated


def _is_ours(text: str) -> bool:
    return text != "?" and (not squeeze(text) or read_heading(text) is not None)


def _is_over(line: Line, below: Line, stated: Mapping[str, str]) -> bool:
    """Whether a line heads groups of columns, by face, limb or circle. A key line does not."""
    cells = [cell for cell in line[1] if cell]
    headings = [read_heading(cell, stated) for cell in cells]
    is_key = KEY_NAMES.get(cells[0]) and len(cells) < 3 and line[1][0]
    return line[0] == below[0] - 1 and all(headings) and len(cells) > 1 and not is_key


def _is_under(line: Line, top: Line, stated: Mapping[str, str]) -> bool:
    """Whether a line holds only sub-headings or units, and no target."""
    above = [*top[1], *[""] * len(line[1])]
    subheadings = [
        (cell, over) for cell, over in zip(line[1], above, strict=False) if cell and cell != over
    ]
    has_target = any(
        _names_target(over, stated) and cell[0] not in "([-–—" and SMALL_WORD.get(cell) != "idle"
        for cell, over in subheadings
    )
    has_reading = any(
        re.match(r"[-+−]?\d", cell) and not read_heading(cell, stated)
        for cell, _over in subheadings
    )
    return bool(subheadings) and not (has_target or has_reading)


def _names_target(text: str, stated: Mapping[str, str]) -> bool:
    heading = read_heading(text, stated) if text else None
    return bool(heading and heading.name == "target")


def _stacked(
    rows: list[list[str]], stated: Mapping[str, str], *, units_row: bool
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
        texts = [text for text in texts if text not in NOTHING]
        parts = [read_heading(text, stated) for text in texts[:1]]
        parts += [_sub_heading(text, stated, text == cells[-1] and units_row) for text in texts[1:]]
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


def _sub_heading(text: str, stated: Mapping[str, str], may_be_unit: bool) -> Heading | None:
    """In a row of units, what is no part and no mark qualifies the heading above it."""
    heading = read_heading(text, stated)
    is_scale = heading and heading.qualifiers == (text,) and heading.name == "time"
    return Heading(qualifiers=(text,)) if may_be_unit and (is_scale or not heading) else heading


def likeliest_header(lines: list[Line]) -> Line | None:
    """In a sheet with no header, the row that is most like one."""

    def likeness(line: Line) -> tuple[int, int]:
        words = [cell for cell in line[1] if cell and not cell[0].isdigit()]
        is_key = bool(words) and len(words) < 3 and KEY_NAMES.get(words[0])
        return (0, 0) if is_key else (sum(map(bool, map(read_heading, words))), len(words))

    best = max(lines[:_MOST_LINES_ABOVE], key=likeness, default=(0, []))
    return best if likeness(best)[1] > 1 else None


def no_header(lines: list[Line]) -> str:
    """The fault of a sheet with no header, which shows the row that is most like one."""
    message = _(
        "there is no table of pointings: it opens with a row of column names, one of "
        "them `target`, between commas, semicolons or tabs. The key `columns` can say "
        "which of your own headings that is"
    )
    if not (best := likeliest_header(lines)):
        return message
    number, cells = best
    names = {cell: (read_heading(cell) or Heading()).name or "?" for cell in cells if cell}
    taken = [f"'{cell[:40]}' = {COLUMN_NAMES.written(name)}" for cell, name in names.items()]
    likeliest = _("{fault}. Line {line} looks most like headings, and was taken as: {cells}")
    return likeliest.format(fault=message, line=number, cells=", ".join(taken[:_MOST_SHOWN]))
