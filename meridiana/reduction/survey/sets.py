"""Each set's own value of a mark's azimuth."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from meridiana.catalogs.designations import fold
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.observations.pointings import Pointings
from meridiana.reduction.results import SetAzimuth
from meridiana.sphere.angles import ARCSEC, Floats, floats
from meridiana.sphere.arrays import members


def set_azimuths(fit: Fit) -> dict[int, list[SetAzimuth]]:
    """Each set's value of each mark's azimuth, by the mark's number.

    It is the adjusted azimuth, plus the weighted mean residual of the set's readings of the mark,
    less that of its readings of the sky. A set with no reading of the mark takes all the set-up's.
    """
    pointings, by_mark = fit.session.pointings, defaultdict[int, list[SetAzimuth]](list)
    weight, pull = (part.tolist() for part in _horizontal_residuals(fit))
    usable = fit.used & pointings.read[:, 0] & ~pointings.free[:, 0]
    azimuths = fit.state.degrees("mark").tolist()
    faces = pointings.face.tolist()
    marks = pointings.mark.tolist()

    def residual(rows: list[int]) -> float:
        return float(sum(pull[k] for k in rows) / sum(weight[k] for k in rows))

    for setup in members(np.where(usable, pointings.setup, -1)):
        at_marks = defaultdict[int, dict[str | None, list[int]]](lambda: defaultdict(list))
        for k in setup[~pointings.in_sky[setup]].tolist():
            for label in (None, fold(pointings.row[k].set)):
                at_marks[marks[k]][label].append(k)
        of_marks = {
            mark: {label: residual(rows) for label, rows in labelled.items() if label != ""}
            for mark, labelled in at_marks.items()
        }
        for rows in _sets(pointings, setup[pointings.in_sky[setup]].tolist()) if at_marks else ():
            label, sky = pointings.row[rows[0]].set, residual(rows)
            letters = "".join(
                face for face, sign in (("L", 1), ("R", -1)) if any(faces[k] == sign for k in rows)
            )
            targets = ", ".join(dict.fromkeys(pointings.row[k].target for k in rows))
            for mark, residuals in of_marks.items():
                arcsec = residuals.get(fold(label), residuals[None]) - sky
                degrees = (azimuths[mark] + arcsec * ARCSEC) % 360
                name = label or str(len(by_mark[mark]) + 1)
                by_mark[mark].append(SetAzimuth(name, targets, len(rows), letters, degrees, arcsec))
    return by_mark


def _horizontal_residuals(fit: Fit) -> tuple[Floats, Floats]:
    """Each pointing's weight for the circle's orientation, and its residual times that weight.

    The pointing's own time is eliminated first, so that a Sun shot with a rough time speaks by its
    altitude, and one with a good time by its hour angle.
    """
    standardised = fit.singly(fit.prediction.by_reading[:, :, 0])
    weight = (standardised**2).sum(axis=1) + 1e-30
    return floats(weight), floats((standardised * fit.singly(fit.remaining)).sum(axis=1))


def _sets(pointings: Pointings, rows: list[int]) -> Iterator[list[int]]:
    """The rows of each labelled set; and of the unlabelled, each run that balances the faces."""
    sets, balance, closed = defaultdict[str | int, list[int]](list), 0.0, 0
    for k in rows:
        if label := fold(pointings.row[k].set):
            sets[label].append(k)
        else:
            sets[closed].append(k)
            balance += pointings.face[k]
            if not balance:
                closed += 1
    if closed and balance:  # what is left over in one face is no set of its own
        sets[closed - 1] += sets.pop(closed)
    yield from sets.values()
