"""The constellations: their genitives and their stick figures."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from meridiana.sphere.angles import Floats, floats


@dataclass(frozen=True)
class Constellation:
    """`centre` and each point of `lines` is (right ascension, declination) of J2000, in degrees."""

    abbreviation: str
    genitive: str
    centre: Floats
    lines: tuple[Floats, ...]


@cache
def constellations() -> tuple[Constellation, ...]:
    entries = json.loads((Path(__file__).parent / "data" / "constellations.json").read_bytes())
    return tuple(
        Constellation(key, e["genitive"], floats(e["centre"]), tuple(map(floats, e["lines"])))
        for key, e in entries.items()
    )
