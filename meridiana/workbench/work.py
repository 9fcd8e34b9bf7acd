"""One piece of work, done in a thread of its own and told as lines of JSON."""

import asyncio
import json
import logging
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress

from meridiana.messages import InputError, _, language
from meridiana.messages.progress import listening
from meridiana.workbench.files import Json


class _AbandonedError(Exception):
    """The page no longer waits for this work."""


async def lines_of(work: Callable[[], Json], code: str) -> AsyncIterator[str]:
    """A line with `progress` for each step, and last one with the `result` or the `faults`."""
    loop, lines, abandoned = asyncio.get_running_loop(), asyncio.Queue[Json](), threading.Event()

    def tell(line: Json) -> None:
        if abandoned.is_set():
            raise _AbandonedError
        loop.call_soon_threadsafe(lines.put_nowait, line)

    def run() -> None:
        with suppress(_AbandonedError), language(code), listening(lambda s: tell({"progress": s})):
            tell(_outcome(work))

    threading.Thread(target=run, daemon=True).start()  # so that Ctrl+C need not wait for it
    try:
        while "progress" in (line := await lines.get()):
            yield json.dumps(line) + "\n"
        yield json.dumps(line) + "\n"
    finally:
        abandoned.set()


def _outcome(work: Callable[[], Json]) -> Json:
    try:
        return {"result": work()}
    except InputError as error:
        return {"faults": [*error.faults, *error.warnings]}
    except _AbandonedError:
        raise
    except Exception as error:  # the page must hear of it, and the server go on
        logging.getLogger("meridiana").exception("workbench")
        message = _("Meridiana has failed ({error}). Its window has the details. Nothing is lost")
        return {"faults": [message.format(error=type(error).__name__)]}
