"""An outcome in words: its findings, the rows that do not count, and its rivals."""

from collections.abc import Iterator, Mapping

import numpy as np

from meridiana.messages import N_, _
from meridiana.reduction.adjustment.components import widest_credible
from meridiana.reduction.adjustment.estimates import as_read
from meridiana.reduction.diagnosis.almanac import check_places
from meridiana.reduction.diagnosis.causes import causes_of
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.half_turn import marks_of_unknown_face
from meridiana.reduction.diagnosis.mistake import NO_ROWS, TIME
from meridiana.reduction.diagnosis.verdict import Answer, Outcome
from meridiana.reduction.observations.pointings import Session
from meridiana.reduction.results import Finding, Rejection, Rival, Spread
from meridiana.reduction.start.places import GROSS
from meridiana.sphere.angles import ARCSEC, Ints, wrap180, wrap360
from meridiana.sphere.priors import LARGEST_DEFLECTION_ARCSEC
from meridiana.sphere.sexagesimal import duration, small_angle
from meridiana.sphere.significance import NOTABLE

_MOST_SIZES = 4  # told of one mistake, which fill a line


class Diagnosis:
    """What the tests found, ready to report. `copies` has the original of each repeated pointing.

    `doubtful` names the results that are in doubt. `spread` is what the rivals add to each total,
    so that it reaches the farthest: arcseconds, or seconds for the clock.
    """

    def __init__(self, outcome: Outcome, copies: Mapping[int, int]) -> None:
        answer, wanted, books = outcome.answer, outcome.solution.wanted, outcome.each_book()
        chosen, session = answer.explanation, outcome.solution.fit.session
        unsettled = list(_unsettled(outcome, bool(books)))
        told = [*_corrections(outcome), *_far(chosen), *unsettled]
        rivals = [(_summary(each, outcome), each.less(answer)) for each in _distinct(outcome)]
        alone = [(_("{file} alone").format(file=session.books[k].file), books[k]) for k in books]
        rivals = rivals or alone
        for mark, rows in marks_of_unknown_face(session):
            note = _("no face is given, and the first of these may be face right: fill in `face`")
            told.append(_finding(session, "face", rows, note, False, True))
            rivals.append((told[-1].text, {f"azimuth:{mark}": 180 / ARCSEC}))
        spread, disputed = {}, set()
        solutions = [each.solution for each in (answer, *outcome.rivals)]
        for name, result in wanted.items() if rivals else ():
            farthest = max(abs(changes.get(name, 0.0)) for _text, changes in rivals)
            least = min(each.wanted.get(name, result).total for each in solutions)
            spread[name] = max(farthest**2 + least**2 - result.total**2, 0) ** 0.5
            disputed |= {name} if farthest > NOTABLE * least else set()
        if any(not each.rival for each in unsettled) or ((rivals or unsettled) and not disputed):
            disputed = set(wanted)
        twice = _("these rows stand twice, and were used once")
        copied = [_finding(session, "duplicate", np.array(list(copies)), twice)] if copies else []
        blunders = [finding for k in _struck(answer) for finding in _blunder(chosen, k)]
        self.findings = tuple(dict.fromkeys([*copied, *told, *blunders]))
        self.rejected = tuple(_rejections(outcome, copies))
        self.warnings = [finding.text for finding in told]
        self.rivals = tuple(Rival(text, _values(outcome, changes)) for text, changes in rivals)
        self.spread, self.doubtful = Spread(N_("rival explanations"), spread), disputed
        self.corrected = (chosen.mistake.code,) if chosen.mistake.cause else ()
        self.as_written = _values(outcome, outcome.written.less(answer)) if outcome.written else {}


def far_start(explanation: Explanation) -> str:
    """A sentence that says how far the solved values are from the stated ones."""
    return _("the readings miss the sky of the stated place and times by about {miss}").format(
        miss=small_angle(explanation.far_degrees, 0, signed=False)
    )


def _blunder(explanation: Explanation, k: int, form: str = "") -> Iterator[Finding]:
    """A finding for each code among the causes of a struck pointing; with `form`, a rival's."""
    causes = causes_of(explanation, k)
    note = form.format(cause=causes.either) if form else causes.reason
    for code in dict.fromkeys(code for code, _cause in causes.likely):
        yield _finding(explanation.session, code, np.array([k]), note, not form, bool(form))


