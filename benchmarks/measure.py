"""Timing whole processes. Rivals take turns, so that a busy machine slows them alike."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

MERIDIANA = [sys.executable, "-m", "meridiana"]
IMPORTS = [sys.executable, "-c", "import numpy, skyfield.api, typer"]
"""The import floor: what any such program must load."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def run(command: list[str]) -> Cost:
    """Wall time and peak memory, on Linux."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.perf_counter() - began, usage.ru_maxrss / 1024)


def in_turn(commands: list[list[str]], rounds: int) -> list[Cost]:
    """The median time and the greatest memory of each command."""
    costs = zip(*([run(command) for command in commands] for _round in range(rounds)), strict=True)
    return [
        Cost(statistics.median(c.seconds for c in own), max(c.megabytes for c in own))
        for own in costs
    ]


def verdict(met: bool) -> str:
    return "met" if met else "NOT MET"
