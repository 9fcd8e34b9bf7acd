"""Books on which the answer must be the one that a surveyor would reach by hand."""

from pathlib import Path

import numpy as np
import pytest

import meridiana
from tests.nights import off, reduce_text, told
from tests.oracle import deg

BOOKS = Path(__file__).parent / "answers"


def reduced(*names):
    return meridiana.reduce(*(BOOKS / f"{name}.csv" for name in names))


def mark(result):
    return result.azimuths["mark"]


def sources(estimate):
    return {share.source for share in estimate.budget}


def test_two_sittings_give_the_plain_mean():
    result = reduced("real-two-sittings")
    assert off(mark(result), deg(62, 22, 36.9)) < 0.3
    assert off(mark(result), np.mean([shot.degrees for shot in result.shots])) < 0.02
    assert (result.verdict, result.findings, len(result.shots)) == ("unchecked", (), 8)


def test_three_blunders_in_eight_are_struck_out():
    result = reduced("three-blunders")
    assert off(mark(result), deg(148, 40, 7.6)) < 0.3
    assert [r.line for r in result.rejected] == [12, 13, 18]
    assert [shot.line for shot in result.shots if not shot.used] == [12, 13, 18]
    assert result.verdict == "unchecked"


def test_a_mean_of_both_faces_has_no_error_of_the_instrument():
    text = (BOOKS / "real-means.csv").read_text("utf-8")
    unsaid = reduce_text(text)
    assert mark(unsaid).budget[0].source == "index error"
    assert "write `mean` under `face`" in " ".join(unsaid.remarks)
    for old, new in (("target,", "target,face,"), ("mark,", "mark,,"), ("Sun,", "Sun,mean,")):
        text = text.replace(old, new)
    said = reduce_text(text)
    assert not sources(mark(said)) & {"index error", "collimation", "trunnion tilt"}
    assert off(mark(said), mark(unsaid).degrees) < 0.01
    assert (said.remarks, said.shots[0].face) == ((), "mean")


def test_faces_that_differ_show_without_a_method(cli):
    result = reduced("real-faces-differ")
    left, right = (shot.degrees for shot in result.shots)
    assert (right - left) * 3600 == pytest.approx(229, abs=4)
    assert off(mark(result), deg(103, 47, 42)) < 3
    assert "L − R: -3′4" in cli("reduce", BOOKS / "real-faces-differ.csv").out


def test_limbs_that_alternate_unnamed():
    result = reduced("real-limbs-unnamed")
    assert [finding.code for finding in result.findings] == ["limb"]
    assert off(mark(result), deg(7, 43, 6)) < 1


@pytest.mark.parametrize("book", ["real-inconsistent", "real-inconsistent-untimed"])
def test_times_that_do_not_fit_the_altitudes_move_no_latitude_and_name_no_star(book):
    result = reduced(book)
    assert result.verdict == "doubtful"
    # By hand the Sun was taken at the written time, when it stood 20″ farther north.
    assert off(result.methods[0].azimuths["mark"], deg(343, 42, 16)) < 60
    assert off(mark(result), deg(343, 42, 16)) < 0.1 * mark(result).total_sigma_arcsec
    assert not {"position", "star"} & {finding.code for finding in result.findings}
    assert result.station.latitude == pytest.approx(deg(19, 25, 1))


@pytest.mark.parametrize("book", ["real-ship", "real-ship-marks"])
def test_a_swinging_ship_gives_the_mean_of_all_its_shots(book):
    result = reduced(book)
    assert (result.verdict, result.rejected, result.corrected) == ("doubtful", (), ())
    assert off(mark(result), deg(154, 54, 55)) < 2
    assert all(rival.text.rpartition(": ")[2] for rival in result.rivals)


def test_no_hour_is_added_to_right_times():
    result = reduced("real-ship-seven")
    assert (result.verdict, result.corrected) == ("doubtful", ())
    assert deg(154, 53) < mark(result).degrees < deg(155, 10)


def test_a_slip_in_an_angle_is_found_once_and_no_mark_is_pointed_at():
    result = reduced("angle-slip")
    assert [(finding.code, finding.lines) for finding in result.findings] == [("slip", (9,))]
    assert "slip" not in {item.code for item in result.unchecked}
    assert "pointings at the mark" not in sources(mark(result))
    assert result.statistics.pointings == 19


def test_the_start_of_a_solved_latitude_changes_nothing():
    one, other = reduced("start-a"), reduced("start-b")
    assert (one.verdict, one.findings) == (other.verdict, other.findings)
    assert off(mark(one), mark(other).degrees) < 0.1
    assert mark(one).total_sigma_arcsec == pytest.approx(mark(other).total_sigma_arcsec, rel=0.01)


def test_gps_time_is_that_of_the_date_and_stands_on_the_answers_line(cli):
    result = reduced("clock-15s")
    assert "GPS time, 15 s ahead" in told(result)
    assert off(mark(result), deg(97, 7, 23.5)) < 3
    assert (result.corrected, result.verdict) == (("clock",), "unchecked")
    assert (result.as_written["azimuth:mark"] - mark(result).degrees) * 3600 > 100
    answer, written = cli("reduce", BOOKS / "clock-15s.csv").out.splitlines()[3:5]
    assert answer.endswith("corrected for the clock")
    assert written.split()[:2] == ["as", "written"]


def test_there_is_no_gps_time_before_1980():
    result = reduced("real-means")
    assert "GPS" not in " ".join(item.text for item in result.unchecked)


def test_a_wrong_pressure_does_not_reach_the_azimuth():
    result = reduced("wrong-pressure")
    assert off(mark(result), 10) < 1.5
    (refraction,) = (each for each in result.nuisances if each.name == "refraction scale")
    assert refraction.value == pytest.approx(100 * (1013 / 935 - 1), abs=2 * refraction.sigma)


def test_a_lean_is_tried_on_pairs_and_on_their_plan():
    result = reduced("pairs-lean")
    (level,) = result.unchecked
    assert (result.verdict, level.code) == ("unchecked", "level")
    assert level.shift_arcsec == pytest.approx(off(result.latitude, -deg(31, 32, 24)), abs=2)
    place = {"lat": "31 32 S", "lon": "68 33 W", "date": "2026-04-14"}
    program = meridiana.plan(**place, methods="vertical-pair", goal="latitude")
    assert "level" in {item.code for item in program.unchecked}


def test_two_nights_that_disagree_are_doubtful_with_both():
    result = reduced("two-nights-a", "two-nights-b")
    xi = [(rival.values["latitude"] - deg(46, 10, 12.345)) * 3600 for rival in result.rivals]
    assert result.verdict == "doubtful"
    assert sorted(xi) == pytest.approx([-1.10, 4.17], abs=0.05)
    assert not any(finding.put_right for finding in result.findings)
