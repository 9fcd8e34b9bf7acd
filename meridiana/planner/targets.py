"""Which stars and bodies a night may use."""

import numpy as np

from meridiana.catalogs.targets import PLANETS, SUN, Star, Target
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.request import Request
from meridiana.planner.twilight import DAYLIGHT_LIMITING_MAGNITUDE, Span
from meridiana.sphere.angles import cos, floats, separation
from meridiana.sphere.methods import METHODS

POLAR_DISTANCE = 5.0
"""A pole star lies within this many degrees of its pole."""

_NEIGHBOUR_DEGREES = 0.25  # a star so near shares the middle of the telescope's field
_NEIGHBOUR_MAGNITUDES = 1.0  # and may be taken for the target unless it is this much fainter
_UNTRUSTED_ARCSEC = 1.0  # the standard error of a star's place from which it is not even listed
# Admits Sirius and Canopus, the daylight pair of Enrich and Braña Villamil.
_DAYLIGHT_STAR_MAGNITUDE = -0.5
_DAYLIGHT_PLANETS = ("Venus", "Jupiter")


def choose_targets(request: Request, span: Span) -> tuple[list[Target], list[Target]]:
    """The night's targets, and the tail of that list which serves only in daylight."""
    limits = request.limits
    if limits.only:
        named = dict.fromkeys([*limits.only, *limits.include])
        return [target for target in named if target not in limits.exclude], []
    stars = request.catalog.to_magnitude(limits.magnitude)
    if limits.doubles:
        reliable = stars
    elif request.list_all:
        reliable = [
            star for star in stars if star.position_sigma_arcsec(span.start) < _UNTRUSTED_ARCSEC
        ]
    else:
        reliable = _alone([star for star in stars if not star.double], request)
    chosen: list[Target] = [*limits.include, *_pole_star(request), *reliable]

    by_day: list[Target] = []
    instants = span.twilight.instants.clip(span.start, span.end)
    if (
        limits.twilight != "none"
        and span.twilight.limiting_magnitude(instants).min() < DAYLIGHT_LIMITING_MAGNITUDE
    ):
        by_day += [SUN, *(planet for planet in PLANETS if planet.name in _DAYLIGHT_PLANETS)]
        by_day += [star for star in stars if star.magnitude <= _DAYLIGHT_STAR_MAGNITUDE]
    left_out = {target.name for target in limits.exclude}
    by_day = [target for target in by_day if target.name not in left_out and target not in chosen]
    unique = {target.name: target for target in chosen + by_day if target.name not in left_out}
    return list(unique.values()), by_day


def _pole_star(request: Request) -> list[Star]:
    """Polaris or σ Octantis, whatever its magnitude, for the method that needs it."""
    if not any(METHODS[name].pole_star for name in request.methods):
        return []
    pole = 1 if request.station.latitude >= 0 else -1
    near = [star for star in request.catalog.stars if pole * star.dec > 90 - POLAR_DISTANCE]
    return sorted(near, key=lambda star: star.magnitude - pole * star.dec)[:1]


def _alone(stars: list[Star], request: Request) -> list[Star]:
    """Without the stars that a neighbour in the field could be mistaken for."""
    faintest = request.limits.magnitude + _NEIGHBOUR_MAGNITUDES
    neighbours = request.catalog.to_magnitude(faintest)
    (ra, dec, magnitude), (ra2, dec2, magnitude2) = (
        floats([(s.ra, s.dec, s.magnitude) for s in group]).reshape(-1, 3).T
        for group in (stars, neighbours)
    )
    ra_reach = _NEIGHBOUR_DEGREES / cos(np.minimum(np.abs(dec) + _NEIGHBOUR_DEGREES, 89.99))
    ra2_unwrapped = np.concatenate([ra2 - 360, ra2, ra2 + 360])
    i, j = close_pairs(
        dec, np.tile(dec2, 3), _NEIGHBOUR_DEGREES, ra - ra_reach, ra + ra_reach, ra2_unwrapped
    )
    j %= max(len(neighbours), 1)
    apart = separation(ra[i], dec[i], ra2[j], dec2[j])
    rival = (apart > 0) & (apart < _NEIGHBOUR_DEGREES)
    crowded = set(i[rival & (magnitude2[j] < magnitude[i] + _NEIGHBOUR_MAGNITUDES)].tolist())
    return [star for k, star in enumerate(stars) if k not in crowded]
