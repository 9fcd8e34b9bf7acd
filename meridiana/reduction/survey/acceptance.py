"""An azimuth against the surveyor's own tolerances."""

from collections.abc import Sequence
from math import ceil, hypot

from meridiana.messages import _
from meridiana.messages.lists import first_of
from meridiana.reduction.adjustment.uncertainty import MARK, POINTINGS, STARS
from meridiana.reduction.results import Acceptance, Criterion, Estimate, SetAzimuth
from meridiana.sphere.priors import TO_NARROW
from meridiana.sphere.survey import Tolerances

_MOST_LABELS = 12  # sets named in one piece of advice, to keep it short


def acceptance(
    tolerances: Tolerances, sets: Sequence[SetAzimuth], final: Estimate, doubtful: bool
) -> Acceptance:
    """Whether an azimuth meets each tolerance, and what to observe if it does not.

    The spread is the greatest set's value less the least. A doubtful result fails whatever its
    figures.
    """
    criteria, advice = [], ([_("settle the findings")] if doubtful else [])
    more = 0
    if (least := tolerances.least_sets) is not None:
        criteria.append(Criterion("sets", least, len(sets), len(sets) >= least))
        more = least - len(sets)
    if (limit := tolerances.greatest_spread_arcsec) is not None:
        residuals = [each.residual_arcsec for each in sets]
        spread = max(residuals) - min(residuals) if len(sets) > 1 else None
        criteria.append(Criterion("spread", limit, spread, spread is not None and spread <= limit))
        if spread is None:
            more = max(more, 2 - len(sets))
        elif spread > limit:
            advice.append(_to_repeat(sets, limit))
    if (limit := tolerances.greatest_sigma_arcsec) is not None:
        sigma = final.total_sigma_arcsec or 0.0
        criteria.append(Criterion("standard error", limit, sigma, sigma <= limit))
        if sigma > limit:
            needed, remedy = _to_narrow(final, limit, max(len(sets), 1))
            more, advice = max(more, needed), advice + ([remedy] if remedy else [])
    if more > 0:
        text = _("observe one more set") if more == 1 else _("observe {count} more sets")
        advice.append(text.format(count=more))
    passed = not doubtful and all(criterion.passed for criterion in criteria)
    return Acceptance(passed, tuple(criteria), tuple(advice))


def _to_repeat(sets: Sequence[SetAzimuth], limit: float) -> str:
    """Advice to repeat the sets outside the span of `limit` arcseconds that holds the most."""
    ordered = sorted(sets, key=lambda each: each.residual_arcsec)
    spans, low = [], 0
    for high, each in enumerate(ordered):
        while each.residual_arcsec - ordered[low].residual_arcsec > limit:
            low += 1
        middle = abs(each.residual_arcsec + ordered[low].residual_arcsec)
        spans.append((low - high, middle, low, high + 1))
    _count, _middle, low, high = min(spans)
    if 2 * (high - low) <= len(sets):
        return _("no majority of the sets agree within the spread: observe them again")
    labels = [each.label for each in ordered[:low] + ordered[high:]]
    text = _("observe set {labels} again") if len(labels) == 1 else _("observe sets {labels} again")
    return text.format(labels=first_of(labels, _MOST_LABELS))


def _to_narrow(final: Estimate, limit: float, count: int) -> tuple[int, str]:
    """How many more sets would reach the limit; or, if none can, advice on what would.

    Only the random part of the variance falls with more sets, so n sets must become n (σ² − floor²)
    / (limit² − floor²), where the floor is the systematic part of σ.
    """
    systematic = [share for share in final.budget if share.source not in (POINTINGS, MARK, STARS)]
    floor = hypot(*(share.sigma for share in systematic))
    if floor < limit:
        random_variance = (final.total_sigma_arcsec or 0.0) ** 2 - floor**2
        return ceil(count * random_variance / (limit**2 - floor**2)) - count, ""
    text = _("more sets cannot bring it under {floor:.1f}″, most of which is from: {source}")
    text = text.format(floor=floor, source=_(systematic[0].source))
    remedy = TO_NARROW.get(systematic[0].source)
    return 0, f"{text}; {_(remedy)}" if remedy else text
