"""From bytes to text, in whatever encoding the file was saved."""

import codecs
import re
import unicodedata

from meridiana.messages import InputError, _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A book has a handful of accents, too few for statistics, but we know which ones to expect.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman", "cp1253", "cp1251", "cp437")
_EXPECTED = re.compile(
    r"(?<=\d)[°º´’”]|[α-ω](?=\d? [A-Z])|[°º](?= ?[CF])"
    r"|(?<=[A-Za-z])[áéíóúñüãõç]|[áéíóúñ](?=[a-z])|(?<![a-z])[ÁÉÍÓÚÑ]|[\xa0–]"
    # Whole words: a Greek one has its accent, and a Cyrillic one its capital first.
    r"|\b(?=\w*[άέήίόύώΆ-Ώ])[Α-ΩΆ-Ώ]?[ά-ώ]{2,}\b|\b[А-ЯЁ]?[а-яё]{3,}\b"
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text with plain line ends, and a warning if its encoding was a guess."""
    warnings: list[str] = []
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            message = _("the file is cut short or damaged: it is not whole {encoding}")
            raise InputError(message.format(encoding=encoding)) from None
        text, warnings = _legacy(data.removeprefix(codecs.BOM_UTF8))
    text = unicodedata.normalize("NFC", text.rstrip("\0").translate(_INVISIBLE))
    return re.sub(r"\r+\n|\r", "\n", text), warnings


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > 0.4 * len(head):
            return encoding
    return None


def _legacy(data: bytes) -> tuple[str, list[str]]:
    """A line that is UTF-8 stays so: another editor may have added only a byte or two."""
    lines = data.splitlines(keepends=True)
    others = [k for k, line in enumerate(lines) if not _is_utf8(line)]
    if len(others) > sum(not line.isascii() for line in lines) / 2 + 1:  # those few are by chance
        others = list(range(len(lines)))
    sample = b"".join(lines[k] for k in others if not lines[k].isascii())
    page, warnings = _code_page(sample[:20_000])
    pages = dict.fromkeys(others, page)
    texts = (line.decode(pages.get(k, "utf-8"), "replace") for k, line in enumerate(lines))
    return "".join(texts), warnings


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _code_page(sample: bytes) -> tuple[str, list[str]]:
    matches = {page: _EXPECTED.findall(sample.decode(page, "replace")) for page in _CODE_PAGES}
    scores = {page: sum(map(len, expected)) for page, expected in matches.items()}
    page = max(scores, key=scores.__getitem__)
    unusual = sum(byte > 127 for byte in sample) - scores[page]
    if not unusual:
        return page, []
    if unusual > max(scores[page], 10):
        import charset_normalizer

        guess = charset_normalizer.from_bytes(sample).best()
        page = guess.encoding if guess else page
    message = _(
        "the file is not UTF-8 and was read as {encoding}: if a name looks wrong, save it as UTF-8"
    )
    return page, [message.format(encoding=page)]
