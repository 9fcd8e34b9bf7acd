import datetime as dt

import pytest

from meridiana.catalogs.clocks import instant_of
from meridiana.catalogs.names import WIDELY_KNOWN
from meridiana.catalogs.stars import hipparcos
from meridiana.messages import InputError


def test_the_catalogue_is_whole():
    stars = hipparcos().stars
    assert len(stars) == 7982
    assert sum(star.magnitude <= 6 for star in stars) == 4559


@pytest.mark.parametrize(
    ("hip", "names"),
    [
        (
            7588,
            "Achernar|ACHERNAR|α Eri|Α ERI|alpha Eridani|alf Eri|alfa  eri|αEri|HIP 7588|hip7588",
        ),
        (62434, "beta Crucis|Mimosa|bet Cru"),
        (71683, "alpha Centauri|α1 Cen|α¹ Cen|alf01 Cen|alpha-1 Cen"),
        (71681, "alpha2 Cen|Toliman"),
        (32349, "Sirio|9 CMa|9 Canis Majoris"),
        (11767, "Polar|estrella polar|1 UMi"),
        (104382, "σ Octantis|sigma oct"),
        (69673, "alpha Bootis|Arturo"),
        (113963, "Markab"),
        (49669, "regulo|Régulo"),
    ],
)
def test_names(hip, names):
    assert {hipparcos().find(name).hip for name in names.split("|")} == {hip}


def test_every_printed_name_finds_its_own_star():
    catalog = hipparcos()
    assert [s.name for s in catalog.stars if catalog.find(s.name) is not s] == []


def test_case_tells_latin_bayer_letters_apart():
    assert hipparcos().find("q Carinae").bayer == "q"
    assert hipparcos().find("Q Carinae").bayer == "Q"


def test_bodies():
    names = [hipparcos().find(name).name for name in ("sol", "JÚPITER", "Marte")]
    assert names == ["Sun", "Jupiter", "Mars"]


@pytest.mark.parametrize(("typed", "near"), [("Achernor", "Achernar"), ("alpha Eridnai", "α Eri")])
def test_a_miss_suggests(typed, near):
    with pytest.raises(InputError, match=near):
        hipparcos().find(typed)


@pytest.mark.parametrize(
    ("name", "off_arcsec"),
    [
        ("alpha Cen", 5.8),
        ("gamma Vir", 3),
        ("70 Oph", 4),
        ("Sirius", 3.6),
        ("Procyon", 1.5),
        ("Castor", 2),
        ("Acrux", 2),
    ],
)
def test_a_binary_is_flagged_and_its_sigma_covers_its_known_error(name, off_arcsec):
    star = hipparcos().find(name)
    sigma = star.position_sigma_arcsec(instant_of(dt.datetime(2027, 1, 1, tzinfo=dt.UTC)))
    assert star.double
    assert off_arcsec / 2 < sigma < off_arcsec * 1.5


def test_a_single_star_is_good_to_hundredths():
    vega = hipparcos().find("Vega")
    assert not vega.double
    assert vega.position_sigma_arcsec(27 * 365.25 * 86400) < 0.03


def test_a_name_finds_the_same_star_before_and_after_the_whole_catalogue_is_made():
    whole, fresh = hipparcos(), hipparcos.__wrapped__()
    lettered = [star for star in whole.stars[::5] if star.designation]
    names = {name for star in lettered for name in (star.name, star.designation)}
    names |= {"q Car", "Q Car", "alf Cen", "θ¹ Ori", "sigma Octantis", "61 Cyg"}
    found = {name: fresh.get(name) for name in names}
    assert fresh.to_magnitude(4) == [star for star in whole.stars if star.magnitude <= 4]
    assert "stars" not in vars(fresh)
    assert found == {name: whole.get(name) for name in names}
    assert {id(star) for star in found.values()} <= {id(star) for star in fresh.stars}


def test_every_name_that_is_printed_finds_its_own_star():
    catalog = hipparcos()
    for star in catalog.stars:
        spellings = (star.name, star.label, star.title, catalog.plain_name(star))
        assert [name for name in spellings if catalog.get(name) is not star] == []
    assert {star.name for star in catalog.stars} >= WIDELY_KNOWN


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("Mahasim", "θ Aur"),
        ("Capella", "α Aur (Capella)"),
        ("Deneb", "α Cyg (Deneb)"),
        ("Dheneb", "η Cet"),
        ("La Superba", "HIP 62223"),
    ],
)
def test_a_proper_name_is_printed_only_if_widely_known(name, title):
    assert hipparcos().find(name).title == title


def test_a_designation_and_a_name_of_two_stars_are_no_star():
    assert hipparcos().get("α Aur (Vega)") is None
