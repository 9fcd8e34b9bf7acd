"""The simulator's systematic errors, and the mistakes that it plants."""

import numpy as np
import pytest

import meridiana
from meridiana import InputError
from meridiana.reduction.simulation.planting import MISTAKES
from tests.jobs import is_listed
from tests.nights import leaning, off, wrap

EXACT = {"angle_noise": 0, "time_noise": 0}
PLACE = {"lat": "34 36 52 S", "lon": "68 19 48 W", "zone": "-03:00", "date": "2026-03-14"}
LATITUDE, LONGITUDE = -(34 + 36 / 60 + 52 / 3600), -68.33


@pytest.fixture(scope="module")
def program():
    return meridiana.plan(**PLACE, goal="azimuth", start="22:00", end="22:20")


def test_a_tilt_is_a_rotation_of_the_instrument(program):
    level, tilted = (meridiana.simulate(program, tilt=tilt, **EXACT).rows for tilt in (0, "20,-30"))
    pairs = [(a, b) for a, b in zip(level, tilted, strict=True) if a.face == "L" and a.vertical]
    assert len(pairs) > 3
    for before, after in pairs:
        azimuth, z = leaning(before.horizontal, before.vertical, (20, -30))
        assert (wrap(after.horizontal - azimuth), after.vertical - z) == pytest.approx(
            (0, 0), abs=0.06 / 3600
        )


def test_a_deflection_and_a_personal_equation():
    program = meridiana.plan(**PLACE, goal="latitude longitude")
    result = meridiana.reduce(
        meridiana.simulate(program, deflection=(8, -5), personal_equation=0.2, **EXACT)
    )
    east = -5 / np.cos(np.radians(LATITUDE)) - 0.2 * 15.041
    assert off(result.latitude, LATITUDE + 8 / 3600) < 0.02
    assert off(result.longitude, LONGITUDE + east / 3600) < 0.02


@pytest.mark.sweep
@pytest.mark.parametrize("code", MISTAKES)
def test_a_planted_mistake_is_found(program, code, cli, tmp_path):
    if code == "limb":
        program = meridiana.plan(**PLACE, goal="azimuth", methods="hour-angle", stars="Sun")
    meridiana.save(meridiana.field_book(program), tmp_path / "plan.csv")
    run = cli(
        "simulate",
        tmp_path / "plan.csv",
        "--mistake",
        code,
        "--seed",
        3,
        "-o",
        tmp_path / "hunt.csv",
    )
    assert "The mistake: " in run.err
    result = meridiana.reduce(tmp_path / "hunt.csv")
    assert code in [finding.code for finding in result.findings] or (
        code == "limb" and is_listed(result, code)
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mistake": "limb"}, "no row in which"),
        ({"mistake": "oops"}, "is not one of"),
        ({"tilt": "1,2,3"}, "tilt: give north and east"),
    ],
)
def test_what_cannot_be_simulated(program, options, cause):
    with pytest.raises(InputError, match=cause):
        meridiana.simulate(program, **options)


def test_the_observer_is_as_late_as_the_book_says(tmp_path):
    (site := tmp_path / "site.toml").write_text('personal_equation = "0.3 ± 0.03 s"')
    program = meridiana.plan(site, lat=40, lon=10, date="2026-03-14", goal="latitude,longitude")
    result = meridiana.reduce(meridiana.simulate(program, angle_noise=0, time_noise=0))
    assert abs(result.longitude.degrees - 10) * 3600 < 0.01
