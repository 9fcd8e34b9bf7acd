"""Grids of every kind: a seeded sample of EPSG's, and those that have an oddity."""

import random

import pyproj
import pytest

from meridiana import InputError
from meridiana.catalogs.grids import WGS84, datum_named, grid_named
from meridiana.reduction.survey.grid import OnGrid
from tests.grids import disagreement_arcsec, projected_systems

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


def test_no_grid_is_fetched_even_if_proj_is_set_to(monkeypatch):
    enabled = []
    monkeypatch.setattr(pyproj.network, "is_network_enabled", lambda: True)
    monkeypatch.setattr(pyproj.network, "set_network_enabled", enabled.append)
    assert datum_named(WGS84).shift_to(datum_named("NAD27"), 40, -100).accuracy_m
    assert enabled == [False, True]
