"""The manual's worked examples, recomputed from the numbers that each page gives.

A test reads its inputs off the page, repeats the arithmetic without the product, and looks on the
page for every intermediate value and result.
"""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from meridiana.sphere.methods import METHOD_NAMES

DOCS = Path(__file__).parent.parent / "docs"


class Page:
    def __init__(self, name):
        text = (DOCS / f"{name}.md").read_text("utf-8")
        self.text = " ".join(re.sub(r"^```.*?^```", "", text, flags=re.M | re.S).split())

    def shows(self, *values):
        """Each stands on the page as a whole number, with its sign."""
        whole = r"(?<![\d.−]){}(?!\.?\d)"
        assert [v for v in values if not re.search(whole.format(re.escape(v)), self.text)] == []

    def gives(self, *values):
        """Angles and times that stand on the page, in degrees."""
        self.shows(*values)
        return [degrees(value) for value in values]


def degrees(text):
    units = {"°": 1, "′": 1 / 60, "″": 1 / 3600, "h": 15, "m": 1 / 4, "s": 1 / 240}
    size = sum(float(n) * units[unit] for n, unit in re.findall(r"([\d.]+) ?(\D)", text))
    return -size if text.startswith("−") else size


def number(value, places=6, unit=""):
    return f"{value:.{places}f}{unit}".replace("-", "−")


def arcsec(angle, places=1):
    return number(angle * 3600, places, "″")


def seconds(angle, places=2):
    return number(angle * 240, places, " s")


def dms(angle, places=0, marks="°′″"):
    minutes, rest = divmod(round(abs(angle) * 3600, places), 60)
    whole, minutes = divmod(int(minutes), 60)
    rest = f"{rest:0{places + 2 + bool(places)}.{places}f}"
    return f"{'−' * (angle < 0)}{whole}{marks[0]}{minutes:02}{marks[1]}{rest}{marks[2]}"


def hms(angle, places=1):
    return dms(angle / 15, places, "hms")


def of_degrees(function):
    return lambda angle: function(math.radians(angle))


def in_degrees(function):
    return lambda *values: math.degrees(function(*values))


sin, cos, tan = map(of_degrees, (math.sin, math.cos, math.tan))
asin, acos, atan, atan2 = map(in_degrees, (math.asin, math.acos, math.atan, math.atan2))


def altitude(lat, dec, t):
    return asin(sin(lat) * sin(dec) + cos(lat) * cos(dec) * cos(t))


def azimuth(lat, dec, t):
    return atan2(-sin(t), cos(lat) * tan(dec) - sin(lat) * cos(t)) % 360


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_every_method_has_a_figure_and_a_worked_example(method):
    text = Page(f"methods/{method}").text
    assert f"](../figures/{method}.svg)" in text
    assert "## Worked example" in text
    assert f"test_{method.replace('-', '_')}" in globals()
    assert f"]({method}.md)" in Page("methods/README").text


def test_altitude():
    page = Page("methods/altitude")
    lat, dec, ra = page.gives("−31°25′18″", "+19°37′40.2″", "14h11m46.42s")
    read, refraction, circle = page.gives("28°28′30″", "1′42.2″", "163°14′20″")
    h = read - refraction
    page.shows(dms(h, 1), *map(number, (sin(lat), cos(lat), sin(dec), cos(dec), sin(h), cos(h))))
    cos_a = (sin(dec) - sin(lat) * sin(h)) / (cos(lat) * cos(h))
    star = 360 - acos(cos_a)
    page.shows(number(cos_a), dms(acos(cos_a)), dms(star), dms(star - circle), dms(star - 180))
    t = acos((sin(h) - sin(lat) * sin(dec)) / (cos(lat) * cos(dec)))
    page.shows(number(cos(t)), dms(t), hms(t), hms(ra + t))


