"""Plain numbers, and the many characters that stand for one sign or unit mark."""

import re

from meridiana.messages import InputError, _

NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"

ASCII_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚⁰", "°")
    | dict.fromkeys("′’‘´`ʹ", "'")
    | dict.fromkeys("″”“¨ʺ", '"')
    | {"ʰ": "h", "ᵐ": "m", "ˢ": "s", "ᵍ": "g", "ᶜ": "c"}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)
_MARK_BEFORE_DECIMALS = re.compile(r"(?<=\d)([°'\"hms])\.(\d+)")
_WITH_UNIT = re.compile(rf"([-+]?) ?({NUMBER}(?:e[-+]?\d{{1,2}})?) ?(\D*)", re.A)
_LONGEST = 80  # characters: more than any value needs, and it bounds the patterns' work


def plain(text: str) -> str:
    """The text with ASCII signs and marks, single spaces and a decimal point; 52″,1 is 52.1″."""
    if len(text) > _LONGEST:
        raise InputError(_("'{text}…' is too long for a value").format(text=text[:20]))
    if not text.strip("0123456789.:"):  # as most cells of a long book are
        return text
    text = " ".join(text.translate(ASCII_SIGNS).split()).replace("''", '"').replace(",", ".")
    return _MARK_BEFORE_DECIMALS.sub(r".\2\1", text) if "." in text else text


def number_and_unit(text: str) -> tuple[float, str]:
    """The number, and whatever follows it in lower case without spaces or stops."""
    if match := _WITH_UNIT.fullmatch(plain(text).lower()):
        return float(match[1] + match[2]), re.sub(r"[ .]", "", match[3])
    raise InputError(_("'{text}' is not a number").format(text=text))


def parse_number(text: str) -> float:
    """A number that has no unit."""
    value, unit = number_and_unit(text)
    if unit:
        raise InputError(_("'{text}' is not a number").format(text=text))
    return value


def is_bare(text: str) -> bool:
    """Whether the text is one number, with no unit."""
    return bool((match := _WITH_UNIT.fullmatch(plain(text).lower())) and not match[3])


def plus_or_minus(text: str) -> list[str]:
    """A value, and any standard error after its ±. A bare value takes the unit of that error."""
    parts = [part.strip() for part in re.split(r"±|\+/?-", plain(text), maxsplit=1)]
    if len(parts) == 2 and is_bare(parts[0]) and (error := _WITH_UNIT.fullmatch(parts[1])):
        parts[0] = f"{parts[0]} {error[3]}".strip()
    return parts


def within(value: float, low: float, high: float, text: str, unit: str = "") -> float:
    """The value, if it lies from `low` to `high`; otherwise InputError, which quotes `text`."""
    if not low <= value <= high:
        message = _("'{text}' is not between {low:g}{unit} and {high:g}{unit}")
        raise InputError(message.format(text=text, low=low, high=high, unit=unit))
    return value


def trimmed(number: str) -> str:
    """A formatted number without the zeros that end its decimals."""
    return number.rstrip("0").rstrip(".") if "." in number else number
