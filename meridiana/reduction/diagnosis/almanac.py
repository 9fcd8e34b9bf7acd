"""An almanac's own places, checked against the ephemeris."""

from collections.abc import Iterator

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import _
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Floats, Ints, separation
from meridiana.sphere.arrays import members
from meridiana.sphere.sexagesimal import dms

_NOTABLE = 10 * ARCSEC
_HOURS = np.array([-24, -12, 12, 24])


def check_places(session: Session) -> Iterator[tuple[Ints, str]]:
    """The book's `ra` and `dec` are used as given, but not in silence if they are far off."""
    p = session.pointings
    given = (np.isfinite(p.ra) | np.isfinite(p.dec)) & (p.target >= 0)
    for rows in members(np.where(given, p.target, -1)):
        target = session.sky.targets[p.target[rows[0]]]
        if session.catalog.get(target.name) != target:
            continue
        if (apart := _apart(session, rows, 0.0)) < _NOTABLE:
            continue
        message = _("the `ra` and `dec` given for {target} are {size} from the ephemeris")
        message = message.format(target=target.label, size=dms(apart, 0))
        shifted = [_apart(session, rows, hours * DAY_S / 24) for hours in _HOURS]
        if min(shifted) < apart / 5:
            cause = _("an ephemeris {hours:+d} h off").format(hours=_HOURS[np.argmin(shifted)])
            message = _("{misfit}. Likely cause: {causes}").format(misfit=message, causes=cause)
        yield rows, message


def _apart(session: Session, rows: Ints, seconds: float) -> float:
    p = session.pointings.take(rows)
    place = session.sky.apparent(p.target, p.instant + seconds)
    given: list[Floats] = [
        np.where(np.isnan(own), ours, own) for own, ours in ((p.ra, place.ra), (p.dec, place.dec))
    ]
    return float(np.median(separation(given[0], given[1], place.ra, place.dec)))
