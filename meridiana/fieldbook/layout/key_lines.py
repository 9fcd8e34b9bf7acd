"""The lines above the table as keys: each a label, and the cells of its value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from meridiana.fieldbook.fields import ALL_KEYS
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.qualifiers import CLOCK_STATE, Style, split_label, understood
from meridiana.fieldbook.values.words import DIRECTION, KEY_NAMES, QUANTITY
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import _

_CLOCK_ERROR = Vocabulary("clock errors")
_HEADINGS = ("sep", "sep=", "key", "clave")
_LIST_KEYS = ("clock correction", "wire", "start", "columns")
_SENTENCES = ("note", "source", "columns")  # whose commas may be followed by any word
_INLINE = re.compile(r"([^:=(\[]+?(?: ?[(\[][^)\]]*[)\]])*) ?[:=] ?(.+)")
_LONGEST_LABEL = 80  # characters


@dataclass(frozen=True)
class Entry:
    """One key: our name for it, its label as written, its qualifiers, and its value's cells."""

    line: int
    name: str
    label: str
    qualifiers: list[str]
    cells: list[str]


def key_entries(lines: list[Line], problems: Problems) -> list[Entry]:
    """The known keys of those lines. A label that may be a misspelt key gets a warning."""
    entries = []
    for number, row in lines:
        # After its value, a key may have an explanation that opens with #.
        end = next((k for k, cell in enumerate(row) if k > 1 and cell.startswith("# ")), len(row))
        for label, *cells in _side_by_side(row[:end]):
            if not key_named(label) and (inline := _INLINE.fullmatch(label)):
                label, cells = inline[1], _rejoined(inline[1], [inline[2], *cells])
            if known := _clock_error(label, cells) or key_named(label):
                entries += [Entry(number, known[0], label, known[1], cells)] if cells else []
            elif label.lower() not in _HEADINGS and (cells or _is_key_without_delimiter(label)):
                message = _("the key '{name}' is unknown and was left out; the nearest is `{near}`")
                near = KEY_NAMES.nearest(split_label(label)[0] if cells else label.split()[0])
                problems.warn(message.format(name=label, near=near), number)
    return entries


def key_named(label: str) -> tuple[str, list[str]] | None:
    """The key that a label names, and its qualifiers: in brackets, or after the name."""
    if len(label) > _LONGEST_LABEL:
        return None
    bare, inside = split_label(label)
    has_sign = re.search(r"[°º'′’\"″%]\W*$", bare)  # which the squeezed spelling would lose
    if not has_sign and (name := KEY_NAMES.get(bare)):
        return name, inside
    for gap in reversed(list(re.finditer(r"[\s,/]+|(?=[°º'′’\"″%])", bare))):
        name, rest = KEY_NAMES.get(bare[: gap.start()]), bare[gap.end() :]
        if re.search(r"\d", rest) or not re.search(r"\w[°º'′’\"″%]*$", bare[: gap.start()]):
            continue
        if name and (has_sign or understood(Style(), ALL_KEYS[name].kind, rest)):
            return name, [rest, *inside]
    return (name, inside) if "." in bare and (name := KEY_NAMES.abbreviated(bare)) else None


def _clock_error(label: str, cells: list[str]) -> tuple[str, list[str]] | None:
    """`watch fast` and the like, as the clock correction."""
    bare, inside = split_label(label)
    states = [word for word in bare.split() if CLOCK_STATE.get(word)]
    elsewhere = re.findall(r"\w+", " ".join([*inside, *cells]))
    name = " ".join(word for word in bare.split() if word not in states)
    if _CLOCK_ERROR.get(name) and (states or any(map(CLOCK_STATE.get, elsewhere))):
        return "clock correction", [*states, *inside]
    return None


def _side_by_side(row: list[str]) -> Iterator[list[str]]:
    """The cells of each key of a line, less the empty ones."""
    filled, own = [k for k, cell in enumerate(row) if cell], list[str]()
    for place, k in enumerate(filled):
        following = row[filled[place + 1]] if place + 1 < len(filled) else ""
        if own and _opens_a_key(row[k], following, own, apart=not row[k - 1]):
            yield own
            own = []
        own.append(row[k])
    if own:
        yield own


def _opens_a_key(cell: str, following: str, before: list[str], *, apart: bool) -> bool:
    """Whether a cell is the next label, and no part of the value `before` it."""
    inline = _INLINE.fullmatch(cell)
    has_value = len(before) > 1 or (not key_named(before[0]) and _INLINE.fullmatch(before[0]))
    last = (key_named(re.split("[:=]", before[0])[0]) or [""])[0]
    if last in _SENTENCES and not apart and not cell.endswith(":"):
        return False
    if not key_named(cell):
        if inline and key_named(inline[1]):
            return bool(has_value or apart)
        is_label = cell[0].isalpha() and not re.search(r"\d", cell) and following
        return bool(has_value and is_label and (apart or cell.endswith(":")))
    if cell.endswith(":") or (apart and (following or has_value)):
        return True
    if last.startswith("eccentric") and DIRECTION.get(cell):
        return False
    if last == "solve" and QUANTITY.get(cell) and not re.search(r"\d", following):
        return False
    return bool(has_value and following and not key_named(following))


def _rejoined(label: str, cells: list[str]) -> list[str]:
    """The value of `key: value`, which the delimiter may have cut at a comma of its own."""
    value = re.sub(r"(?<=\d), (?=\d)(?!\d\d?:)", ",", ", ".join(cells))
    is_list = (key_named(label) or [""])[0] in _LIST_KEYS
    return re.split(r"[,;] |;", value) if is_list else [value]


def _is_key_without_delimiter(text: str) -> bool:
    match = re.match(r"([^\d+−-]+)[+−-]?\d", text)
    return bool(match and KEY_NAMES.nearest(match[1], 0.8))
