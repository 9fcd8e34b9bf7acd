"""Geoid grids: their tags, their missing nodes, and how far their slopes can be trusted."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image, TiffImagePlugin

from meridiana import InputError
from meridiana.catalogs.grids import datum_named
from meridiana.reduction.survey.geoid import geoid_slope
from tests.ground import WGS84, Ground, write_geoid
from tests.nights import reduce_text

EDGE = Path(__file__).parent / "survey" / "geoid-edge.tif"
GEOID = "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL"
MISSING = -32768


def slope(path, latitude=50.003, longitude=10.004, datum="WGS 84"):
    return geoid_slope(path, latitude, longitude, datum_named(datum))


def write_tiff(path, change=None, kind=GEOID, datum=4326, heights=3855, at_points=True, minutes=1):
    """41 × 41 nodes round 50° N, 10° E, with ξ = 4″ and η = −7″."""
    step = minutes / 60
    north, east = np.mgrid[20:-21:-1, -20:21] * step
    y = north * WGS84.inv(10, 49.995, 10, 50.005)[2] * 100
    x = east * WGS84.inv(9.995, 50, 10.005, 50)[2] * 100
    nodes = 45 - np.radians((4 * y - 7 * x) / 3600)
    if change:
        change(nodes)
    corner = (20 + 0.5 * (not at_points)) * step
    items = f'<Item name="TYPE">{kind}</Item><Item name="target_crs_epsg_code">{heights}</Item>'
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    tags[33550], tags[33922] = (step, step, 0.0), (0.0, 0.0, 0.0, 10 - corner, 50 + corner, 0.0)
    tags[34735] = (1, 1, 1, 3, 1024, 0, 1, 2, 1025, 0, 1, 1 + at_points, 2048, 0, 1, datum)
    tags[42112], tags[42113] = f"<GDALMetadata>{items * bool(kind)}</GDALMetadata>", str(MISSING)
    tags[277] = 1
    tags.tagtype |= {33550: 12, 33922: 12, 34735: 3}
    Image.fromarray(nodes.astype(np.float32)).save(path, tiffinfo=tags)
    return path


@pytest.mark.parametrize("spacing", [1 / 240, 1 / 60, 2.5 / 60, 0.25, 1])
@pytest.mark.parametrize("place", [(-33.377, -70.612), (0.001, 179.9995)])
def test_the_slope_at_any_spacing(spacing, place, tmp_path):
    found = slope(write_geoid(tmp_path / "g.gtx", *place, 4, -19, spacing), *place)
    assert (found.xi_arcsec, found.eta_arcsec) == pytest.approx((4, -19), abs=0.03)


@pytest.mark.parametrize("tags", [{}, {"at_points": False}, {"kind": ""}, {"datum": 4258}])
def test_a_geotiff(tags, tmp_path):
    found = slope(write_tiff(tmp_path / "g.tif", **tags))
    assert (found.xi_arcsec, found.eta_arcsec) == pytest.approx((4, -7), abs=0.01)


def test_the_edge_of_a_country():
    assert slope(EDGE, longitude=9.99).eta_arcsec == pytest.approx(10, abs=0.01)
    for longitude in (9.996, 10.0, 10.003, 10.007):
        with pytest.raises(InputError, match="lacks nodes"):
            slope(EDGE, longitude=longitude)


@pytest.mark.parametrize("at_points", [True, False])
@pytest.mark.parametrize("hole", [np.s_[20, 20], np.s_[:, 21], np.s_[19, :], np.s_[19:22, 19:22]])
def test_round_a_hole_the_slope_is_right_or_refused(hole, at_points, tmp_path):
    path = write_tiff(
        tmp_path / "g.tif", lambda n: n.__setitem__(hole, MISSING), at_points=at_points
    )
    refused = 0
    for north, east in np.random.default_rng(1).uniform(-3, 3, (30, 2)) / 60:
        try:
            found = slope(path, 50 + north, 10 + east)
        except InputError:
            refused += 1
        else:
            assert (found.xi_arcsec, found.eta_arcsec) == pytest.approx((4, -7), abs=0.02)
    assert 0 < refused < 30


@pytest.mark.parametrize(
    ("tags", "reason"),
    [
        ({"kind": "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL"}, "holds VERTICAL_OFFSET_VERTICAL_TO"),
        ({"kind": "DEFORMATION_MODEL"}, "holds DEFORMATION_MODEL"),
        ({"heights": 5861}, "depths of a sea chart"),
        ({"datum": 4312}, "deflection on MGI, and the position is on WGS 84"),
        ({"kind": "", "change": lambda nodes: nodes.__imul__(20)}, "slopes so steeply"),
    ],
)
def test_a_grid_that_is_something_else(tags, reason, tmp_path):
    with pytest.raises(InputError, match=reason):
        slope(write_tiff(tmp_path / "g.tif", **tags))


def test_a_geoid_on_an_old_datum_serves_a_position_on_that_datum(tmp_path):
    path = write_tiff(tmp_path / "bessel.tif", datum=4312)
    assert slope(path, datum="MGI").eta_arcsec == pytest.approx(-7, abs=0.01)


def test_the_standard_error_follows_the_terrain(tmp_path):
    """Waves of 9 km show at the nodes of a 2½′ grid, but their slope does not."""

    def mountains(nodes):
        nodes += 0.04 * np.sin(2 * np.pi * np.arange(41) / 3)

    assert slope(write_tiff(tmp_path / "plain.tif", minutes=2.5)).sigma_arcsec == 0.3
    path, cell_m = write_tiff(tmp_path / "rough.tif", mountains, minutes=2.5), 2987
    for cells in np.arange(0, 3, 0.3):
        wave = 0.04 * 2 * np.pi / 3 / cell_m * np.cos(2 * np.pi * (20 + cells) / 3) * 206265
        found = slope(path, 50, 10 + cells * 2.5 / 60)
        assert abs(found.eta_arcsec - (-7 - wave)) < 2 * found.sigma_arcsec
        assert found.sigma_arcsec > 2


def test_a_file_that_cannot_serve_is_refused(tmp_path):
    ground = Ground(50.0, 10.0)
    text = ground.night("sun").text(**ground.keys())
    (tmp_path / "text.gtx").write_text("no grid")
    (tmp_path / "cut.tif").write_bytes(EDGE.read_bytes()[:100])
    for path, reason in [
        (tmp_path / "none.gtx", "no such file"),
        (tmp_path / "text.gtx", "not a geoid grid"),
        (tmp_path / "cut.tif", "not a geoid grid"),
        (write_geoid(tmp_path / "far.gtx", 40, 10, 1, 1), "does not cover"),
        (write_geoid(tmp_path / "a,b.gtx", 50, 10, 1, 1), "comma"),
    ]:
        with pytest.raises(InputError, match=reason):
            reduce_text(text, geoid=path)
    near = write_geoid(tmp_path / "near.gtx", 50, 10, 1, 1)
    with pytest.raises(InputError, match="the position is on DHDN"):
        reduce_text("datum,DHDN\n" + text, geoid=near)
    assert reduce_text("datum,ETRS89\n" + text, geoid=near).geodetic.geoid.name == "near.gtx"
