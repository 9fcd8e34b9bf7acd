"""The constellations: their genitives and their stick figures."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from meridiana.sphere.angles import Floats, floats


@dataclass(frozen=True)
class Constellation:
    """One constellation's names and stick figure.

    `centre` and each point of `lines` is (right ascension, declination) of J2000, in degrees.
    """

    abbreviation: str
    genitive: str
    centre: Floats
    lines: tuple[Floats, ...]


@cache
def constellations() -> tuple[Constellation, ...]:
    """The bundled constellations."""
    entries = json.loads((Path(__file__).parent / "data" / "constellations.json").read_bytes())
    return tuple(
        Constellation(
            abbreviation,
            entry["genitive"],
            floats(entry["centre"]),
            tuple(map(floats, entry["lines"])),
        )
        for abbreviation, entry in entries.items()
    )
