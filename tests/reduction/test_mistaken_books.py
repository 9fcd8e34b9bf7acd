"""Short books that each stand for a kind of mistake. Most are of 40° N, 105°12′ W."""

import re
from pathlib import Path

import pytest

import meridiana
from meridiana import InputError
from tests.nights import off, told
from tests.oracle import deg

BOOKS = Path(__file__).parent / "mistakes"
MARK, LATITUDE, LONGITUDE = deg(97, 7, 23.6), 40, -105.2


def reduced(*names):
    return meridiana.reduce(*(BOOKS / f"{name}.csv" for name in names))


def codes(result):
    return [finding.code for finding in result.findings]


def holds(estimate, truth, sigmas=3):
    return off(estimate, truth) < sigmas * estimate.total_sigma_arcsec


@pytest.mark.parametrize(
    ("book", "code"),
    [
        ("wrong-star-set", "star"),
        ("circle-advanced", "setup"),
        ("rows-twice", "duplicate"),
    ],
)
def test_a_mistake_that_shows_is_named_first_and_put_right(book, code):
    result = reduced(book)
    assert (codes(result)[0], result.findings[0].put_right) == (code, True)
    assert off(result.azimuths["mark"], MARK) < 2
    assert result.findings[0].text in result.warnings or result.rejected


@pytest.mark.parametrize(
    ("book", "code"),
    [
        ("sun-clock-18s", "clock"),
        ("polaris-hour", "hour"),
        ("limb-half-named", "limb"),
        ("limb-upper-for-lower", "limb"),
    ],
)
def test_a_mistake_that_another_would_mimic_is_the_first_rival_and_is_not_applied(book, code):
    """A few minutes on one body cannot tell these from a clock or a latitude of just that size."""
    result = reduced(book)
    assert (codes(result)[0], result.verdict, result.corrected) == (code, "doubtful", ())
    assert result.rivals[0].values["azimuth:mark"] == pytest.approx(MARK, abs=2 / 3600)
    assert holds(result.azimuths["mark"], MARK, 1)


def test_a_slip_in_one_of_two_mark_readings_is_doubtful_and_shows_between_the_faces():
    result = reduced("mark-slip")
    assert (result.verdict, codes(result)[:2], result.rejected) == ("doubtful", ["slip"] * 2, ())
    assert holds(result.azimuths["mark"], MARK, 1)
    answers = {round((rival.values["azimuth:mark"] - MARK) * 60) for rival in result.rivals}
    assert answers == {0, 10}
    faces = result.methods[0].determinations[0].by_face
    assert (faces["L"] - faces["R"]) * 3600 == pytest.approx(600, abs=10)


def test_two_slips_in_six_are_both_named():
    result = reduced("two-slips-in-six")
    assert {f.lines for f in result.findings if f.code == "slip"} == {(16,), (19,)}
    assert holds(result.longitude, LONGITUDE, 1)
    assert holds(result.azimuths["mark"], deg(355, 25, 10.8), 1)


def test_an_hour_that_cannot_show_is_listed_with_its_size():
    result = reduced("sun-hour")
    assert (result.verdict, result.findings) == ("unchecked", ())
    (hour,) = (item for item in result.unchecked if item.code == "hour")
    # It is that of an hour the other way, in which the Sun turns a little faster or slower.
    assert hour.shift_arcsec == pytest.approx(off(result.azimuths["mark"], MARK), rel=0.01)


def test_a_day_of_sun_that_passes_midnight_of_utc():
    result = reduced("sun-across-utc-midnight")
    assert (result.findings, result.warnings) == ((), ())
    assert off(result.azimuths["mark"], MARK) < 2


def test_one_face_has_a_total_that_holds_its_index_error():
    result = reduced("one-face")
    assert holds(result.azimuths["mark"], MARK, 1)
    longitude = result.longitude
    assert 5 * longitude.sigma_arcsec < off(longitude, LONGITUDE) < longitude.total_sigma_arcsec
    assert longitude.budget[0].source == "index error"


def test_the_sun_gives_an_honest_deflection():
    found = reduced("deflection-sun").geodetic
    assert abs(found.eta_arcsec - 15) < found.eta_sigma_arcsec
    assert found.xi_arcsec is None


def test_a_deflection_is_no_mistake():
    result = reduced("deflection-stars")
    assert (result.verdict, result.findings) == ("checked", ())
    assert off(result.azimuths["mark"], MARK) < 2
    assert result.geodetic.xi_arcsec == pytest.approx(15, abs=3 * result.geodetic.xi_sigma_arcsec)
    assert "deflection of the vertical" in result.remarks[0]


