"""The columns of a table: each a named value, in one cell or in its three parts."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from meridiana.fieldbook.files.cells import Covered, cell_name
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.layout.header import Header
from meridiana.fieldbook.layout.headings import IGNORED, NOTHING, PART, Heading
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.words import COLUMN_NAMES, is_mark
from meridiana.fieldbook.vocabulary import squeeze
from meridiana.messages import _

CIRCLES = ("horizontal", "vertical", "angle", "horizontal b", "vertical b")

_CLOCKS = ("time", "start")
_IN_PARTS = (*CIRCLES, *_CLOCKS, "ra", "dec", "altitude", "horizontal angle")
_WHOLE = re.compile(r"[-+−]?\d{1,3}(?:[.,]0+)? ?[°ºgh]?")
_NUMBER = re.compile(r"\d\d?(?:[.,]\d*)? ?\D{0,2}")
_SAMPLE = 200  # rows that show what a column holds
_JOINED = {"degrees": "{}°{}'{}", "gon": "{}g{}c{}", "hours": "{}h{}m{}"}


@dataclass(frozen=True)
class Column:
    """A named value of each row: the indices of its cells, and the `words` that head them."""

    name: str
    cells: tuple[int, ...]
    words: str
    heading: Heading
    marks: frozenset[str] = frozenset()

    def missing_part(self, row: list[str], line: int) -> str:
        """The name of a cell that lacks its part of the value, as G16; else nothing.

        A part with decimals is the last. So is the minute of a time, which is then a rough one.
        """
        parts = [row[k] for k in self.cells]
        if len(parts) == 1 or not any(part and part not in NOTHING for part in parts):
            return ""
        for k, (before, part) in enumerate(zip(["1", *parts], parts, strict=False)):
            ends = not re.fullmatch(r"[-+−]?\d+\D?", before) or (self.name in _CLOCKS and k == 2)
            is_zero = parts[0] == "0" and not any(parts[1:])
            if part in NOTHING or not (part or is_zero or (ends and not any(parts[k:]))):
                return cell_name(line, self.cells[k])
        return ""

    def text(self, row: list[str]) -> str:
        """The column's value in that row, with its parts joined as one cell would hold them."""
        if len(self.cells) == 1:
            cell = row[self.cells[0]]
            return cell.text if isinstance(cell, Covered) and self.marks else cell
        parts = ["" if row[k] in NOTHING else row[k] for k in self.cells]
        if not any(parts[1:]):
            return parts[0]
        # A program that wrote the table may have given whole numbers a point.
        whole, *rest = (re.sub(r"[.,]0+$", "", part.rstrip("°º'\"′″ghmsc ")) for part in parts)
        if self.heading.part == "minutes":  # a stopwatch
            return f"{whole}:{rest[0]}"
        if self.name in _CLOCKS:
            return ":".join([whole, *filter(None, rest)])
        form = _JOINED.get(self.heading.part, "{} {} {}")
        return form.format(whole, *rest, "").strip()


def columns_of(header: Header, lines: list[Line], problems: Problems) -> list[Column]:
    """The table's known columns. The others are named in a warning, if they hold anything."""
    width = len(header.headings)
    rows = [[*cells, *[""] * (width - len(cells))] for _number, cells in lines[:_SAMPLE]]
    grouped = list(_grouped(header, rows))
    if any(len(column.cells) == 3 for column in grouped):  # the last blank headings may be left off
        header = replace(
            header, headings=[*header.headings, Heading(), Heading()], words=[*header.words, "", ""]
        )
        rows = [[*row, "", ""] for row in rows]
        grouped = list(_grouped(header, rows))
    own_names = {column.name for column in grouped if column.name and not column.heading.borrowed}
    targets = [column.cells[0] for column in grouped if column.name == "target"]
    names = (cells[k] for k in targets for _number, cells in lines if k < len(cells))
    has_angle = any(column.name == "horizontal angle" for column in grouped)
    has_mark = has_angle and any(map(is_mark, names))
    meanings = {"altitude": "vertical", "horizontal angle": "horizontal" if has_mark else "angle"}
    if own_names & {"horizontal", "angle"}:
        meanings["horizontal angle"] = min(own_names & {"horizontal", "angle"})
    columns = []
    for column in grouped:
        name = meanings.get(column.name, column.name)
        gives_way = column.heading.borrowed and name in own_names and name != "note"
        if name not in ("", IGNORED) and not gives_way:
            columns.append(replace(column, name=name))
        elif name != IGNORED:
            before = columns[-1] if columns and columns[-1].cells[-1] + 1 in column.cells else None
            _tell_of(column, before, rows, header.line, problems)
    _check_commas(columns, rows, header.line, problems)
    return columns


