"""What a reduction finds.

Azimuths run clockwise from north, and longitudes are positive east. A sigma is one standard error.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias, get_args

from meridiana.fieldbook.book import Book
from meridiana.messages.display import Displayed
from meridiana.reduction.classical.methods.protocol import Solved, Step
from meridiana.reduction.classical.working import Working
from meridiana.sphere.angles import ARCSEC, Floats, Ints, cos
from meridiana.sphere.arrays import Arrays
from meridiana.sphere.sexagesimal import dms
from meridiana.sphere.significance import GlobalTest
from meridiana.sphere.station import Station

Verdict: TypeAlias = Literal["checked", "unchecked", "doubtful"]
Basis: TypeAlias = Literal["scatter", "stated", "assumed"]
Status: TypeAlias = Literal["observed", "stated", "open"]


def worst_of(verdicts: Iterable[Verdict | None]) -> Verdict:
    """The verdict on something that rests on all those results."""
    return max(filter(None, verdicts), key=get_args(Verdict).index)


@dataclass(frozen=True)
class Share:
    """One source's standard error in a result: arcseconds, or seconds for the clock."""

    source: str
    sigma: float


@dataclass(frozen=True)
class Spread:
    """What one source outside the adjustment adds to the totals, keyed as a rival's values are."""

    source: str
    sizes: Mapping[str, float]

    def of(self, result: str) -> float:
        """Arcseconds, or seconds for the clock."""
        return self.sizes.get(result, 0.0)


@dataclass(frozen=True)
class Estimate:
    """An angle in degrees; its standard error and half its 95 % interval, in arcseconds.

    `sigma_arcsec` and `interval_arcsec` are what the pointings, the stars' places and UT1 give. The
    totals add the priors, and `budget` has the share of each source, largest first.
    """

    degrees: float
    sigma_arcsec: float | None
    interval_arcsec: float | None = None
    total_sigma_arcsec: float | None = None
    total_interval_arcsec: float | None = None
    budget: tuple[Share, ...] = field(default=(), repr=False)
    verdict: Verdict | None = None
    """On this result alone."""


@dataclass(frozen=True)
class ClockEstimate:
    """The clock correction in seconds: true time less the reading, at the middle of the work.

    Its standard errors, intervals and budget are those of an `Estimate`, but in seconds.
    """

    seconds: float
    sigma_seconds: float | None
    interval_seconds: float | None = None
    total_sigma_seconds: float | None = None
    total_interval_seconds: float | None = None
    budget: tuple[Share, ...] = field(default=(), repr=False)
    verdict: Verdict | None = None


@dataclass(frozen=True)
class Results:
    """The astronomic latitude and longitude, each mark's azimuth, and the clock correction.

    What was not solved is None or absent. A longitude's sigma is in arcseconds of longitude.
    """

    latitude: Estimate | None = None
    longitude: Estimate | None = None
    azimuths: Mapping[str, Estimate] = field(default_factory=dict)
    clock: ClockEstimate | None = None

    @property
    def by_name(self) -> dict[str, Estimate]:
        """The angles that were solved, keyed by latitude, longitude and azimuth:NAME."""
        named = {"latitude": self.latitude, "longitude": self.longitude}
        named |= {f"azimuth:{mark}": estimate for mark, estimate in self.azimuths.items()}
        return {name: estimate for name, estimate in named.items() if estimate}


@dataclass(frozen=True)
class Determinations:
    """One quantity by one classical method: each value, and the means by set and by face.

    `values` and the means are degrees, and `sigma` is the standard error of `mean` in arcseconds;
    for the clock all are seconds. `mark` names an azimuth's mark, and `lines` are the lines of the
    book that gave each value.
    """

    quantity: Literal["latitude", "longitude", "azimuth", "clock"]
    mark: str
    solved: Solved
    values: tuple[float, ...]
    residuals: tuple[float, ...]
    """Arcseconds, or seconds for the clock."""
    sets: tuple[str, ...]
    faces: tuple[str, ...]
    lines: tuple[tuple[int, ...], ...]
    by_set: Mapping[str, float]
    by_face: Mapping[str, float]
    """As read, with no error of the instrument taken out."""
    mean: float
    sigma: float | None


@dataclass(frozen=True, kw_only=True)
class MethodResult(Results):
    """The results of one classical method in one book, with the determinations behind them.

    `constants` are those of a transit instrument, in degrees.
    """

    method: str
    file: str
    determinations: tuple[Determinations, ...]
    constants: tuple[Step, ...]


