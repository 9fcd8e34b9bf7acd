"""The refraction of each pointing, from the weather noted through the night."""

from collections.abc import Sequence

import numpy as np

from meridiana.fieldbook.book import Book, Row
from meridiana.messages import _
from meridiana.reduction.observations.circles import column
from meridiana.sphere.angles import Floats, floats
from meridiana.sphere.refraction import Air, Refraction


def refraction_constants(book: Book, rows: Sequence[Row], instants: Floats) -> Floats:
    """The refraction constants A and B for each row, in arcseconds: shape (rows, 2).

    `instants` is NaN where a row has no time. The keys give the weather at the first row. Between
    two notes it changes evenly, with the time or else with the rows; after the last it stays.
    """
    order = np.arange(len(rows), dtype=float)
    timed = np.isfinite(instants)
    when = np.interp(order, order[timed], instants[timed]) if timed.sum() > 1 else order
    usual = Air.standard(book.height)
    weather = []
    for name in ("pressure_hpa", "temperature_c", "humidity"):
        noted, stated = column(rows, name), getattr(book, name)
        first = when.argmin()
        if np.isnan(noted[first]) and (stated is not None or np.isnan(noted).all()):
            noted[first] = getattr(usual, name) if stated is None else stated
        known = np.flatnonzero(np.isfinite(noted))
        known = known[np.argsort(when[known], kind="stable")]
        weather.append(np.where(np.isnan(noted), np.interp(when, when[known], noted[known]), noted))
    if book.refraction == "classical":
        model = Refraction.classical(*weather[:2])
    else:
        model = Refraction.modern(*weather)
    constants = floats([model.a_arcsec, model.b_arcsec]).T
    return np.zeros_like(constants) if book.refraction == "none" else constants


def weather_not_noted(book: Book) -> list[str]:
    """Which of pressure and temperature neither a key nor a row gives."""
    return [
        name
        for name in ("pressure_hpa", "temperature_c")
        if getattr(book, name) is None and all(getattr(row, name) is None for row in book.rows)
    ]


def missing_weather(book: Book) -> str:
    """A warning, if altitudes were read and the standard atmosphere had to stand in."""
    usual = Air.standard(book.height)
    stand_ins = {
        "pressure_hpa": (_("pressure"), f"{usual.pressure_hpa:.0f} hPa"),
        "temperature_c": (_("temperature"), f"{usual.temperature_c:.0f} °C"),
    }
    missing = [stand_ins[name] for name in weather_not_noted(book)]
    if not missing or book.refraction == "none" or all(row.vertical is None for row in book.rows):
        return ""
    names, values = (", ".join(part) for part in zip(*missing, strict=True))
    message = _(
        "not given: {names}; refraction uses a standard atmosphere at {height:g} m ({values})"
    )
    return message.format(names=names, height=book.height, values=values)
