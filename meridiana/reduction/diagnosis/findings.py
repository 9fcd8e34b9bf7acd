"""An outcome in words: its findings, rejections and rivals, and the verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.estimates import as_read
from meridiana.reduction.adjustment.places import GROSS
from meridiana.reduction.adjustment.state import LONGITUDE
from meridiana.reduction.diagnosis.almanac import check_places
from meridiana.reduction.diagnosis.causes import Causes
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.mistake import NO_ROWS, Mistake
from meridiana.reduction.diagnosis.score import BELOW_HORIZON, size_of
from meridiana.reduction.diagnosis.verdict import Outcome
from meridiana.reduction.observations.pointings import Session
from meridiana.reduction.results import Finding, Rejection, Rival
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Ints
from meridiana.sphere.priors import LARGEST_DEFLECTION_ARCSEC
from meridiana.sphere.sexagesimal import duration, small_angle

# The share of rejected pointings that makes a book doubtful. It is empirical: slips are rare, so
# many of them point to one mistake of the keys.
_MANY_REJECTED = 0.25
_MOST_RIVALS = 6  # that are reported, to keep the list readable; all count in the spread


@dataclass(frozen=True)
class Diagnosis:
    """What the search found, ready to report.

    `spread` is how far the farthest rival puts each result of a doubtful book, in arcseconds, or
    seconds for the clock.
    """

    findings: tuple[Finding, ...]
    rejected: tuple[Rejection, ...]
    warnings: list[str]
    rivals: tuple[Rival, ...]
    spread: dict[str, float]
    doubtful: bool


def diagnose(outcome: Outcome, copies: Ints, originals: Ints) -> Diagnosis:
    """The findings, rejections and rivals of an outcome, and whether it is doubtful.

    `copies` are the pointings that repeat `originals`.
    """
    chosen, session = outcome.chosen, outcome.solution.fit.session
    reasons = dict(_reasons(outcome, copies, originals))
    rejected = tuple(
        Rejection(
            session.books[session.pointings.book[k]].file, session.pointings.row[k].line, reason
        )
        for k, reason in sorted(reasons.items())
    )
    findings = [
        _finding(session, "duplicate", copies, _("these rows stand twice, and were used once"))
    ] * bool(len(copies))
    quiet, told = set(findings), list[Mistake]()
    for explanation in (chosen, *outcome.explanations, *outcome.suspects):
        # A rival that is the same mistake in other words, with the same results, is no news.
        news = explanation is chosen or outcome.differs(explanation)
        for mistake in explanation.mistakes:
            if not any(
                earlier.key == mistake.key or (not news and earlier.is_like(mistake))
                for earlier in told
            ):
                told.append(mistake)
                sure = all(mistake.key <= other.key for other in outcome.explanations)
                of_mistake = [
                    replace(finding, rival=not sure)
                    for finding in _findings(outcome, explanation, mistake, sure)
                ]
                findings += of_mistake
                quiet.update(of_mistake if mistake.rejects and explanation is chosen else ())

    unsettled = list(_unsettled(outcome))
    rivals = [
        (rival, outcome.changes(rival)) for rival in outcome.explanations if outcome.contested
    ]
    rival_results = [
        (_summary(rival, outcome.explanations), dict(changes)) for rival, changes in rivals
    ]
    if outcome.clock_or_longitude:
        east = chosen.closures[LONGITUDE].size
        rival_results = rival_results or [(_("the book as written"), dict(outcome.changes(chosen)))]
        rival_results.append((_("a wrong clock"), {**outcome.changes(chosen), "longitude": -east}))
    wanted = outcome.solution.wanted
    findings += [*_far(outcome), *unsettled]
    return Diagnosis(
        tuple(findings),
        rejected,
        [finding.text for finding in findings if finding not in quiet],
        tuple(
            Rival(text, {name: wanted[name].moved(change) for name, change in changes.items()})
            for text, changes in rival_results[:_MOST_RIVALS]
        ),
        {
            name: max(abs(changes.get(name, 0)) for _text, changes in rival_results)
            for name in wanted
            if rival_results
        },
        bool(rival_results or unsettled),
    )


def far_start(outcome: Outcome) -> str:
    """A sentence that says how far the solved values are from the stated ones."""
    return _("the readings miss the sky of the stated place and times by about {miss}").format(
        miss=small_angle(outcome.chosen.far_degrees, 0, signed=False)
    )


def _far(outcome: Outcome) -> Iterator[Finding]:
    """Findings of a solved clock or position that is unexpectedly far from the stated one."""
    chosen, session = outcome.chosen, outcome.chosen.fit.session
    clocks = [unknown for unknown in chosen.far if unknown[0] == "clock"]
    if clocks and chosen.far_degrees > GROSS:
        note = _("{misfit}, as if the clock needed {shift}")
        shift = duration(chosen.closures[clocks[0]].size, 0)
        yield _finding(
            session, "clock", NO_ROWS, note.format(misfit=far_start(outcome), shift=shift)
        )
    elif chosen.far and not clocks and outcome.claims_position:
        note = _("{misfit}: the stated position is out, and the one solved was used")
        if chosen.far_degrees < LARGEST_DEFLECTION_ARCSEC * ARCSEC:
            note = _(
                "{misfit}: a large deflection of the vertical, a lean of the instrument, or "
                "a position that is out"
            )
        yield _finding(session, "position", NO_ROWS, note.format(misfit=far_start(outcome)))
    if outcome.clock_or_longitude:
        shift = duration(chosen.closures[LONGITUDE].size * ARCSEC / SIDEREAL_RATE)
        note = _("or else {cause}").format(
            cause=_("a clock that needs {size} more than the book says").format(size=shift)
        )
        yield _finding(session, "clock", NO_ROWS, note, put_right=False)


def _unsettled(outcome: Outcome) -> Iterator[Finding]:
    """What leaves a book doubtful though it has no rival explanation."""
    chosen, session = outcome.chosen, outcome.chosen.fit.session
    if chosen.is_unexplained:
        note = _("the pointings scatter by {size}, far more than they should: look for a blunder")
        arcsec = chosen.fit.scale * max(session.accuracies_arcsec)
        scatter = small_angle(arcsec * ARCSEC, 0, signed=False)
        yield _finding(session, "scatter", NO_ROWS, note.format(size=scatter), put_right=False)
    if len(chosen.causes) > max(2, _MANY_REJECTED * len(session.pointings)):
        note = _("many pointings were rejected: check the keys, and compare with --keep-all")
        yield _finding(session, "scatter", NO_ROWS, note, put_right=False)
    for rows, note in check_places(session):
        yield _finding(session, "star", rows, note, put_right=False)


def _findings(
    outcome: Outcome, explanation: Explanation, mistake: Mistake, sure: bool
) -> Iterator[Finding]:
    """The findings of one mistake. It is `sure` if every rival explanation has it too."""
    session, taken = explanation.fit.session, explanation is outcome.chosen
    form = _("perhaps {cause}") if not outcome.chosen.mistakes else _("or else {cause}")
    if mistake.rejects:
        for k in mistake.rows.tolist():
            causes = explanation.causes[k]
            either = _("; or ").join(cause for _code, cause in causes.likely)
            note = _reason(explanation, k, causes) if taken else form.format(cause=either)
            for code in dict.fromkeys(code for code, _cause in causes.likely):
                yield _finding(session, code, np.array([k]), note, put_right=taken)
        return
    if taken:
        form = (
            _("{cause}; the results allow for it")
            if sure
            else _("most likely {cause}; the results allow for it")
        )
    note = form.format(cause=_cause(explanation, mistake))
    of_one_book = mistake.code in ("clock", "hour", "day") and len(
        set(session.pointings.book[mistake.rows])
    ) < len(session.books)
    if taken and sure and of_one_book and LONGITUDE not in explanation.far:
        note = _("{note}; the stated position supports the times of the other books").format(
            note=note
        )
    yield _finding(session, mistake.code, mistake.rows, note, put_right=taken)


def _cause(explanation: Explanation, mistake: Mistake) -> str:
    """The mistake in words, with the sizes that the solution gives it."""
    session, texts = explanation.fit.session, []
    for size in explanation.sizes[explanation.mistakes.index(mistake)][:4]:
        value, (kind, which) = size_of(explanation.fit, size)[0], size[0]
        if kind == "clock" or (kind == "offset" and session.offsets[which].reading == "time"):
            texts.append(duration(value))
        elif unit := {"rate": "s/h", "refraction": "%"}.get(kind):
            texts.append(f"{value:+.1f} {unit}")
        else:
            texts.append(
                small_angle(
                    (as_read(session.books[which], value) if kind == "index" else value) * ARCSEC
                )
            )
    return mistake.cause.replace("{size}", ", ".join(texts))


def _summary(explanation: Explanation, rivals: Sequence[Explanation] = ()) -> str:
    """Its mistakes in a few words, but for those that all its rivals have too."""
    parts, session = [], explanation.fit.session
    for mistake in explanation.mistakes:
        if rivals and all(mistake.key <= rival.key for rival in rivals):
            continue
        cause = _cause(explanation, mistake)
        if mistake.rejects:
            cause = "".join(text for _code, text in explanation.causes[mistake.rows[0]].likely[:1])
        parts.append(_finding(session, mistake.code, mistake.rows, cause).text)
    return "; ".join(parts) or _("the book as written")


def _reasons(outcome: Outcome, copies: Ints, originals: Ints) -> Iterator[tuple[int, str]]:
    """Each pointing that was left out, and why."""
    chosen, pointings = outcome.chosen, outcome.solution.fit.session.pointings
    for k, original in zip(copies.tolist(), originals.tolist(), strict=True):
        yield k, _("it repeats line {line}").format(line=pointings.row[original].line)
    for k, causes in chosen.causes.items():
        if pointings.free[k].any():
            in_set = pointings.set == pointings.set[k]
            for other in np.flatnonzero(pointings.rejected & in_set).tolist():
                if other not in chosen.causes:
                    yield (
                        other,
                        _("it is of no use without line {line}").format(line=pointings.row[k].line),
                    )
        yield k, _reason(chosen, k, causes)


def _reason(explanation: Explanation, k: int, causes: Causes) -> str:
    miss, depth = causes.miss, explanation.fit.prediction.zenith_distance[k] - 90
    pointings = explanation.fit.session.pointings
    if pointings.in_sky[k] and depth > BELOW_HORIZON - 90:
        miss = _("{target} is {depth:.0f}° below the horizon at that time").format(
            target=pointings.row[k].target, depth=depth
        )
    either = _("; or ").join(cause for _code, cause in causes.likely)
    return (
        _("{misfit}. Likely cause: {causes}").format(misfit=miss, causes=either) if either else miss
    )


def _finding(session: Session, code: str, rows: Ints, note: str, put_right: bool = True) -> Finding:
    """A finding that names its lines, or only the book if it concerns all the book's rows."""
    pointings = session.pointings
    books = np.unique(pointings.book[rows]).tolist() or list(range(len(session.books)))
    files = ", ".join(session.books[number].file for number in books)
    if len(rows) in (0, np.isin(pointings.book, books).sum()) and code != "duplicate":
        return Finding(code, files, (), ": ".join(filter(None, (files, note))), put_right)
    lines = tuple(sorted(row.line for row in pointings.row[rows]))
    return Finding(code, files, lines, f"{session.place(rows)}: {note}", put_right)