@dataclass(frozen=True)
class Rejection:
    """A row that was left out of the adjustment: its book, its line, and why."""

    file: str
    line: int
    reason: str


@dataclass(frozen=True)
class Finding:
    """A mistake that the data show. `lines` is empty for one of a whole book."""

    code: str
    file: str
    lines: tuple[int, ...]
    text: str
    put_right: bool
    """The results allow for it."""
    rival: bool = False
    """It is one of several explanations, and the data do not single it out."""


@dataclass(frozen=True)
class Rival:
    """One explanation of a doubtful book, and what it would make each result.

    `values` are keyed by latitude, longitude, clock and azimuth:NAME. They are degrees, or seconds
    for the clock.
    """

    text: str
    values: Mapping[str, float]


@dataclass(frozen=True)
class Unchecked:
    """A usual mistake that would pass unseen, and the observation that would catch it.

    `shift_arcsec` is the most that it would move any result; a second of the clock counts as 15″.
    """

    code: str
    shift_arcsec: float
    text: str
    mistake: str
    remedy: str


@dataclass(frozen=True)
class Evidence:
    """How a usual mistake that would move one result is known not to have happened.

    It is `observed` if the readings would have shown it, `stated` if the book has a `record` of a
    check, and else `open`, with a `remedy`. `result` is latitude, longitude, clock or azimuth:NAME.
    """

    code: str
    result: str
    status: Status
    text: str
    mistake: str
    shift_arcsec: float
    record: str = ""
    remedy: str = ""


@dataclass(frozen=True)
class Nuisance:
    """An error of the instrument, the clock or the air that was solved beside the results.

    `value` and its standard error `sigma` are in `unit`. `of` names its book.
    """

    name: str
    of: str
    value: float
    sigma: float
    unit: str


@dataclass(frozen=True)
class Influence:
    """A sensitivity: how far one `unit` of error in a prior moves each result.

    `effects` is keyed by latitude, longitude, clock and azimuth:NAME. They are arcseconds, or
    seconds for the clock.
    """

    name: str
    unit: str
    effects: Mapping[str, float]


@dataclass(frozen=True)
class Statistics:
    """The adjustment's counts and variances, and how well UT1 was known.

    `freedom` is the degrees of freedom. `basis` says whether the sigmas rest on the scatter, or on
    stated or assumed accuracies. `angle_accuracy_arcsec` is the standard error of one pointing on
    that basis.
    """

    pointings: int
    freedom: float
    variance_factor: float | None
    basis: Basis
    angle_accuracy_arcsec: float
    ut1_sigma_s: float
    ut1_status: str
    ut1_measured_to: str
    components: Mapping[str, float]
    """If they differ: `mark`, `horizontal` and `vertical` in arcseconds; `timing` in seconds."""
    global_test: GlobalTest
    """At the stated or assumed accuracies, without the pointings that were struck out."""
    estimated: tuple[str, ...]
    considered: tuple[str, ...]
    """The systematic effects that stay as stated, and only add to the totals."""


@dataclass(frozen=True)
class Ellipse:
    """The ellipse of the position's total error, with semi-axes in arcseconds on the sky.

    `azimuth` is that of the major axis, from 0° to 180°. `factor` widens the ellipse to 95 %.
    """

    major_arcsec: float
    minor_arcsec: float
    azimuth: float
    factor: float


@dataclass(frozen=True)
class GeoidSlope:
    """The deflection of the vertical that a geoid grid gives, and its sigma, in arcseconds.

    ξ is positive north and η east. `name` is the file's.
    """

    name: str
    xi_arcsec: float
    eta_arcsec: float
    sigma_arcsec: float


@dataclass(frozen=True)
class VerticalDeflection:
    """ξ = Φ − φ, positive north, and η = (Λ − λ) cos φ, positive east, at a geodetic position.

    The sigmas are totals, and None for a component that was stated and not measured.
    `eta_personal_arcsec` is the personal equation's share of η's, which other stations may share.
    """

    xi_arcsec: float | None
    xi_sigma_arcsec: float | None
    eta_arcsec: float | None
    eta_sigma_arcsec: float | None
    eta_personal_arcsec: float
    position: tuple[float, float]


