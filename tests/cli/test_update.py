"""`meridiana update`, against a server of our own on loopback."""

import ssl
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import astropy_iers_data
import certifi
import pytest
import trustme

from meridiana.catalogs.orientation import earth_orientation, parse_finals, updated_finals_path

INSTALLED = Path(astropy_iers_data.IERS_A_FILE).read_bytes()

# Bytes that are lost, with no length sent: some months, some days, and most of a line more.
UNMEASURED = {"/unmeasured": 188 * 200, "/days": 188 * 60, "/line": 188 * 60 + 170, "/whole": 0}


def newer(days):
    """The installed table, with that many more days marked as measured."""
    lines = INSTALLED.splitlines(keepends=True)
    first = next(k for k, line in enumerate(lines) if line[57:58] == b"P")
    lines[first : first + days] = [
        line[:57] + b"I" + line[58:] for line in lines[first : first + days]
    ]
    return b"".join(lines)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = {"/old": INSTALLED, "/page": b"<html>Sign in</html>"}.get(self.path, newer(20))
        self.send_response(500 if self.path == "/error" else 200)
        if self.path not in UNMEASURED:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        lost = (UNMEASURED | {"/cut": 188 * 200, "/error": len(body)}).get(self.path, 0)
        self.wfile.write(body[: len(body) - lost])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("MERIDIANA_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()
    earth_orientation.cache_clear()


def test_a_newer_table_is_kept_and_used(cli, server):
    before = earth_orientation().last_measured_mjd
    assert "up to date already" in cli("update", "--url", f"{server}/old").out
    assert not updated_finals_path().exists()
    assert cli("update", "--url", f"{server}/new").status == 0
    assert earth_orientation().last_measured_mjd == before + 20


@pytest.mark.parametrize("path", ["cut", "unmeasured", "days", "line", "error", "page"])
def test_a_failed_download_leaves_the_old_table(cli, server, tmp_path, path):
    (tmp_path / "carried").write_bytes(newer(5))
    assert cli("update", "--url", tmp_path / "carried").status == 0
    run = cli("update", "--url", f"{server}/{path}")
    assert (run.status, "the old one stays in use" in run.err) == (2, True)
    assert [file.read_bytes() for file in (tmp_path / "data").iterdir()] == [newer(5)]


def test_a_damaged_table_is_named_and_can_be_replaced(cli, server):
    cli("update", "--url", f"{server}/new")
    updated_finals_path().write_bytes(b"damaged")
    earth_orientation.cache_clear()
    assert "delete it" in cli("time").err
    assert cli("update", "--url", f"{server}/new").status == cli("time").status == 0


def test_a_whole_table_needs_no_length(cli, server):
    assert cli("update", "--url", f"{server}/whole").status == 0
    assert updated_finals_path().read_bytes() == newer(20)


def test_certifis_certificates_are_trusted(cli, server, tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with HTTPServer(("127.0.0.1", 0), Handler) as secure:
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        threading.Thread(target=secure.serve_forever, args=(0.01,)).start()
        url = f"https://127.0.0.1:{secure.server_port}/new"
        refused = cli("update", "--url", url)
        monkeypatch.setattr(certifi, "where", lambda: str(tmp_path / "ca.pem"))
        trusted = cli("update", "--url", url)
        secure.shutdown()
    assert ("CERTIFICATE_VERIFY_FAILED" in refused.err, trusted.status) == (True, 0)


def test_ut1_may_drift_from_utc_once_leap_seconds_end():
    lines = [line for line in INSTALLED.splitlines() if line[57:58] == b"P"]
    drifted = [b"%sI%10.7f%s" % (x[:57], float(x[58:68]) - 7, x[68:]) for x in lines]
    assert parse_finals(b"\n".join(drifted)).rows[0, 3] == pytest.approx(float(lines[0][58:68]) - 7)
