"""What the second release added keeps working. The files beside this one are never edited."""

import inspect
import json
from pathlib import Path

import pytest

import meridiana
from tests.nights import off

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface-2.json").read_text("utf-8"))
NAMES = INTERFACE["names"]


def test_a_book_with_the_keys_of_a_survey():
    """Its truth was built from coordinates, with ERFA and PROJ."""
    result = meridiana.reduce(HERE / "book-2.csv")
    line = result.lines["mark"]
    assert (result.warnings, result.findings, result.accepted) == ((), (), True)
    assert off(line.geodetic, 123.4) < 0.05
    assert off(line.final, 123.78066776) < 0.05
    assert abs(line.misclosure.arcsec) < 0.05


def test_a_station_file_with_priors_and_tolerances(cli):
    program = meridiana.plan(HERE / "station-2.toml", date="2026-03-14", target=2)
    assert (program.instrument.face_time_s, program.instrument.repeat_time_s) == (40, 15)
    assert program.instrument.diagonal
    blank = cli("book", "sun", "--station", HERE / "station-2.toml").out.splitlines()
    keys = {"position", "position accuracy", "crs", "clock accuracy", "level accuracy"}
    keys |= {"personal equation", "least sets", "greatest spread", "greatest standard error"}
    assert keys <= {line.partition(",")[0] for line in blank}
    assert meridiana.reduce(HERE / "book-2.csv", station=HERE / "station-2.toml").accepted is False


def test_every_key_column_and_method_is_still_known(cli, tmp_path):
    """Whatever else is wrong with this book, only its last key is unknown."""
    lines = [f"{key},?" for key in (*NAMES["keys"], "never was")]
    (tmp_path / "book.csv").write_text("\n".join([*lines, ",".join(NAMES["columns"]), "?"]))
    said = cli("reduce", tmp_path / "book.csv").err.splitlines()
    assert ["never was" in line for line in said if "unknown" in line] == [True]
    for method in NAMES["methods"]:
        assert meridiana.plan(lat=40, lon=0, date="2026-03-14", methods=method).methods == (method,)


@pytest.mark.parametrize(("name", "arguments"), INTERFACE["functions"].items())
def test_functions_keep_their_arguments(name, arguments):
    """A name with = after it was given by keyword only; the others keep their places too."""
    now = list(inspect.signature(getattr(meridiana, name)).parameters)
    assert {argument.rstrip("=") for argument in arguments} <= set(now)
    in_place = [argument for argument in arguments if "=" not in argument]
    assert now[: len(in_place)] == in_place


@pytest.mark.parametrize(("command", "flags"), INTERFACE["commands"].items())
def test_commands_keep_their_flags(cli, command, flags):
    assert set(flags) <= set(cli(command, "--help").out.replace(",", " ").split())


def test_json_keeps_its_keys(cli):
    example = HERE.parent.parent / "examples" / "simulated-grid-bearing.csv"
    night = "--lat", 10, "--lon", 10, "--date", "2026-03-14"
    runs = {"reduce": ("reduce", example), "plan": ("plan", *night)}
    whole = {name: json.loads(cli(*line, "--format", "json").out) for name, line in runs.items()}
    for path, keys in INTERFACE["json"].items():
        part = whole
        for step in path.split("."):
            part = part[int(step) if step.isdigit() else step]
        assert set(keys) <= set(part), path
