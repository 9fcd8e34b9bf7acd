"""A quick guard on what benchmarks/everyday_jobs.py measures."""

import numpy as np
import pytest

from tests.jobs import KINDS, MISTAKES, is_listed, is_wrong, make_job, mistaken_job


@pytest.mark.sweep
@pytest.mark.parametrize(
    "number", range(0, len(MISTAKES), 11), ids=lambda k: "-".join(MISTAKES[k][:3])
)
def test_no_mistake_gives_a_wrong_number_in_silence(number):
    code, _name, kind, plant = MISTAKES[number]
    job = mistaken_job(kind, number, plant)
    result = job.reduce()
    assert not is_wrong(job, result) or result.verdict == "doubtful" or is_listed(result, code)


def test_clean_jobs_have_no_finding_and_an_honest_total():
    ratios, checked = [], 0
    for job in (make_job(kind, seed) for kind in KINDS for seed in range(8)):
        result = job.reduce()
        assert result.findings == ()
        if job.kind == "full night":  # a lean to the east can pass for a clock that was not checked
            assert {item.code for item in result.unchecked} <= {"level", "clock"}
            checked += result.verdict == "checked"
        ratios += [miss / estimate.total_sigma_arcsec for estimate, miss in job.errors(result)]
    assert checked >= 5
    assert np.sqrt(np.mean(np.square(ratios))) == pytest.approx(1, abs=0.2)


def test_an_azimuth_that_rests_on_the_size_of_a_correction_is_not_checked():
    plant = next(m[3] for m in MISTAKES if m[:3] == ("position", "latitude 1°", "sun 2"))
    result = mistaken_job("sun 2", 101_527, plant).reduce()
    assert (result.corrected, result.azimuths["mark"].verdict) == (("position",), "unchecked")
