"""Geodetic field astronomy: plan the night, chart it, reduce the field book.

The names in `__all__` are the whole public interface. Each is loaded when first used, so that a
command pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from meridiana.messages import InputError, language

if TYPE_CHECKING:
    from meridiana.api.books import blank_book, field_book, import_book
    from meridiana.api.charts import chart, plot_overlay, plot_sky, plot_stars
    from meridiana.api.levelling import profile
    from meridiana.api.lookups import almanac
    from meridiana.api.pages import page
    from meridiana.api.planning import plan
    from meridiana.api.reducing import reduce, reduce_each
    from meridiana.api.saving import save, table
    from meridiana.api.simulating import simulate

__all__ = [
    "InputError",
    "almanac",
    "blank_book",
    "chart",
    "field_book",
    "import_book",
    "language",
    "page",
    "plan",
    "plot_overlay",
    "plot_sky",
    "plot_stars",
    "profile",
    "reduce",
    "reduce_each",
    "save",
    "simulate",
    "table",
]

_HOMES = {
    "books": ("blank_book", "field_book", "import_book"),
    "charts": ("chart", "plot_overlay", "plot_sky", "plot_stars"),
    "levelling": ("profile",),
    "lookups": ("almanac",),
    "pages": ("page",),
    "planning": ("plan",),
    "reducing": ("reduce", "reduce_each"),
    "simulating": ("simulate",),
    "saving": ("save", "table"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"meridiana.api.{home}"), name)
    raise AttributeError(f"module 'meridiana' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
