"""A document as plain text, whole in any encoding."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from meridiana.catalogs.designations import GREEK
from meridiana.output.document import Block, Facts, Figure, Heading, Items, Paragraph, Table

WIDTH = 100

_PLAIN = {letter: names[0] for letter, names in GREEK.items()} | {
    "′": "'",
    "″": '"',
    "°": "d",
    "−": "-",
    "–": "-",
    "—": "-",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "÷": "/",
    "…": "...",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "Δ": "Delta ",
    "½": "1/2",
    "²": "^2",
    "³": "^3",
    "¿": "",
    "¡": "",
    "«": '"',
    "»": '"',
}


def spell_for(text: str, encoding: str) -> str:
    """The text with whatever the encoding lacks spelt out, and control characters disarmed."""
    if text.isascii() and text.isprintable():
        return text
    for character in set(text):
        if (spelt := _spell(character, encoding)) != character:
            text = text.replace(character, spelt)
    return text


def _spell(character: str, encoding: str) -> str:
    if character == "\n":
        return character
    if unicodedata.category(character) == "Cc":
        return " "
    if character.encode(encoding, "ignore"):
        return character
    if character in _PLAIN:
        return _PLAIN[character]
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (bare or character.encode("ascii", "backslashreplace")).decode()


def as_text(blocks: Iterable[Block], encoding: str = "utf-8") -> str:
    shown = (block for block in blocks if not isinstance(block, Figure))
    return "\n\n".join("\n".join(_lines(block, encoding)) for block in shown) + "\n"


def _lines(block: Heading | Paragraph | Facts | Items | Table, encoding: str) -> list[str]:
    match block:
        case Heading():
            text = spell_for(block.text, encoding)
            return [text, "=-"[block.level - 1] * len(text)] if block.level < 3 else [text]
        case Paragraph():
            return textwrap.wrap(spell_for(block.text, encoding), WIDTH, break_on_hyphens=False)
        case Facts():
            return _columns(block.pairs, "<<", encoding)
        case Items():
            pairs = [[spell_for(text, encoding) for text in pair] for pair in block.pairs]
            indent = max(len(label) for label, _text in pairs) + 2
            return [
                line
                for label, text in pairs
                for line in textwrap.wrap(
                    text,
                    WIDTH,
                    initial_indent=label.ljust(indent),
                    subsequent_indent=" " * indent,
                    break_on_hyphens=False,
                )
            ]
        case Table():
            return _columns([block.header, *block.rows], block.align, encoding)


def _columns(rows: Sequence[Sequence[str]], align: str, encoding: str) -> list[str]:
    cells = [[spell_for(cell.replace("\n", " "), encoding) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    line = "  ".join(f"{{:{side}{width}}}" for side, width in zip(align, widths, strict=False))
    return [line.format(*row).rstrip() for row in cells]
