"""Each worked example of the sources, through its method, with the yearbook's values as printed."""

from dataclasses import fields

import numpy as np
import pytest

from meridiana.reduction.classical.methods import reducer_of
from meridiana.reduction.classical.methods.elongation import four_tangents
from meridiana.reduction.classical.methods.protocol import Sights
from meridiana.sphere import triangle
from meridiana.sphere.methods import METHODS
from meridiana.sphere.refraction import HPA_PER_MMHG, Refraction
from tests.nights import off, reduce_text, wrap
from tests.oracle import deg

CORDOBA = -deg(31, 25, 18)
SECOND = 1 / 3600


def solved(method, quantity, latitude, **given):
    """One set of sights; `fitted_hour_angle` need only be on the right side, and near."""
    count = len(given["dec"])
    columns = {f.name: np.full(count, np.nan) for f in fields(Sights)}
    columns |= {"index": np.arange(count), "target": np.arange(count), "face": np.ones(count)}
    columns |= dict.fromkeys(("set", "setup"), np.zeros(count, int)) | {
        "labelled": np.ones(count, bool)
    }
    columns |= {name: np.array(values, float) for name, values in given.items()}
    place = triangle.horizontal(latitude, columns["fitted_hour_angle"], columns["dec"])
    columns["azimuth"], columns["zenith_distance"] = place
    results = reducer_of(METHODS[method])(Sights(**columns), latitude, frozenset([quantity]))
    return next(result for result in results if result.quantity == quantity)


@pytest.mark.parametrize(
    ("latitude", "dec", "altitude", "side", "from_south"),
    [
        (CORDOBA, deg(19, 37, 40.2), deg(28, 26, 47.8), 1, deg(141, 8, 15)),
        (CORDOBA, -deg(16, 11, 8.8), deg(29, 25, 23.7), -1, deg(271, 44, 45)),
        (18.5, -deg(6, 6, 47.4), deg(39, 20, 23), 1, deg(65, 12, 1)),
    ],
)
def test_azimuth_by_altitude(latitude, dec, altitude, side, from_south):
    sights = {"dec": [dec], "zenith": [90 - altitude], "fitted_hour_angle": [40 * side]}
    found = solved("altitude", "orientation", latitude, direction=[0], **sights)
    assert wrap(found.values[0] - 180 - from_south) == pytest.approx(0, abs=SECOND)


@pytest.mark.parametrize(
    ("latitude", "dec", "z", "hour_angle"),
    [
        (CORDOBA, deg(19, 37, 40.2), 90 - deg(28, 26, 47.8), 15 * deg(2, 23, 25.09)),
        (deg(19, 40, 51.8), deg(21, 54, 34.9), deg(46, 47, 20.6), deg(50, 12, 51.1)),
    ],
)
def test_hour_angle_by_altitude(latitude, dec, z, hour_angle):
    sights = {"dec": [dec], "zenith": [z], "fitted_hour_angle": [40], "clock_hour_angle": [0]}
    assert solved("altitude", "hour angle", latitude, **sights).values[0] == pytest.approx(
        hour_angle, abs=SECOND
    )


def test_corresponding_altitudes_of_achernar():
    """The star stood 35°14′ east of the line and 7°28′ west of it, so the line is S 13°53′ W."""
    result = reduce_text(
        "latitude,31 25 S\nlongitude,64 12 W\ndate,1918-10-25\nclock,local mean\n"
        "method,corresponding-altitudes\nsolve,azimuth\n"
        "target,side,horizontal\nmark,,0 00 00\nAchernar,E,324 46 00\nAchernar,W,7 28 00\n"
    )
    for answers in (result, *result.methods):
        assert off(answers.azimuths["mark"], 180 + deg(13, 53)) < 1


@pytest.mark.parametrize(
    ("second", "side", "apart", "azimuth"),
    [
        (deg(74, 29, 48), 1, deg(20, 34, 20), deg(38, 49, 38)),
        (deg(68, 52, 30), -1, deg(63, 48), deg(38, 49, 13)),
    ],
)
def test_four_tangents(second, side, apart, azimuth):
    cosines = np.cos(np.radians([deg(57, 39, 22), second])) * [1, side]
    assert four_tangents(*cosines, -apart) == pytest.approx(azimuth, abs=SECOND)


def test_latitude_by_elongation():
    dec = -deg(62, 38, 30)
    sights = {"dec": [dec], "fitted_hour_angle": [-triangle.elongation(CORDOBA, dec)[0]]}
    found = solved(
        "elongation",
        "latitude",
        CORDOBA,
        direction=[180 - deg(32, 34, 50)],
        known_orientation=[0],
        **sights,
    )
    assert found.values[0] == pytest.approx(-deg(31, 24, 52), abs=SECOND)


