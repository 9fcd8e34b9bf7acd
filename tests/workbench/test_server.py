"""The server without a browser: its guard, its forms, its files and its command."""

import base64
import http.client
import inspect
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import meridiana
from meridiana.cli.app import forms
from meridiana.fieldbook.files.limits import MOST_BYTES
from meridiana.messages import InputError
from meridiana.workbench.forms import _quoted_for_windows
from meridiana.workbench.screens import books
from meridiana.workbench.server import MOST_REQUEST_BYTES
from tests.workbench.bench import arguments, ask, lines, sent

EXAMPLES = Path(__file__).parents[2] / "examples"
NIGHT = {"lat": ["0"], "lon": ["78 30 W"], "date": ["2025-03-14"], "goal": ["latitude"]}


def request(address, path, method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request(method, path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    with connection.getresponse() as response:
        answer = response.status, response.read().decode(), response.headers
    connection.close()
    return answer


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/", {}),
        ("/wrong/", {}),
        ("/t%C3%B3ken/", {}),
        ("/static/style.css", {}),
        ("/tasks/plan", {}),
        ("/token/", {"Host": "example.org"}),
        ("/token/", {"Host": "127.0.0.1:1"}),
        ("/token/tasks/plan", {"Origin": "http://example.org"}),
        ("/token/tasks/plan", {"Origin": "null"}),
    ],
)
def test_a_wrong_host_origin_or_token_is_refused(address, path, headers):
    for method in ("GET", "POST"):
        status, text, _headers = request(address, path, method, **headers)
        assert (status, "meridiana app" in text, "token" in text) == (403, True, False)


def test_the_page_may_load_nothing_from_elsewhere(address):
    status, text, headers = request(address, "/token/?lang=es")
    assert (status, "Planificar" in text, "://" in text) == (200, True, False)
    assert "default-src 'self'" in headers["Content-Security-Policy"]


def test_an_oversized_upload_is_refused(address):
    length = str(MOST_REQUEST_BYTES + 1)
    assert request(address, "/token/tasks/upload", "POST", Content_Length=length)[0] == 413
    with pytest.raises(InputError, match=r"big\.csv is larger than the limit of 50 MB"):
        books.upload({"name": "big.csv", "content": "QUFB" * (MOST_BYTES // 3 + 1)})


def test_no_task_takes_a_path(address, tmp_path):
    (station := tmp_path / "station.toml").write_text("lat = 10\nlon = 20\n")
    [fault] = ask(address, "plan", options={"station": [str(station)]})["faults"]
    assert "missing --lat, --lon" in fault
    assert "result" not in ask(address, "example", name=str(station))
    assert request(address, "/token/static/../page.html")[0] == 404


def test_the_forms_have_every_option_but_those_that_name_files():
    for name, function in (
        ("plan", meridiana.plan),
        ("reduce", meridiana.reduce_each),
        ("import", meridiana.import_book),
    ):
        missing = inspect.signature(function).parameters.keys() - forms()[name].options.keys()
        files = {"station", "catalog", "geoid", "books", "path", "times"}
        assert missing <= files | {"processes", "targets"}


def test_a_command_is_quoted_for_windows():
    words = ["--lat", "34 37 S", "a&b", '12"', "Europe/Madrid"]
    assert list(map(_quoted_for_windows, words)) == [
        "--lat",
        '"34 37 S"',
        '"a&b"',
        '"12"""',
        "Europe/Madrid",
    ]


@pytest.mark.parametrize(
    ("kind", "opening"),
    [("pack", b"%PDF"), ("calendar", b"BEGIN:VCALENDAR"), ("phone", b"<!doctype html>")],
)
def test_a_programs_files(address, kind, opening):
    options = NIGHT | {"start": ["21:00"], "end": ["21:15"]}
    file = ask(address, "plan-file", options=options, kind=kind)["result"]
    assert base64.b64decode(file["content"]).startswith(opening)
    assert arguments(file["command"])[-2:] == ["-o", file["name"]]


def test_a_planes_lists_are_those_of_their_commands(address, cli):
    plane = ask(address, "plane", options=NIGHT, azimuth="355")["result"]
    for document, command in (("stars", "command"), ("pairs", "pairsCommand")):
        times = re.findall(r"\d\d:\d\d:\d\d", plane[document])
        assert len(times) > 20
        assert " ".join(times) in " ".join(
            re.findall(r"\d\d:\d\d:\d\d", cli(*arguments(plane[command])).out)
        )


def test_the_hour_that_comes_twice_has_two_moments(address):
    asked = {"options": {"lat": ["40"], "lon": ["-3"]}, "zone": "Europe/Madrid", "star": "Vega"}
    first, second = (
        ask(address, "moment", time=1761438600 + s, **asked)["result"] for s in (0, 3600)
    )
    assert first["clock"] == second["clock"] == "02:30:00"
    assert (first["day"], second["day"]) == ("2025-10-26 +02:00", "2025-10-26 +01:00")
    assert first["star"] != second["star"]


def test_long_work_tells_its_progress_and_blocks_nothing(address):
    book = ask(address, "upload", **sent(EXAMPLES / "simulated-hour-angle.csv"))["result"]
    many = [book | {"name": f"{number}.csv"} for number in range(2000)]
    long = lines(address, "reduce", books=many, options={"each": ["on"]})
    assert next(long) == {"progress": "book 1 of 2000"}
    assert "rows" in ask(address, "blank", kind="sun")["result"]
    assert "progress" in next(long)
    long.close()


def test_a_bad_book_among_several_has_its_own_faults(address):
    good = ask(address, "example", name="simulated-grid-bearing.csv")["result"]
    rows = [["85 64 16" if cell == "85 54 16" else cell for cell in row] for row in good["rows"]]
    both = [good, {"name": "bad.csv", "rows": rows}]
    for options in ({"each": ["on"]}, {}):
        first, second = ask(address, "reduce", language="es", books=both, options=options)[
            "result"
        ]["books"]
        assert [note["cells"] for note in second["notes"]] == [[[23, 3]]]
        assert not any(note["cells"] for note in first["notes"])
        assert bool(first["answer"]) == bool(options)


def test_the_command_prints_its_address_and_stops_quietly():
    command = [sys.executable, "-m", "meridiana", "app", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as app:
        address = app.stdout.readline().strip()
        try:
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{22}/", address)
            assert request(address, urlsplit(address).path)[0] == 200
        finally:
            app.send_signal(signal.SIGINT if sys.platform != "win32" else signal.SIGTERM)
        assert "Traceback" not in app.stderr.read()


def test_a_port_that_is_taken_is_an_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("app", "--port", port := taken.getsockname()[1], "--no-browser")
    assert (run.status, f"cannot listen on port {port}" in run.err) == (2, True)
