"""What each method can observe: a module for each, with a function `find`."""

from dataclasses import replace
from importlib import import_module

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.sphere.methods import Method


def candidates_of(method: Method, sky: NightSky) -> Candidates:
    """Every set that the method could take in that sky."""
    candidates: Candidates = import_module(f"{__name__}.{method.module}").find(sky)
    return replace(candidates, method=np.full(len(candidates), method.name))
