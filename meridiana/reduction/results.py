"""What a reduction finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from meridiana.fieldbook.book import Book
from meridiana.reduction.classical.methods.protocol import Solved, Step
from meridiana.reduction.classical.working import Working
from meridiana.sphere.station import Station

Verdict: TypeAlias = Literal["checked", "unchecked", "doubtful"]


@dataclass(frozen=True)
class Share:
    """One source's standard error in a result: arcseconds, or seconds for the clock."""

    source: str
    sigma: float


@dataclass(frozen=True)
class Estimate:
    """An angle, its standard error, and half the width of its 95 % interval.

    Those are what the pointings, the stars' places and UT1 give. The totals add the priors, and
    `budget` has their shares, largest first.
    """

    degrees: float
    sigma_arcsec: float | None
    interval_arcsec: float | None = None
    total_sigma_arcsec: float | None = None
    total_interval_arcsec: float | None = None
    budget: tuple[Share, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class ClockEstimate:
    """True time less the clock's reading, at the middle of the work; otherwise as an Estimate."""

    seconds: float
    sigma_seconds: float | None
    interval_seconds: float | None = None
    total_sigma_seconds: float | None = None
    total_interval_seconds: float | None = None
    budget: tuple[Share, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Results:
    """What was not solved is None or absent. A longitude's sigma is in arcseconds of longitude."""

    latitude: Estimate | None = None
    longitude: Estimate | None = None
    azimuths: Mapping[str, Estimate] = field(default_factory=dict)
    clock: ClockEstimate | None = None


@dataclass(frozen=True)
class Determinations:
    """One quantity by one method: each value, and the means by set and by face.

    `values` are degrees, or seconds for the clock. `mark` names an azimuth's mark.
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
    """One classical method in one book."""

    method: str
    file: str
    determinations: tuple[Determinations, ...]
    constants: tuple[Step, ...]


@dataclass(frozen=True)
class Rejection:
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

    `values` are keyed as `Influence.effects` are; degrees, or seconds for the clock.
    """

    text: str
    values: Mapping[str, float]


@dataclass(frozen=True)
class Unchecked:
    """A usual mistake that would pass unseen, and how far it would move the result most moved."""

    code: str
    shift_arcsec: float
    text: str
    mistake: str
    remedy: str


@dataclass(frozen=True)
class Nuisance:
    """An error of the instrument, the clock or the air that was solved. `of` names its book."""

    name: str
    of: str
    value: float
    sigma: float
    unit: str


@dataclass(frozen=True)
class Influence:
    """How far one `unit` of error in a prior moves each result.

    `effects` is keyed by latitude, longitude, clock and azimuth:NAME; arcseconds, or seconds for
    the clock.
    """

    name: str
    unit: str
    effects: Mapping[str, float]


@dataclass(frozen=True)
class Statistics:
    """`basis` says whether the sigmas rest on the scatter, or on stated or assumed accuracies."""

    pointings: int
    freedom: float
    variance_factor: float | None
    basis: Literal["scatter", "stated", "assumed"]
    angle_accuracy_arcsec: float
    ut1_sigma_s: float
    ut1_status: str
    ut1_measured_to: str
    components: Mapping[str, float]
    """If they differ: `mark`, `horizontal` and `vertical` in arcseconds; `timing` in seconds."""


@dataclass(frozen=True)
class Ellipse:
    """One standard error of the position, in arcseconds on the sky; `factor` widens it to 95 %."""

    major_arcsec: float
    minor_arcsec: float
    azimuth: float
    factor: float


@dataclass(frozen=True)
class GeoidSlope:
    """The deflection that a geoid grid gives, and its standard error. `name` is the file's."""

    name: str
    xi_arcsec: float
    eta_arcsec: float
    sigma_arcsec: float


@dataclass(frozen=True)
class Geodetic:
    """The deflection of the vertical with its total sigmas (None if stated), and what follows."""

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
    """That took the position to the grid's datum, as EPSG names it."""
    transformation_accuracy_m: float | None = None


@dataclass(frozen=True)
class SetAzimuth:
    """One set's value of an azimuth as observed. `faces` is L, R or LR."""

    label: str
    targets: str
    pointings: int
    faces: str
    degrees: float
    residual_arcsec: float


@dataclass(frozen=True)
class Misclosure:
    """The azimuth that the coordinates imply, and the final azimuth less that one."""

    implied: float
    implied_sigma_arcsec: float
    arcsec: float
    sigma_arcsec: float


@dataclass(frozen=True)
class Criterion:
    """A count of sets, or arcseconds. One set has no spread."""

    name: Literal["sets", "spread", "standard error"]
    limit: float
    value: float | None
    passed: bool


@dataclass(frozen=True)
class Acceptance:
    """`advice` says what more to observe."""

    passed: bool
    criteria: tuple[Criterion, ...]
    advice: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """From the station to one mark. Azimuths and circle readings are in degrees."""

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

    @property
    def final(self) -> Estimate:
        return self.grid or self.geodetic or self.astronomic

    @property
    def true_north_reading(self) -> float:
        """Of astronomic north, with the circle as it was for `mark_reading`."""
        return (self.mark_reading - self.observed.degrees) % 360


@dataclass(frozen=True, kw_only=True)
class Reduction(Results):
    """The adjustment's answers, with each classical method's beside them in `methods`."""

    verdict: Verdict
    findings: tuple[Finding, ...]
    rivals: tuple[Rival, ...]
    unchecked: tuple[Unchecked, ...]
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
    unseen: tuple[Influence, ...]
    """What no scatter can reveal."""
    statistics: Statistics
    ellipse: Ellipse | None
    geodetic: Geodetic
    lines: Mapping[str, Line] = field(default_factory=dict, repr=False)
    """For each mark, its sets and every step from the azimuth as observed."""
    sheet: Working = field(repr=False)
    catalog: str
    warnings: tuple[str, ...]

    @property
    def accepted(self) -> bool | None:
        """Whether every azimuth meets the tolerances; None if none were applied."""
        passes = [line.acceptance.passed for line in self.lines.values() if line.acceptance]
        return all(passes) if passes else None