@dataclass(frozen=True)
class Geodetic:
    """The deflection of the vertical, and the geodetic and grid azimuths that follow from it.

    ξ = Φ − φ is positive north and η = (Λ − λ) cos φ east, both in arcseconds. Their sigmas are
    totals, and None where the component was stated and not measured. `laplace_arcsec` is what
    Laplace's equation adds to each astronomic azimuth.
    """

    xi_arcsec: float | None = None
    xi_sigma_arcsec: float | None = None
    eta_arcsec: float | None = None
    eta_sigma_arcsec: float | None = None
    azimuths: Mapping[str, Estimate] = field(default_factory=dict)
    laplace_arcsec: Mapping[str, float] = field(default_factory=dict)
    crs: str = ""
    convergence: float | None = None
    """Degrees from true north to grid north."""
    grid_azimuths: Mapping[str, Estimate] = field(default_factory=dict)
    geoid: GeoidSlope | None = None
    transformation: str = ""
    """The EPSG name of the transformation that took the position to the grid's datum."""
    transformation_accuracy_m: float | None = None
    position: tuple[float, float] | None = None
    """The latitude and longitude at which the convergence is taken."""
    coordinates: tuple[float, float] | None = None
    """The easting and northing of that position, in the grid's `unit`."""
    unit: str = ""
    untransformed: bool = False
    """The position is on another datum than the grid, and PROJ knows no way between them."""
    on_the_grid: bool = True
    """The position lies within the area that the grid is meant for."""
    place: tuple[float, float] = (0.0, 0.0)
    """The geodetic latitude and longitude that ξ and η are of."""


@dataclass(frozen=True)
class SetAzimuth:
    """One set's value of an azimuth as observed, in degrees.

    `residual_arcsec` is that value less the adjusted one. `faces` is L, R or LR.
    """

    label: str
    targets: str
    pointings: int
    faces: str
    degrees: float
    residual_arcsec: float


@dataclass(frozen=True)
class Shot:
    """One pointing's own azimuth of a mark, as observed, in degrees.

    It takes the mark as read in its own face, so that the faces show the instrument's errors.
    `face` is L, R or mean, and `residual_arcsec` is `degrees` less the answer.
    """

    file: str
    line: int
    target: str
    face: str
    mark: str
    degrees: float
    residual_arcsec: float
    used: bool


@dataclass(frozen=True)
class Shots(Arrays):
    """The shots at one mark: for each, its pointing and its residual in arcseconds."""

    pointing: Ints
    residual_arcsec: Floats


@dataclass(frozen=True)
class Misclosure:
    """The check of an azimuth against the coordinates of its two ends.

    `implied` is the azimuth that they give, in degrees. `arcsec` is the final azimuth less that
    one, and `sigma_arcsec` is the standard error of that difference.
    """

    implied: float
    implied_sigma_arcsec: float
    arcsec: float
    sigma_arcsec: float


@dataclass(frozen=True)
class Criterion:
    """One tolerance, the value that was reached, and whether it passed.

    `limit` and `value` are a count of sets, or arcseconds. A single set has no spread, so its
    `value` is None.
    """

    name: Literal["sets", "spread", "standard error"]
    limit: float
    value: float | None
    passed: bool


@dataclass(frozen=True)
class Acceptance:
    """Whether an azimuth meets its tolerances. `advice` says what more to observe."""

    passed: bool
    criteria: tuple[Criterion, ...]
    advice: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """The line from the station to one mark. Azimuths and circle readings are in degrees."""

    observed: Estimate
    """From the instrument to the target."""
    astronomic: Estimate
    """From monument to monument."""
    corrections: Mapping[str, float]
    """Arcseconds, in their order, which lead from `observed` to `final`."""
    sets: tuple[SetAzimuth, ...]
    mark_reading: float
    """Face left, in the last set-up that saw the mark."""
    distance_m: float | None = None
    geodetic: Estimate | None = None
    grid: Estimate | None = None
    """From grid north, clockwise."""
    as_counted: float | None = None
    """The grid azimuth as the grid's own axes give it, if that is another."""
    grid_north_reading: float | None = None
    misclosure: Misclosure | None = None
    acceptance: Acceptance | None = None
    rests_on: tuple[str, ...] = ()
    """The results that `final` comes from, named as the evidence names them."""

    @property
    def final(self) -> Estimate:
        """The last azimuth that the reduction reached: grid, else geodetic, else astronomic."""
        return self.grid or self.geodetic or self.astronomic

    @property
    def true_north_reading(self) -> float:
        """The reading of astronomic north in degrees, with the circle as for `mark_reading`."""
        return (self.mark_reading - self.observed.degrees) % 360


