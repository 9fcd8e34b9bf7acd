"""The nine published nights, from their raw readings."""

import pytest

import meridiana
from tests.nights import EXAMPLES, off
from tests.oracle import deg

NIGHTS = [
    ("san-rafael-1960-latitude", "latitude", -deg(34, 36, 50.2), 2),
    ("san-rafael-1961-azimuth", "mark", deg(22, 19, 51), 4),
    ("cordoba-1918-elongations", "mark", deg(193, 52, 23), 30),
    ("cordoba-1914-azimuth", "mark", deg(157, 53, 40), 10),
    ("uriangato-1996-sun-azimuth", "mark", deg(242, 19, 14.7), 5),
    ("uriangato-1996-sun-noon", "latitude", deg(20, 8, 33.8), 3),
    ("lagunilla-1997-polaris-azimuth", "mark", deg(258, 7, 25.6), 5),
    ("cuautlalpan-1997-sun-longitude", "longitude", -deg(99, 17, 41), 10),
]


@pytest.mark.parametrize("keep_all", [False, True])
@pytest.mark.parametrize(("book", "quantity", "degrees", "tolerance"), NIGHTS)
def test_both_the_adjustment_and_the_method_give_the_result(
    book, quantity, degrees, tolerance, keep_all
):
    result = meridiana.reduce(EXAMPLES / f"{book}.csv", keep_all=keep_all)
    (method,) = result.methods
    for answers in (result, method):
        found = answers.azimuths["mark"] if quantity == "mark" else getattr(answers, quantity)
        assert off(found, degrees) <= tolerance
    assert result.warnings == ()


def test_uriangato_clock():
    result = meridiana.reduce(EXAMPLES / "uriangato-1996-equal-altitudes.csv")
    for answers in (result, *result.methods):
        assert answers.clock.seconds == pytest.approx(-4.85, abs=0.02)
        assert answers.clock.sigma_seconds == pytest.approx(0.18, abs=0.01)
    assert (result.latitude, result.longitude, result.azimuths) == (None, None, {})


def test_san_rafael_set_by_set_has_the_printed_standard_error():
    (method,) = meridiana.reduce(EXAMPLES / "san-rafael-1960-latitude.csv").methods
    (found,) = method.determinations
    assert list(found.by_set) == list("abcdef")
    assert set(found.by_face) == {"L", "R"}
    assert method.latitude.sigma_arcsec == pytest.approx(0.9, abs=0.1)


def test_cuautlalpan_has_a_slip_of_a_minute_of_arc():
    (rejection,) = meridiana.reduce(EXAMPLES / "cuautlalpan-1997-sun-longitude.csv").rejected
    assert rejection.line == 20
    assert "a slip of 1′ in the vertical reading" in rejection.reason
