"""An almanac's own places, checked against the ephemeris."""

from collections.abc import Iterator

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import _
from meridiana.reduction.diagnosis.causes import Causes
from meridiana.reduction.model.prediction import places
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Ints, separation
from meridiana.sphere.arrays import members
from meridiana.sphere.sexagesimal import dms

# Degrees: ten times what the almanacs of 1914 to 1996 differ from ours by.
_NOTABLE = 10 * ARCSEC
_HOURS = np.array([-24, -12, 12, 24])  # an almanac read at the wrong day, or noon for midnight
_MUCH_CLOSER = 5  # times: a shift must remove most of the difference to be named as its cause


def check_places(session: Session) -> Iterator[tuple[Ints, str]]:
    """The pointings of each target whose stated place is far from the ephemeris, and a warning.

    The book's `ra` and `dec` are used as given in any case.
    """
    pointings = session.pointings
    given = (np.isfinite(pointings.ra) | np.isfinite(pointings.dec)) & (pointings.target >= 0)
    for rows in members(np.where(given, pointings.target, -1)):
        target = session.sky.targets[pointings.target[rows[0]]]
        if session.catalog.get(target.name) != target:
            continue
        if (apart := _apart(session, rows, 0.0)) < _NOTABLE:
            continue
        message = _("the `ra` and `dec` given for {target} are {size} from the ephemeris")
        message = message.format(target=target.label, size=dms(apart, 0))
        shifted = [_apart(session, rows, hours * DAY_S / 24) for hours in _HOURS]
        if min(shifted) < apart / _MUCH_CLOSER:
            cause = _("an ephemeris {hours:+d} h off").format(hours=_HOURS[np.argmin(shifted)])
            message = Causes(message, [("star", cause)]).reason
        yield rows, message


def _apart(session: Session, rows: Ints, seconds: float) -> float:
    """The median angle in degrees between the stated places and the ephemeris `seconds` later."""
    pointings = session.pointings.take(rows)
    place = session.sky.apparent(pointings.target, pointings.instant + seconds)
    given = places(session.sky, pointings, pointings.instant + seconds)
    return float(np.median(separation(given.ra, given.dec, place.ra, place.dec)))
