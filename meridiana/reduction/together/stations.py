"""Which books are of one station."""

from collections.abc import Sequence

from meridiana.fieldbook.book import Book
from meridiana.sphere.angles import ARCSEC, separation

# Degrees between two statements of one position: 30 m; and a deflection, or a map's rounding.
_SAME_PLACE, _SAME_NEIGHBOURHOOD = ARCSEC, 120 * ARCSEC


def by_station(books: Sequence[Book]) -> list[list[int]]:
    """The books' numbers, a list for each station, in the order that they are first met."""
    stations: list[list[int]] = []
    for number, book in enumerate(books):
        if known := next((each for each in stations if _together(books[each[0]], book)), None):
            known.append(number)
        else:
            stations.append([number])
    return stations


def _together(one: Book, other: Book) -> bool:
    apart = separation(one.longitude, one.latitude, other.longitude, other.latitude)
    if one.station and other.station:
        return one.station.casefold() == other.station.casefold() and bool(
            apart < _SAME_NEIGHBOURHOOD
        )
    return bool(apart < (_SAME_NEIGHBOURHOOD if one.rough or other.rough else _SAME_PLACE))