def _told(
    explanation: Explanation, form: str, put_right: bool = False, rival: bool = True
) -> Finding:
    mistake, note = explanation.mistake, form.format(cause=cause_text(explanation))
    return _finding(explanation.session, mistake.code, mistake.rows, note, put_right, rival)


def _corrections(outcome: Outcome) -> Iterator[Finding]:
    """The correction that the answer has, and what else would explain the book.

    With the same answer, another explanation must be as simple, and news.
    """
    chosen, others = outcome.answer.explanation, [each.explanation for each in outcome.rivals]
    if (own := chosen.mistake).cause and all(other.mistake is own for other in others):
        yield _told(chosen, _("{cause}; the results allow for it"), True, False)
    elif own.cause:
        yield _told(chosen, _("most likely {cause}; the results allow for it"), True)
    form = _("or else {cause}") if own.code else _("perhaps {cause}")
    simple = [each for each in outcome.alike if own.code and each.mistake.unknowns <= own.unknowns]
    others += [each for each in simple if each.mistake.strikes or each.mistake.code != own.code]
    untold = outcome.solution.fit.used
    for other in others:
        if other.mistake.cause and other.mistake is not own:
            yield _told(other, form)
        struck = other.struck & ~other.pattern.grouped & untold
        untold = untold & ~struck
        for k in np.flatnonzero(struck).tolist():
            yield from _blunder(other, k, form)


def _distinct(outcome: Outcome) -> list[Answer]:
    """The likeliest rival for each different answer."""
    distinct: list[Answer] = []
    for rival in outcome.rivals:
        if all(rival.differs(other) for other in distinct):
            distinct.append(rival)
    return distinct if len(distinct) > 1 else outcome.rivals


def _summary(rival: Answer, outcome: Outcome) -> str:
    """A rival in a few words, but for the blunders that all the rivals have."""
    explanation = rival.explanation
    parts = [_told(explanation, "{cause}").text] if explanation.mistake.cause else []
    for k in _struck(rival):
        if any(other.solution.fit.used[k] for other in outcome.rivals):
            place = explanation.session.place(k)
            parts += [f"{place}: {cause}" for _code, cause in causes_of(explanation, k).likely[:1]]
    return "; ".join(parts) or _("the book as written")


def _rejections(outcome: Outcome, copies: Mapping[int, int]) -> Iterator[Rejection]:
    """Each pointing that does not count, and why. Of a mark with no tie, a remark tells."""
    chosen, session = outcome.answer.explanation, outcome.solution.fit.session
    pointings = session.pointings
    unused = ~outcome.solution.fit.used & (pointings.rejected | pointings.in_sky)
    for k in np.flatnonzero(unused).tolist():
        row = pointings.row[k]
        if row.use == "no":
            reason = _("the observer struck it out")
        elif k in copies:
            reason = _("it repeats line {line}").format(line=pointings.row[copies[k]].line)
        elif chosen.struck[k] and causes_of(chosen, k).likely:
            reason = causes_of(chosen, k).reason
        else:
            others = pointings.row[pointings.own_set == pointings.own_set[k]]
            line = next(other.line for other in others if other is not row)
            reason = _("it is of no use without line {line}").format(line=line)
        yield Rejection(session.books[pointings.book[k]].file, row.line, reason)


def _struck(answer: Answer) -> list[int]:
    """The pointings that its tests struck out, and that nothing put back."""
    return list(map(int, np.flatnonzero(answer.explanation.struck & ~answer.solution.fit.used)))


def _values(outcome: Outcome, changes: Mapping[str, float]) -> dict[str, float]:
    """The results with those changes: degrees, or seconds for the clock."""
    values = {}
    for name, change in changes.items():
        value = outcome.solution.wanted[name].estimate.degrees
        wrap = wrap360 if name.startswith("azimuth") else wrap180
        values[name] = value + change if name == "clock" else float(wrap(value + change * ARCSEC))
    return values


