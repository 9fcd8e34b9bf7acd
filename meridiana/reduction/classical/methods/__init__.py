"""The classical reductions: a module for each method, with a function `reduce`."""

from importlib import import_module

from meridiana.reduction.classical.methods.protocol import Reducer
from meridiana.sphere.methods import Method


def reducer_of(method: Method) -> Reducer:
    """The `reduce` function of that method's module."""
    reducer: Reducer = import_module(f"{__name__}.{method.module}").reduce
    return reducer
