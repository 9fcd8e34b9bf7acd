"""A geoid's slope against another grid's: python -m benchmarks.geoid_slopes DIR

DIR holds the grids of PROJ-data, as conda-forge's `proj-data` installs them in share/proj.

ξ and η of two world grids are compared with those of national grids, at 200 random points in each
region. The factor on the roughness in `catalogs.geoids` was chosen on these same regions.
"""

import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np

from benchmarks.measure import verdict
from meridiana.catalogs.geoid_tags import read_tags
from meridiana.catalogs.grids import WGS84, datum_named
from meridiana.messages import InputError
from meridiana.reduction.survey.geoid import geoid_slope

POINTS = 200
SWISS, AUSTRIAN = "ch_swisstopo_chgeo2004_ETRS89_LHN95", "at_bev_GEOID_GRS80_Oesterreich"
# The national grid, and the region's south, north, west and east.
REGIONS = {
    "Iowa": ("us_noaa_g2018u0", 41, 43, -95.5, -91.5),
    "Poland": ("pl_gugik_geoid2021-PL-EVRF2007-NH", 51, 53.5, 16, 22),
    "New South Wales": ("au_ga_AUSGeoid2020_20180201", -34, -28, 142, 148),
    "Central Germany": ("de_bkg_gcg2016", 48.5, 51.5, 8, 12),
    "Colorado's Rockies": ("us_noaa_g2018u0", 37.3, 40.5, -108, -105.3),
    "Swiss Alps": (SWISS, 46.1, 46.9, 7, 10),
    "Tyrol": (AUSTRIAN, 46.9, 47.5, 10.5, 14),
    "Western Norway": ("no_kv_HREF2018B_NN2000_EUREF89", 60, 62, 6, 9),
    "Japanese Alps": ("jp_gsi_jpgeo2024", 35.3, 36.7, 137, 139),
    "Southern Alps": ("nz_linz_nzgeoid2016", -45, -43, 168.5, 171),
}
BORDERS = {
    AUSTRIAN: (SWISS, 46.9, 47.4, 9.6, 10.3),
    "fr_ign_RAF20": (SWISS, 45.9, 47, 6, 7),
}


def compare(folder, tried, national, south, north, west, east):
    """The rms difference of ξ and η, the median standard error, and the share within two."""
    random, differences, sigmas = np.random.default_rng(1), [], []
    for place in random.uniform((south, west), (north, east), (POINTS, 2)):
        with suppress(InputError):  # outside a border
            one, other = (
                geoid_slope(folder / f"{name}.tif", *place, datum_named(WGS84))
                for name in (tried, national)
            )
            differences.append([one.xi_arcsec - other.xi_arcsec, one.eta_arcsec - other.eta_arcsec])
            sigmas.append([one.sigma_arcsec])
    held = (np.abs(differences) <= 2 * np.array(sigmas)).mean()
    rms = np.mean(np.square(differences)) ** 0.5
    return f"differs by {rms:.2f}″, σ {np.median(sigmas):.1f}″, within 2σ {held:.0%}", held


def every_file(folder):
    """What becomes of each grid, at the first of some places within it that gives a slope."""
    outcomes = Counter()
    for path in sorted(folder.glob("*.tif")):
        with path.open("rb") as file:
            tags = read_tags(file)[0]
        for share in np.random.default_rng(0).uniform(0.2, 0.8, (40, 2)):
            north, east = tags.south_west + share * np.subtract(tags.nodes, 1) * tags.spacing
            try:
                geoid_slope(path, north, (east + 180) % 360 - 180, datum_named(WGS84))
                outcome = "a slope"
            except InputError as error:
                outcome = str(error).removeprefix(f"{path}: ")
            if "lacks nodes" not in outcome:
                break
        outcomes[outcome] += 1
    return outcomes


def main(folder):
    for world in ("us_nga_egm08_25", "us_nga_egm96_15"):
        for name, region in REGIONS.items():
            text, held = compare(folder, world, *region)
            print(f"{world}, {name}: {text}", verdict(held >= 0.9) * ("egm08" in world))
    for name, region in BORDERS.items():
        print(f"{name}, against the Swiss grid: {compare(folder, name, *region)[0]}")
    for outcome, count in every_file(folder).most_common():
        print(f"{count:4} files: {outcome}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
