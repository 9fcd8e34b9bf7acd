"""The same request gives the same program, whichever instructions numpy may use."""

import os
import subprocess
import sys

import numpy as np
import pytest

PROGRAMS = """
import meridiana
from meridiana.sphere.methods import METHOD_NAMES

requests = [{"lat": lat} for lat in (-34.6, 0, 48.1, 70)]
requests += [{"lat": -34.6, "goal": "azimuth"}, {"lat": 48.1, "target": 1}]
requests += [{"lat": -34.6, "methods": method} for method in METHOD_NAMES]
for request in requests:
    program = meridiana.plan(lon=-68.3, date="2026-03-14", **request)
    for event in (*program.events, *program.spares):
        print(request, event.target.name, event.face, event.set, round(event.time.timestamp()))
"""


def test_a_program_does_not_depend_on_the_processor():
    optional = np.show_config("dicts")["SIMD Extensions"].get("found")
    if not optional:
        pytest.skip("numpy has only its baseline on this processor")
    plain = {"NPY_DISABLE_CPU_FEATURES": " ".join(optional)}
    running = [
        subprocess.Popen(
            [sys.executable, "-c", PROGRAMS], env=os.environ | env, stdout=subprocess.PIPE
        )
        for env in ({}, plain)
    ]
    fast, slow = (process.communicate()[0].splitlines() for process in running)
    assert len(fast) > 300
    assert fast == slow