@dataclass(frozen=True, kw_only=True)
class Reduction(Results, Displayed):
    """The adjustment's results, with each classical method's beside them in `methods`.

    `verdict` says how far to trust them. `findings` are the mistakes that the data show, `rivals`
    the explanations of a doubtful book, and `unchecked` the mistakes that would pass unseen.
    """

    kind = "reduction"

    verdict: Verdict
    findings: tuple[Finding, ...]
    corrected: tuple[str, ...]
    """The codes of the corrections that the results have."""
    as_written: Mapping[str, float]
    """With a correction, the results without it, keyed as a rival's are, if there are any."""
    rivals: tuple[Rival, ...]
    unchecked: tuple[Unchecked, ...]
    evidence: tuple[Evidence, ...]
    remarks: tuple[str, ...]
    """What is worth knowing, and is no fault."""
    station: Station
    books: tuple[Book, ...] = field(repr=False)
    orientations: Mapping[str, Estimate]
    """The azimuth of the circle's zero, for each set-up."""
    methods: tuple[MethodResult, ...] = field(repr=False)
    rejected: tuple[Rejection, ...]
    nuisances: tuple[Nuisance, ...]
    held: tuple[Influence, ...]
    """The sensitivities of the results to each prior."""
    unseen: tuple[Influence, ...]
    """Their sensitivities to the systematic effects that no scatter can reveal."""
    statistics: Statistics
    ellipse: Ellipse | None
    geodetic: Geodetic
    lines: Mapping[str, Line] = field(default_factory=dict, repr=False)
    """For each mark, its sets and every step from the azimuth as observed."""
    sheet: Working = field(repr=False)
    """The working: each pointing's corrections, in order."""
    shots_by_mark: Mapping[str, Shots] = field(repr=False)
    catalog: str
    warnings: tuple[str, ...]
    nights: tuple["Reduction", ...] = ()
    """Where there are several nights, the reduction of each that can stand alone."""

    def __repr__(self) -> str:
        values = [
            f"{name} {dms(each.degrees)} ± {each.total_sigma_arcsec:.2f}″"
            for name, each in list(self.by_name.items())[:4]
        ]
        values += [f"clock {self.clock.seconds:+.2f} s"] if self.clock else []
        return f"<Reduction {self.station.name!r}: {', '.join([*values, self.verdict])}>"

    @property
    def deflection(self) -> VerticalDeflection | None:
        """The deflection of the vertical, if it was measured or stated."""
        own = self.geodetic
        if own.xi_arcsec is None and own.eta_arcsec is None:
            return None
        budget = self.longitude.budget if self.longitude and own.eta_sigma_arcsec else ()
        personal = sum(share.sigma for share in budget if share.source == "personal equation")
        components = own.xi_arcsec, own.xi_sigma_arcsec, own.eta_arcsec, own.eta_sigma_arcsec
        return VerticalDeflection(*components, personal * float(cos(own.place[0])), own.place)

    @cached_property
    def target_labels(self) -> dict[str, str]:
        """The name to print for each target, by its spelling in the book."""
        written = (row.target for row in self.sheet.pointings.row)
        return dict(zip(written, self.sheet.targets.tolist(), strict=True))

    @cached_property
    def shots(self) -> tuple[Shot, ...]:
        """Each pointing's own azimuth of each mark of its set-up, mark by mark."""
        sheet, pointings = self.sheet, self.sheet.pointings
        return tuple(
            Shot(
                self.books[pointings.book[k]].file,
                pointings.row[k].line,
                pointings.row[k].target,
                pointings.face_letters[k],
                mark,
                (self.lines[mark].observed.degrees + residual * ARCSEC) % 360,
                residual,
                bool(sheet.used[k]),
            )
            for mark, shots in self.shots_by_mark.items()
            for k, residual in zip(
                shots.pointing.tolist(), shots.residual_arcsec.tolist(), strict=True
            )
        )

    @property
    def accepted(self) -> bool | None:
        """Whether every azimuth meets the tolerances; None if none were applied."""
        passes = [line.acceptance.passed for line in self.lines.values() if line.acceptance]
        return all(passes) if passes else None
