"""Each set's own value of a mark's azimuth."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from meridiana.catalogs.designations import fold
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.observations.pointings import Pointings
from meridiana.reduction.results import SetAzimuth
from meridiana.sphere.angles import ARCSEC, Floats, floats, sin
from meridiana.sphere.arrays import members


def set_azimuths(fit: Fit) -> dict[int, list[SetAzimuth]]:
    """For each mark: its adjusted azimuth, moved by what the set's own readings leave over."""
    p, found = fit.session.pointings, defaultdict[int, list[SetAzimuth]](list)
    weight, pull = (part.tolist() for part in _horizontal_residuals(fit))
    usable = fit.used & p.read[:, 0] & ~p.free[:, 0]
    azimuths, faces, marks = fit.state.degrees("mark").tolist(), p.face.tolist(), p.mark.tolist()

    def residual(rows: list[int]) -> float:
        return float(sum(pull[k] for k in rows) / sum(weight[k] for k in rows))

    for setup in members(np.where(usable, p.setup, -1)):
        at_marks = defaultdict[int, dict[str | None, list[int]]](lambda: defaultdict(list))
        for k in setup[~p.in_sky[setup]].tolist():
            for label in (None, fold(p.row[k].set)):
                at_marks[marks[k]][label].append(k)
        of_marks = {
            mark: {label: residual(rows) for label, rows in labelled.items() if label != ""}
            for mark, labelled in at_marks.items()
        }
        for rows in _sets(p, setup[p.in_sky[setup]].tolist()) if at_marks else ():
            label, sky = p.row[rows[0]].set, residual(rows)
            used = "".join(
                face for face, sign in (("L", 1), ("R", -1)) if any(faces[k] == sign for k in rows)
            )
            targets = ", ".join(dict.fromkeys(p.row[k].target for k in rows))
            for mark, residuals in of_marks.items():
                arcsec = residuals.get(fold(label), residuals[None]) - sky
                degrees = (azimuths[mark] + arcsec * ARCSEC) % 360
                name = label or str(len(found[mark]) + 1)
                found[mark].append(SetAzimuth(name, targets, len(rows), used, degrees, arcsec))
    return found


def _horizontal_residuals(fit: Fit) -> tuple[Floats, Floats]:
    """Each pointing's weight for the circle's orientation, and its residual times that weight.

    The pointing's own time is eliminated first, so that a Sun shot with a rough time speaks by its
    altitude, and one with a good time by its hour angle.
    """
    equations, lever = fit.equations, np.nan_to_num(sin(fit.prediction.zenith_distance))
    left = equations.misses - equations.effect(fit.normals.step(fit.scale))
    unit = fit.singly(np.stack([lever, 0 * lever], axis=1))
    return floats((unit**2).sum(axis=1) + 1e-30), floats((unit * fit.singly(left)).sum(axis=1))


def _sets(p: Pointings, rows: list[int]) -> Iterator[list[int]]:
    """Rows of one label; of those with none, each run that has as many of one face as the other."""
    sets, balance, closed = defaultdict[str | int, list[int]](list), 0.0, 0
    for k in rows:
        if label := fold(p.row[k].set):
            sets[label].append(k)
        else:
            sets[closed].append(k)
            balance += p.face[k]
            closed += balance == 0
    if closed and balance:  # what is left over in one face is no set of its own
        sets[closed - 1] += sets.pop(closed)
    yield from sets.values()
