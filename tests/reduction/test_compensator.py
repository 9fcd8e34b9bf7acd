"""A compensator, in the plan, the simulator and the adjustment."""

import numpy as np
import pytest

import meridiana
from tests.nights import Night, off, wrap

HOURS = {"date": "2026-03-14", "start": "21:00", "end": "21:45", "angle_accuracy": 1}


@pytest.mark.parametrize("latitude", [-35, 0, 47])
def test_45_minutes_with_a_total_station(latitude, tmp_path):
    (site := tmp_path / "site.toml").write_text('[instrument]\ncompensator = "dual"')
    program = meridiana.plan(site, lat=latitude, lon=8, **HOURS)
    predicted = program.predicted.total_latitude_arcsec
    assert predicted <= 0.40
    assert "level" not in {item.code for item in program.unchecked}
    assert "`personal equation`" in " ".join(program.remarks)
    assert "`clock accuracy`" in " ".join(program.remarks)
    result = meridiana.reduce(meridiana.simulate(program, tilt=(40, -30), seed=1))
    assert result.latitude.total_sigma_arcsec == pytest.approx(predicted, rel=0.25)
    assert off(result.latitude, latitude) < 3 * predicted


def test_simulated_nights_scatter_as_predicted():
    """Forty nights fix a standard error to 11 %."""
    program = meridiana.plan(lat=47, lon=8, goal="latitude", compensator="dual", **HOURS)
    nights = (meridiana.reduce(meridiana.simulate(program, seed=seed)) for seed in range(40))
    scatter = np.sqrt(np.mean([off(night.latitude, 47) ** 2 for night in nights]))
    assert scatter == pytest.approx(program.predicted.total_latitude_arcsec, rel=0.25)


def share(estimate):
    return {each.source: each.sigma for each in estimate.budget}["levelling"]


@pytest.mark.parametrize(
    ("compensator", "in_latitude", "in_azimuth"),
    [("none", 5, 5), ("single", 0.2, 5), ("dual", 0.2, 0.2)],
)
def test_which_circle_it_frees_of_the_lean(compensator, in_latitude, in_azimuth):
    """At Polaris a lean goes whole into the latitude, and by cot z into the azimuth."""
    night = Night(45, 10)
    night.read_mark()
    for k, face in enumerate("LLRR"):
        night.point("Polaris", 60 * k, face)
    result = night.reduce(solve="latitude azimuth", compensator=compensator, level_accuracy=5)
    assert share(result.latitude) == pytest.approx(in_latitude, rel=0.05)
    assert share(result.azimuths["mark"]) == pytest.approx(in_azimuth, rel=0.05)


def test_the_simulator_leaves_a_single_axis_its_horizontal_lean():
    program = meridiana.plan(lat=45, lon=8, methods="polaris", compensator="single", **HOURS)
    level, leaning = (
        meridiana.simulate(program, tilt=tilt, angle_noise=0, time_noise=0).rows for tilt in (0, 30)
    )
    one, other = next(pair for pair in zip(level, leaning, strict=True) if not pair[0].mark)
    assert one.vertical == other.vertical
    assert abs(wrap(one.horizontal - other.horizontal)) * 3600 == pytest.approx(30, abs=2)


def test_the_ellipse_shows_the_total():
    result = Night(60, 10, noise=1).round_of_stars().reduce(solve="latitude longitude")
    north, east = result.latitude.total_sigma_arcsec, result.longitude.total_sigma_arcsec / 2
    ellipse = result.ellipse
    assert (ellipse.minor_arcsec, ellipse.major_arcsec) == pytest.approx((north, east), rel=0.01)
    assert ellipse.azimuth == pytest.approx(90, abs=2)
