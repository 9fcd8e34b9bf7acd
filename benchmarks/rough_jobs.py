"""Rough jobs that break our priors, each beside its reduction by hand.

python -m benchmarks.rough_jobs [JOBS] [FIRST_SEED]

`tests/rough_jobs.py` makes them with ERFA, and reduces them by hand.

A job has 8 to 12 shots at the Sun or Polaris, in faces or as means, in one sitting or in two 90
minutes apart. The noise is Student's t of 3″ to 6″, and the times are good to 0.3 s. The tripod
drifts 3″ in ten minutes and leans 6″. The book states no accuracy and no `solve`.
"""

import os
import sys
from multiprocessing import Pool

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from benchmarks.measure import verdict
from tests.nights import wrap
from tests.rough_jobs import rough_job


def measured(seed: int, blunders: int) -> tuple[float, ...]:
    """Our error and the hand's; and whether it is outside, doubtful, and held by its interval."""
    job = rough_job(seed, blunders)
    result = job.reduce()
    azimuth = result.azimuths["mark"]
    error = wrap(azimuth.degrees - job.night.mark) * 3600
    held = abs(error) <= azimuth.total_interval_arcsec
    return error, job.by_hand(), job.is_outside(error), result.verdict == "doubtful", held


def main(jobs: int = 1000, first: int = 100_000) -> None:
    print("blunders  rms, ours  by hand  ratio  outside  doubtful  interval holds")
    for blunders in (0, 1, 3):
        with Pool() as pool:
            rows = np.array(pool.starmap(measured, [(first + k, blunders) for k in range(jobs)]))
        ours, hand = np.sqrt(np.mean(rows[:, :2] ** 2, axis=0))
        outside, doubtful, held = 100 * rows[:, 2:].mean(axis=0)
        met = ours <= 1.15 * hand and outside <= 2 and doubtful <= 15 and held >= 90
        print(
            f"{blunders:8}{ours:10.1f}″{hand:8.1f}″{ours / hand:7.2f}{outside:7.1f} %",
            f"{doubtful:7.1f} %{held:14.1f} %  {verdict(met)}",
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