def test_circummeridian():
    page = Page("methods/circummeridian")
    (lat,) = page.gives("20°08′")
    results = []
    for row in (
        ("38°53′37.6″", "+3m26.96s", "−18°44′36.0″"),
        ("38°54′09.4″", "+4m25.96s", "−18°44′35.4″"),
    ):
        z, t, dec = page.gives(*row)
        b = cos(lat) * cos(dec) / sin(lat - dec)
        m, n = math.degrees(2 * sin(t / 2) ** 2), math.degrees(2 * sin(t / 2) ** 4)
        second = b**2 * n / tan(lat - dec)
        meridian = z - b * m + second
        results.append(dec + meridian)
        page.shows(number(b, 4), arcsec(m, 2), arcsec(b * m, 2), arcsec(second, 2))
        page.shows(dms(meridian, 1), dms(dec + meridian, 1))
    page.shows(dms(sum(results) / 2, 1), arcsec(results[1] - results[0], 0))

    achernar, cordoba = degrees("−57°39′22″"), degrees("−31°25′")
    early, late = (altitude(cordoba, achernar, t) for t in page.gives("8m25s", "3m05s"))
    page.shows(number(60 * (late - early), 0, "′"))


def test_corresponding_altitudes():
    page = Page("methods/corresponding-altitudes")
    east, west = page.gives("35°14′", "7°28′")
    half = (east + west) / 2
    angles = east + west, half, east - half, 180 + east - half
    page.shows(*(dms(angle).removesuffix("00″") for angle in angles))

    change, lat, t = page.gives("+300″", "−31°25′", "45°")
    more = change / (cos(lat) * sin(t))
    page.shows(arcsec(more, 0), arcsec(more / 2, 0))
    # The exact triangle: where the bisector of the two directions lies, from north.
    h, dec = altitude(lat, -14, t), -14 + change
    east = azimuth(lat, -14, -t)
    west = -acos((sin(dec) - sin(lat) * sin(h)) / (cos(lat) * cos(h)))
    assert (east + west) / 2 == pytest.approx(more / 2, abs=1 / 3600)


def test_elongation():
    page = Page("methods/elongation")
    dec, other, east, west = page.gives("−57°39′22″", "−68°52′30″", "52°42′20″", "11°05′40″")
    halves = (east + west) / 2, (dec + other) / 2, (dec - other) / 2
    product = -math.prod(map(tan, halves))
    page.shows(dms(east + west), *map(dms, halves), *(number(tan(half)) for half in halves))
    a = halves[0] + atan(product)
    lat = -acos(cos(dec) / sin(a))
    page.shows(number(product), dms(atan(product)), dms(a), dms(180 - a), dms(180 - a + east))
    page.shows(number(cos(lat)), dms(lat), hms(acos(tan(lat) / tan(dec)), 0)[:5])
    assert sin(east + west - a) == pytest.approx(cos(other) / cos(lat))


@pytest.mark.sweep
def test_equal_altitude_pair():
    page = Page("methods/equal-altitude-pair")
    (lat,) = page.gives("20°08′33″")
    ra_e, dec_e, time_e, z_e = page.gives(
        "11h13m55.30s", "+20°32′28.7″", "7h46m32.1s", "48°24′00.0″"
    )
    ra_w, dec_w, time_w, z_w = page.gives(
        "4h28m24.58s", "+19°10′13.0″", "7h54m59.6s", "48°24′15.1″"
    )
    first = (ra_e + ra_w - time_e - time_w) / 2
    page.shows(hms((ra_e + ra_w) / 2, 2), hms((time_e + time_w) / 2, 2), seconds(first))
    t, dec = (time_w - ra_w - time_e + ra_e) / 2, (dec_e + dec_w) / 2
    factor = tan(lat) / sin(t) - tan(dec) / tan(t)
    second = (dec_w - dec_e) / 2 * factor
    page.shows(hms(t), dms(t), dms(dec), number(factor, 5), arcsec((dec_w - dec_e) / 2, 2))
    a = azimuth(lat, dec, -t)
    third = (z_w - z_e) / 2 / (cos(lat) * sin(a))
    page.shows(number(a, 1, "°"), arcsec((z_w - z_e) / 2, 2), number(cos(lat) * sin(a), 3))
    page.shows(seconds(second), seconds(third), seconds(first + second + third))


