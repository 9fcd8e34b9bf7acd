"""A profile of the geoid: its table, its plot, and a map of the deflections."""

import numpy as np

from meridiana.messages import _
from meridiana.output.charts.graph import Graph
from meridiana.output.charts.shapes import FAINT, INK, MARKED, PLANES
from meridiana.output.document import Block, Facts, Figure, Heading, Paragraph, Table
from meridiana.output.records import Record
from meridiana.output.report.batch import component_text
from meridiana.reduction.together.profile import Profile, ProfileStation
from meridiana.sphere.angles import cos, floats, wrap180
from meridiana.sphere.ellipsoid import radii_m

_ARROW_PT = 38.0  # the longest
_MOST_NAMED = 25  # stations on the map


def profile_records(profile: Profile) -> list[Record]:
    """A record for each station, which `meridiana profile` also reads."""
    records: list[Record] = []
    for point in profile.stations:
        own, line = dict(vars(point.measured)), dict(vars(point))
        del line["measured"]
        record = {"station": own.pop("name"), "observer": " + ".join(own.pop("observers"))}
        record["eta_personal_arcsec"] = own.pop("personal_arcsec")
        records.append(record | own | {k: v for k, v in line.items() if v is not None})
    return records


def profile_document(profile: Profile) -> list[Block]:
    """The whole profile as blocks."""
    first, last = profile.stations[0], profile.stations[-1]
    ends = {"first": first.measured.name, "last": last.measured.name}
    length = _("{length:.1f} km, {count} stations")
    facts = [
        (_("Geoid at {last} less {first}").format(**ends), _height(last)),
        (_("Line"), length.format(length=last.distance_m / 1000, count=len(profile.stations))),
    ]
    header = [_("station"), "km", "ξ", "η", "ε", "ΔN"]
    if profile.geoid:
        misses = [each.height_m - (each.model_height_m or 0.0) for each in profile.stations]
        scatter = _("{name}; the differences scatter by {size:.3f} m")
        facts.append((_("Model"), scatter.format(name=profile.geoid, size=np.std(misses, ddof=1))))
        header += [_("model"), _("difference")]
    left_out = _(
        "ε is the deflection along the line, and ΔN the geoid's height less that at the first "
        "station. Its errors are the deflections', with each observer's personal equation shared. "
        "Left out are the curvature of the plumb line, which reaches centimetres in mountains, and "
        "whatever the deflection does between stations."
    )
    return [
        Heading(_("Astronomical levelling"), 1),
        Facts(facts, strong=True),
        Table(header, list(map(_row, profile.stations)), "<" + ">" * (len(header) - 1)),
        Paragraph(left_out),
        _heights(profile),
        _arrows(profile),
    ]


def _height(point: ProfileStation) -> str:
    return f"{point.height_m:+z.3f} ± {point.height_sigma_m:.3f} m"


def _row(point: ProfileStation) -> list[str]:
    own = point.measured
    cells = [
        own.name,
        f"{point.distance_m / 1000:.2f}",
        component_text(own.xi_arcsec, own.xi_sigma_arcsec),
        component_text(own.eta_arcsec, own.eta_sigma_arcsec),
        component_text(point.along_arcsec, None),
        _height(point),
    ]
    if (model := point.model_height_m) is not None:
        cells += [f"{model:+z.3f} m", f"{point.height_m - model:+z.3f} m"]
    return cells


def _heights(profile: Profile) -> Figure:
    km, heights, sigmas, model = floats(
        [
            (each.distance_m / 1000, each.height_m, each.height_sigma_m, each.model_height_m or 0.0)
            for each in profile.stations
        ]
    ).T
    graph = Graph(km, floats([heights - sigmas, heights + sigmas, model]), 200)
    graph.line(graph.at(km, heights))
    graph.dots(graph.at(km, heights))
    graph.bars(km, heights, sigmas)
    graph.key(_("levelled, with one standard error"), INK)
    if profile.geoid:
        graph.line(graph.at(km, model), PLANES, (4, 3))
        graph.key(_("model, dashed"), PLANES)
    return graph.figure(_("along the line, km"), "ΔN, m")


def _arrows(profile: Profile) -> Figure:
    """Each arrow runs from the ellipsoid's zenith to the plumb line's, down the geoid's slope."""
    stations = [each.measured for each in profile.stations]
    degrees = floats([(each.longitude, each.latitude) for each in stations])
    meridian, prime = radii_m(latitude := float(degrees[:, 1].mean()))
    km_a_degree = np.radians([prime * float(cos(latitude)), meridian]) / 1000
    east, north = (wrap180(degrees - degrees[0]) * km_a_degree).T
    margin = floats([[-0.15], [0.15]]) * max(np.ptp(east), np.ptp(north))
    graph = Graph(east + margin, north + margin, 300, to_scale=True)
    points = graph.at(east, north)
    measured = floats([(each.eta_arcsec or 0.0, each.xi_arcsec or 0.0) for each in stations])
    model = floats(
        [(p.model_eta_arcsec or 0.0, p.model_xi_arcsec or 0.0) for p in profile.stations]
    )
    longest = max(float(np.linalg.norm([measured, model], axis=-1).max()), 0.1)
    graph.line(points, FAINT)
    graph.dots(points)
    every = -(-len(stations) // _MOST_NAMED)
    for k, (point, station) in enumerate(zip(points, stations, strict=True)):
        if profile.geoid:
            graph.arrow(point, model[k] * _ARROW_PT / longest, PLANES)
        graph.arrow(point, measured[k] * _ARROW_PT / longest, MARKED)
        if not k % every:
            graph.name(point + floats([3, -10 if measured[k, 1] > 0 else 5]), station.name)
    graph.key(_("deflections; the longest arrow is {size:.1f}″").format(size=longest), MARKED)
    if profile.geoid:
        graph.key(_("model"), PLANES)
    return graph.figure(_("east, km"), _("north, km"))
