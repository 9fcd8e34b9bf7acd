"""The stars that cross a vertical plane, as a document and as records."""

from collections.abc import Sequence

from meridiana.messages import _
from meridiana.output.document import Block, Heading, Paragraph, Table
from meridiana.output.records import Record
from meridiana.output.words import clock_text, star_key
from meridiana.planner.crossings import Crossing
from meridiana.sphere.instrument import finding_text


def crossing_record(crossing: Crossing) -> Record:
    """A crossing, with its target by name."""
    return vars(crossing) | {"target": crossing.target.name}


def crossings_document(crossings: Sequence[Crossing], azimuth: float) -> list[Block]:
    """A row for each crossing of the plane at that azimuth, in degrees."""
    halves = (finding_text(azimuth % 180 + turn, "degrees") for turn in (0, 180))
    heading = Heading(_("Stars that cross the plane {plane}").format(plane=" – ".join(halves)), 1)
    if not crossings:
        return [heading, Paragraph(_("Nothing to list."))]
    rows = [
        [
            clock_text(each.time),
            each.target.title,
            f"{each.magnitude:z.1f}",
            *(finding_text(angle, "degrees") for angle in (each.azimuth, each.zenith_distance)),
        ]
        for each in crossings
    ]
    keys = [star_key(each.time, each.target) for each in crossings]
    return [
        heading,
        Table([_("time"), _("star"), _("mag"), _("azimuth"), "z"], rows, "<<>>>", keys),
    ]
