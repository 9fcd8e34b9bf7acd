"""Geocentric apparent places from skyfield and DE421, on the true equator and equinox of date."""

import atexit
import datetime as dt
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import Any

import erfa
import numpy as np
import skyfield_data
from skyfield import starlib
from skyfield.framelib import true_equator_and_equinox_of_date
from skyfield.functions import mxv
from skyfield.jpllib import SpiceKernel
from skyfield.timelib import Timescale

from meridiana.catalogs.orientation import DAY_S, earth_orientation, mjd_of
from meridiana.catalogs.targets import Body, Star
from meridiana.messages import InputError, _
from meridiana.sphere.angles import Floats, Number, floats

FIRST_DATE, LAST_DATE = dt.date(1900, 1, 1), dt.date(2050, 12, 31)
J2000_JD = 2451545.0

_MJD_RANGE = (15020 - 60, 70171 + 60)  # the dates above, and room for a search to step outside
_ASTROMETRY = attrgetter("ra", "dec", "pm_ra_mas_yr", "pm_dec_mas_yr", "parallax_mas", "epoch")
_SUN = 10  # the only body that bends light measurably away from its own limb


def check_date(date: dt.date) -> dt.date:
    """The date itself; InputError if it lies outside the ephemeris."""
    if not FIRST_DATE <= date <= LAST_DATE:
        raise InputError(_out_of_range(date.isoformat()))
    return date


def terrestrial_days(instant: Number) -> Floats:
    """Days of Terrestrial Time from J2000: TT = UT1 + ΔT.

    ΔT comes from the IERS table, and before that table begins from skyfield's historical curve.
    """
    table, mjd = earth_orientation(), mjd_of(instant)
    if not np.all((mjd >= _MJD_RANGE[0]) & (mjd <= _MJD_RANGE[1])):
        raise InputError(_out_of_range(_("the date")))
    days = floats(instant) / DAY_S
    delta_t = np.interp(mjd, table.mjd, table.delta_t_s)
    if np.any(mjd < table.mjd[0]):
        historic = _historic_delta_t()(J2000_JD + days)
        delta_t = np.where(mjd < table.mjd[0], historic, delta_t)
    return floats(days + delta_t / DAY_S)


def star_columns(stars: Sequence[Star]) -> Floats:
    """A row for each star: α, δ, the two proper motions, the parallax and the epoch."""
    return np.fromiter(chain.from_iterable(map(_ASTROMETRY, stars)), float).reshape(-1, 6)


def star_vectors(columns: Floats, instants: Floats) -> Floats:
    """Unit vectors toward the apparent places of `star_columns`: shape (instants, 3, stars)."""
    # skyfield takes many stars at one time, or one star at many: loop over the shorter.
    if len(columns) < len(instants):
        vectors = np.stack([_apparent(_star(*row), instants).T for row in columns], axis=2)
    else:
        together = _star(*columns.T)
        vectors = np.stack([_many_apparent(together, instant) for instant in instants])
    return floats(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def unbent_star_vectors(columns: Floats, instants: Floats) -> Floats:
    """As `star_vectors`, but on the axes of J2000 and without the Sun's bending of light.

    These change smoothly through the year. The bending passes 0.1″ only within 5° of the Sun.
    """
    stars = _star(*columns.T)
    vectors = np.stack(
        [_observe(stars, instant).apparent(deflectors=()).xyz.au for instant in instants]
    )
    return floats(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def frames_of_date(instants: Floats) -> Floats:
    """The rotations from the axes of J2000 to the true equator and equinox: (instants, 3, 3).

    They are frame bias, precession and nutation by the IAU 2000B model (ERFA's `pnm00b`).
    """
    return floats(erfa.pnm00b(J2000_JD, terrestrial_days(instants)))  # good to 0.002″


def body_vectors(body: Body, instants: Floats) -> Floats:
    """The body's geocentric apparent place as vectors in au: shape (instants, 3, 1)."""
    target = _kernel()[body.code]
    seen = _apparent(target, instants, bent=body.is_planet)
    # Parallax needs the distance from the moving Earth, not the light's path: 0.3″ for the Moon.
    distance = (target - _kernel()["earth"]).at(_time(instants)).distance().au
    return floats(seen * distance / np.linalg.norm(seen, axis=0)).T[:, :, None]


def planet_magnitude(body: Body, instant: float) -> float:
    """A planet's visual magnitude at that instant; the usual one for the Sun and the Moon."""
    from skyfield.magnitudelib import planetary_magnitude

    if not body.is_planet:
        return body.magnitude
    magnitude = float(planetary_magnitude(_observe(_kernel()[body.code], instant)))
    return body.magnitude if np.isnan(magnitude) else magnitude


def _star(ra: Any, dec: Any, pm_ra: Any, pm_dec: Any, parallax: Any, epoch: Any) -> Any:
    return starlib.Star(
        ra_hours=ra / 15,
        dec_degrees=dec,
        ra_mas_per_year=pm_ra,
        dec_mas_per_year=pm_dec,
        parallax_mas=parallax,
        epoch=J2000_JD + (epoch - 2000) * 365.25,  # a bare year would be read as a Julian date
    )


def _time(instant: Number) -> Any:
    return _time_at(np.shape(instant), terrestrial_days(instant).tobytes())


@lru_cache(maxsize=2)
def _time_at(shape: tuple[int, ...], days: bytes) -> Any:
    """A time keeps its nutation, which several targets at the same instants then share."""
    return _timescale().tt_jd(J2000_JD, np.frombuffer(days).reshape(shape)[()])


def _observe(target: Any, instant: Number) -> Any:
    return _kernel()["earth"].at(_time(instant)).observe(target)


def _apparent(target: Any, instant: Number, bent: bool = True) -> Floats:
    """`bent` allows for the Sun's bending of light, which its own and the Moon's do not show."""
    place = _observe(target, instant).apparent(deflectors=(_SUN,) if bent else ())
    # The place's own time has a copy for each star, and would compute the nutation for each.
    return floats(mxv(true_equator_and_equinox_of_date.rotation_at(_time(instant)), place.xyz.au))


def _many_apparent(stars: Any, instant: float) -> Floats:
    """The apparent places of many stars at one instant.

    skyfield would look up the Sun anew for each star, to bend its light; ERFA's `ldsun` needs it
    once.
    """
    earth = _kernel()["earth"].at(time := _time(instant))
    place = earth.observe(stars).apparent(deflectors=()).xyz.au
    from_sun = earth.xyz.au - _kernel()[_SUN].at(time).xyz.au
    distance = np.linalg.norm(from_sun)
    bent = erfa.ldsun((place / np.linalg.norm(place, axis=0)).T, from_sun / distance, distance)
    return floats(true_equator_and_equinox_of_date.rotation_at(time) @ bent.T)


def _out_of_range(what: str) -> str:
    message = _("{date} is outside the ephemeris, which runs from {first} to {last}")
    return message.format(date=what, first=FIRST_DATE, last=LAST_DATE)


@cache
def _timescale() -> Any:
    """A skyfield timescale for TT alone. Its table of UT1 is left out, since it ages silently."""
    return Timescale(np.zeros_like, np.zeros(1), np.zeros(1))


@cache
def _historic_delta_t() -> Any:
    from skyfield.api import load

    return load.timescale(builtin=True).delta_t_function


@cache
def _kernel() -> Any:
    # get_skyfield_data_path() would warn of the expiry of a file that we do not use.
    kernel = SpiceKernel(str(Path(skyfield_data.__file__).parent / "data" / "de421.bsp"))
    atexit.register(kernel.close)
    return kernel
