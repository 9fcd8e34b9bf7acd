"""The words of a field book, and the values that are made of them."""

import re
import unicodedata

from meridiana.catalogs.designations import fold
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _

KEY_NAMES, COLUMN_NAMES = Vocabulary("keys"), Vocabulary("columns")
METHOD, QUANTITY = Vocabulary("methods"), Vocabulary("quantities")
FACE, LIMB, POINT = Vocabulary("faces"), Vocabulary("limbs"), Vocabulary("points")
MARK, BODY = Vocabulary("marks"), Vocabulary("bodies")
CLOCK, TIMES, DATE_ORDER = Vocabulary("clocks"), Vocabulary("times"), Vocabulary("date orders")
ANGLES, VERTICAL = Vocabulary("angles"), Vocabulary("verticals")
POSITION, COMPENSATOR = Vocabulary("positions"), Vocabulary("compensators")
REFRACTION, HORIZON = Vocabulary("refractions"), Vocabulary("horizons")
YES_OR_NO, ROLE = Vocabulary("answers"), Vocabulary("roles")
DIRECTION, SMALL_WORD = Vocabulary("directions"), Vocabulary("small words")
ANGLE = Vocabulary({"mark to body": "", "body to mark": ""})
ORIGIN = Vocabulary({"north": "n, norte", "south": "s, sur"})
IMAGE = Vocabulary({"erect": "derecha, directa", "inverted": "invertida"})
TWILIGHT = Vocabulary(
    {"civil": "", "nautical": "náutico", "astronomical": "astronómico", "none": "ninguno"}
)

_SHORT_MARK = Vocabulary("short marks")
OPPOSITE_LIMBS = ({"upper", "lower"}, {"left", "right"}, {"leading", "trailing"})


def parse_target(text: str) -> str:
    """`mark` and `mark:NAME` in one spelling; anything else as written."""
    whole = unicodedata.normalize("NFKC", text).rstrip(".")
    word, _colon, name = (part.strip() for part in whole.partition(":"))
    if MARK.get(word) or _SHORT_MARK.get(word):
        return f"mark:{name}" if name else "mark"
    word, _space, name = whole.partition(" ")
    return f"mark:{name}" if MARK.get(word) else text


def is_mark(text: str) -> bool:
    """Whether a target, in any spelling, is a mark."""
    return parse_target(text).partition(":")[0] == "mark"


def target_text(target: str) -> str:
    """A target as a book in the current language writes it."""
    word, colon, name = target.partition(":")
    return MARK.written(word) + colon + name if word == "mark" else BODY.written(target)


def parse_side(text: str) -> str:
    """E or W."""
    if (point := POINT.get(text)) not in ("E", "W"):
        message = _("'{text}' is not one of: {words}")
        raise InputError(message.format(text=text, words=", ".join(map(POINT.written, "EW"))))
    return str(point)


def parse_limb(text: str) -> tuple[str, ...]:
    """The limbs that the text names, in our words: one, or two that are not opposite."""
    limbs = {LIMB(word) for word in _list(text) if SMALL_WORD.get(word) != "limb"}
    if any(pair <= limbs for pair in OPPOSITE_LIMBS) or len(limbs - {"centre"}) > 2:
        raise InputError(_("'{text}' names two opposite limbs").format(text=text))
    named = tuple(limb for limb in LIMB.words if limb in limbs)
    return named if len(named) == 1 else tuple(limb for limb in named if limb != "centre")


def parse_quantities(text: str) -> tuple[str, ...]:
    """The quantities that the text lists, in our words and each once."""
    return tuple(dict.fromkeys(QUANTITY(word) for word in _list(text)))


def _list(text: str) -> list[str]:
    return [word for word in re.findall(r"\w+", fold(text)) if SMALL_WORD.get(word) != "and"]


def parse_angle_sense(text: str) -> str:
    """`mark to body` or `body to mark`, from a wording such as `Sun to mark` or `from the mark`."""
    ends, before = [], None
    kinds = [MARK.get(word) or SMALL_WORD.get(word) for word in _list(text)]
    for kind in (kind for kind in kinds if kind != "the"):
        if kind in ("body", "mark"):
            ends.append((kind == "mark") != (before == "to"))
        before = kind
    if not ends:
        return ANGLE(text)
    return "body to mark" if ends[0] == ("anticlockwise" in kinds) else "mark to body"
