"""Astronomical levelling, against geoids whose heights are known in closed form."""

from dataclasses import replace

import numpy as np
import pyproj
import pytest

import meridiana
from meridiana import InputError
from meridiana.fieldbook.deflections import Measured
from meridiana.reduction.together.profile import level
from tests.ground import write_geoid

WGS84 = pyproj.Geod(ellps="WGS84")
RHO = 206264.806


def hill(centre, place):
    """A geoid that rises 2 m in a bell 12 km wide: its height, and ξ and η from its gradient."""
    _forward, to_centre, metres = WGS84.inv(*centre[::-1], *place[::-1])
    height = 2 * np.exp(-0.5 * (metres / 12e3) ** 2)
    rise = height * metres / 12e3**2 * RHO  # toward the centre
    return height, -rise * np.cos(np.radians(to_centre)), -rise * np.sin(np.radians(to_centre))


def along(start, azimuth, metres):
    return [WGS84.fwd(*start[::-1], azimuth, s)[1::-1] for s in metres]


def stations(centre, places, **more):
    return [
        Measured(f"S{k}", *place, *hill(centre, place)[1:], 0.3, 0.5, **more)
        for k, place in enumerate(places)
    ]


@pytest.mark.parametrize("start", [(46.4, 7.7), (-33, -70), (-0.1, 30), (-17, 179.9), (78, -20)])
@pytest.mark.parametrize("azimuth", [0, 75, 200])
def test_a_bent_line_in_any_order_gives_the_heights_of_the_hill(start, azimuth):
    places = along(start, azimuth, np.arange(0, 20_001, 1000))
    places += along(places[-1], azimuth + 110, np.arange(1000, 15_001, 1000))
    centre = along(start, azimuth + 20, [15_000])[0]
    first, *others = stations(centre, places)
    line = level([first, *np.random.default_rng(1).permutation(others)])
    true = np.array([hill(centre, place)[0] for place in places])
    assert [each.measured.name for each in line.stations] == [f"S{k}" for k in range(len(places))]
    # The trapezoid's own error is s²/12 times the change of curvature, or under 2 mm.
    assert [each.height_m for each in line.stations] == pytest.approx(true - true[0], abs=0.002)
    assert line.stations[-1].distance_m == pytest.approx(35_000, abs=0.01)


def test_the_standard_errors_are_the_scatter_of_simulated_lines():
    places, random = along((-33, -70), 80, np.arange(8) * 2000), np.random.default_rng(2)
    true = [
        replace(each, observers=("Ana" if k < 6 else "Luis",), personal_arcsec=0.45)
        for k, each in enumerate(stations(places[3], places))
    ]

    def observed():
        personal = dict(zip(("Ana", "Luis"), random.normal(0, 0.45, 2), strict=True))
        own = random.normal(size=(8, 2)) * [0.3, (0.5**2 - 0.45**2) ** 0.5]
        return [
            replace(
                s,
                xi_arcsec=s.xi_arcsec + xi,
                eta_arcsec=s.eta_arcsec + eta + personal[s.observers[0]],
            )
            for s, (xi, eta) in zip(true, own, strict=True)
        ]

    heights = [[each.height_m for each in level(observed()).stations] for _night in range(600)]
    sigmas = [each.height_sigma_m for each in level(true).stations]
    assert np.std(heights, axis=0) == pytest.approx(sigmas, rel=0.1)  # 3.5 of its standard errors
    unshared = level([replace(each, personal_arcsec=0) for each in true])
    assert sigmas[-1] > 1.8 * unshared.stations[-1].height_sigma_m


def test_a_table_of_stations_beside_a_grid(tmp_path, cli):
    geoid = write_geoid(tmp_path / "g.gtx", 50, 10, 6, 0)
    (table := tmp_path / "line.csv").write_text(
        "Estación;Latitud;Longitud;ξ (cc);η;σ\nA;49 59 30 N;10 E;18,5185;0;0,2\n"
        "B;50 00 30 N;10 E;18,5185;0;0,2\n",
        "utf-8",
    )
    last = meridiana.profile(table, geoid=geoid).stations[-1]
    assert last.height_m == pytest.approx(-6 / RHO * 1853.8, abs=1e-4)  # 1′ of the meridian
    assert last.height_sigma_m == pytest.approx(0.2 / 2**0.5 / RHO * 1853.8, abs=1e-5)
    assert last.model_height_m == pytest.approx(last.height_m, abs=1e-4)
    outputs = [f"-o{tmp_path}/p.{suffix}" for suffix in ("pdf", "html", "xlsx", "json", "csv")]
    assert cli("profile", table, "--geoid", geoid, *outputs).status == 0
    for again in ("p.csv", "p.xlsx"):
        assert meridiana.profile(tmp_path / again).stations[-1].height_m == pytest.approx(
            last.height_m
        )


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,50,10,1,2", "two stations or more"),
        ("A,50,10,1,2\nB,50,10,1,2", "A and B stand at one place"),
        ("A,50,10,1,2\nB,,10.1,1,2", "line 3: `latitude` is empty"),
        ("A,50,10,1,2\nB,50,10.1,one,2", "line 3, xi"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, rows, cause):
    (table := tmp_path / "line.csv").write_text("station,latitude,longitude,xi,eta\n" + rows)
    with pytest.raises(InputError, match=cause):
        meridiana.profile(table)


def test_books_are_grouped_by_station_and_their_table_gives_the_same(tmp_path):
    (folder := tmp_path / "books").mkdir()
    (station := tmp_path / "s.toml").write_text('[station]\nposition = "geodetic"\n')
    for seed, (name, east, day) in enumerate(
        [("W", -68.35, 14), ("E", -68.3, 15), ("W", -68.35, 16)]
    ):
        program = meridiana.plan(
            station, lat=-34.6123, lon=east + 1e-5, name=name, date=f"2026-03-{day}", zone="-03:00",
            start="21:00", end="21:20", goal="latitude,longitude", compensator="dual",
        )  # fmt: skip
        meridiana.save(
            meridiana.simulate(program, deflection=(0, 20), seed=seed), folder / f"{seed}.csv"
        )
    west, east = meridiana.profile(folder).stations
    assert (west.measured.name, east.measured.name) == ("W", "E")
    assert east.height_m == pytest.approx(-20 / RHO * 4586, abs=3 * east.height_sigma_m)
    assert 0 < east.height_sigma_m < 0.05
    assert west.measured.personal_arcsec > 0
    pair = [folder / "0.csv", folder / "1.csv"]
    meridiana.save(meridiana.reduce_each(pair), tmp_path / "each.csv")
    by_table, by_books = (
        meridiana.profile(each).stations[1] for each in (tmp_path / "each.csv", pair)
    )
    assert (by_table.height_m, by_table.height_sigma_m) == pytest.approx(
        (by_books.height_m, by_books.height_sigma_m)
    )
