"""The part of the report that takes an azimuth to the ellipsoid and the grid, and checks it."""

from collections.abc import Iterator

from meridiana.messages import N_, _
from meridiana.output.document import Block, Facts, Heading
from meridiana.output.report.figures import Figures, correction_text, mark_name
from meridiana.reduction.results import Acceptance, Criterion, Geodetic, Line, Reduction
from meridiana.sphere.angles import ARCSEC
from meridiana.sphere.instrument import UNITS_PER_TURN
from meridiana.sphere.sexagesimal import direction, dms, small_angle

Pair = tuple[str, str]

_CENTRING = {
    "eccentric instrument": N_("Eccentric instrument"),
    "eccentric target": N_("Eccentric target"),
}
_TO_ELLIPSOID = {
    "Laplace": N_("Laplace correction"),
    "height of the mark": N_("Height of the mark"),
}
_TO_GRID = {
    "datum": N_("Change of datum"),
    "convergence": N_("Less the convergence"),
    "distortion": N_("Distortion of angles"),
    "arc to chord": N_("Arc to chord"),
    "position": N_("Meridian of the position that the sky gave"),
}
_ONLY_IF_FELT = ("height of the mark", "datum", "distortion", "position")
_FELT_ARCSEC = 0.005  # a smaller correction would print as 0.00″
_CRITERIA = {
    "sets": N_("sets {value} (at least {limit})"),
    "spread": N_("spread {value} (at most {limit})"),
    "standard error": N_("standard error {value} (at most {limit})"),
}


def on_the_ground(result: Reduction, figures: Figures) -> list[Block]:
    """The deflection, the grid and each line's corrections; empty if there are none."""
    pairs = list(reference(result.geodetic))
    for mark, line in result.lines.items():
        if line.corrections:
            pairs += [*steps(mark, line, result, figures, whole=False), *check(line, figures)]
            pairs += [setting_out(line, figures)] if line.grid else []
    return [Heading(_("On the ground")), Facts(pairs)] if pairs else []


def reference(geodetic: Geodetic) -> Iterator[Pair]:
    """The deflection of the vertical and the grid, with where each came from."""
    geoid = geodetic.geoid
    source = f"± {geoid.sigma_arcsec:g}″ " + _("(geoid)") if geoid else _("(stated)")
    for name, value, sigma in (
        (_("Deflection ξ, north"), geodetic.xi_arcsec, geodetic.xi_sigma_arcsec),
        (_("Deflection η, east"), geodetic.eta_arcsec, geodetic.eta_sigma_arcsec),
    ):
        if value is not None:
            yield name, f"{value:+.2f}″ " + (source if sigma is None else f"± {sigma:.2f}″")
    if geoid and (geodetic.xi_sigma_arcsec or geodetic.eta_sigma_arcsec):
        components = f"ξ {geoid.xi_arcsec:+.2f}″, η {geoid.eta_arcsec:+.2f}″"
        yield _("Geoid"), f"{geoid.name}: {components} ± {geoid.sigma_arcsec:g}″"
    elif geoid:
        yield _("Geoid"), geoid.name
    if geodetic.convergence is not None:
        yield _("Grid"), geodetic.crs
        if geodetic.transformation:
            metres = geodetic.transformation_accuracy_m
            yield _("Datum"), geodetic.transformation + (f", ± {metres:g} m" if metres else "")
        yield _("Convergence"), dms(geodetic.convergence, 2, signed=True)


def steps(
    mark: str, line: Line, result: Reduction, figures: Figures, *, whole: bool
) -> Iterator[Pair]:
    """Each correction and what it leads to. `whole` repeats what a report says elsewhere."""

    def corrections(names: dict[str, str]) -> Iterator[Pair]:
        for code, name in names.items():
            arcsec = line.corrections.get(code)
            if arcsec is None or (code in _ONLY_IF_FELT and abs(arcsec) < _FELT_ARCSEC):
                continue
            text = correction_text(arcsec * ARCSEC)
            if code == "Laplace" and result.geodetic.eta_arcsec is None:
                text += "  " + _("(the deflection of the vertical is not known)")
            yield _(name), text

    if centring := list(corrections(_CENTRING)):
        yield _("Azimuth as observed"), figures.estimate("azimuth", line.observed)
        yield from centring
    if whole:
        yield _("Astronomic azimuth"), figures.estimate("azimuth", line.astronomic)
    idle = result.geodetic.eta_arcsec is None and not line.corrections.get("Laplace")
    if line.geodetic and (whole or not (idle and line.grid)):
        yield from corrections(_TO_ELLIPSOID)
        name = _("Geodetic azimuth of {mark}").format(mark=mark_name(mark))
        yield figures.counted_from(name), figures.azimuth(line.geodetic)
    if line.grid:
        yield from corrections(_TO_GRID)
        name = _("Grid azimuth of {mark}").format(mark=mark_name(mark))
        yield figures.counted_from(name), figures.azimuth(line.grid)
    if line.as_counted is not None:
        counted = direction(line.as_counted)
        if figures.unit in UNITS_PER_TURN:
            counted += f"  ({figures.reading(line.as_counted)})"
        yield _("As this grid counts it"), counted


def check(line: Line, figures: Figures) -> Iterator[Pair]:
    """The azimuth that the coordinates imply and the misclosure, if the mark has coordinates."""
    if misclosure := line.misclosure:
        implied = figures.value("azimuth", misclosure.implied)
        sigma = figures.sigma("azimuth", misclosure.implied_sigma_arcsec)
        yield _("By the coordinates"), f"{implied} ± {sigma}  ({line.distance_m:.1f} m)"
        sigma = figures.sigma("azimuth", misclosure.sigma_arcsec)
        yield _("Misclosure"), f"{small_angle(misclosure.arcsec * ARCSEC)} ± {sigma}"


def setting_out(line: Line, figures: Figures) -> Pair:
    """The circle's readings in face left of the mark, of true north and of grid north."""
    readings = [(_("mark"), line.mark_reading), (_("true north"), line.true_north_reading)]
    if line.grid_north_reading is not None:
        readings.append((_("grid north"), line.grid_north_reading))
    return _("Circle readings"), ", ".join(f"{name} {figures.reading(at)}" for name, at in readings)


def acceptances(result: Reduction) -> Iterator[Pair]:
    """The acceptance of each line that has tolerances, then any advice."""
    for mark, line in result.lines.items():
        if tested := line.acceptance:
            name = f"{_('Acceptance')} {mark}" if len(result.lines) > 1 else _("Acceptance")
            yield name, criteria(tested)
            if tested.advice:
                yield _("To pass"), "; ".join(tested.advice)


def criteria(tested: Acceptance) -> str:
    """Pass or fail, with each criterion."""
    outcome = _("pass") if tested.passed else _("FAIL")
    return f"{outcome}: {'; '.join(map(_criterion, tested.criteria))}"


def _criterion(criterion: Criterion) -> str:
    value, limit = criterion.value, f"{criterion.limit:g}"
    if criterion.name == "sets":
        return _(_CRITERIA["sets"]).format(value=value, limit=limit)
    # As many decimals as it takes to show a failure.
    close = value is not None and round(value, 1) <= criterion.limit < value
    shown = "—" if value is None else f"{value:.{3 if close else 1}f}″"
    return _(_CRITERIA[criterion.name]).format(value=shown, limit=limit + "″")
