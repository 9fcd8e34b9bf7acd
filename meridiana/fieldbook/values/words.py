"""The words of a field book, in English and Spanish."""

import difflib
import re
import unicodedata
from collections.abc import Mapping

from meridiana.catalogs.designations import fold
from meridiana.messages import InputError, _
from meridiana.sphere.methods import METHOD_NAMES, METHODS


def squeeze(text: str) -> str:
    """Letters and digits alone, so that C.I., c i and CI are one word."""
    return re.sub(r"[\W_]", "", fold(text))


class Vocabulary:
    """Our own words, each with its other spellings between commas."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self.words = tuple(words)
        self._spellings = {
            squeeze(spelling): (word, spelling.strip())
            for word, others in words.items()
            for spelling in (word, *others.split(","))
            if spelling
        }

    def get(self, text: str) -> str | None:
        """Our word for that spelling, or None."""
        entry = self._spellings.get(squeeze(text))
        return entry[0] if entry else None

    def nearest(self, text: str, cutoff: float = 0.0) -> str | None:
        """The known spelling most like the text; None if it scores under `cutoff` (0 to 1)."""
        near = difflib.get_close_matches(squeeze(text)[:40], self._spellings, 1, cutoff)
        return self._spellings[near[0]][1] if near else None

    def __call__(self, text: str) -> str:
        if word := self.get(text):
            return word
        message = _("'{text}' is not one of: {words}")
        raise InputError(message.format(text=text, words=", ".join(self.words)))


METHOD = Vocabulary({name: METHODS[name].spellings for name in METHOD_NAMES})
_FACES = {
    "L": "left, I, 1, FL, F1, face left, D, direct, directa, directo, C.I., izquierda, PD",
    "R": "right, II, 2, FR, F2, face right, reverse, reversed, inversa, C.D., derecha, PI",
}
FACE = Vocabulary(_FACES)
FACE_OR_MEAN = Vocabulary(_FACES | {"mean": "both, average, media, promedio, ambas"})
YES_OR_NO = Vocabulary({"yes": "y, sí, s, true, verdadero, 1", "no": "n, false, falso, 0"})
SIDE = Vocabulary({"E": "east, este, oriente", "W": "west, O, oeste, poniente, occidente"})
LIMB = Vocabulary(
    {
        "upper": "top, superior, sup, arriba",
        "lower": "bottom, inferior, inf, abajo",
        "left": "izquierdo, izquierda, izq",
        "right": "derecho, derecha, der",
        "leading": "preceding, lead, delantero, anterior, precedente",
        "trailing": "following, trail, trasero, posterior, siguiente",
        "centre": "center, centro, middle",
    }
)
QUANTITY = Vocabulary(
    {
        "latitude": "lat, latitud",
        "longitude": "lon, longitud",
        "azimuth": "az, azimut, acimut",
        "clock": "time, reloj, hora",
    }
)
CLOCK = Vocabulary(
    {
        "civil": "legal, oficial",
        "sidereal": "local sidereal, sidéreo, sidérea, sideral",
        "local mean": "mean, medio, media, medio local, media local",
    }
)
ANGLES = Vocabulary(
    {
        "degrees": "degree, deg, dms, decimal, grados, sexagesimal, sexagesimales",
        "gon": "gons, grad, grads, centesimal, centesimales",
        "mil": "mils, milésimas",
        "dd.mmss": "ddd.mmss, gg.mmss",
    }
)
VERTICAL = Vocabulary(
    {
        "zenith": "cenit, cenital, zenital",
        "altitude": "horizon, altura, horizonte",
        "nadir": "nadiral",
    }
)
POSITION = Vocabulary(
    {"astronomic": "astronomical, astronómica", "geodetic": "GNSS, GPS, geodésica"}
)
COMPENSATOR = Vocabulary(
    {
        "dual": "dual axis, two axes, 2, doble, doble eje, dos ejes, biaxial",
        "single": "single axis, one axis, 1, simple, un eje, monoaxial",
        "none": "no, off, 0, ninguno, apagado",
    }
)
REFRACTION = Vocabulary({"modern": "moderna", "classical": "clásica", "none": "ninguna"})
ORIGIN = Vocabulary({"north": "n, norte", "south": "s, sur"})
ROLE = Vocabulary({"spare": "reserva"})
ANGLE = Vocabulary({"mark to body": "", "body to mark": ""})
TIMES = Vocabulary(
    {
        "hms": "hh:mm:ss",
        "decimal hours": "hours, decimal, h, hr, hrs, decimal h, horas, horas decimales",
        "hh.mmss": "h.mmss",
    }
)
HORIZON = Vocabulary({"sea": "mar", "artificial": ""})
DATE_ORDER = Vocabulary({"dmy": "dma, dd/mm/yyyy, dd/mm/aaaa", "mdy": "mda, mm/dd/yyyy"})

LIMB_WORDS = ("limb", "edge", "limbo", "borde")
_OPPOSITES = ({"upper", "lower"}, {"left", "right"}, {"leading", "trailing"})
_BODY_WORDS = ("body", "star", "sun", "polaris", "target", "astro", "estrella", "sol", "polar")
_TOWARD = ("to", "a", "al", "hacia", "hasta")
_MARK = re.compile(r"(?:mark|mira|marca|señal)(?:\s*:\s*|\s+|$)(.*)", re.I)


def parse_target(text: str) -> str:
    """`mark` and `mark:NAME` in one spelling; anything else as written."""
    if match := _MARK.fullmatch(unicodedata.normalize("NFKC", text).rstrip(".")):
        return f"mark:{match[1]}" if match[1] else "mark"
    return text


def parse_limb(text: str) -> tuple[str, ...]:
    """The limbs that the text names, in our words: one, or two that are not opposite."""
    words = [word for word in _list(text) if word not in LIMB_WORDS]
    limbs = {LIMB(word) for word in words}
    if any(pair <= limbs for pair in _OPPOSITES) or len(limbs - {"centre"}) > 2:
        raise InputError(_("'{text}' names two opposite limbs").format(text=text))
    named = tuple(limb for limb in LIMB.words if limb in limbs)
    return named if len(named) == 1 else tuple(limb for limb in named if limb != "centre")


def parse_quantities(text: str) -> tuple[str, ...]:
    """The quantities that the text lists, in our words and each once."""
    return tuple(dict.fromkeys(QUANTITY(word) for word in _list(text)))


def _list(text: str) -> list[str]:
    return [word for word in re.findall(r"\w+", fold(text)) if word not in ("and", "y", "e")]


def parse_angle_sense(text: str) -> str:
    """`mark to body` or `body to mark`, from a wording such as `Sun to mark` or `from the mark`."""
    ends, before = [], ""
    for word in (word for word in _list(text) if word not in ("the", "la", "el")):
        if word in _BODY_WORDS or _MARK.fullmatch(word):
            ends.append((word not in _BODY_WORDS) != (before in _TOWARD))
        before = word
    if not ends:
        return ANGLE(text)
    backward = re.search("anti|counter", fold(text)) is not None
    return ANGLE.words[ends[0] == backward]
