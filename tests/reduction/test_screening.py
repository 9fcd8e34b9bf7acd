"""Screening, the plain mean, the statistics of each reading, and the observer's last word."""

import datetime as dt
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import meridiana
from meridiana import InputError
from meridiana.sphere import significance
from tests.nights import Night, off, reduce_text, wrap
from tests.rough_jobs import rough_job


def polaris(count=8, faces="L", **errors):
    night = Night(40, 10, **{"noise": 2, "mark": 0.0003} | errors)
    night.read_mark()
    for k in range(count):
        night.point("Polaris", 90 * k, faces[k % len(faces)], read="th")
    return night


@given(st.floats(0.5, 1e5), st.floats(1, 1e6), st.sampled_from([0.05, 1e-3, 1e-6]))
def test_fishers_f_is_scipys(freedom, scatter_freedom, alpha):
    expected = stats.f.isf(alpha, freedom, scatter_freedom)
    assert significance.f_limit(freedom, scatter_freedom, alpha) == pytest.approx(
        expected, rel=1e-3
    )


def test_the_limits_follow_from_the_risk_and_the_power():
    assert pytest.approx(stats.norm.isf(significance.ALPHA / 2), abs=1e-4) == significance.NOTABLE
    assert stats.norm.cdf(significance.DETECTABLE - significance.NOTABLE) == pytest.approx(
        0.8, 1e-4
    )


@pytest.mark.sweep
@pytest.mark.parametrize("blunders", [0, 1, 3])
def test_rough_jobs_come_out_as_by_hand(blunders):
    """A quick guard on what benchmarks/rough_jobs.py measures."""
    ours, by_hand = [], []
    for job in (rough_job(seed, blunders) for seed in range(10)):
        result = job.reduce()
        ours.append(wrap(result.azimuths["mark"].degrees - job.night.mark) * 3600)
        by_hand.append(job.by_hand())
        assert not job.is_outside(ours[-1])
        if not any(row.line for row in result.rejected if row.line < result.shots[0].line):
            shots = [wrap(shot.degrees - job.night.mark) * 3600 for shot in result.shots]
            assert shots == pytest.approx(job.shots, abs=0.1)
    assert np.linalg.norm(ours) <= 1.15 * np.linalg.norm(by_hand)


@pytest.mark.parametrize("faces", ["L", "LR", "LLLR"])
def test_one_circle_on_one_body_is_the_mean_of_its_faces(faces):
    result = polaris(faces=faces, collimation=25, trunnion=-15).reduce()
    by_face = [[s.residual_arcsec for s in result.shots if s.face == face] for face in set(faces)]
    assert np.mean([np.mean(residuals) for residuals in by_face]) == pytest.approx(0, abs=0.02)
    assert {"position", "clock", "levelling"} <= set(result.statistics.considered)


def test_an_effect_is_estimated_only_where_that_is_worth_a_fifth():
    night = Night(50, 10, noise=2).round_of_stars()
    keys = {"latitude": "50 00 00", "longitude": "10 00 00", "solve": "azimuth"}
    loose = night.reduce(**keys)
    tight = night.reduce(**keys, position_accuracy=0.1, clock_accuracy="0.001 s")
    assert "position" in loose.statistics.estimated
    assert "position" in tight.statistics.considered
    assert {"index error", "collimation"} <= set(tight.statistics.estimated)


def test_a_coordinate_that_nobody_asked_for_is_a_check_and_moves_no_azimuth():
    night = Night(40, 10, noise=2)
    night.read_mark()
    for k in range(4):
        night.point("Polaris", 90 * k, "LR"[k % 2])
    keys = {"latitude": "40 00 08", "longitude": "10 00 00"}
    unasked, azimuth_only = night.reduce(**keys), night.reduce(**keys, solve="azimuth")
    assert off(unasked.latitude, 40) < 3
    assert off(unasked.azimuths["mark"], azimuth_only.azimuths["mark"].degrees) < 0.01


@pytest.mark.parametrize("latitude", [40, -40])
def test_a_mistake_that_would_sink_the_pole_star_is_not_listed(latitude):
    night = Night(latitude, 100, noise=2)
    night.read_mark()
    for k in range(6):
        night.point("Polaris" if latitude > 0 else "HIP 104382", 60 * k, "LR"[k % 2], read="th")
    codes = {item.code for item in night.reduce().unchecked}
    assert "position" in codes
    assert "sign" not in codes


def test_the_statistics_of_a_mean_are_the_textbooks():
    night = polaris()
    del night.rows[1]
    result = night.reduce(solve="azimuth")
    residuals = np.array([shot.residual_arcsec for shot in result.shots])
    on_circle = 2 / np.sin(np.radians(night.seen("Polaris", 315)[1]))
    test, sheet = result.statistics.global_test, result.sheet
    assert (test.freedom, test.limit) == (7, pytest.approx(stats.chi2.isf(0.001, 7), rel=1e-3))
    assert test.statistic == pytest.approx((residuals**2).sum() / on_circle**2, rel=1e-3)
    # The shots share 0.5″, which the orientation takes up, so it adds to no residual.
    assert sheet.redundancy[:, 0] == pytest.approx([0, *[7 / 8] * 8], abs=1e-3)
    of_residual = on_circle * (7 / 8) ** 0.5
    assert sheet.standardised[1:, 0] == pytest.approx(-residuals / of_residual, abs=0.01)
    assert sheet.detectable_arcsec[1:, 0] == pytest.approx(4.13 * on_circle**2 / of_residual, 2e-3)
    assert np.isnan(sheet.detectable_arcsec[0, 0])


