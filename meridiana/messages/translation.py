"""gettext over the .po files beside this module, with the language held per context."""

import gettext
import io
import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from meridiana.messages.errors import InputError

LANGUAGES = ("en", "es")

_language = ContextVar("language", default="en")


def _(message: str) -> str:
    """The message in the current language."""
    return _translations(_language.get()).gettext(message)


def N_(message: str) -> str:
    """Mark a message for translation now, to be passed through `_` when it is shown."""
    return message


def current_language() -> str:
    return _language.get()


@contextmanager
def language(code: str) -> Iterator[None]:
    """Speak `en` or `es` inside a `with` block."""
    if code not in LANGUAGES:
        raise InputError(_("there is no language '{code}': use en or es").format(code=code))
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def locale_language() -> str:
    """The language of the user's locale if we speak it, else English."""
    names = (os.environ.get(key) for key in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), "")
    if not name and sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    code = name[:2].lower()
    return code if code in LANGUAGES else "en"


@cache
def _translations(code: str) -> gettext.NullTranslations:
    """Compiled in memory, so that no .mo file can fall behind its source."""
    path = Path(__file__).with_name(f"{code}.po")
    if not path.exists():
        return gettext.NullTranslations()
    import polib

    compiled = polib.pofile(str(path), encoding="utf-8").to_binary()
    return gettext.GNUTranslations(io.BytesIO(compiled))
