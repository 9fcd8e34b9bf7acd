"""Astronomical levelling of the slopes of real geoid grids, against those grids' own heights.

    python -m benchmarks.geoid_profile FOLDER

FOLDER holds the grids of PROJ-data. The slopes and heights come from PROJ itself.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyproj

import meridiana

WGS84 = pyproj.Geod(ellps="WGS84")
# Each line's grid, and its first station's latitude and longitude, and its azimuth.
LINES = {
    "Bernese Alps": ("ch_swisstopo_chgeo2004_ETRS89_LHN95.tif", 46.40, 7.75, 30),
    "Sawatch Range": ("us_noaa_g2018u0.tif", 39.0, -106.6, 80),
}
STEP_M = 300


def errors_m(grid: Path, latitude: float, longitude: float, azimuth: float, table: Path):
    """The grid's heights at 20 stations over 30 km, and the levelled ones less those."""
    shift = pyproj.Transformer.from_pipeline(f"+proj=vgridshift +grids={grid} +multiplier=1")

    def height(place, towards=0, metres=0):
        return shift.transform(*WGS84.fwd(*place, towards, metres)[:2], 0)[2]

    places = [WGS84.fwd(longitude, latitude, azimuth, s)[:2] for s in np.linspace(0, 30_000, 20)]
    rows = ["longitude,latitude,xi,eta"]
    for place in places:
        falls = [height(place, way + 180, STEP_M) - height(place, way, STEP_M) for way in (0, 90)]
        arcsec = np.degrees(np.array(falls) / (2 * STEP_M)) * 3600
        rows.append(",".join(f"{value:.7f}" for value in (*place, *arcsec)))
    table.write_text("\n".join(rows))
    true = np.array([height(place) - height(places[0]) for place in places])
    return true, [each.height_m for each in meridiana.profile(table).stations] - true


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, (grid, *line) in LINES.items():
            true, errors = errors_m(Path(sys.argv[1], grid), *line, Path(folder, "line.csv"))
            print(
                f"{name}: over a range of {np.ptp(true):.2f} m, {np.mean(errors**2) ** 0.5:.4f} m",
                f"rms and {np.abs(errors).max():.4f} m at worst",
            )
