"""A number as its cell's format shows it, with any further digits that the cell holds."""

import re

import numpy as np

# A quoted or escaped literal; a code that shows nothing, as a colour or a padding; or any other.
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|(\[[^\]]*\]|[_*].|General|[Ee][-+]0+)|(.)', re.S)
_DIGITS = "0#?"


def shown(value: float, number_format: str) -> str:
    """40 in the format 0.000 is 40.000, 55 in 0" %" is 55 %, and 0.55 in 0% is 55 % too."""
    if number_format in ("", "General"):
        return _digits(value, 0)
    sections = re.findall(r'(?:"[^"]*"|\\.|[^;])+', number_format) or [""]
    has_own = value < 0 and len(sections) > 1
    pieces: list[tuple[bool, str]] = []  # whether each is a literal, and its text
    for quoted, escaped, hidden, code in _TOKEN.findall(sections[1 if has_own else 0]):
        if hidden == "General":
            pieces.append((False, "#"))
        elif not hidden and code not in (",", "@"):
            pieces.append((not code or code not in _DIGITS + ".%", quoted or escaped or code))
    codes = "".join(text for is_literal, text in pieces if not is_literal)
    if not set(codes) & set(_DIGITS) or "/" in "".join(text for _literal, text in pieces[1:-1]):
        return _digits(value, 0)
    number = _digits(abs(value) * (100 if "%" in codes else 1), codes.partition(".")[2].count("0"))
    text = " ".join(_filled(pieces, number).replace("%", " %").split())
    if has_own and not any(character.isalpha() for character in text):
        return "-" + text.strip("-−() ")  # its colour or its brackets were its sign
    return "-" + text if value < 0 and not has_own else text


def _digits(value: float, decimals: int) -> str:
    whole, _point, rest = np.format_float_positional(
        float(value), 15, fractional=False, trim="-"
    ).partition(".")
    rest = rest.ljust(decimals, "0")
    if len(whole) == 1 and len(rest) == 3 and rest[-1] == "0":
        rest += "0"  # as text, 1.850 might be a thousand times more; as a number it cannot
    return f"{whole}.{rest}" if rest else whole


def _filled(pieces: list[tuple[bool, str]], number: str) -> str:
    """The number's whole digits among the literals, from the right: 361222 as 36°12'22"."""
    whole, point, decimals = number.partition(".")
    places = [k for k, (is_literal, text) in enumerate(pieces) if not is_literal and text != "%"]
    end = next((k for k in places if pieces[k][1] == "."), len(pieces))
    before = [k for k in places if k < end] or places[:1]
    texts = ["" if k in places else text for k, (_literal, text) in enumerate(pieces)]
    for k in reversed(before[1:]):
        texts[k], whole = whole[-1:] or ("0" if pieces[k][1] == "0" else ""), whole[:-1]
    texts[before[0]] = whole or ("0" if len(before) == 1 or pieces[before[0]][1] == "0" else "")
    texts[before[-1]] += point + decimals
    return "".join(texts)