def _far(chosen: Explanation) -> Iterator[Finding]:
    """Findings of a solved clock or position that is unexpectedly far from the stated one."""
    clock = min((unknown for unknown in chosen.far if unknown[0] == "clock"), default=None)
    if clock and chosen.far_degrees > GROSS:
        note = _("{misclosure}, as if the clock needed {shift}")
        note = note.format(misclosure=far_start(chosen), shift=duration(chosen.departure(clock), 0))
        yield _finding(chosen.session, "clock", NO_ROWS, note)
    elif chosen.far and not clock and chosen.claims_position and chosen.is_credible:
        note = _("{misclosure}: the stated position is out, and the one solved was used")
        if chosen.far_degrees < LARGEST_DEFLECTION_ARCSEC * ARCSEC:
            note = _(
                "{misclosure}: a large deflection of the vertical, a lean of the instrument, or "
                "a position that is out"
            )
        note = note.format(misclosure=far_start(chosen))
        yield _finding(chosen.session, "position", NO_ROWS, note)


def _unsettled(outcome: Outcome, books_disagree: bool) -> Iterator[Finding]:
    """What leaves a book doubtful. A scatter that has rival explanations is told by them."""
    chosen, session = outcome.answer.explanation, outcome.solution.fit.session
    statistics, explained = outcome.solution.full.statistics, bool(outcome.rivals)
    scale = (statistics.variance_factor or 0) ** 0.5
    if chosen.is_gross or scale > widest_credible(session, statistics.freedom):
        note = _("the pointings scatter by {size}, far more than they should: look for a blunder")
        size = max(scale, chosen.tests.scale) * max(session.accuracies_arcsec) * ARCSEC
        note = note.format(size=small_angle(size, 0, signed=False))
        yield _finding(session, "scatter", NO_ROWS, note, False, explained)
    if len(rows := np.flatnonzero(chosen.pattern.grouped)):
        note = _(
            "these rows agree with each other and not with the rest, so they are no mere slips"
        )
        yield _finding(session, "scatter", rows, note, False, explained)
    elif chosen.pattern.many:
        note = _("many pointings were rejected: check the keys, and compare with --keep-all")
        yield _finding(session, "scatter", NO_ROWS, note, False, explained)
    if books_disagree:
        note = _("the books disagree by more than their totals allow")
        yield _finding(session, "scatter", NO_ROWS, note, False)
    for rows, note in check_places(session):
        yield _finding(session, "star", rows, note, False)


def cause_text(explanation: Explanation) -> str:
    """Its mistake in words, with the sizes that the solution gives it."""
    session, mistake, texts = explanation.session, explanation.mistake, []
    for (kind, which), value in list(explanation.sizes.items())[:_MOST_SIZES]:
        if kind == "clock" or (kind == "offset" and mistake.offsets[which] is TIME):
            texts.append(duration(value))
        elif unit := {"rate": " s/h", "refraction": " %", "drift": "″/h"}.get(kind):
            texts.append(f"{value:+.1f}{unit}")
        else:
            value = as_read(session.books[which], value) if kind == "index" else value
            texts.append(small_angle(value * ARCSEC))
    cause = mistake.cause.replace("{size}", ", ".join(texts))
    of_some_books = len(set(session.pointings.book[mistake.rows])) < len(session.books)
    if mistake.code in ("clock", "hour", "day") and of_some_books and not explanation.far:
        supported = _("{note}; the stated position supports the times of the other books")
        return supported.format(note=cause)
    return cause


def _finding(
    session: Session, code: str, rows: Ints, note: str, put_right: bool = True, rival: bool = False
) -> Finding:
    """A finding that names its lines, or only the book if it concerns all the book's rows."""
    pointings = session.pointings
    books = np.unique(pointings.book[rows]).tolist() or list(range(len(session.books)))
    files = ", ".join(session.books[number].file for number in books)
    if len(rows) in (0, np.isin(pointings.book, books).sum()) and code != "duplicate":
        return Finding(code, files, (), ": ".join(filter(None, (files, note))), put_right, rival)
    lines = tuple(sorted(row.line for row in pointings.row[rows]))
    return Finding(code, files, lines, f"{session.place(rows)}: {note}", put_right, rival)
