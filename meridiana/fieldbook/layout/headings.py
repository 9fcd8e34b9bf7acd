"""What the words over a column say: its name, its unit or part, and which pointing it is of."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from meridiana.catalogs.designations import fold
from meridiana.fieldbook.fields import COLUMNS
from meridiana.fieldbook.qualifiers import Kind, Style, split_label, understood
from meridiana.fieldbook.values.numbers import plain
from meridiana.fieldbook.values.words import COLUMN_NAMES, FACE, LIMB, MARK, SMALL_WORD
from meridiana.fieldbook.vocabulary import Vocabulary, book_language, squeeze

IGNORED = "ignore"
NOTHING = {"-", "--", "–", "—", "n/a", "N/A", "NA", "s/d"}
USUAL = Vocabulary("usual columns")
"""Headings that are usual elsewhere. Each gives way to one of our own for the same column."""
PART = Vocabulary("parts", signs=True)

_ORDINAL = Vocabulary("ordinals")
_KINDS: dict[str, Kind] = {"altitude": "vertical", "horizontal angle": "angle", IGNORED: "words"}
_SIGN = re.compile("[°º'′’\"″%]")  # a part or a unit, which the squeezed spelling would lose
_MOST_NUMBERS = 3  # as in `time 2 UTC+5:30`: more make a row of readings
_LONGEST = 60  # characters: a longer cell is a sentence, and no heading


@dataclass(frozen=True)
class Heading:
    """What a column's heading says: its name, its qualifiers, and its part, such as minutes.

    `marks` tell one pointing of a row from another: `face:L`, `limb:left`, `left`, or `2`.
    """

    name: str = ""
    qualifiers: tuple[str, ...] = ()
    part: str = ""
    marks: frozenset[str] = frozenset()
    borrowed: bool = False
    """It is not one of our own spellings."""
    face: str = ""
    """As it is written, for the readings to settle."""

    def over(self, lower: "Heading") -> "Heading":
        """This heading combined with the sub-heading that stands under it."""
        named = lower if lower.name and (self.borrowed or not self.name) else self
        return Heading(
            named.name,
            (*self.qualifiers, *lower.qualifiers),
            lower.part or self.part,
            self.marks | lower.marks,
            named.borrowed,
            lower.face or self.face,
        )


def read_heading(text: str, stated: Mapping[str, str] | None = None) -> Heading | None:
    """The heading that the text spells, or None.

    `stated` maps the user's own headings, squeezed, to ours.
    """
    bare, inside = split_label(text) if stated else ("", [])
    if stated and (ours := stated.get(squeeze(bare)) or stated.get(squeeze(text))):
        heading = Heading(IGNORED) if ours == IGNORED else _read(ours, book_language())
        own = Heading(qualifiers=tuple(inside) if squeeze(bare) in stated else ())
        return heading and replace(heading.over(own), borrowed=False)
    return _read(text, book_language()) if len(text) <= _LONGEST else None


@lru_cache(maxsize=4096)
def _read(text: str, _language: str) -> Heading | None:
    bare, inside = split_label(text)
    if len(re.findall(r"\d+", bare)) > _MOST_NUMBERS:
        return None
    heading = (_unqualified(bare) or _with_qualifier(bare)) if bare else Heading()
    for words in inside if heading else ():
        marked = _marks_and_part(_words(words))
        is_mark = marked and marked.marks and not re.search("[/,]", words)
        own = Heading(qualifiers=(words,), part=PART.get(words) or "")
        heading = heading and heading.over(marked if marked and is_mark else own)
    return heading


def _unqualified(text: str) -> Heading | None:
    if heading := _named(text):
        return heading
    if {FACE.get(word) for word in text.split("/")} == {"L", "R"} or text.upper() in ("I/D", "D/I"):
        return Heading("face", borrowed=True)
    words = _words(text)
    if "to" in map(SMALL_WORD.get, words) and any(map(MARK.get, words)):
        return Heading("angle", (text,))
    # The longest run of words that is a name; the rest must be a part, or marks.
    spans = [
        (start, start + n) for n in range(len(words), 0, -1) for start in range(len(words) - n + 1)
    ]
    for start, end in [*spans, (0, 0)]:
        named = _named(" ".join(words[start:end])) if end else Heading()
        rest = _marks_and_part([*words[:start], *words[end:]])
        # In `face I` and `left limb` the name of a column only says what the mark is of.
        is_mark = named and named.name in ("face", "limb") and _is_stated(words, named.name)
        if named and rest and not is_mark and words:
            return named.over(rest)
    return None


def _named(text: str) -> Heading | None:
    if _SIGN.search(re.sub(r"(?<=\w)['’](?=\w\w)|(?<=^[Nn])\.?[º°]", "", text)):
        return None
    if ours := COLUMN_NAMES.get(text):
        return Heading(ours)
    usual = USUAL.get(text) or ("ignore" if re.fullmatch("[Nn]°", text) else None)
    if not usual and not (PART.get(text) or FACE.get(text) or LIMB.get(text)):
        shortened = {COLUMN_NAMES.abbreviated(text), USUAL.abbreviated(text)} - {None}
        usual = shortened.pop() if len(shortened) == 1 else None
    return Heading(usual, borrowed=True) if usual else None


def _with_qualifier(text: str) -> Heading | None:
    """`Time UTC`, `UTC time` or `Pressure in hPa`, with no bracket; or a time scale alone."""
    for gap in re.finditer(r"[\s,/]+|(?=[°º%])", text):
        halves = text[: gap.start()], text[gap.end() :]
        for name, rest in (halves, halves[::-1]):
            heading = _unqualified(name) if name and rest else None
            if heading and heading.name and understood(Style(), kind_of(heading.name), rest):
                return heading.over(Heading(qualifiers=(rest,)))
    scale = understood(Style(), "time", text) if text.isupper() else None
    return (
        Heading("time", (text,), borrowed=True) if scale and (scale.zone or scale.clock) else None
    )


def kind_of(name: str) -> Kind:
    """The kind of value that a column of that name holds."""
    return _KINDS.get(name) or COLUMNS[name].kind


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+|[°'\"%]", fold(plain(text)))
    return [part for word in words for part in re.findall(r"f[12]$|\d+[a-z]*|\D+", word)]


def _is_stated(words: list[str], column: str) -> bool:
    """`face I` heads the readings in that face, but `limb 1` heads the first pointing's limb."""
    return column == "face" or any(map(LIMB.get, words))


