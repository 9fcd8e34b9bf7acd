"""The keys of the priors, in a book and in a station file."""

import pytest

import meridiana
from meridiana import InputError
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.writer import book_text
from meridiana.sphere.priors import PersonalEquation


def book(keys="", latitude="34 36 52 S"):
    text = f"latitude;{latitude}\nlongitude;68 20 00 W\ndate;2026-03-14\n{keys}\ntarget;horizontal"
    read = parse_book(f"{text}\nmark;10".encode())
    again = parse_book(book_text(read).encode())
    assert book_text(again) == book_text(read)
    return again


@pytest.mark.parametrize(
    ("key", "attribute", "value"),
    [
        ("position accuracy;2'", "position_accuracy_arcsec", 120),
        ("precisión de la posición;1,5", "position_accuracy_arcsec", 1.5),
        ("position accuracy;247,2 m", "position_accuracy_arcsec", 10),
        ("position accuracy (m);247,2", "position_accuracy_arcsec", 10),
        ("clock accuracy;0,02 s", "clock_accuracy_s", 0.02),
        ("level accuracy;5″", "level_accuracy_arcsec", 5),
        ("personal equation;0.12 ± 0.03 s", "personal_equation", PersonalEquation(0.12, 0.03)),
        ("ecuación personal;-0,2 s +/- 0,05", "personal_equation", PersonalEquation(-0.2, 0.05)),
        ("personal equation;0.15", "personal_equation", PersonalEquation(0.15, 0.1)),
        ("personal equation;+-0.2 s", "personal_equation", PersonalEquation(0, 0.2)),
    ],
)
def test_a_key_is_read_and_written(key, attribute, value):
    assert getattr(book(key), attribute) == value


@pytest.mark.parametrize(
    "key", ["personal equation;late", "personal equation;0.1 ± 0", "clock accuracy;0"]
)
def test_a_bad_value_names_its_key(key):
    with pytest.raises(InputError, match=f"line 4, {key.split(';')[0]}: "):
        book(key)


@pytest.mark.parametrize(
    ("text", "rough"),
    [
        *((text, True) for text in ("34 37 S", "S34°37'", "-34,61", "-34.6", "35", "0")),
        *((text, False) for text in ("34 37 00 S", "-34.600", "34 36.87 S", "-34.6145")),
    ],
)
def test_a_rough_coordinate_stays_rough(text, rough):
    assert book(latitude=text).rough == ("latitude",) * rough


def test_a_station_file_hands_them_to_the_planned_book(tmp_path):
    (path := tmp_path / "station.toml").write_text(
        'latitude = "34 37 00 S"\nlongitude = -68.33\nposition_accuracy = 2\n[instrument]\n'
        'clock_accuracy = 0.05\nlevel_accuracy = 1\npersonal_equation = "0.12 ± 0.03 s"',
        "utf-8",
    )
    planned = meridiana.field_book(meridiana.plan(path, date="2026-03-14", zone="-03:00"))
    assert planned.rough == ("longitude",)
    assert (planned.position_accuracy_arcsec, planned.level_accuracy_arcsec) == (2, 1)
    assert planned.clock_accuracy_s == 0.05
    assert planned.personal_equation == PersonalEquation(0.12, 0.03)
