"""One spelling for each star name, so that `α Eri`, `alpha Eridani` and `ALF ERI` meet."""

import re
import unicodedata
from functools import cache

from meridiana.catalogs.constellations import constellations

# English first, then Spanish and catalogue spellings. The first three letters serve as well.
GREEK = {
    "α": ("alpha", "alfa"),
    "β": ("beta",),
    "γ": ("gamma", "gama"),
    "δ": ("delta",),
    "ε": ("epsilon",),
    "ζ": ("zeta", "dseta"),
    "η": ("eta",),
    "θ": ("theta", "teta"),
    "ι": ("iota",),
    "κ": ("kappa",),
    "λ": ("lambda",),
    "μ": ("mu", "mi"),
    "ν": ("nu", "ni"),
    "ξ": ("xi", "ksi"),
    "ο": ("omicron",),
    "π": ("pi",),
    "ρ": ("rho", "ro"),
    "σ": ("sigma",),
    "τ": ("tau",),
    "υ": ("upsilon", "ipsilon"),
    "φ": ("phi", "fi"),
    "χ": ("chi", "ji"),
    "ψ": ("psi",),
    "ω": ("omega",),
}
_LETTER = {
    spelling: letter
    for letter, names in GREEK.items()
    for name in names
    for spelling in (name, name[:3])
}
_DESIGNATION = re.compile(r"([α-ω]|[a-z]+(?![a-z])|\d+(?!\d))[ .-]*(\d*)[ .]*([a-z][a-z ]+)\.?")
_NUMBER = re.compile(r"(hip|hd)[ .-]*0*(\d+)")


def fold(text: str) -> str:
    """The text in lower case, without accents or stray spaces."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return " ".join(text.casefold().split())


def spelt_out(name: str) -> str:
    """The name with its Greek letter spelt out (theta Aur), for any keyboard or code page."""
    return GREEK[name[0]][0] + name[1:] if name[:1] in GREEK and name[1:2] in " 123456789" else name


def name_key(text: str) -> str:
    """The key under which a name is looked up.

    It is as `hip 7588`, `hd 10144`, `α eri`, `α1 cen` or `61 cyg`, or else the folded name.
    """
    name = fold(text).rstrip(".")
    if match := _NUMBER.fullmatch(name):
        return f"{match[1]} {match[2]}"
    if (match := _DESIGNATION.fullmatch(name)) and match[3] in _abbreviations():
        letter = _LETTER.get(match[1], match[1])
        return f"{letter}{match[2].lstrip('0')} {_abbreviations()[match[3]]}"
    return name


@cache
def _abbreviations() -> dict[str, str]:
    return {
        fold(spelling): fold(constellation.abbreviation)
        for constellation in constellations()
        for spelling in (constellation.abbreviation, constellation.genitive)
    }
