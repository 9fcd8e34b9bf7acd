"""What the words over a column say: its name, its unit or part, and which pointing it is of."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from meridiana.catalogs.designations import fold
from meridiana.fieldbook.fields import COLUMN_NAMES, name_and_unit
from meridiana.fieldbook.values.numbers import plain
from meridiana.fieldbook.values.words import (
    FACE,
    LIMB,
    LIMB_WORDS,
    Vocabulary,
    parse_angle_sense,
    squeeze,
)

IGNORED = "ignore"

# Headings that are usual elsewhere. Each gives way to one of our own for the same column.
_USUAL = Vocabulary(
    {
        "target": "point, point id, point name, name, sight, sighted, punto, cuerpo",
        "time": "watch, watch time, stopwatch, chronometer, clock, clock time, cronómetro, reloj",
        "horizontal": "HCR, HA, horizontal circle, horizontal reading, direction, "
        "lectura horizontal",
        "vertical": "VCR, VA, ZA, ZE, z, zenith, zenith angle, zenith distance, vertical circle, "
        "vertical angle, vertical reading, ángulo vertical, distancia cenital, lectura vertical",
        "altitude": "Hs, alt, sextant altitude, altura",
        "horizontal angle": "ángulo horizontal",
        "limb": "edge",
        "face": "telescope, anteojo",
        "note": "remark, comments, code, description, comentario, comentarios",
    }
)
_PARTS = {
    "degrees": "° d dd ddd deg degree degrees grado grados",
    "gon": "g gon gons grad",
    "hours": "h hh hr hrs hour hours horas",
    "minutes": "' m mm min mins minute minutes minuto minutos c",
    "seconds": '" s ss sec secs second seconds seg segundo segundos cc',
}
_PART_OF = {word: part for part, words in _PARTS.items() for word in words.split()}
_FACE_WORDS = ("face", "cara", "posicion", "position", "pos")
_ORDINALS = {"1st": "1", "first": "1", "2nd": "2", "second": "2", "iii": "3", "iv": "4"}
_LONGEST = 60  # characters: a longer cell is a sentence, and no heading


@dataclass(frozen=True)
class Heading:
    """What a column's heading says: its name, its unit, and its part, such as minutes.

    `marks` tell one pointing of a row from another: `face:L`, `limb:left`, `left`, or `2`.
    """

    name: str = ""
    unit: str = ""
    part: str = ""
    marks: frozenset[str] = frozenset()
    borrowed: bool = False
    """It is not one of our own spellings."""

    def over(self, lower: "Heading") -> "Heading":
        """This heading combined with the sub-heading that stands under it."""
        named = lower if lower.name and (self.borrowed or not self.name) else self
        return Heading(
            named.name,
            lower.unit or self.unit,
            lower.part or self.part,
            self.marks | lower.marks,
            named.borrowed,
        )


def read_heading(text: str, stated: Mapping[str, str] | None = None) -> Heading | None:
    """The heading that the text spells, or None.

    `stated` maps the user's own headings, squeezed, to ours.
    """
    if stated and (
        ours := stated.get(squeeze(text)) or stated.get(squeeze(name_and_unit(text)[0]))
    ):
        heading = Heading(IGNORED) if ours == IGNORED else _read(ours)
        unit = name_and_unit(text)[1]
        return heading and Heading(heading.name, heading.unit or unit, heading.part, heading.marks)
    return _read(text) if len(text) <= _LONGEST else None


@lru_cache(maxsize=4096)
def _read(text: str) -> Heading | None:
    bare, unit = name_and_unit(text)
    if heading := _named(bare, unit):
        return heading
    words = re.findall(r"[^\W_]+|[°'\"]", plain(fold(bare.replace("º", "°").replace("″", '"'))))
    words = [part for word in words for part in re.findall(r"f[12]$|\d+[a-z]*|\D+", word)]
    if {"to", "a", "al"} & set(words) and {"mark", "mira"} & set(words):
        return Heading("angle", parse_angle_sense(bare))
    # The longest run of words that is a name; the rest must be a part, or marks.
    spans = [
        (start, start + n) for n in range(len(words), 0, -1) for start in range(len(words) - n + 1)
    ]
    for start, end in [*spans, (0, 0)]:
        named = _named(" ".join(words[start:end]), "") if end else Heading()
        rest = _qualifiers([*words[:start], *words[end:]])
        # In `face I` and `left limb` the name of a column only says what the mark is of.
        is_mark = named and named.name in ("face", "limb") and _is_stated(words, named.name)
        if named and rest and not is_mark:
            inside = _qualifiers([unit]) if unit else Heading()
            return named.over(rest).over(inside if inside and inside.marks else _in_unit(unit))
    return None


def _named(text: str, unit: str) -> Heading | None:
    if re.search("[°º'′’\"″]", text):  # a part, which the squeezed spelling would lose
        return None
    our_name, usual_name = COLUMN_NAMES.get(text), _USUAL.get(text)
    if not (name := our_name or usual_name):
        return None
    marked = _read(unit) if unit and unit not in _PART_OF else None
    if marked and marked.name == "angle" == name:
        return marked
    lower = marked if marked and marked.marks and not marked.name else _in_unit(unit)
    return Heading(name, borrowed=not our_name).over(lower)


def _in_unit(unit: str) -> Heading:
    return Heading(unit=unit, part=_PART_OF.get(plain(unit), ""))


def _is_stated(words: list[str], column: str) -> bool:
    """`face I` heads the readings in that face, but `limb 1` heads the first pointing's limb."""
    return column == "face" or any(map(LIMB.get, words))


def _qualifiers(words: list[str]) -> Heading | None:
    of_face, of_limb = (bool(set(words) & set(kind)) for kind in (_FACE_WORDS, LIMB_WORDS))
    words = [_ORDINALS.get(word, word) if len(words) > 1 else word for word in words]
    words = [word for word in words if word not in (*_FACE_WORDS, *LIMB_WORDS)]
    if "".join(words[:2]) in ("ci", "cd", "pd", "pi"):  # C.I. and the like, parted at their stops
        words = ["".join(words[:2]), *words[2:]]
    part, marks = "", set()
    for word in words:
        face, limb = FACE.get(word), LIMB.get(word)
        if word in _PART_OF and not (of_face and face):
            part = _PART_OF[word]
        elif face and (of_face or not (limb or word.isdigit())):
            marks.add(f"face:{face}")
        elif limb:
            marks.add(f"limb:{limb}" if of_limb or not face else limb)
        elif re.fullmatch("[1-9]", word):
            marks.add(word)
        else:
            return None
    return Heading(part=part, marks=frozenset(marks))
