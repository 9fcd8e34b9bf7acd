"""Which books are of one station."""

from collections.abc import Sequence

from meridiana.fieldbook.book import Book
from meridiana.sphere.angles import ARCSEC, separation
from meridiana.sphere.station import ROUGHLY_ONE_PLACE

_SAME_POINT = ARCSEC  # 30 m: books that name no station must state one position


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
    names = {one.station.casefold(), other.station.casefold()}
    if "" in names:
        return bool(apart < (ROUGHLY_ONE_PLACE if one.rough or other.rough else _SAME_POINT))
    return len(names) == 1 and bool(apart < ROUGHLY_ONE_PLACE)
