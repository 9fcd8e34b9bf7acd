"""Files are written whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from meridiana.messages import InputError, _


def write_file(path: Path, content: str | bytes, *, overwrite: bool = True) -> None:
    """Text goes as UTF-8; a .csv that is not plain ASCII takes the mark that tells Excel so."""
    if isinstance(content, str):
        marked = path.suffix.lower() == ".csv" and not content.isascii()
        content = content.encode("utf-8-sig" if marked else "utf-8")
    if not overwrite:
        require_new(path)
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        message = _(
            "cannot write {path}: {cause}. Check that its folder exists, and close it if it is "
            "open in another program"
        )
        raise InputError(message.format(path=path, cause=error.strerror)) from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = _("cannot make the folder {path}: {cause}")
        raise InputError(message.format(path=path, cause=error.strerror)) from None


def require_new(path: Path) -> None:
    if path.exists():
        message = _("{path} exists, and a field book is never overwritten: choose another name")
        raise InputError(message.format(path=path))


def suffix_of(path: Path, known: Iterable[str]) -> str:
    """The path's suffix in lower case, if it is one of `known`."""
    if (suffix := path.suffix.lower()) in known:
        return suffix
    message = _("cannot tell what to write to {path}: end its name in one of {suffixes}")
    raise InputError(message.format(path=path, suffixes=" ".join(known)))
