"""What the observer sees round each star, and the way that it will cross the wires."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import Star
from meridiana.planner.program import Event, Program
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Ints, cos, floats, sin, unit_vector
from meridiana.sphere.limb import limb_signs
from meridiana.sphere.pointing import ARCSEC_PER_SECOND

RADIUS = 4.0
TELESCOPE_RADIUS = 0.75
"""Degrees: of the whole chart, and of a theodolite's usual field."""

DISC_RADIUS = 1.3
"""Of the Sun or the Moon as drawn, which is five times too large."""

_MOST_STARS = 40
_PRECESSION_MARGIN = 1.6


@dataclass(frozen=True)
class Finder:
    """Degrees to the right and upward, in the telescope's own image."""

    neighbours: tuple[tuple[float, float, float], ...]
    """Right, up and magnitude."""
    motion: tuple[float, float]
    """A unit vector."""
    arcsec_per_second: float
    disc: tuple[int, int] | None = None
    """The quarter, right and up, in which a disc lies when its limbs touch the wires."""


def finders(program: Program, events: Sequence[Event]) -> list[Finder]:
    if not events:
        return []
    station, stars = program.station, program.catalog.stars
    vectors = unit_vector(*floats([(star.ra, star.dec) for star in stars]).T)
    near = [_near(event, vectors)[: _MOST_STARS * 2] for event in events]
    listed, slots = np.unique(np.concatenate(near), return_inverse=True)
    counts = [len(rows) for rows in near]
    instants = np.repeat([event.instant for event in events], counts)
    seen = Sky([stars[k] for k in listed]).local(slots, instants, station)
    sense = -1 if program.instrument.image == "inverted" else 1

    found = []
    for event, rows, own in zip(
        events, near, np.split(np.arange(len(slots)), np.cumsum(counts)), strict=False
    ):
        turn, z, centre = (
            seen.azimuth[own] - event.azimuth,
            seen.zenith_distance[own],
            event.true_zenith_distance,
        )
        right = np.degrees(sin(z) * sin(turn))
        up = np.degrees(cos(z) * sin(centre) - sin(z) * cos(centre) * cos(turn))
        neighbours = [
            (sense * x, sense * y, stars[k].magnitude)
            for x, y, k in zip(right.tolist(), up.tolist(), rows.tolist(), strict=True)
            if np.hypot(x, y) < RADIUS and stars[k] is not event.target
        ]
        across, down = map(float, triangle.drift(station.latitude, event.azimuth, centre))
        speed = max(float(np.hypot(across, down)), 1e-9)
        motion = sense * across / speed, -sense * down / speed
        to_right, downward = limb_signs(event.limb)
        disc = (-sense * to_right, sense * downward) if event.limb else None
        shown = tuple(neighbours[:_MOST_STARS])
        found.append(Finder(shown, motion, speed * ARCSEC_PER_SECOND, disc))
    return found


def _near(event: Event, vectors: Floats) -> Ints:
    """A first cut among the catalogue's places, which are not of the date."""
    target = event.target
    if isinstance(target, Star):
        centre = unit_vector(target.ra, target.dec)
    elif target.is_planet:
        place = Sky([target]).apparent(0, event.instant)
        centre = unit_vector(place.ra, place.dec)
    else:  # nothing shows beside the Sun or the Moon
        return np.empty(0, dtype=np.intp)
    return np.flatnonzero(centre @ vectors > cos(RADIUS + _PRECESSION_MARGIN))
