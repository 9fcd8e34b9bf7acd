"""How large a file may be. A robotic instrument's night is 10,000 rows and under 1 MB."""

from pathlib import Path
from typing import IO, Any

from meridiana.messages import InputError, _

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 200_000_000
MOST_ROWS = 250_000
MOST_COLUMNS = 200


def read_bytes(path: Path) -> bytes:
    """A file's content; InputError if it cannot be read, or is larger than MOST_BYTES."""
    try:
        with path.open("rb") as file:
            return read_open(file, str(path))
    except OSError as error:
        message = _("cannot read {path}: {cause}")
        raise InputError(message.format(path=path, cause=error.strerror)) from None


def read_open(file: IO[Any], path: str) -> bytes:
    """The rest of an open binary or text file, as bytes, within the same limit."""
    try:
        content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:  # closed, open for writing, or in another encoding
        raise InputError(_("cannot read {path}: {cause}").format(path=path, cause=error)) from None
    data: bytes = content.encode(errors="surrogatepass") if isinstance(content, str) else content
    if len(data) > MOST_BYTES:
        message = _("{path} is larger than the limit of {limit} MB: split it")
        raise InputError(message.format(path=path, limit=MOST_BYTES // 10**6))
    return data


def check_rows(count: int) -> None:
    """Raise InputError if the count is more than MOST_ROWS."""
    if count > MOST_ROWS:
        raise InputError(_("more than the limit of {limit} rows: split it").format(limit=MOST_ROWS))
