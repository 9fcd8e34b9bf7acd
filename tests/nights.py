"""Field books made with ERFA and astropy from a known truth, owing nothing to our simulator."""

import csv
import datetime as dt
import io
from dataclasses import dataclass, field
from pathlib import Path

import erfa
import numpy as np
from numpy.polynomial import Chebyshev
from scipy.optimize import brentq

import meridiana
from meridiana.catalogs.stars import hipparcos
from meridiana.catalogs.targets import Star
from meridiana.fieldbook.reader import parse_book
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from tests import oracle

EXAMPLES = Path(__file__).parent.parent / "examples"
SUN_RADIUS_KM = 696000


def wrap(degrees):
    return (degrees + 180) % 360 - 180


def off(estimate, degrees):
    """Arcseconds from the truth."""
    return abs(wrap(estimate.degrees - degrees)) * 3600


def leaning(azimuth, z, tilt_arcsec):
    """A direction in the frame of an instrument whose axis leans north and east."""
    a, z = np.radians([azimuth, z])
    north, east = np.radians(np.divide(tilt_arcsec, 3600))
    sight = [np.sin(z) * np.cos(a), np.sin(z) * np.sin(a), np.cos(z)]
    x, y, up = erfa.rv2m([-east, north, 0]) @ sight
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(np.hypot(x, y), up))


def reduce_text(text, **options):
    return meridiana.reduce(parse_book(text.encode(), "night.csv"), **options)


def told(result):
    """Everything that a reduction says of what went wrong."""
    return " ".join([*result.warnings, *(r.reason for r in result.rejected)])


