import json
import string

from scripts import translations
from tests.nights import EXAMPLES

PLACE = ("--lat", "34 37 S", "--lon", "68 20 O", "--zone", "-03:00", "--date", "2026-03-14")


def placeholders(text):
    return sorted(
        (name, spec) for _text, name, spec, _conversion in string.Formatter().parse(text) if name
    )


def test_every_message_is_translated_with_its_placeholders():
    spanish = translations.translations()
    assert set(spanish) == set(translations.messages())
    assert [k for k, v in spanish.items() if not v or placeholders(k) != placeholders(v)] == []


def test_the_locale_chooses_and_the_option_overrides(cli, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "es_AR.UTF-8")
    out = cli("plan", *PLACE, "--method", "elongation").out
    for term in (
        "Programa de observación",
        "mayor elongación",
        "mira",
        "C.I.",
        "C.D.",
        "68°20′00.0″ O",
    ):
        assert term in out
    assert "Observing program" in cli("plan", *PLACE, "--lang=en").out
    assert "no está entre" in cli("plan", "--lat", 95, "--lon", 0).err


def test_the_report_uses_the_sources_terms(cli):
    out = cli("reduce", EXAMPLES / "san-rafael-1961-azimuth.csv", "--working", "--lang", "es").out
    for term in ("Azimut de la mira", "distancia cenital", "refracción", "Sirio"):
        assert term in out


def test_data_stay_english(cli):
    english, spanish = (
        cli("plan", *PLACE, "--format", "csv", "--lang", code).out for code in ("en", "es")
    )
    assert english == spanish
    line = ("reduce", EXAMPLES / "lagunilla-1997-polaris-azimuth.csv", "--format", "json", "--lang")
    english, spanish = (json.loads(cli(*line, code).out) for code in ("en", "es"))
    assert english.pop("remarks") != spanish.pop("remarks")
    codes = [
        [
            (u["code"], u["shift_arcsec"], u.get("status"))
            for u in data.pop("unchecked") + data.pop("evidence")
        ]
        for data in (english, spanish)
    ]
    assert (codes[0], english) == (codes[1], spanish)
