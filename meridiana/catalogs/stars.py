"""A star catalogue, and finding a target in it by any of its names."""

import csv
import difflib
import gzip
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path

from meridiana.catalogs.constellations import constellations
from meridiana.catalogs.designations import GREEK, fold, name_key
from meridiana.catalogs.targets import BODIES, HIPPARCOS_EPOCH, Star, Target
from meridiana.messages import InputError, _

_OTHER_NAMES = {
    "Polaris": ("Estrella Polar", "la Polar", "Pole Star", "North Star"),
    "Canopus": ("Canopo",),
    "Spica": ("Espiga",),
    "Capella": ("Capela",),
    "Rigil Kentaurus": ("Rigil Kent",),
    "Shedar": ("Schedar",),
    "Mimosa": ("Becrux",),
    "Alnair": ("Al Na'ir",),
    "Diphda": ("Deneb Kaitos",),
    "Hadar": ("Agena",),
}


class Catalog:
    """Stars, brightest first. `title` says where they come from."""

    def __init__(self, stars: Iterable[Star], title: str) -> None:
        self.stars = tuple(sorted(stars, key=lambda star: star.magnitude))
        self.title = title

    def find(self, name: str) -> Target:
        """A star or a body, in any letter case; a miss raises InputError with the near names."""
        if target := self.get(name):
            return target
        message = _("there is no star or planet called '{name}'").format(name=name)
        if near := self.near_names(name):
            raise InputError(_("{error}: is it {names}?").format(error=message, names=near))
        remedy = _("{error}: write a name, a designation such as alpha Eri, or HIP 7588")
        raise InputError(remedy.format(error=message))

    def get(self, name: str) -> Target | None:
        # Letter case alone tells some Bayer stars apart: a Car is not A Car.
        return self._by_name.get(name.strip()) or self._exact_letter(name) or self._by_key(name)

    def near_names(self, name: str) -> str:
        spellings = dict(self._spellings())
        matches = difflib.get_close_matches(fold(name)[:60], spellings, 6, 0.72)
        return ", ".join(list(dict.fromkeys(spellings[match] for match in matches))[:3])

    def _by_key(self, name: str) -> Target | None:
        return self._index.get(name_key(name)) or self._index.get(fold(name))

    def _exact_letter(self, name: str) -> Target | None:
        found, letter = self._by_key(name), name.strip().partition(" ")[0]
        if not isinstance(found, Star) or found.bayer != letter.swapcase():
            return None
        return self._by_name.get(f"{letter} {found.constellation}")

    @cached_property
    def _by_name(self) -> dict[str, Star]:
        stars = self.stars[::-1]
        return {s.designation: s for s in stars if s.bayer} | {s.name: s for s in stars}

    @cached_property
    def _index(self) -> dict[str, Target]:
        """Where stars share a key, as α1 and α2 Cen share `α cen`, the brightest has it."""
        index: dict[str, Target] = {}
        for star in self.stars[::-1]:
            letters = (star.bayer, star.bayer.rstrip("0123456789"), star.flamsteed)
            keys = [f"{letter} {star.constellation}" for letter in letters if letter]
            keys += [star.name, star.spanish, *_OTHER_NAMES.get(star.name, ())]
            keys += [f"hip {star.hip}"] if star.hip else []
            index.update((fold(key), star) for key in keys if key)
        index.update((fold(n), body) for body in BODIES for n in (body.name, *body.aliases))
        return index

    def _spellings(self) -> Iterator[tuple[str, str]]:
        """Each way of writing a name that may be mistyped, with the name to suggest."""
        genitives = {c.abbreviation: c.genitive for c in constellations()}
        for key, target in self._index.items():
            if not key.startswith("hip ") and key[0] not in GREEK:
                yield key, target.label
        for star in self.stars[::-1]:
            if star.bayer[:1] in GREEK and star.constellation in genitives:
                for letter in (star.bayer[0], GREEK[star.bayer[0]][0]):
                    for ending in (star.constellation, genitives[star.constellation]):
                        yield fold(f"{letter} {ending}"), star.designation


@cache
def hipparcos() -> Catalog:
    """The bundled stars. Magnitudes are Hp."""
    data = gzip.decompress((Path(__file__).parent / "data" / "stars.csv.gz").read_bytes())
    rows = csv.reader(data.decode().splitlines()[1:])
    return Catalog(map(_star, rows), "Hipparcos-2 (ESA; van Leeuwen 2007)")


def _star(row: list[str]) -> Star:
    ra, dec, magnitude, pm_ra, pm_dec, parallax, sigma, growth = map(float, row[1:9])
    motion = (pm_ra, pm_dec, parallax, HIPPARCOS_EPOCH)
    quality = (sigma, growth, row[9] == "1")
    return Star(row[0], ra, dec, magnitude, *motion, *quality, int(row[10]), *row[11:])
