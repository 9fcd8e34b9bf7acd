"""The page's own astronomy, against the library's and ERFA's."""

import datetime as dt

import numpy as np
import pytest

import meridiana
from meridiana.catalogs.clocks import instant_of
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import hipparcos
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from tests import oracle
from tests.nights import Night

START = dt.datetime(2025, 2, 27, tzinfo=dt.UTC)
AIMS = """([station, air, asked]) => asked.map(([name, ms]) => {
    const aim = aimAt(PAGE.almanac, station, air, targetNamed(PAGE.almanac, name), ms);
    return [aim.azimuth, aim.zenith];
})"""


def page_aims(phone, station, air, names, moments):
    place = {key: getattr(station, key) for key in ("latitude", "longitude", "height")}
    weather = {"pressure": air.pressure_hpa, "temperature": air.temperature_c}
    asked = [[name, moment.timestamp() * 1000] for name, moment in zip(names, moments, strict=True)]
    return np.transpose(phone.page.evaluate(AIMS, [place, weather, asked]))


def worst_arcsec(phone, station, air, names, moments):
    """Of those above the horizon, and not within 2° of the Sun, whose bending is left out."""
    instants = np.array(list(map(instant_of, moments)))
    seen = Sky([hipparcos().find(name) for name in names]).local(
        range(len(names)), instants, station
    )
    sun = Sky([hipparcos().find("Sun")]).local(0, instants, station)
    from_sun = oracle.arcsec_between(
        seen.azimuth, seen.zenith_distance, sun.azimuth, sun.zenith_distance
    )
    counted = (seen.zenith_distance < 89) & ((from_sun > 7200) | (np.array(names) == "Sun"))
    through_air = air.refraction.observed(seen.zenith_distance)
    apart = oracle.arcsec_between(
        seen.azimuth, through_air, *page_aims(phone, station, air, names, moments)
    )
    assert counted.sum() > len(names) / 4
    return apart[counted].max()


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("station", "air"),
    [
        (Station(69.65, 18.96, 20), Air(1030, -28)),
        (Station(-34.6, -68.3, 2680), Air(735, 4)),
        (Station(-16.8, 180, 5), Air(1005, 34)),
        (Station(0, -179.9999, 0), Air(1013, 26)),
    ],
)
def test_directions_agree_with_the_library_all_year(phone, open_page, station, air):
    phone.open(open_page, START, begin=False)
    known = phone.page.evaluate("PAGE.almanac.targets.map(({ name }) => name)")
    assert {"Sun", "Venus", "Jupiter", "Polaris", "sigma Oct", "Sirius"} <= set(known)
    random = np.random.default_rng(15)
    names = [*known[:8] * 12, *random.choice(known, 60).tolist()]
    days = [0, 368.99999, *random.uniform(0, 369, len(names) - 2)]
    moments = [START + dt.timedelta(days=day) for day in days]
    assert worst_arcsec(phone, station, air, names, moments) < 0.2


def test_a_leap_second_is_a_step(phone, tmp_path):
    meridiana.page(tmp_path / "leap.html", date="2016-12-01")
    midnight, night = dt.datetime(2017, 1, 1, tzinfo=dt.UTC), Night(40, 0)
    phone.open(tmp_path / "leap.html", midnight, begin=False)
    moments = [midnight + dt.timedelta(seconds=s) for s in (-90_000, 0.5, 3600)]
    aims = page_aims(phone, night.station, night.air, ["Sirius"] * 3, moments)
    truth = oracle.observed(hipparcos().find("Sirius"), moments, night.station, night.air)
    assert oracle.arcsec_between(*aims, *truth[:2]).max() < 0.2
    last = [midnight - dt.timedelta(seconds=0.5)]
    assert worst_arcsec(phone, night.station, night.air, ["Sirius"], last) < 0.2


@pytest.mark.sweep
@pytest.mark.parametrize("day", [369.001, -0.001])
def test_outside_its_year_it_refuses_and_still_saves(phone, open_page, day):
    night = Night(40, -3.7, start=START + dt.timedelta(days=15, hours=9))
    phone.open(open_page, night.start)
    phone.fill_in(night)
    phone.tap("#choices button", "#skip", "#skip")
    phone.point(night, 0)
    phone.at(START + dt.timedelta(days=day))
    phone.pause()
    assert phone.text("name") == "No almanac for today"
    assert "from 2025-02-27 to 2026-03-02" in phone.text("told")
    assert not phone.page.is_visible("#settings")
    assert len(meridiana.field_book(phone.saved()).rows) == 1


def test_typed_values(phone, open_page):
    phone.open(open_page, START, begin=False)
    evaluate = phone.page.evaluate
    for typed, degrees in [
        ("-0 30", -0.5),
        ("34°36′52,2″ s", -34.6145),
        ("N 12.25", 12.25),
        ("−8", -8),
    ]:
        assert evaluate("(t) => readCoordinate(t, 'NS').degrees", typed) == pytest.approx(degrees)
    for typed in ("-10 S", "91", "10 60", "10.5 30", "10 E", "1.2.3", ""):
        assert evaluate("(t) => readCoordinate(t, 'NS')", typed) is None
    assert evaluate("readCoordinate('68 20 O', 'EW').written") == "68 20 W"
    assert evaluate("[359.99999, -1e-9].map((v) => circleText(v, 'degrees'))") == ["0°00′00″"] * 2
    assert evaluate("[circleText(359.999999, 'gon'), smallText(3599.9, 'degrees')]") == [
        "0.0000",
        "1°00′00″",
    ]
    assert evaluate(
        "['12.6', '12.3060', '360', '12.30599'].map((t) => readCircle(t, 'degrees'))"
    ) == [None, None, None, pytest.approx(12.5 + 59.9 / 3600)]