def test_no_strikes_a_row_and_yes_protects_it():
    night = polaris()
    night.rows[4]["horizontal"] += 1 / 60
    assert [r.line for r in night.reduce().rejected] == [night.line_of(4)]
    night.rows[4]["use"], night.rows[6]["use"] = "sí", "no"
    for keep_all in (False, True):
        result = reduce_text(night.text(), keep_all=keep_all)
        assert [(r.line, r.reason) for r in result.rejected] == [
            (night.line_of(6), "the observer struck it out")
        ]
        assert [shot.used for shot in result.shots] == [k != 6 for k in range(2, 10)]
        used = [shot.residual_arcsec for shot in result.shots if shot.used]
        assert np.mean(used) == pytest.approx(0, abs=0.02)


def test_use_is_refused_where_it_makes_no_sense():
    night = polaris(2)
    night.rows[2]["use"] = "perhaps"
    with pytest.raises(InputError, match=f"line {night.line_of(2)}, use: 'perhaps' is not one of"):
        night.reduce()
    night.rows[2]["use"] = night.rows[3]["use"] = "no"
    with pytest.raises(InputError, match="strikes out every pointing"):
        night.reduce()


def test_of_a_row_and_its_copy_the_observer_may_strike_either():
    night = polaris(4)
    night.rows.append(dict(night.rows[-1]))
    night.rows[-2]["use"] = "no"
    assert [r.line for r in night.reduce().rejected] == [night.line_of(5)]


@pytest.mark.parametrize(("horizon", "share"), [(None, 5), ("artificial", 2.5)])
def test_a_stated_index_error_has_its_accuracy(horizon, share):
    night = Night(50, 10, index=90 / (2 if horizon else 1))
    (transit,) = night.at_azimuth(star := night.star(5), 180)
    row = night.point(star, transit, read="tv")
    if horizon:  # twice the altitude, on an arc that reads too much
        row["vertical"] = 2 * (90 - row["vertical"]) + 180 / 3600
    latitude = night.reduce(solve="latitude", index_error='1\' 30" ± 5"', horizon=horizon).latitude
    assert off(latitude, 50) < 0.05
    assert {s.source: s.sigma for s in latitude.budget}["index error"] == pytest.approx(share, 1e-3)


def test_an_angle_has_the_collimation_of_both_its_ends():
    night = polaris(4, "LR", noise=0, collimation=40)
    marks, night.rows = {row["face"]: row["horizontal"] for row in night.rows[:2]}, night.rows[2:]
    for row in night.rows:
        row["angle"] = (row.pop("horizontal") - marks[row["face"]]) % 360
    result = night.reduce(angle="mark to body")
    assert off(result.azimuths["mark"], night.mark) < 0.02
    assert [n.value for n in result.nuisances if n.name == "collimation"] == [
        pytest.approx(40, abs=0.1)
    ]


def test_json_has_the_shots_and_the_global_test(cli, tmp_path):
    (tmp_path / "a.csv").write_text(polaris(4, "LR").text(), "utf-8")
    data = json.loads(cli("reduce", tmp_path / "a.csv", "--format", "json").out)
    keys = ["file", "line", "target", "face", "mark", "degrees", "residual_arcsec", "used"]
    assert [list(shot) for shot in data["shots"]] == [keys] * 4
    assert list(data["statistics"]["global_test"]) == ["statistic", "freedom", "limit", "passed"]
    assert "minimal detectable bias" in cli("reduce", tmp_path / "a.csv", "--working").out


def test_a_long_report_shows_its_sets_in_place_of_its_shots(cli, tmp_path):
    (tmp_path / "a.csv").write_text(polaris(26, "LR").text(), "utf-8")
    lines = cli("reduce", tmp_path / "a.csv").out.splitlines()
    assert sum("Polaris" in line and "L+R" in line for line in lines) == 13


def test_books_that_no_mistake_reconciles_are_doubtful_with_each(tmp_path):
    for name, mark in (("a", 100.0), ("b", 100.01)):
        night = polaris(4, "LR", mark=mark, seed=ord(name))
        (tmp_path / f"{name}.csv").write_text(night.text(solve="azimuth"), "utf-8")
    result = meridiana.reduce(tmp_path / "a.csv", tmp_path / "b.csv")
    values = [rival.values["azimuth:mark"] for rival in result.rivals]
    assert result.verdict == "doubtful"
    assert (min(values), max(values)) == pytest.approx((100.0, 100.01), abs=0.002)


def test_shots_near_the_zenith_keep_their_own_small_weights():
    night = Night(23, 0, dt.datetime(2025, 6, 21, 8, tzinfo=dt.UTC), mark=100)
    night.read_mark()
    for k, hours in enumerate((0, 0.1, 0.2, 0.3, 3.8, 3.82)):
        night.point("Sun", 3600 * hours, "LR"[k % 2], read="th", limb="centre")
    for row in night.rows[-2:]:  # 1″ on the sky, and 20″ of azimuth
        row["horizontal"] += 20 / 3600
    assert off(night.reduce().azimuths["mark"], night.mark) < 1


def test_coarse_readings_that_agree_exactly_still_have_their_rounding():
    night = Night(40, -105)
    for _repeat in range(8):
        night.read_mark()
    for face in "LR":
        night.point("Polaris", 60 * len(night.rows), face, read="th")
    for row in night.rows:
        row["horizontal"] = round(row["horizontal"] * 60) / 60
    assert night.reduce(angle_accuracy=None).azimuths["mark"].sigma_arcsec > 5
