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
"""Of the whole chart, in degrees."""

TELESCOPE_RADIUS = 0.75
"""Of a theodolite's usual field of view, in degrees."""

DISC_RADIUS = 1.3
"""Of the Sun or the Moon as drawn, in degrees: five times the true one."""

_MOST_STARS = 40  # neighbours on a chart: more would crowd it
_PRECESSION_MARGIN = 1.6  # degrees: over a century of precession from the catalogue's equinox


@dataclass(frozen=True)
class Finder:
    """One finder chart, in degrees to the right and upward in the telescope's own image."""

    neighbours: tuple[tuple[float, float, float], ...]
    """Right, up and magnitude."""
    motion: tuple[float, float]
    """The direction in which the star moves, as a unit vector."""
    arcsec_per_second: float
    disc: tuple[int, int] | None = None
    """The quarter, right and up, in which a disc lies when its limbs touch the wires."""


def finders(program: Program, events: Sequence[Event]) -> list[Finder]:
    """A finder chart for each event, projected orthographically about its target."""
    if not events:
        return []
    station, stars = program.station, program.catalog.stars
    vectors = unit_vector(*floats([(star.ra, star.dec) for star in stars]).T)
    near = [_near(event, vectors)[: _MOST_STARS * 2] for event in events]
    listed, slots = np.unique(np.concatenate(near), return_inverse=True)
    counts = [len(rows) for rows in near]
    instants = np.repeat([event.instant for event in events], counts)
    place = Sky([stars[k] for k in listed]).local(slots, instants, station)
    sense = -1 if program.instrument.image == "inverted" else 1

    charts = []
    for event, rows, part in zip(
        events, near, np.split(np.arange(len(slots)), np.cumsum(counts)), strict=False
    ):
        azimuth_difference = place.azimuth[part] - event.azimuth
        z = place.zenith_distance[part]
        z_centre = event.true_zenith_distance
        right = np.degrees(sin(z) * sin(azimuth_difference))
        up = np.degrees(cos(z) * sin(z_centre) - sin(z) * cos(z_centre) * cos(azimuth_difference))
        neighbours = [
            (sense * x, sense * y, stars[k].magnitude)
            for x, y, k in zip(right.tolist(), up.tolist(), rows.tolist(), strict=True)
            if np.hypot(x, y) < RADIUS and stars[k] is not event.target
        ]
        horizontal_rate, vertical_rate = map(
            float, triangle.drift(station.latitude, event.azimuth, z_centre)
        )
        speed = max(float(np.hypot(horizontal_rate, vertical_rate)), 1e-9)
        motion = sense * horizontal_rate / speed, -sense * vertical_rate / speed
        to_right, downward = limb_signs(event.limb)
        disc = (-sense * to_right, sense * downward) if event.limb else None
        shown = tuple(neighbours[:_MOST_STARS])
        charts.append(Finder(shown, motion, speed * ARCSEC_PER_SECOND, disc))
    return charts


def _near(event: Event, vectors: Floats) -> Ints:
    """The indices of the stars that may be on the chart, judged by their catalogue places."""
    target = event.target
    if isinstance(target, Star):
        centre = unit_vector(target.ra, target.dec)
    elif target.is_planet:
        place = Sky([target]).apparent(0, event.instant)
        centre = unit_vector(place.ra, place.dec)
    else:  # nothing shows beside the Sun or the Moon
        return np.empty(0, dtype=np.intp)
    return np.flatnonzero(centre @ vectors > cos(RADIUS + _PRECESSION_MARGIN))
