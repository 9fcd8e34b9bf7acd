"""Everyday jobs, clean and with one mistake each: are the totals honest, and the mistakes told?

python -m benchmarks.everyday_jobs [ROUNDS] [FIRST_SEED]

`tests/jobs.py` makes them with ERFA. A round is 50 clean jobs of each kind, and each mistake once
in each kind of job that it can happen in.

The jobs lie from 62° S to 62° N. Half name `solve`, half state their accuracies, and half have a
clock check. The noise is 2″ and 0.1 s, and 0.5″ a visit. Every other error is drawn from its prior,
and the position is written to the second. A wide total could hide a wrong result, so those that
are `checked` are also held to 30″ and five totals of the clean job.
"""

import os
import sys
from multiprocessing import Pool

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from benchmarks.measure import verdict
from meridiana import InputError
from tests.jobs import KINDS, MISTAKES, is_listed, is_wrong, make_job, mistaken_job


def clean(kind: str, seed: int) -> tuple[bool, bool, list[bool], bool]:
    """Whether it has a finding, is checked, is held by each interval, and has a clock check."""
    job = make_job(kind, seed)
    result = job.reduce()
    held = [miss <= estimate.total_interval_arcsec for estimate, miss in job.errors(result)]
    has_check = bool(job.keys["clock_correction"])
    return bool(result.findings), result.verdict == "checked", held, has_check


def mistaken(number: int, seed: int) -> tuple[bool, ...]:
    """Found, listed, doubtful, wrong in silence, refused; checked, and checked though wrong."""
    code, _name, kind, plant = MISTAKES[number]
    job = mistaken_job(kind, seed, plant)
    try:
        result = job.reduce()
    except InputError:
        return False, False, False, False, True, False, False
    found = any(finding.code == code for finding in result.findings)
    listed, doubtful = is_listed(result, code), result.verdict == "doubtful"
    silent, checked = (
        is_wrong(job, result) and not (listed or doubtful),
        result.verdict == "checked",
    )
    misled = checked and is_wrong(job, result, make_job(kind, seed).reduce())
    return found, listed, doubtful, silent, False, checked, misled


def main(rounds: int = 8, first: int = 100_000) -> None:
    seeds = range(first, first + 50 * rounds)
    numbers = np.tile(np.arange(len(MISTAKES)), rounds)
    with Pool() as pool:
        by_kind = {kind: pool.starmap(clean, [(kind, seed) for seed in seeds]) for kind in KINDS}
        told = np.array(
            pool.starmap(
                mistaken, zip(numbers.tolist(), range(first, first + len(numbers)), strict=True)
            )
        )

    print(f"{'clean':12} jobs  finding  checked  interval holds")
    by_kind["all"] = [job for jobs in by_kind.values() for job in jobs]
    shares = {}
    for kind, jobs in by_kind.items():
        findings, checked, held, _has_check = zip(*jobs, strict=True)
        shares[kind] = [100 * np.mean(x) for x in (findings, checked, np.concatenate(held))]
        print(f"{kind:12}{len(jobs):5}", *(f"{share:6.1f} %" for share in shares[kind]))
    print("at most 2 % with a finding:", verdict(shares["all"][0] <= 2))
    print("93 to 99 % held:", verdict(93 <= shares["all"][2] <= 99))
    # Without a clock check, a lean to the east can pass for an error of the clock.
    timed = [checked for _found, checked, _held, has_check in by_kind["full night"] if has_check]
    print(
        f"{100 * np.mean(timed):.1f} % of full nights with a clock check are checked; 95 %:",
        verdict(np.mean(timed) >= 0.95),
    )

    print(f"\n{'mistake':12} jobs    found   listed doubtful   silent  refused")
    codes = np.array([code for code, *_rest in MISTAKES])[numbers]
    for code in (*dict.fromkeys(codes.tolist()), "all"):
        own = told[(codes == code) | (code == "all")]
        print(
            f"{code:12}{len(own):5}", *(f"{share:6.1f} %" for share in 100 * own.mean(axis=0)[:5])
        )
    print("at most 0.3 % wrong in silence:", verdict(told[:, 3].mean() <= 0.003))
    print("94 % listed:", verdict(told[:, 1].mean() >= 0.94))
    checked, misled = told[:, 5:].sum(axis=0)
    print(
        f"{misled} of {checked} `checked` results are wrong by 30″ and five clean totals;",
        "under 0.5 %:",
        verdict(misled < 0.005 * checked),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
