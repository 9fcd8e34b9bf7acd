"""A star catalogue, and finding a target in it by any of its names."""

import csv
import difflib
import gzip
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import takewhile
from pathlib import Path

from meridiana.catalogs.constellations import constellations
from meridiana.catalogs.designations import GREEK, fold, name_key, spelt_out
from meridiana.catalogs.names import OTHER_NAMES, WIDELY_KNOWN
from meridiana.catalogs.targets import BODIES, HIPPARCOS_EPOCH, Star, Target
from meridiana.messages import InputError, _

_NUMBERED = re.compile(r"(?:HR|BS|BSC|HD|FK\d|SAO|GC|N[oº°]?|#)?[ .-]*\d+", re.I)
_WITH_PROPER_NAME = re.compile(r"(.+?) *\((.+)\)")

# Suggestions for a name that is not found. The least likeness is difflib's ratio, from 0 to 1: a
# lower one forgives more mistyping, and suggests more strangers. Several spellings may be of one
# star, so more are matched than are suggested. A long text is cut, to bound the work.
_LEAST_LIKENESS, _MOST_MATCHES, _MOST_SUGGESTIONS, _LONGEST_NAME = 0.72, 6, 3, 60
_CONSTELLATION = 13  # its column in the bundled table
_BODY_NAMED = {fold(name): body for body in BODIES for name in (body.name, *body.aliases)}


class Catalog:
    """Stars, to be found by name. `title` says where they come from."""

    def __init__(self, stars: Iterable[Star], title: str) -> None:
        self._given, self.title = stars, title

    @cached_property
    def stars(self) -> tuple[Star, ...]:
        """The stars, brightest first."""
        return tuple(sorted(self._given, key=lambda star: star.magnitude))

    def to_magnitude(self, faintest: float) -> list[Star]:
        """The stars of that magnitude or brighter, brightest first."""
        return [star for star in self.stars if star.magnitude <= faintest]

    def find(self, name: str) -> Target:
        """The star or body of that name, in any letter case; else InputError with near names."""
        if target := self.get(name):
            return target
        message = _("there is no star or planet called '{name}'").format(name=name)
        if _NUMBERED.fullmatch(name.strip()):
            numbers = _(
                "{error}: the numbers taken are HIP, and HD for the stars that have a Bayer letter "
                "or a Flamsteed number. For HR, FK5 or SAO, write the designation, as alpha Eri"
            )
            raise InputError(numbers.format(error=message))
        if near := self.near_names(name):
            raise InputError(_("{error}: is it {names}?").format(error=message, names=near))
        remedy = _("{error}: write a name, a designation such as alpha Eri, or HIP 7588")
        raise InputError(remedy.format(error=message))

    def get(self, name: str) -> Target | None:
        """The star or body of that name, or None."""
        # These two spare most books the making of the whole index.
        written = name.strip()
        unraised = unicodedata.normalize("NFKC", written)  # θ¹ Ori is the catalogue's θ1 Ori
        target: Target | None = self._by_name.get(written) or self._by_name.get(unraised)
        target = target or _BODY_NAMED.get(fold(name))
        # Letter case alone tells some Bayer stars apart: a Car is not A Car.
        target = target or self._exact_letter(name) or self._by_key(name)
        if not target and (both := _WITH_PROPER_NAME.fullmatch(name.strip())):  # α Aur (Capella)
            first, second = map(self.get, both.groups())
            return first if first is second else None
        return target

    def plain_name(self, target: Target) -> str:
        """The name to write in a book: without Greek, where that still finds the same star."""
        plain = spelt_out(target.usual_name)
        same = plain == target.usual_name or self.get(plain) is target
        return plain if same else target.usual_name

    def near_names(self, name: str) -> str:
        """The few names most like a mistyped one, separated by commas."""
        spellings = dict(self._spellings())
        matches = difflib.get_close_matches(
            fold(name)[:_LONGEST_NAME], spellings, _MOST_MATCHES, _LEAST_LIKENESS
        )
        names = list(dict.fromkeys(spellings[match] for match in matches))
        return ", ".join(names[:_MOST_SUGGESTIONS])

    def _by_key(self, name: str) -> Target | None:
        return self._index.get(name_key(name)) or self._index.get(fold(name))

    def _exact_letter(self, name: str) -> Target | None:
        star, letter = self._by_key(name), name.strip().partition(" ")[0]
        if not isinstance(star, Star) or star.bayer != letter.swapcase():
            return None
        return self._by_name.get(f"{letter} {star.constellation}")

    @cached_property
    def _by_name(self) -> dict[str, Star]:
        stars = self.stars[::-1]
        return {star.designation: star for star in stars if star.bayer} | {
            star.name: star for star in stars
        }

    @cached_property
    def _index(self) -> dict[str, Target]:
        """Where stars share a key, as α1 and α2 Cen share `α cen`, the brightest has it."""
        index: dict[str, Target] = {}
        for star in self.stars[::-1]:
            letters = (star.bayer, star.bayer.rstrip("0123456789"), star.flamsteed)
            keys = [f"{letter} {star.constellation}" for letter in letters if letter]
            keys += [star.name, star.spanish, *OTHER_NAMES.get(star.name, ())]
            keys += [f"hip {star.hip}"] if star.hip else []
            keys += [f"hd {star.hd}"] if star.hd else []
            index.update((fold(key), star) for key in keys if key)
        return index | _BODY_NAMED

    def _spellings(self) -> Iterator[tuple[str, str]]:
        """Each way of writing a name that may be mistyped, with the name to suggest."""
        genitives = {entry.abbreviation: entry.genitive for entry in constellations()}
        for key, target in self._index.items():
            if not key.startswith(("hip ", "hd ")) and key[0] not in GREEK:
                yield key, target.label
        for star in self.stars[::-1]:
            if star.bayer[:1] in GREEK and star.constellation in genitives:
                for letter in (star.bayer[0], GREEK[star.bayer[0]][0]):
                    for ending in (star.constellation, genitives[star.constellation]):
                        yield fold(f"{letter} {ending}"), star.designation


