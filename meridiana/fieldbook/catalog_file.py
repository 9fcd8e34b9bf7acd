"""A star catalogue of the user's own, saved as any table that a field book may be."""

from pathlib import Path
from typing import Any

from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Star
from meridiana.fieldbook.files.delimited import TOO_MANY_CELLS
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.files.table import read_table
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.qualifiers import split_label
from meridiana.fieldbook.values.angles import is_bare_decimal, parse_latitude, parse_right_ascension
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.fieldbook.values.words import is_mark
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _

_NAMES = Vocabulary("catalogue columns")
# Each column's attribute of Star, and its least and greatest plausible value.
_NUMBERS = {
    "magnitude": ("magnitude", -2, 20),
    "pm ra": ("pm_ra_mas_yr", -11000, 11000),
    "pm dec": ("pm_dec_mas_yr", -11000, 11000),
    "parallax": ("parallax_mas", -100, 1000),
    "epoch": ("epoch", 1850, 2100),
    "sigma": ("sigma_arcsec", 0, 600),
}
_REQUIRED = ("name", "ra", "dec", "magnitude")


def read_catalog(path: Path) -> Catalog:
    """The stars of that file; InputError lists every fault in it."""
    data, problems = read_bytes(path), Problems(str(path))
    try:
        lines = read_table(data, _fitness).lines
    except InputError as error:
        raise error.at(str(path)) from None
    top = next((k for k, (_n, cells) in enumerate(lines[:-1]) if _fitness(cells)), None)
    if top is None:
        message = _("a catalogue needs the columns name, ra, dec and magnitude, and a star")
        raise InputError(message).at(str(path))
    names = []
    for heading in lines[top][1]:
        with problems.at(lines[top][0]):  # a misspelt proper motion must not pass for none
            names.append(_NAMES(split_label(heading)[0]) if heading else "")
    problems.raise_faults()
    stars: dict[str, Star] = {}
    for number, cells in lines[top + 1 :]:
        with problems.at(number):
            if any(cells[len(names) :]):
                raise InputError(_(TOO_MANY_CELLS))
            star = _star({name: cell for name, cell in zip(names, cells, strict=False) if cell})
            if star.name.casefold() in stars or is_mark(star.name):
                raise InputError(_("the name '{name}' is taken").format(name=star.name))
            stars[star.name.casefold()] = star
    problems.raise_faults()
    return Catalog(stars.values(), path.name)


def _fitness(cells: list[str]) -> int:
    return int({_NAMES.get(split_label(cell)[0]) for cell in cells} >= set(_REQUIRED))


def _star(cells: dict[str, str]) -> Star:
    if missing := [name for name in _REQUIRED if name not in cells]:
        raise InputError(_("`{name}` is empty").format(name=missing[0]))
    values: dict[str, Any] = {
        attribute: within(parse_number(cells[name].lstrip("Jj")), low, high, cells[name])
        for name, (attribute, low, high) in _NUMBERS.items()
        if name in cells
    }
    in_degrees = is_bare_decimal(cells["ra"]) or cells["ra"].isdigit()
    ra = parse_right_ascension(cells["ra"] + ("°" if in_degrees else ""))
    hip = int(parse_number(cells["hip"])) if "hip" in cells else None
    return Star(cells["name"], ra, parse_latitude(cells["dec"]), hip=hip, **values)
