"""The methods that work in the meridian: transit, meridian-pair and circummeridian."""

import math

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import _
from meridiana.planner.candidates import Candidates, Passages, grouped, together
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.constraints import clear_of_zenith
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import Ints, Number, cos

_SOLAR_RATE = 360 / DAY_S  # degrees a second
_LEAST_ZENITH = 3.0  # closer in, the horizontal circle hardly tells the time
_LOWEST_PAIR = 70.0
_PAIR_ALIKE = 5.0
_LONGEST_WAIT_S = 1200
_SERIES_S = 1800
_LONGEST_SERIES = 12
_SERIES_LEAST_ZENITH = 15.0


def _upper(sky: NightSky, which: Ints) -> Passages:
    return sky.events(which, lambda dec: 0.0)


def _both(sky: NightSky, which: Ints) -> Passages:
    # Only a circumpolar star shows its lower culmination.
    lower = sky.events(which, lambda dec: np.where(np.abs(dec + sky.latitude) > 90, 180, np.nan))
    return sky.admit(Passages.joined([_upper(sky, which), lower]))


def transits(sky: NightSky) -> Candidates:
    """A star in either face; the Sun by its two limbs, one in each."""
    found = _both(sky, sky.everyone)
    if sky.request.list_all:
        return grouped("transit", [found])
    found = sky.admit(found, sky.clear(_LEAST_ZENITH))
    sun = sky.brightness.is_sun[found.which]
    stars = grouped("transit", [found.take(~sun)]).in_both_faces()
    return together([stars, _limbs(sky, found.take(sun))]) if sun.any() else stars


def _limbs(sky: NightSky, centre: Passages) -> Candidates:
    """The leading limb, then the trailing one if there is time to change face (Roque III)."""
    reach_s = centre.semidiameter / cos(centre.declination) / _SOLAR_RATE
    # Face left takes the right limb, which leads where the Sun moves to the right.
    face = np.sign(triangle.drift(sky.latitude, centre.azimuth, centre.zenith_distance)[0])
    limbs = [sky.at(centre.which, centre.instant + side * reach_s) for side in (-1, 1)]
    count = 1 + bool(np.all(2 * reach_s >= sky.request.instrument.face_time_s))
    return sky.admit(grouped("transit", limbs[:count], [face, -face][:count]))


def meridian_pairs(sky: NightSky) -> Candidates:
    """Sterneck: a northern and a southern star at like zenith distances, in one face."""
    found = _both(sky, sky.without_sun)
    found = found.take(found.zenith_distance < _LOWEST_PAIR)
    return grouped("meridian-pair", north_and_south(found, _PAIR_ALIKE, _LONGEST_WAIT_S, sky.pace))


def north_and_south(found: Passages, alike: float, wait_s: float, pace: float) -> list[Passages]:
    """Pairs across the zenith, as the earlier passages and the later ones."""
    north, south = (np.flatnonzero(side * cos(found.azimuth) > 0) for side in (1, -1))
    z, instant = found.zenith_distance, found.instant
    i, j = close_pairs(
        z[north], z[south], alike, instant[north] - wait_s, instant[north] + wait_s, instant[south]
    )
    return in_turn(found, north[i], south[j], pace)


def in_turn(found: Passages, one: Ints, other: Ints, pace: float) -> list[Passages]:
    """The pairs that leave the observer time between them, each with its earlier star first."""
    wait = found.instant[other] - found.instant[one]
    feasible = (np.abs(wait) >= pace) & (found.which[one] != found.which[other])
    first, second = np.where(wait > 0, [one, other], [other, one])[:, feasible]
    return [found.take(first), found.take(second)]


def circummeridians(sky: NightSky) -> Candidates:
    """A series across the transit: two in one face, two in the other, and so on."""
    found = _upper(sky, sky.everyone)
    limit = _("the {limit:g}° round the zenith in which a series would not converge")
    found = sky.admit(found, clear_of_zenith(sky.request, _SERIES_LEAST_ZENITH, limit))
    face_time = math.ceil(sky.request.instrument.face_time_s)
    step = max(face_time, _SERIES_S // _LONGEST_SERIES)
    room = min(_SERIES_S, (sky.span.end - sky.span.start) * 0.8)
    count = max(2, int(room / step) // 2 * 2)
    offsets = (np.arange(count) - (count - 1) / 2) * step
    series = [sky.at(found.which, found.instant + offset) for offset in offsets]
    faces: list[Number] = [1.0 if k % 4 in (0, 3) else -1.0 for k in range(count)]
    return sky.admit(grouped("circummeridian", series, faces))