def test_meridian_pair():
    sights = {
        "dec": [-deg(16, 36, 1), -deg(59, 13, 47)],
        "zenith": [deg(14, 48, 40), deg(27, 48, 50)],
    }
    found = solved("meridian-pair", "latitude", CORDOBA, fitted_hour_angle=[0, 0], **sights)
    assert found.values[0] == pytest.approx(-deg(31, 24, 49), abs=SECOND)


def test_latitude_by_hour_angle():
    t = [deg(58, 52)]
    sights = {"dec": [-deg(57, 38, 53)], "zenith": [90 - deg(42, 34, 20)], "hour_angle": t}
    found = solved("hour-angle", "latitude", CORDOBA, fitted_hour_angle=t, **sights)
    assert found.values[0] == pytest.approx(-deg(31, 25, 21), abs=SECOND)


def test_latitude_by_polaris_exactly_and_by_littrow():
    t = [15 * deg(0, 22, 7.5)]
    sights = {"dec": [deg(89, 15, 9.4)], "zenith": [deg(69, 34, 19)], "hour_angle": t}
    found = solved("polaris", "latitude", 19.7, fitted_hour_angle=t, **sights)
    assert [found.values[0], found.steps[-1].values[0]] == pytest.approx(
        [deg(19, 41, 3)] * 2, abs=SECOND
    )


def test_azimuth_by_polaris():
    """The source gives z in place of the latitude, so the latitude comes from it first."""
    t = [15 * deg(6, 49, 21.9)]
    sights = {"dec": [deg(89, 15, 19.3)], "hour_angle": t, "fitted_hour_angle": t}
    latitude = solved("polaris", "latitude", 20, zenith=[deg(70, 2, 13.4)], **sights).values[0]
    found = solved("polaris", "orientation", latitude, direction=[0], **sights)
    assert found.values[0] == pytest.approx(360 - deg(0, 46, 26.2), abs=SECOND)


def test_latitude_by_a_vertical_pair():
    sights = {
        "dec": [-deg(16, 39, 59), -deg(52, 40, 51)],
        "zenith": [deg(18, 29, 51), deg(18, 58, 1)],
    }
    found = solved(
        "vertical-pair", "latitude", -34.6, direction=[15, 195], fitted_hour_angle=[-5, 8], **sights
    )
    assert found.values[0] == pytest.approx(-deg(34, 36, 51), abs=SECOND)


def test_azimuth_by_a_vertical_pair():
    sights = {
        "dec": [-deg(59, 28, 28), -deg(16, 40, 1)],
        "zenith": [deg(60, 22, 19), deg(21, 17, 15)],
    }
    found = solved(
        "vertical-pair",
        "orientation",
        -deg(34, 36, 52),
        direction=[0, 180],
        fitted_hour_angle=[-89, 13],
        **sights,
    )
    assert found.values[0] == pytest.approx(deg(144, 14, 54), abs=SECOND)


def test_transit_of_the_suns_western_limb():
    """Seen from Córdoba the Sun is to the north, so its western limb is the left one."""
    result = reduce_text(
        "latitude,31 25 S\nlongitude,4h16m48s W\ndate,1918-11-06\nclock,local mean\n"
        "method,transit\nsolve,clock\ntarget,limb,time\nSun,left,11:35:56\n"
    )
    for answers in (result, result.methods[0]):
        assert answers.clock.seconds == pytest.approx(6 * 60 + 39.1, abs=0.3)


def test_an_almanacs_own_place_replaces_the_catalogues():
    """The meridian pair again, from a book; with no air, since its altitudes are reduced."""
    result = reduce_text(
        "latitude,31 25 S\nlongitude,64 12 W\ndate,1918-10-25\nclock,local mean\nrefraction,none\n"
        "method,meridian-pair\nsolve,latitude\nset,target,ra,dec,vertical\n"
        "1,first,6h41m,16 36 01 S,14 48 40\n1,second,7h00m,59 13 47 S,27 48 50\n"
    )
    for answers in (result, result.methods[0]):
        assert off(answers.latitude, -deg(31, 24, 49)) < 1


def test_the_classical_refraction():
    assert Refraction.classical(762 * HPA_PER_MMHG, 0).at(45) == pytest.approx(60.6 * SECOND)
    thin = Refraction.classical(594 * HPA_PER_MMHG, 33).at(60)
    assert thin == pytest.approx(60.6 * 3**0.5 * 594 / 762 / 1.132 * SECOND)
