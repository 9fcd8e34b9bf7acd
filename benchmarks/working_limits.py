"""The limits that only bound the work of a reduction: do the answers depend on them?

python -m benchmarks.working_limits

The books of the tests, and a job with each mistake, are reduced three times: with the limits as
they are, with all of them halved, and with all of them doubled.
"""

import os
from importlib import import_module
from multiprocessing import Pool
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import meridiana
from tests.jobs import MISTAKES, mistaken_job
from tests.nights import EXAMPLES, off

LIMITS = {
    "adjustment.components": "_MOST_STEPS _SETTLED",
    "adjustment.screening": "_STARTS _CONCENTRATIONS",
    "adjustment.solver": "_MOST_STEPS _LONGEST_STEP_ARCSEC _ROUGH_ARCSEC _SETTLED_TIME_S",
    "diagnosis.causes": "_MOST_SOUGHT _STRAIGHT_S",
    "diagnosis.identify": "_FIRST_CUT_MARGIN _STILL_S",
    "diagnosis.reliability": "_MOST_LONE",
    "diagnosis.search": "_MOST_ADJUSTED",
    "diagnosis.table.circles": "_MOST_TRIED _SAMPLE _ADVANCE",
    "diagnosis.table.keys": "_BREAK_S _MOST_BREAKS _ALMOST_AS_WELL",
    "diagnosis.table.targets": "_MOST_GROUPS",
    "diagnosis.unnamed": "_ROUNDS _MOST_VOTERS _VOTE_STEP",
    "model.prediction": "_LONGEST_TIME_STEP_S _TIME_STEPS _LOOSE _CONDITION_SIGMA_S",
    "start.places": "_SAMPLE _APART _UNMODELLED _NEARNESS",
    "start.untimed": "_SAMPLE _GREATEST_MISS _WRONG_SIDE _RIVAL_APART _RIVAL_MARGIN",
    "start.values": "_NEAR_ZENITH _OTHER_FACE_TOLERANCE",
}
BOOKS = [*EXAMPLES.glob("*.csv"), *Path("tests/reduction").glob("*/*.csv")]


def scale_limits(factor: float) -> None:
    for name, limits in LIMITS.items():
        module = import_module(f"meridiana.reduction.{name}")
        for limit in limits.split():
            value = getattr(module, limit)
            setattr(module, limit, type(value)(value * factor))


def answer(case: Path | int) -> tuple[str, list[object]]:
    if isinstance(case, Path):
        result = meridiana.reduce(case)
    else:
        result = mistaken_job(MISTAKES[case][2], case, MISTAKES[case][3]).reduce()
    results = [result.latitude, result.longitude, *result.azimuths.values()]
    return result.verdict, list(filter(None, results))


def main() -> None:
    cases, answers = [*BOOKS, *range(len(MISTAKES))], {}
    for factor in (1, 0.5, 2):
        with Pool(initializer=scale_limits, initargs=[factor]) as pool:
            answers[factor] = pool.map(answer, cases)
    for factor in (0.5, 2):
        pairs = list(zip(answers[1], answers[factor], strict=True))
        verdicts = sum(one[0] != other[0] for one, other in pairs)
        moved = sum(
            any(off(a, b.degrees) > a.total_sigma_arcsec for a, b in zip(one, other, strict=False))
            for (_verdict, one), (_other_verdict, other) in pairs
        )
        print(f"× {factor}: of {len(cases)}, {verdicts} verdicts change, and {moved} answers by 1σ")


if __name__ == "__main__":
    main()
