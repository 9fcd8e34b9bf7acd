"""The workbench's server in a thread, and its page in Chromium."""

import base64
import json
import shlex
import socket
import threading
import urllib.request
from contextlib import contextmanager

from meridiana.cli.app import forms
from meridiana.workbench.server import server

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def serving():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        running = server(forms(), listener, "token")
        thread = threading.Thread(target=running.run, args=[[listener]])
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/token/"
        finally:
            running.should_exit = True
            thread.join()


def lines(address, task, language="en", **asked):
    url = f"{address}tasks/{task}?lang={language}"
    with _DIRECT.open(url, json.dumps(asked).encode()) as response:
        yield from map(json.loads, response)


def ask(address, task, **asked):
    """The last line, with the result or the faults."""
    return list(lines(address, task, **asked))[-1]


def sent(path):
    return {"name": path.name, "content": base64.b64encode(path.read_bytes()).decode()}


def arguments(command):
    """Of a command that the page shows."""
    return shlex.split(command)[1:]


class Bench:
    def __init__(self, browser, address, folder, **options):
        size = {"width": 1280, "height": 720}
        context = browser.new_context(viewport=size, timezone_id="America/Lima", **options)
        context.set_default_timeout(30_000)
        self.address, self.folder, self.requests, self.errors = address, folder, [], []
        context.on("request", lambda request: self.requests.append(request.url))
        context.on("weberror", lambda error: self.errors.append(error.error))
        self.page = context.new_page()

    def open(self, screen, language="en"):
        self.page.goto(f"{self.address}?lang={language}#{screen}")
        self.page.wait_for_selector(f"#{screen}")
        return self.page

    def fill(self, form, **values):
        for name, value in values.items():
            self.page.fill(f"#{form}-{name}", value)
        self.page.keyboard.press("Enter")

    def drop(self, *paths):
        self.page.evaluate(
            """(files) => {
                const dataTransfer = new DataTransfer();
                for (const { name, content } of files) {
                    const bytes = Uint8Array.from(atob(content), (c) => c.charCodeAt(0));
                    dataTransfer.items.add(new File([bytes], name));
                }
                document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
            }""",
            list(map(sent, paths)),
        )

    def shows(self, selector, text):
        """Waits until it does, and nothing is out of date. Returns all its text."""
        self.page.wait_for_function(
            """([selector, text]) => document.querySelector(selector)?.textContent.includes(text)
                && !document.querySelector("[aria-busy]")""",
            arg=[selector, text],
        )
        return self.page.inner_text(selector)

    def cell(self, line, column):
        row = f".tabulator-row:has(.number:text-is('{line}'))"
        return self.page.locator(f"{row} [tabulator-field='{column}']")

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.click(selector)
        started.value.save_as(path := self.folder / started.value.suggested_filename)
        return path

    @property
    def command(self):
        return arguments(self.page.inner_text("#command"))
