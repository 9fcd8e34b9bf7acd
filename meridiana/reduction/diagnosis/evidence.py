"""For each result, how each usual mistake that would matter is known not to have happened."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from meridiana.fieldbook.book import Book
from meridiana.messages import _
from meridiana.reduction.diagnosis.records import Records, records
from meridiana.reduction.diagnosis.reliability import Reliability
from meridiana.reduction.results import Evidence, Unchecked
from meridiana.sphere.angles import ARCSEC
from meridiana.sphere.reliability import Trial, remedy
from meridiana.sphere.sexagesimal import small_angle
from meridiana.sphere.significance import NOTABLE

_FELT = 0.1  # of a total: a smaller share adds half a per cent to it


class Proof:
    """The `evidence` of some trials, with what the books, as written, record.

    `unchecked` has the mistakes in it that would pass unseen: the worst of each code.
    """

    def __init__(self, reliability: Reliability, books: Sequence[Book]) -> None:
        by_code = defaultdict(list)
        for trial in reliability.trials():
            by_code[trial.code].append(trial)
        recorded = {code: records(code, books) for code in by_code}
        weighed = [
            each
            for k, name in enumerate(reliability.wanted)
            for code, of_code in by_code.items()
            for each in _weighed(reliability, of_code, k, name, recorded[code])
        ]
        passing = [each for each, passes in weighed if passes]
        worst = {each.code: each for each in sorted(passing, key=lambda each: each.shift_arcsec)}
        listed = (worst[code] for code in by_code if code in worst)
        self.evidence = tuple(each for each, _passes in weighed)
        self.unchecked_results = {each.result for each in passing}
        self.unchecked = tuple(
            Unchecked(e.code, e.shift_arcsec, e.text, e.mistake, e.remedy) for e in listed
        )


def _weighed(
    reliability: Reliability, of_code: list[Trial], k: int, name: str, recorded: Records
) -> Iterator[tuple[Evidence, bool]]:
    """One code's evidence for the k-th result, if it matters there; and whether it could pass.

    A stated accuracy may widen the total until it covers the mistake. The result then rests on
    that accuracy, and the mistake counts at any size that is felt.
    """
    code, result = of_code[0].code, reliability.wanted[name]
    total = result.total * result.arcsec_per_unit
    shares = {share.source: share.sigma for share in result.estimate.budget}
    accuracy = recorded.accuracy if shares.get(recorded.source, 0) > _FELT * result.total else ""
    moving = [t for t in of_code if t.shifts_arcsec[k] > (_FELT if accuracy else NOTABLE) * total]
    unseen = [trial for trial in moving if trial.unseen]
    passing = [t for t in unseen if not t.ruled_out and t.shifts_arcsec[k] > NOTABLE * total]
    if not moving:
        return
    first = (passing or unseen or moving)[0]
    mistake, shift = reliability.words(passing or [first]), float(first.shifts_arcsec[k])
    words = {"mistake": mistake, "size": small_angle(shift * ARCSEC, 0, signed=False)}
    # The records of the levelling have ruled out all that they can.
    basis = "" if passing and code == "level" else recorded.check
    if not unseen:
        text = _("{mistake} would have shown in the readings").format(**words)
        yield Evidence(code, name, "observed", text, mistake, shift), False
    elif basis := basis or ("" if passing else accuracy):
        text = _("{mistake} would pass unseen, and move it by {size}; but {record}")
        text = text.format(**words, record=basis)
        yield Evidence(code, name, "stated", text, mistake, shift, record=basis), bool(passing)
    else:
        # A slip in every reading of one face acts as an error of the instrument would.
        like = "instrument" if code == "slip" and first.pointing is None else code
        cure = recorded.lacking or _(remedy(reliability.sightings, like))
        text = _("{mistake} would pass unseen, and move it by {size}; to close it, {remedy}")
        text = text.format(**words, remedy=cure)
        yield Evidence(code, name, "open", text, mistake, shift, remedy=cure), True
