"""A station and its mark built from coordinates, with vectors and PROJ alone."""

import datetime as dt
import struct
from dataclasses import dataclass

import erfa
import numpy as np
import pyproj

from tests.nights import Night, wrap

WGS84 = pyproj.Geod(ellps="WGS84")
STATION_HEIGHT = 600  # as a Night has it


def step(latitude, longitude, azimuth, metres, height=0.0):
    """A place that many metres away, measured at that height."""
    return WGS84.fwd(longitude, latitude, azimuth, metres / (1 + height / 6.371e6))[1::-1]


def write_geoid(path, latitude, longitude, xi, eta, spacing=1 / 60, half=20):
    """A GTX grid whose slope at that place is the deflection, and which curves away from it."""
    south, west = (np.round(v / spacing) * spacing - half * spacing for v in (latitude, longitude))
    north, east = np.meshgrid(*[np.arange(2 * half + 1) * spacing] * 2, indexing="ij")
    north, east = south + north - latitude, west + east - longitude
    y = north * WGS84.inv(longitude, latitude - 0.005, longitude, latitude + 0.005)[2] * 100
    x = east * WGS84.inv(longitude - 0.005, latitude, longitude + 0.005, latitude)[2] * 100
    undulation = 25 - np.radians((xi * y + eta * x) / 3600) + 2e-10 * (x * x - y * y + x * y)
    header = struct.pack(">4d2i", south, west, spacing, spacing, *undulation.shape)
    path.write_bytes(header + undulation.astype(">f4").tobytes())
    return path


@dataclass
class Ground:
    """An eccentricity is the metres and the azimuth from that end to its monument."""

    latitude: float
    longitude: float
    azimuth: float = 123.4
    distance: float = 2500.0
    mark_height: float = 900.0
    xi: float = 7.0
    eta: float = -11.0
    instrument: tuple = (0, 0)
    target: tuple = (0, 0)

    def __post_init__(self):
        self.mark = step(self.latitude, self.longitude, self.azimuth, self.distance)
        here = step(
            self.latitude, self.longitude, self.instrument[1], -self.instrument[0], STATION_HEIGHT
        )
        there = step(*self.mark, self.target[1], -self.target[0], self.mark_height)
        self.back_azimuth = WGS84.inv(*there[::-1], *here[::-1])[0]
        shrink = np.cos(np.radians(self.latitude))
        self.plumb = here[0] + self.xi / 3600, float(wrap(here[1] + self.eta / 3600 / shrink))
        ends = [
            erfa.gd2gc(1, *np.radians(place[::-1]), height)
            for place, height in ((here, STATION_HEIGHT), (there, self.mark_height))
        ]
        phi, lam = np.radians(self.plumb)
        south, east, up = erfa.ry(np.pi / 2 - phi, erfa.rz(lam, np.eye(3))) @ (ends[1] - ends[0])
        self.observed = float(np.degrees(np.arctan2(east, -south)) % 360)
        self.zenith = float(np.degrees(np.arctan2(np.hypot(east, south), up)))

    def coordinates(self, crs):
        """Of the station and of the mark, in the order of the grid's axes."""
        to_grid = pyproj.Transformer.from_crs(4326, crs)
        return [to_grid.transform(*place) for place in ((self.latitude, self.longitude), self.mark)]

    def grid_azimuth(self, crs):
        """For a grid of eastings and northings."""
        to_grid = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
        x, y = to_grid.transform([self.longitude, self.mark[1]], [self.latitude, self.mark[0]])
        return float(np.degrees(np.arctan2(x[1] - x[0], y[1] - y[0])) % 360)

    def night(self, job, **errors):
        """Six Sun shots, six of Polaris, or a round of stars; the mark is read on both circles."""
        hour = {"sun": 9.2, "polaris": 22, "stars": 22}[job] - self.longitude / 15
        start = dt.datetime(2025, 3, 14, tzinfo=dt.UTC) + dt.timedelta(hours=round(hour, 1))
        night = Night(*self.plumb, start=start, mark=self.observed, **errors)
        if job == "stars":
            night.round_of_stars(12)
        else:
            night.read_mark()
            for k, face in enumerate("LRRLLR"):
                limb = ("lower right" if face == "L" else "upper left") * (job == "sun")
                night.point(job.title(), 90 * k, face, limb=limb)
            night.read_mark()
        for row in (row for row in night.rows if row["target"] == "mark"):
            row["vertical"] = self.zenith if row["face"] == "L" else 360 - self.zenith
        return night

    def keys(self, **more):
        """The station by its geodetic latitude and longitude."""
        place = {"latitude": f"{self.latitude:.10f}", "longitude": f"{self.longitude:.10f}"}
        return place | {"position": "geodetic", "clock_correction": "0 s"} | more
