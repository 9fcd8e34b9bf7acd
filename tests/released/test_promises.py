"""What a release offered keeps working. The files beside this one are never edited."""

import inspect
import json
from pathlib import Path

import pytest

import meridiana
from tests.nights import off
from tests.oracle import deg

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface-1.json").read_text("utf-8"))


def test_a_book_of_format_1():
    result = meridiana.reduce(HERE / "book-1.csv")
    assert (result.warnings, result.rejected) == ((), ())
    assert off(result.latitude, -deg(34, 36, 50)) < 0.02
    assert off(result.longitude, -deg(68, 19, 48)) < 0.02
    assert off(result.azimuths["mark"], deg(22, 19, 52)) < 0.02


def test_a_station_file_of_format_1():
    program = meridiana.plan(HERE / "station-1.toml", date="2026-03-14")
    assert (program.station.name, program.station.height, program.mark_azimuth) == (
        "San Rafael",
        680,
        22.33,
    )
    assert (program.instrument.name, program.instrument.angles, program.air.pressure_hpa) == (
        "Wild T2",
        "gon",
        935,
    )
    assert min(event.zenith_distance for event in program.events) >= 30


@pytest.mark.parametrize(("name", "arguments"), INTERFACE["functions"].items())
def test_functions_keep_their_arguments(name, arguments):
    """A name with = after it was given by keyword only; the others keep their places too."""
    now = list(inspect.signature(getattr(meridiana, name)).parameters)
    assert {argument.rstrip("=") for argument in arguments} <= set(now)
    in_place = [argument for argument in arguments if "=" not in argument]
    assert now[: len(in_place)] == in_place


@pytest.mark.parametrize(("command", "flags"), INTERFACE["commands"].items())
def test_commands_keep_their_flags(cli, command, flags):
    run = cli(*command.split(), "--help")
    assert run.status == 0
    assert set(flags) <= set(run.out.replace(",", " ").split())