class _Bundled(Catalog):
    """The bundled stars, each made when it is first wanted: most jobs need few of them."""

    def __init__(self) -> None:
        super().__init__((), "Hipparcos-2 (ESA; van Leeuwen 2007)")
        self._constellations: dict[str, Catalog] = {}
        self._known: dict[str, Star] = {}
        self._brighter_than: dict[float, list[Star]] = {}

    @cached_property
    def stars(self) -> tuple[Star, ...]:
        return tuple(self._made(self._lines.values()))

    def to_magnitude(self, faintest: float) -> list[Star]:
        if faintest not in self._brighter_than:
            stars = takewhile(lambda s: s.magnitude <= faintest, self._made(self._lines.values()))
            self._brighter_than[faintest] = list(stars)
        return self._brighter_than[faintest].copy()

    def get(self, name: str) -> Target | None:
        if body := _BODY_NAMED.get(fold(name)):
            return body
        if "stars" not in vars(self) and (star := self._in_its_constellation(name)):
            return star
        return super().get(name)

    def _in_its_constellation(self, name: str) -> Target | None:
        if name in self._lines:
            abbreviation = next(csv.reader([self._lines[name]]))[_CONSTELLATION]
        else:
            abbreviation = self._abbreviations.get(name_key(name).rpartition(" ")[2], "")
        if not abbreviation:
            return None
        if abbreviation not in self._constellations:
            lines = (line for line in self._lines.values() if f",{abbreviation}," in line)
            stars = [star for star in self._made(lines) if star.constellation == abbreviation]
            self._constellations[abbreviation] = Catalog(stars, self.title)
        return self._constellations[abbreviation].get(name)

    def _made(self, lines: Iterable[str]) -> Iterator[Star]:
        """The stars of those lines, which come brightest first. Each has one object."""
        taken = set(self._lines)
        for row in csv.reader(lines):
            if row[0] not in self._known:
                self._known[row[0]] = _star(row, taken)
            taken.add(self._known[row[0]].designation)
            yield self._known[row[0]]

    @cached_property
    def _abbreviations(self) -> dict[str, str]:
        return {fold(entry.abbreviation): entry.abbreviation for entry in constellations()}

    @cached_property
    def _lines(self) -> dict[str, str]:
        data = gzip.decompress((Path(__file__).parent / "data" / "stars.csv.gz").read_bytes())
        return {line.partition(",")[0]: line for line in data.decode().splitlines()[1:]}


@cache
def hipparcos() -> Catalog:
    """The bundled catalogue. Its magnitudes are Hipparcos's own, Hp."""
    return _Bundled()


def _star(row: list[str], taken: set[str]) -> Star:
    """The star of one row of the bundled table.

    The rows come brightest first, and `taken` has the names in use. So of several stars with
    one designation the brightest is known by it, and the others by their HIP numbers.
    """
    designation = f"{row[11] or row[12]} {row[13]}" if row[11] or row[12] else ""
    known_as = designation if designation and designation not in taken else f"HIP {row[10]}"
    if row[0] in WIDELY_KNOWN or row[0] == designation:
        known_as = ""
    ra, dec, magnitude, pm_ra, pm_dec, parallax, sigma, growth = map(float, row[1:9])
    motion = (pm_ra, pm_dec, parallax, HIPPARCOS_EPOCH)
    quality = (sigma, growth, row[9] == "1")
    names = (row[11], row[12], row[13], row[14], known_as, row[15])
    return Star(row[0], ra, dec, magnitude, *motion, *quality, int(row[10]), *names)