def test_equal_altitudes():
    page = Page("methods/equal-altitudes")
    lat, lon = page.gives("−31°25′", "−64°12′")
    rows, misses = [], []
    for star in (
        ("−55°33′24.0″", "+25°21′41.7″"),
        ("−9°46′33.4″", "+22°23′15.1″"),
        ("−16°00′32.5″", "−28°18′09.2″"),
    ):
        dec, t = page.gives(*star)
        h, a = altitude(lat, dec, t), azimuth(lat, dec, t)
        page.shows(dms(h, 1), number(a, 2, "°"), arcsec(h - 60))
        page.shows(number(abs(cos(a)), 4), number(abs(cos(lat) * sin(a)), 4))
        rows.append([-cos(a), -cos(lat) * sin(a), 1])
        misses.append(round((h - 60) * 3600, 1) / 3600)
    north, turn, higher = np.linalg.solve(rows, misses).tolist()
    page.shows(arcsec(north), arcsec(turn), arcsec(higher), seconds(turn))
    page.shows(dms(lat + north, 1), dms(lon + turn, 1))


def test_horrebow_talcott():
    page = Page("methods/horrebow-talcott")
    dec_n, z_n, air_n = page.gives("+82°21′43.3″", "43°10′51.0″", "50.96″")
    dec_s, z_s, air_s = page.gives("−4°10′09.0″", "43°15′44.4″", "51.10″")
    terms = (dec_s + dec_n) / 2, (z_s - z_n) / 2, (air_s - air_n) / 2
    page.shows(dms(terms[0], 2), dms(terms[1], 2), arcsec(terms[2], 2), dms(sum(terms), 2))
    page.shows(dms(sum(terms) - page.gives("0.35″")[0], 1))


def test_hour_angle():
    page = Page("methods/hour-angle")
    lat, dec, t = page.gives("−31°25′", "+4°43′39.8″", "−4h10m41.62s")
    read, limb, mark = page.gives("30°03′02.9″", "16′56.4″", "36°12′20.6″")
    a = azimuth(lat, dec, t)
    page.shows(dms(t, 1), number(-sin(t)), number(cos(lat) * tan(dec) - sin(lat) * cos(t)))
    page.shows(dms(a, 1), dms(read - limb, 1), dms(a - (read - limb) + mark, 1))

    dec, t, h = page.gives("−57°38′53″", "−58°52′", "42°34′20″")
    m = atan(tan(dec) / cos(t))
    rest = acos(sin(h) * sin(m) / sin(dec))
    page.shows(number(tan(m)), dms(m, 1), number(cos(rest)), dms(rest, 1), dms(m + rest))


def test_meridian_pair():
    page = Page("methods/meridian-pair")
    dec_n, h_n, dec_s, h_s = page.gives("−16°36′01″", "75°11′20″", "−59°13′47″", "62°11′10″")
    north, south = dec_n - (90 - h_n), dec_s + (90 - h_s)
    page.shows(dms(90 - h_n), dms(90 - h_s), dms(north), dms(south), dms((north + south) / 2))
    page.shows(arcsec(north - south, 0), arcsec((north - south) / 2, 0))


def test_polaris():
    page = Page("methods/polaris")
    dec, z, time, ra = page.gives("+89°15′09.4″", "69°34′19.0″", "2h52m35.3s", "2h30m27.8s")
    p, h, t = 90 - dec, 90 - z, time - ra
    second = p * math.radians(p) / 2 * sin(t) ** 2 * tan(h)
    page.shows(arcsec(p), dms(h, 1), hms(t), dms(t, 1), arcsec(-p * cos(t), 2), arcsec(second, 2))
    page.shows(dms(h - p * cos(t) + second, 1))

    dec, z, t = page.gives("+89°15′19.3″", "70°02′13.4″", "6h49m21.9s")
    star, mark = page.gives("20°40′06.4″", "279°34′03.0″")
    a = asin(sin(t) * cos(dec) / sin(z))
    page.shows(number(sin(t)), number(cos(dec), 7), number(sin(z)), number(sin(a), 7))
    page.shows(dms(a, 1), dms(360 - a, 1), dms(mark - star - a, 1))


def test_transit():
    page = Page("methods/transit")
    lat, aberration = page.gives("−31°25′", "0.02 s")
    rows, sides = [], []
    for face, *star in (
        (1, "+13°54′15″", "+1.40 s"),
        (1, "−27°37′59″", "+2.92 s"),
        (-1, "−20°58′57″", "+1.55 s"),
    ):
        dec, early = page.gives(*star)
        rows.append([1, sin(lat - dec) / cos(dec), face / cos(dec)])
        sides.append(early + aberration)
        page.shows(*(number(abs(factor), 3) for factor in rows[-1][1:]), seconds(sides[-1]))
    clock, k, c = np.linalg.solve(rows, sides).tolist()
    page.shows(seconds(clock), seconds(k), seconds(c), arcsec(k, 0), arcsec(c, 0))

    limb, passage, noon = page.gives("11h35m56s", "1m07.21s", "11h43m42.28s")
    page.shows(hms(limb + passage, 2), hms(noon - limb - passage, 2).removeprefix("0h0"))