@dataclass
class Night:
    """A station, an instrument with its errors in arcseconds, and the rows taken so far."""

    latitude: float
    longitude: float
    start: dt.datetime = dt.datetime(2025, 3, 14, 0, 30, tzinfo=dt.UTC)
    air: Air = field(default_factory=lambda: Air(940, 8, 0.5))
    orientation: float = 37.5
    mark: float = 359.9995
    index: float = 0
    collimation: float = 0
    trunnion: float = 0
    clock: float = 0
    tilt: tuple = (0, 0)
    """Of the vertical axis, north and east."""
    compensator: tuple = (0, 0)
    """A further lean of the zenith that the vertical circle alone refers to."""
    noise: float = 0
    visit_noise: float = 0
    """Arcseconds that pointings share while the target stays the same."""
    time_noise: float = 0
    seed: int = 1
    rows: list = field(default_factory=list)

    def __post_init__(self):
        self.station = Station(self.latitude, self.longitude, 600)
        self.random = np.random.default_rng(self.seed)
        self.air_random, self.shared = np.random.default_rng([self.seed, 1]), np.zeros(2)

    def at(self, seconds):
        if np.ndim(seconds):
            return [self.at(float(second)) for second in seconds]
        return self.start + dt.timedelta(seconds=seconds)

    def seen(self, target, seconds, limb=""):
        """Azimuth and refracted zenith distance."""
        target = hipparcos().find(target) if isinstance(target, str) else target
        if isinstance(target, Star):
            return oracle.observed(target, self.at(seconds), self.station, self.air)[:2]
        azimuth, z, km = oracle.body_observed(target.name, self.at(seconds), self.station)
        radius = np.arcsin(SUN_RADIUS_KM / km)
        aside = np.degrees(np.arcsin(np.sin(radius) / np.sin(np.radians(z))))
        azimuth += aside * (("right" in limb) - ("left" in limb))
        z += np.degrees(radius) * (("lower" in limb) - ("upper" in limb))
        return azimuth, oracle.refracted(z, self.air)

    def when(self, miss, low=0, high=86164, step=600):
        """Every moment at which `miss(seconds)` passes through zero."""
        grid = np.arange(low, high, step, dtype=float)
        values = miss(grid)
        turns = np.flatnonzero((values[:-1] * values[1:] < 0) & (np.abs(np.diff(values)) < 90))
        # One call for many moments costs the oracle no more than a call for one.
        brackets = [grid[k : k + 2] for k in turns]
        return [brentq(Chebyshev.interpolate(miss, 8, ends), *ends, xtol=1e-5) for ends in brackets]

    def at_azimuth(self, target, azimuth):
        return self.when(lambda s: wrap(self.seen(target, s)[0] - azimuth))

    def at_zenith_distance(self, target, z):
        """Rising first, then setting."""
        found = self.when(lambda s: self.seen(target, s)[1] - z)
        return sorted(found, key=lambda s: self.seen(target, s)[0])

    def star(self, dec, skip=0):
        """A bright single star within a degree or so of that declination."""
        near = (s for s in hipparcos().stars if abs(s.dec - dec) < 1.5 and not s.double)
        return [s for s in near if s.sigma_arcsec_per_year < 0.002][skip]

    def readings(self, azimuth, z, face, level=0.0):
        """By the textbook's first-order formulas."""
        sign, errors = 1 if face == "L" else -1, self.random.normal(size=2) * self.noise
        if any(self.tilt) or any(self.compensator):
            both = np.add(self.tilt, self.compensator)
            azimuth, z = leaning(azimuth, z, self.tilt)[0], leaning(azimuth, z, both)[1]
        sine, cosine = np.sin(np.radians(z)), np.cos(np.radians(z))
        lean = sign * (self.collimation + self.trunnion * cosine) + level * cosine - errors[0]
        horizontal = azimuth - self.orientation - lean / sine / 3600 + 90 * (1 - sign)
        return horizontal % 360, (sign * z + (self.index + errors[1]) / 3600) % 360

    def point(self, target, seconds, face="L", *, read="thv", limb="", level=0.0, **cells):
        """Add a row with the time, horizontal and vertical readings that `read` has letters of."""
        if not self.rows or self.rows[-1]["target"] != getattr(target, "name", target):
            self.shared = self.air_random.normal(size=2) * self.visit_noise / 3600
        azimuth, z = self.seen(target, seconds, limb)
        azimuth, z = azimuth + self.shared[0] / np.sin(np.radians(z)), z + self.shared[1]
        horizontal, vertical = self.readings(azimuth, z, face, level)
        shown = self.at(seconds - self.clock + self.random.normal() * self.time_noise)
        row = {"target": getattr(target, "name", target), "face": face, "limb": limb}
        if "t" in read:
            row |= {"date": shown.date(), "time": shown}
        row |= {"horizontal": horizontal} if "h" in read else {}
        row |= {"vertical": vertical} if "v" in read else {}
        self.rows.append(row | ({"level": level} if level else {}) | cells)
        return self.rows[-1]

    def read_mark(self, name="mark", azimuth=None, **cells):
        for face in "LR":
            horizontal = self.readings(self.mark if azimuth is None else azimuth, 90, face)[0]
            self.rows.append({"target": name, "face": face, "horizontal": horizontal} | cells)

    def round_of_stars(self, count=16, pace=120, begin=0, **cells):
        """Bright stars all round the sky in alternate faces, between readings of the mark."""
        self.read_mark(**cells)
        stars = [
            s for s in hipparcos().stars[:260] if not s.double and s.sigma_arcsec_per_year < 0.002
        ]
        azimuth, z = oracle.many_observed(stars, self.at(begin + count * pace / 2), self.station)
        for k in range(count):
            apart = np.hypot(wrap(azimuth - 137.5 * k), 2 * (z - (30, 45, 58)[k % 3]))
            star = stars[np.where((z > 20) & (z < 64), apart, np.inf).argmin()]
            self.point(star, begin + k * pace, "LR"[k % 2], **cells)
        self.read_mark(**cells)
        return self

    def text(self, **keys):
        """Keys are given with underscores for spaces; None leaves one out."""
        usual = {
            "latitude": self.latitude,
            "longitude": self.longitude,
            "height": 600,
            "date": self.start.date(),
            "zone": "UTC",
            "pressure": f"{self.air.pressure_hpa} hPa",
            "temperature": f"{self.air.temperature_c} C",
            "angles": "degrees",
            "angle_accuracy": 2,
            "time_accuracy": 0.1,
        }
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        for key, value in (usual | keys).items():
            for cells in value if isinstance(value, list) else [[value]] * (value is not None):
                writer.writerow([key.replace("_", " "), *cells])
        columns = list(dict.fromkeys(name for row in self.rows for name in row))
        writer.writerow(name.replace("_", " ") for name in columns)
        writer.writerows([_cell(row.get(name, "")) for name in columns] for row in self.rows)
        return out.getvalue()

    def line_of(self, index, **keys):
        return len(self.text(**keys).splitlines()) - len(self.rows) + 1 + index

    def reduce(self, **keys):
        return reduce_text(self.text(**keys))


def _cell(value):
    if isinstance(value, dt.datetime):
        return f"{value:%H:%M:%S.%f}"
    return f"{value:.9f}" if isinstance(value, float) else value
