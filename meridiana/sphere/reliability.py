"""The usual mistakes that would pass unseen: Baarda's reliability, for a plan and for a book.

Each is put into the equations at its usual size. It passes unseen if they fit about as well with
it (internal reliability), and it matters if it moves a result (external reliability). An *effect*
is what it adds to each pointing's (horizontal, vertical), in arcseconds on the sky.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, product
from typing import Protocol

import numpy as np

from meridiana.messages import N_
from meridiana.sphere import triangle
from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Bools,
    Floats,
    Ints,
    Number,
    atan2,
    cos,
    floats,
    sin,
    wrap180,
)
from meridiana.sphere.levelling import Compensator
from meridiana.sphere.pointing import tilts
from meridiana.sphere.refraction import BELOW_HORIZON

_DAY_S = 86400.0
_TIMES_S = (
    ("hour", N_("a wrong hour"), 3600.0),
    ("day", N_("a wrong day"), _DAY_S),
    ("clock", N_("a minute of clock"), 60.0),
    ("clock", N_("10 min of clock"), 600.0),
)
_POSITION_DEGREES = {N_("10′ of position"): 1 / 6, N_("1° of position"): 1.0}
_LEAN_ARCSEC = 60.0
_MOVES_ARCSEC = {N_("a move of the circle by 1′"): 60.0, N_("a move of the circle by 10′"): 600.0}
# A digit misread: 1′, 10′ or 1° of a circle, in arcseconds; and 10 s, 1 min or 10 min of a time.
_SLIPS = ((60.0, 10.0), (600.0, 60.0), (3600.0, 600.0))
_MOST_VALUES = 1_000_000  # in the effects that are tried at once, which bounds the memory

_REMEDIES = {
    "slip": N_("repeat each reading that stands alone"),
    "setup": N_("read the mark before and after each set"),
    "instrument": N_("add a star, or the Sun, at another altitude and in both faces"),
}


@dataclass(frozen=True)
class Sightings:
    """What the mistakes need to know of the pointings, made or planned. Angles are in degrees."""

    latitude: float
    longitude: float
    hour_angle: Floats
    declination: Floats
    """With the hour angle, NaN for a mark."""
    azimuth: Floats
    zenith_distance: Floats
    path: Floats
    """Each target's velocity, in arcseconds a second."""
    limb: Floats
    """The signs of the limbs: shape (pointings, 2)."""
    semidiameter: Floats
    rough: Bools
    """The time is only a guide."""
    lone: Ints
    """The pointings that the others may not check."""
    motion: Callable[[Floats], tuple[Floats, Floats]]
    """What each of a column of seconds adds to each target's right ascension and declination."""
    gps_less_utc_s: float
    solved: frozenset[str]
    """Which of latitude, longitude and clock come from the pointings."""
    levelled: bool
    """A level was read, or the levelling's accuracy is stated."""
    compensator: Compensator
    has_vertical: bool = True
    later: tuple[Ints, ...] = ()
    """The pointings after each turn from a mark to the sky or back, where the circle may move."""


class Design(Protocol):
    """The equations that mistakes are tried on. `effects` has shape (pointings, 2, mistakes)."""

    def unseen(self, effects: Floats) -> Bools:
        """Whether the readings would fit about as well with each."""

    def shifts(self, effects: Floats) -> Floats:
        """Arcseconds by which each moves each result: shape (mistakes, results)."""


@dataclass(frozen=True)
class Trial:
    """A usual mistake, as the equations take it. Its words may be yet to be translated."""

    code: str
    words: str
    unseen: bool
    shifts_arcsec: Floats
    """Of each result."""
    pointing: int | None = None
    ruled_out: bool = False
    """By a compensator, or by what is known of the levelling."""


@dataclass(frozen=True)
class _Usual:
    code: str
    words: str
    effect: Floats
    pointing: int | None = None
    ruled_out: bool = False


