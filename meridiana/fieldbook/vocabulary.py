"""The words that the reader knows. They are data, in one file a language under languages/."""

import difflib
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, cached_property, lru_cache
from pathlib import Path

from meridiana.catalogs.designations import fold
from meridiana.fieldbook.values.numbers import ASCII_SIGNS
from meridiana.messages import InputError, _, current_language

_FOLDER = Path(__file__).with_name("languages")
_FIRST = ("en", "es")  # where languages differ on a word, the earlier has it
_LEAST_ABBREVIATED = 3  # letters

_book_language = ContextVar("book language", default="en")


@lru_cache(maxsize=4096)
def squeeze(text: str) -> str:
    """Letters and digits alone, so that C.I., c i and CI are one word."""
    return re.sub(r"[\W_]", "", fold(text))


@lru_cache(maxsize=4096)
def _signs_kept(text: str) -> str:
    """The same for a unit, in which hh:mm:ss is not hh.mmss, and ° is a word."""
    text = fold(text.translate(ASCII_SIGNS).replace("''", '"'))
    return re.sub(r"[^\w°'\"%:.@]|\.(?!mmss)", "", text)


@cache
def languages() -> dict[str, dict[str, dict[str, str]]]:
    """For each language's code, its sections; and in those our words, with their spellings."""
    codes = dict.fromkeys([*_FIRST, *sorted(path.stem for path in _FOLDER.glob("*.toml"))])
    return {code: tomllib.loads((_FOLDER / f"{code}.toml").read_text("utf-8")) for code in codes}


@contextmanager
def reading_in(code: str) -> Iterator[None]:
    """Give a word the meaning that it has in that language, where languages differ."""
    token = _book_language.set(code)
    try:
        yield
    finally:
        _book_language.reset(token)


def book_language() -> str:
    """The language that is being read."""
    return _book_language.get()


def _beginnings(words: list[str]) -> tuple[str, ...]:
    return tuple(word[:_LEAST_ABBREVIATED] for word in words)


class Vocabulary:
    """Our own words, each with its other spellings between commas.

    They are given, or else they are that section of every language's file.
    """

    def __init__(self, words: Mapping[str, str] | str, *, signs: bool = False) -> None:
        self._source, self._key = words, _signs_kept if signs else squeeze

    @cached_property
    def words(self) -> tuple[str, ...]:
        """Our own words."""
        return tuple(self._sections["en"])

    def get(self, text: str) -> str | None:
        """Our word for that spelling, or None."""
        key = self._key(text)
        entry = self._here.get((_book_language.get(), key)) or self._spellings.get(key)
        return entry[0] if entry else None

    def __call__(self, text: str) -> str:
        if word := self.get(text):
            return word
        message = _("'{text}' is not one of: {words}")
        raise InputError(message.format(text=text, words=", ".join(map(self.written, self.words))))

    def written(self, word: str) -> str:
        """One of our words, as a book in the current language writes it."""
        code = current_language()
        spellings = self._sections.get(code, {}).get(word, "") if code != "en" else ""
        return spellings.partition(",")[0] or word

    def spellings(self, word: str) -> list[str]:
        """Every way of writing one of our words."""
        return [spelling for own, spelling in self._spellings.values() if own == word]

    def language_of(self, text: str) -> str | None:
        """The first language that has that spelling, or None."""
        return self._languages.get(self._key(text))

    def abbreviated(self, text: str) -> str | None:
        """Our word for a spelling that is cut short, as `Horiz. Circle`, if only one fits."""
        short = re.findall(r"[^\W_]+", fold(text))
        if len(short) == 1 and len(short[0]) <= _LEAST_ABBREVIATED and "." not in text:
            return None
        fitting = {
            word
            for word, whole in self._phrases.get(_beginnings(short), ())
            if all(map(str.startswith, whole, short))
        }
        return fitting.pop() if len(fitting) == 1 else None

    def nearest(self, text: str, cutoff: float = 0.0) -> str | None:
        """The known spelling most like the text; None if it scores under `cutoff` (0 to 1).

        Only a spelling that is close is taken from another language than the user's.
        """
        spoken = [
            key for key, code in self._languages.items() if code in ("en", current_language())
        ]
        key = self._key(text)[:40]
        near = difflib.get_close_matches(key, self._spellings, 1, max(cutoff, 0.8))
        near = near or difflib.get_close_matches(key, spoken, 1, cutoff)
        return self._spellings[near[0]][1] if near else None

    @cached_property
    def _sections(self) -> dict[str, Mapping[str, str]]:
        if not isinstance(self._source, str):
            return {"en": self._source}
        return {code: file.get(self._source, {}) for code, file in languages().items()}

    @cached_property
    def _spellings(self) -> dict[str, tuple[str, str]]:
        sections = reversed(self._sections.values())
        return {key: entry for section in sections for key, entry in self._entries(section)}

    @cached_property
    def _languages(self) -> dict[str, str]:
        sections = reversed(self._sections.items())
        return {key: code for code, section in sections for key, _entry in self._entries(section)}

    @cached_property
    def _here(self) -> dict[tuple[str, str], tuple[str, str]]:
        """The spellings that mean something else in a book of another language."""
        files = languages().items() if isinstance(self._source, str) else ()
        return {
            (code, key): entry
            for code, file in files
            for key, entry in self._entries(file.get(f"{self._source} here", {}))
        }

    @cached_property
    def _phrases(self) -> dict[tuple[str, ...], list[tuple[str, list[str]]]]:
        phrases: dict[tuple[str, ...], list[tuple[str, list[str]]]] = {}
        for word, spelling in self._spellings.values():
            whole = re.findall(r"[^\W_]+", fold(spelling))
            phrases.setdefault(_beginnings(whole), []).append((word, whole))
        return phrases

    def _entries(self, section: Mapping[str, str]) -> Iterable[tuple[str, tuple[str, str]]]:
        return (
            (self._key(spelling), (word, spelling))
            for word, others in section.items()
            for spelling in (word, *map(str.strip, others.split(",")))
            if self._key(spelling)
        )