def test_of_two_clocks_the_position_supports_one_and_chooses_neither():
    result = reduced("two-clocks-a", "two-clocks-b")
    first = result.findings[0]
    assert (first.code, Path(first.file).stem, first.put_right) == ("clock", "two-clocks-b", False)
    assert "the stated position supports" in first.text
    assert result.verdict == "doubtful"
    assert result.rivals[0].values["longitude"] == pytest.approx(LONGITUDE, abs=3 / 3600)
    assert off(result.azimuths["mark"], 50) < 3


def test_two_stations_are_refused():
    with pytest.raises(InputError, match=r"different stations, 85\.2 km apart"):
        reduced("two-stations-a", "two-stations-b")


def test_a_level_that_corrects_one_circle_only():
    result = reduced("level-only")
    assert codes(result) == ["level"]
    assert holds(result.latitude, LATITUDE, 2)


def test_a_clock_37_minutes_out_is_no_zone():
    result = reduced("clock-37min")
    assert codes(result) == ["clock"]
    assert result.clock.seconds == pytest.approx(37 * 60, abs=0.2)


def test_a_start_7_degrees_out_is_no_mistake():
    result = reduced("start-7-degrees")
    assert result.findings == ()
    assert off(result.longitude, LONGITUDE) < 2


def test_one_unknown_star_has_rivals():
    result = reduced("one-unknown-star")
    assert (result.verdict, codes(result)) == ("doubtful", ["star"])
    assert "identified as ε Ser" in told(result)
    assert "Denebola" in result.rivals[1].text
    assert off(result.azimuths["mark"], deg(107, 27, 24.5)) < 5


def test_rough_times_give_an_honest_classical_sigma():
    azimuth = reduced("rough-times").methods[0].azimuths["mark"]
    assert 200 < off(azimuth, MARK) < azimuth.sigma_arcsec


def test_each_advance_of_a_circle_is_told_from_the_set_before():
    moves = re.findall(r"\+(\d+)°(\d+)′(\d+)″", reduced("circle-advanced").findings[0].text)
    assert [deg(*map(int, move)) for move in moves] == pytest.approx([60, 60], abs=2 / 3600)


def test_rows_that_stand_twice_count_once(tmp_path):
    lines = (BOOKS / "rows-twice.csv").read_text("utf-8").splitlines()
    (tmp_path / "once.csv").write_text("\n".join(lines[:-16]), "utf-8")
    once, twice = meridiana.reduce(tmp_path / "once.csv"), reduced("rows-twice")
    assert twice.latitude.sigma_arcsec == pytest.approx(once.latitude.sigma_arcsec, rel=1e-3)
    assert [r.line for r in twice.rejected] == list(range(28, 44))


def test_a_sextant_that_reads_high_has_a_positive_index_error():
    (index,) = (n for n in reduced("sextant-index").nuisances if n.name == "index error")
    assert index.value == pytest.approx(120, abs=0.5)


def test_a_real_circle_that_was_reset():
    result = reduced("real-circle-reset")
    assert codes(result)[0] == "setup"
    assert off(result.azimuths["1001"], deg(242, 32, 36)) < 15
    assert result.azimuths["1001"].total_sigma_arcsec < 30
    # The other mark was read between the two sets, and may belong to either.
    assert (result.verdict, len(result.rivals)) == ("doubtful", 2)
    moves = [finding.lines for finding in result.findings if finding.code == "setup"]
    assert moves == sorted(moves)  # the two fit alike, so they stand in the book's order


def test_real_readings_of_face_right_that_were_reduced():
    result = reduced("real-face-reduced")
    assert [f.lines for f in result.findings if f.code == "face"] == [(11, 13, 17, 19)]
    assert off(result.azimuths["mark"], deg(296, 10, 10)) < 10


def test_two_real_shots_far_apart():
    result = reduced("real-wide-scatter")
    assert result.verdict == "doubtful"
    assert off(result.azimuths["mark"], deg(263, 20)) < 30
    assert result.azimuths["mark"].total_sigma_arcsec == pytest.approx(9 * 60, rel=0.1)


def test_four_real_angles_hold_the_published_azimuth():
    azimuth = reduced("real-four-angles").azimuths["1003"]
    assert off(azimuth, deg(83, 5, 1.8)) < azimuth.total_interval_arcsec < 120


def test_a_real_tropical_sun_is_doubtful_and_wide():
    result = reduced("real-tropical-sun")
    assert result.verdict == "doubtful"
    assert holds(result.azimuths["mark"], deg(142, 0, 10), 1)


def test_a_real_fix_from_six_degrees_off():
    """Its three altitudes, read to 0.1°, are all some 45′ low, and the result says so."""
    result = reduced("real-far-start")
    assert off(result.latitude, deg(46, 43)) < 600
    assert off(result.longitude, -deg(93, 24)) < 120
    assert result.verdict == "doubtful"
