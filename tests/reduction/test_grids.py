"""Grids of every kind: a seeded sample of EPSG's, and those that have an oddity."""

import random

import pyproj
import pytest

from meridiana import InputError
from meridiana.catalogs.grid_names import grid_at
from meridiana.catalogs.grids import WGS84, datum_named, grid_named, offline
from meridiana.reduction.survey.grid import OnGrid
from tests.grids import disagreement_arcsec, projected_systems
from tests.ground import Ground

# South and west; Ferro; Paris and grads; Lo; the poles; Cassini in feet; equal-area; the date line.
ODD = [5513, 2065, 27572, 2053, 3031, 3413, 32661, 2314, 8044, 5070, 3035, 3857, 3460, 2263, 29701]


@pytest.mark.parametrize("code", ODD)
def test_an_odd_grid_agrees_with_two_projected_points(code):
    assert disagreement_arcsec(code)[0] < 0.05


def test_a_sample_of_all_grids_agrees_or_is_refused_with_a_reason():
    worst, reasons = {}, []
    for code in random.Random(14).sample(projected_systems(), 40):
        try:
            worst[code] = disagreement_arcsec(code)[0]
        except InputError as refusal:
            reasons.append(str(refusal))
    assert all("PROJ cannot compute" in reason for reason in reasons)
    assert len(worst) > 35
    assert max(worst.values()) < 0.05, worst


def test_a_grid_is_refused_where_it_is_cut():
    with pytest.raises(InputError, match="mirrored or cut"):
        OnGrid.of(grid_named("EPSG:3857"), datum_named(WGS84), (-16.8, 179.99995))


def test_a_compound_or_bound_system_is_taken_by_its_projection():
    plain = OnGrid.of(grid_named("EPSG:27700"), datum_named(WGS84), (52, -1)).tangent(30)
    compound = OnGrid.of(grid_named("EPSG:7405"), datum_named(WGS84), (52, -1)).tangent(30)
    assert compound == pytest.approx(plain, abs=1e-7)
    bound = grid_named("+proj=utm +zone=30 +ellps=intl +towgs84=-87,-98,-121")
    assert OnGrid.of(bound, bound.datum, (40, -3)).convergence == pytest.approx(0, abs=1e-7)


def test_no_grid_is_fetched_even_if_proj_is_set_to():
    """Nothing is transformed here, so that a failure cannot reach the network either."""
    pyproj.network.set_network_enabled(True)
    try:
        with offline():
            assert not pyproj.network.is_network_enabled()
        assert pyproj.network.is_network_enabled()  # the user's setting is left as it was
    finally:
        pyproj.network.set_network_enabled(False)


TEXAS, MENDOZA = (30.5087, -97.679), (-34.6, -68.3)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "place", "datum", "code", "told"),
    [
        ("Texas Central", TEXAS, "", 2277, "EPSG:32039"),
        ("texas central feet", TEXAS, "", 2277, ""),
        ("Texas Central", TEXAS, "NAD27", 32039, "EPSG:2277"),
        ("NAD27 Texas Central", TEXAS, "", 32039, ""),
        ("UTM", TEXAS, "", 32614, "NAD27"),
        ("utm", MENDOZA, "", 32719, "PSAD56"),
        ("UTM", (-16.8, 179.99995), "", 32760, "zone 60S"),
        ("British National Grid", (52, -1), "", 27700, ""),
    ],
)
def test_the_station_settles_a_grids_name(name, place, datum, code, told):
    grid, warning = grid_at(name, *place, datum)
    assert grid.code == f"EPSG:{code}"
    assert told in warning if told else not warning


@pytest.mark.parametrize(
    ("name", "place", "reason"),
    [
        ("UTM", (-34.6, -66.0), "several grids.*zone 19S.*zone 20S"),
        ("Texas North", TEXAS, "covers the station.*EPSG:2275"),
        ("Atlantis", TEXAS, "not a map projection"),
    ],
)
def test_a_name_that_it_cannot_settle(name, place, reason):
    with pytest.raises(InputError, match=reason):
        grid_at(name, *place)


def test_a_missing_transformation_is_never_silent():
    """A grid that names only its ellipsoid has none."""
    ground, crs = Ground(4.6, -74.1), "+proj=tmerc +lon_0=-74 +ellps=intl +type=crs"
    keys = ground.keys(crs=crs)
    by_coordinates = keys | {"latitude": None, "longitude": None}
    by_coordinates |= {"easting": -11096.4, "northing": 508655.2}
    for stated in (keys, by_coordinates, keys | {"position": None}):
        result = ground.night("sun").reduce(**stated)
        assert "PROJ knows no way" in " ".join(result.warnings + result.remarks)