def table_width(header: Header, columns: list[Column]) -> int:
    """The number of cells in a row, up to the last that is headed or read."""
    headed = (k for k, words in enumerate(header.words) if words)
    return max([*headed, *(column.cells[-1] for column in columns)]) + 1


def _grouped(header: Header, rows: list[list[str]]) -> Iterator[Column]:
    k, last = 0, Heading()
    while k < len(header.headings):
        heading = header.headings[k] or Heading()
        if not header.words[k] and last.name and _splits(header, k, rows, last):
            heading = replace(last, marks=frozenset())  # three more under the same heading
        count = _parts(header, k, rows, heading)
        if not heading.name and count > 1 and heading.part in ("hours", "minutes"):
            heading = replace(heading, name="time")
        elif not heading.name and heading.part == "hours" and "V" in header.words:
            # Beside a V, an H is no hour.
            heading = Heading("horizontal", marks=heading.marks, borrowed=True, face=heading.face)
        if count > 1:  # the names of its parts are no units of the whole
            every = (each.qualifiers for each in (heading, *header.headings[k : k + count]) if each)
            others = (text for texts in every for text in texts if not _is_part(text, heading))
            heading = replace(heading, qualifiers=tuple(dict.fromkeys(others)))
        words = header.words[k] or (header.words[k - 1] if count > 1 else "")
        yield Column(heading.name, tuple(range(k, k + count)), words, heading, heading.marks)
        k, last = k + count, heading if count == 3 else Heading()


def _is_part(text: str, heading: Heading) -> bool:
    """Whether a word over a split value names one of its parts. An S may be south."""
    return bool(PART.get(text)) and not (text == "S" and heading.name == "dec")


def _parts(header: Header, k: int, rows: list[list[str]], heading: Heading) -> int:
    """How many cells from the k-th make one value: by their sub-headings, or by what they hold."""
    parts = [
        other.part if other and other.name in ("", heading.name) else ""
        for other in header.headings[k + 1 : k + 3]
    ]
    if heading.part == "minutes":
        return 2 if parts[:1] == ["seconds"] and heading.name in ("", *_CLOCKS) else 1
    if heading.name not in _IN_PARTS and (heading.name or heading.part != "hours"):
        return 1
    if parts[:1] == ["minutes"]:
        return 3 if parts[1:] == ["seconds"] else 2
    return 3 if _splits(header, k, rows, heading) else 1


def _splits(header: Header, k: int, rows: list[list[str]], heading: Heading) -> bool:
    """Two more cells with no heading of their own, and three small numbers in most rows."""
    after = header.words[k + 1 : k + 3]
    if len(after) < 2 or not set(after) <= {"", header.words[k]} or heading.name not in _IN_PARTS:
        return False
    filled = [row[k : k + 3] for row in rows if any(row[k + 1 : k + 3])]
    split = [
        _WHOLE.fullmatch(a) and _NUMBER.fullmatch(b) and (not c or _NUMBER.fullmatch(c))
        for a, b, c in filled
    ]
    return any(cells[2] for cells in filled) and sum(map(bool, split)) > len(filled) / 2


def _tell_of(
    column: Column, before: Column | None, rows: list[list[str]], line: int, problems: Problems
) -> None:
    if column.words == "#" or squeeze(column.words).startswith("planned"):
        return
    if squeeze(column.words):
        message = _(
            "the column '{name}' is unknown and was left out; the nearest is `{near}`, and the key "
            "`columns` names any other"
        )
        near = COLUMN_NAMES.nearest(column.words)
        problems.warn(message.format(name=column.words, near=near), line)
    elif column.cells[0] and any(re.search(r"\d", row[column.cells[0]]) for row in rows):
        texts = [before.text(row) for row in rows] if before and before.name in CIRCLES else []
        if sum(map(str.isdigit, texts)) > sum(map(bool, texts)) / 2:
            message = _("column {number} seems to hold the minutes of the one before: head it min")
            problems.fault(message.format(number=column.cells[0] + 1), line)
            return
        message = _("column {number} has numbers but no heading, and was left out")
        problems.warn(message.format(number=column.cells[0] + 1), line)


def _check_commas(
    columns: list[Column], rows: list[list[str]], line: int, problems: Problems
) -> None:
    """Decimal commas in a comma-separated file may pass for minutes and seconds."""
    circles = [column for column in columns if column.name in CIRCLES]
    if any(len(column.cells) == 3 and not column.heading.part for column in circles):
        for column in (column for column in circles if len(column.cells) == 1):
            kinds = Counter(column.text(row).isdigit() for row in rows if column.text(row))
            if kinds[True] and not kinds[False]:
                message = _(
                    "this column has only whole numbers while another has three: use decimal "
                    "points, or head the three with °, ' and \""
                )
                problems.fault(message, line, column.words)