def test_vertical_pair():
    page = Page("methods/vertical-pair")
    dec1, z1, dec2, z2 = page.gives("−16°39′59″", "18°29′51″", "−52°40′51″", "18°58′01″")
    terms = sin(dec1) * sin(z2), sin(dec2) * sin(z1)
    lat = asin(sum(terms) / sin(z1 + z2))
    page.shows(*map(number, (*terms, sin(z1 + z2), sin(lat))), dms(lat))

    dec1, z1, dec2, z2 = page.gives("−59°28′28″", "60°22′19″", "−16°40′01″", "21°17′15″")
    lat, plane, mark = page.gives("−34°36′52″", "144°20′", "22°25′")
    terms = cos(z2) * sin(dec1), cos(z1) * sin(dec2), cos(lat) * sin(z1 + z2)
    a = acos((terms[0] - terms[1]) / terms[2])
    page.shows(*map(number, (*terms, cos(a))), dms(a), dms(a - plane + mark))


def test_a_short_reduction_by_hand():
    page = Page("adjustment")
    hour_angle, dec, direction, mark = page.gives(
        "11h16m26.96s", "89°22′04.5″", "130°32′17.3″", "227°48′56.5″"
    )
    star = -math.degrees(
        math.atan2(sin(hour_angle), cos(40) * tan(dec) - sin(40) * cos(hour_angle))
    )
    sin_z = sin(acos(sin(40) * sin(dec) + cos(40) * cos(dec) * cos(hour_angle)))
    sigma = 2 / sin_z
    page.shows(dms(star, 1), dms(star + mark - direction, 1), number(sin_z, 3), f"{sigma:.2f}″")

    table = (DOCS / "adjustment.md").read_text("utf-8")
    shots = [degrees(shot) * 3600 for shot in re.findall(r"Polaris +[LR] +97°(\S+)", table)]
    blunder, left, right = shots.pop(2), np.array(shots[:3]), np.array(shots[3:])
    residuals = np.concatenate([left - left.mean(), right - right.mean()])
    squares, miss = residuals @ residuals, left.mean() - blunder
    scatter = ((squares + 2 * sigma**2) / 7) ** 0.5
    page.shows(f"{squares:.1f}", f"{miss:.1f}″", f"{scatter:.2f}", f"{stats.t.isf(0.0005, 7):.1f}")
    page.shows(f"{miss / scatter / (4 / 3) ** 0.5:.0f}", f"{squares / sigma**2:.1f}")
    page.shows(f"{(left.mean() + right.mean()) / 2 % 60:.1f}″", f"{stats.chi2.isf(0.001, 5):.1f}")
    root_r = (2 / 3) ** 0.5
    page.shows(f"{-residuals[0] / sigma / root_r:.2f}", f"{4.13 * sigma / root_r:.1f}″")
    sky = math.hypot(sigma * (1 / 3 + 1 / 4) ** 0.5 / 2, 0.5 / sin_z)
    shares = (sky, 2 / 2**0.5, 2 / tan(math.degrees(math.asin(sin_z))), 0.21)
    page.shows(*(f"{share:.1f}″" for share in (*shares, math.hypot(*shares))))


def test_the_normal_equations_by_hand():
    page = Page("equations")
    pointing = math.hypot(0.5, 0.5)
    mean = pointing / 6**0.5
    total = math.hypot(mean, 0.5)
    page.shows(*(number(sigma, 2, "″") for sigma in (pointing, mean, total)))
    normal = np.array([[1, 1], [1, 1]]) * 6 / pointing**2 + np.diag([0, 1 / 0.5**2])
    assert normal == pytest.approx(np.array([[12, 12], [12, 16]]))
    assert np.linalg.inv(normal)[0] == pytest.approx([total**2, -0.25])
    page.shows(*(number(math.hypot(2 / n**0.5, 0.5), 2, "″") for n in (1, 4, 100)))