def _marks_and_part(words: list[str]) -> Heading | None:
    """The heading of words that name no column; None if one of them is no mark and no part."""
    kinds = list(map(SMALL_WORD.get, words))
    of_face, of_limb = "face" in kinds, "limb" in kinds
    words = [(len(words) > 1 and _ORDINAL.get(word)) or word for word in words]
    words = [word for word, kind in zip(words, kinds, strict=True) if kind not in ("face", "limb")]
    if len("".join(words[:2])) == 2 == len(words[:2]) and FACE.get("".join(words[:2])):
        words = ["".join(words[:2]), *words[2:]]  # C.I. and the like, parted at their stops
    heading, marks = Heading(), set()
    for word in words:
        face, limb = FACE.get(word), LIMB.get(word)
        face = None if face == "mean" else face
        if (part := PART.get(word)) and not (of_face and face) and not heading.part:
            heading = replace(heading, part=part, qualifiers=(word,))
        elif face and (of_face or not (limb or part or word.isdigit())):
            marks.add(f"face:{face}")
            heading = replace(heading, face=word)
        elif limb:
            marks.add(f"limb:{limb}" if of_limb or not face else limb)
        elif re.fullmatch("[1-9]", word):
            marks.add(word)
        else:
            return None
    return replace(heading, marks=frozenset(marks))