def trials(sightings: Sightings, design: Design) -> Iterator[Trial]:
    """Each usual mistake that these pointings could have, with the smaller sizes first."""
    usual = (mistake for mistake in _usual(sightings) if mistake.effect.any())
    at_once = max(1, _MOST_VALUES // len(sightings.azimuth))
    while batch := list(islice(usual, at_once)):
        effects = np.stack([mistake.effect for mistake in batch], axis=2)
        outcomes = zip(design.unseen(effects).tolist(), design.shifts(effects), strict=True)
        for each, (unseen, shifts) in zip(batch, outcomes, strict=True):
            yield Trial(each.code, each.words, unseen, shifts, each.pointing, each.ruled_out)


def _usual(seen: Sightings) -> Iterator[_Usual]:
    """Each usual mistake at each of its sizes, as the change that would put it right."""
    gps = ("clock", N_("a clock on GPS time"), seen.gps_less_utc_s)
    times = [
        (code, words, sign * seconds)
        for code, words, seconds in (*_TIMES_S[:2], gps, *_TIMES_S[2:])
        for sign in (1, -1)
        if seconds
    ]
    moved = seen.motion(floats([[seconds] for _code, _words, seconds in times]))
    for (code, words, seconds), in_ra, in_dec in zip(times, *moved, strict=True):
        turn = wrap180(seconds * SIDEREAL_RATE - in_ra)
        yield _Usual(code, words, _elsewhere(seen, seen.latitude, turn, in_dec))
    north, east = np.nan_to_num(tilts(seen.azimuth, seen.zenith_distance))
    in_sky = np.isfinite(seen.declination)[:, None]
    by_degree = {"latitude": north * in_sky / ARCSEC, "longitude": seen.path / SIDEREAL_RATE}
    stated = [name for name in by_degree if name not in seen.solved]
    for words, degrees in _POSITION_DEGREES.items():
        for effect in (by_degree[name] * degrees for name in stated):
            yield from (_Usual("position", words, sign * effect) for sign in (1, -1))
    mirrored = {
        "latitude": (-seen.latitude, 0.0),
        "longitude": (seen.latitude, -2 * seen.longitude),
    }
    for name in stated:
        effect = _elsewhere(seen, mirrored[name][0], wrap180(mirrored[name][1]), 0.0)
        yield _Usual("sign", N_("a wrong sign of a coordinate"), effect)
    radius = np.nan_to_num(seen.semidiameter)[:, None] / ARCSEC
    for circles in ([1, 0], [0, 1], [1, 1]):
        for blank in (1, -1):
            change = np.where(seen.limb == 0, blank, 2 * seen.limb) * circles
            yield _Usual("limb", N_("the other limb"), change * radius)
    yield _Usual("limb", N_("the other limb"), 2 * seen.limb.clip(0) * radius)
    anticlockwise = _effect(seen, -seen.azimuth, seen.zenith_distance)
    yield _Usual("face", N_("angles that run anticlockwise"), -anticlockwise)
    yield from _leans(seen, north, east)
    for rows, (words, arcsec) in product(seen.later, _MOVES_ARCSEC.items()):
        effect = np.zeros((len(seen.azimuth), 2))
        effect[rows, 0] = arcsec * sin(seen.zenith_distance[rows])
        yield _Usual("setup", words, effect)
    yield from _slips(seen)


def _leans(seen: Sightings, north: Floats, east: Floats) -> Iterator[_Usual]:
    """A lean in both circles; and in the horizontal alone, as a single axis would leave it.

    It is to the north or east, or across the mean line of sight, where no altitude shows it.
    """
    sky = seen.azimuth[np.isfinite(seen.declination)]
    mean = atan2(sin(sky).sum(), cos(sky).sum())
    across = east * cos(mean) - north * sin(mean)
    ruled_out = {(1, 1): ("single", "dual"), (1, 0): ("dual",)}
    if seen.compensator == "none":
        del ruled_out[1, 0]
    for (circles, by), lean in product(
        ruled_out.items(), (across, -across, east, -east, north, -north)
    ):
        effect, known = _LEAN_ARCSEC * lean * circles, seen.levelled or seen.compensator in by
        yield _Usual("level", N_("1′ of levelling"), effect, ruled_out=known)


def _slips(seen: Sightings) -> Iterator[_Usual]:
    for arcsec, seconds in _SLIPS:
        for k in seen.lone.tolist():
            on_circles = np.diag([sin(seen.zenith_distance[k]), 1]) * arcsec
            slips = np.vstack([on_circles, seen.path[k] * seconds])
            for slip in (*slips, *-slips):
                effect = np.zeros((len(seen.azimuth), 2))
                effect[k] = slip
                yield _Usual("slip", N_("a slip in one reading"), effect, k)


def _elsewhere(seen: Sightings, latitude: float, turn: Number, in_dec: Number) -> Floats:
    """The effect of another latitude, and of so many more degrees of hour angle and declination.

    A solved longitude or clock, or a rough time, follows a turn along the curve of the path. The
    equations are straight, so there the turn is taken as straight too. What would put a target out
    of sight cannot have happened, and has no effect.
    """
    follows = seen.rough | bool(seen.solved & {"longitude", "clock"})
    hour_angle = seen.hour_angle + turn * ~follows
    azimuth, zenith_distance = triangle.horizontal(latitude, hour_angle, seen.declination + in_dec)
    if np.any(zenith_distance > np.maximum(seen.zenith_distance, BELOW_HORIZON)):
        return np.zeros_like(seen.path)
    moved = _effect(seen, azimuth, zenith_distance)
    return floats(-moved - seen.path * np.nan_to_num(turn * follows / SIDEREAL_RATE)[:, None])


def _effect(seen: Sightings, azimuth: Floats, zenith_distance: Floats) -> Floats:
    """How far from where they were seen those directions lie; 0 where they are NaN.

    The changes of azimuth are put on one branch, so that the orientation can absorb their mean.
    """
    change = wrap180(azimuth - seen.azimuth)
    first = change[np.isfinite(seen.declination).argmax()]
    horizontal = (first + wrap180(change - first)) * sin(seen.zenith_distance)
    return floats(
        np.nan_to_num(np.stack([horizontal, zenith_distance - seen.zenith_distance], 1)) / ARCSEC
    )


def remedy(seen: Sightings, code: str) -> str:
    """The observation that would catch a mistake with that code."""
    if code in _REMEDIES:
        return _REMEDIES[code]
    if code == "level":
        if seen.compensator:
            return N_("read the plate level, or state `level accuracy`")
        return N_("state a dual `compensator`, or else `level accuracy`")
    if code == "limb":
        if seen.limb.any():
            return N_("add a set on the opposite limbs")
        return N_("name each row's limb, or write centre")
    if seen.solved & {"longitude", "clock"} and code in ("clock", "hour", "day"):
        return N_("check the clock against a time signal, and name the `clock source`")
    if seen.solved & {"longitude", "clock"} and code == "position":
        return N_("take the position from GNSS or a control point")
    if not np.any(seen.semidiameter > 0):
        return N_("add a star in another quarter of the sky")
    if seen.has_vertical:
        return N_("add a set on the other side of noon")
    return N_("read the vertical circle too, or add a set some hours later")
