"""Paper sizes, as width and height in millimetres."""

from typing import Literal, TypeAlias, cast

from meridiana.fieldbook.vocabulary import Vocabulary

Paper: TypeAlias = Literal["A4", "Letter", "A3"]

PAPER_MM: dict[str, tuple[float, float]] = {
    "A4": (210.0, 297.0),
    "Letter": (215.9, 279.4),
    "A3": (297.0, 420.0),
}

PAPERS = Vocabulary({"A4": "", "Letter": "carta", "A3": ""})


def paper_named(name: str) -> Paper:
    return cast(Paper, PAPERS(name))
