"""The stars that cross a vertical plane."""

from typing import Any, Unpack

from meridiana.api import arguments
from meridiana.api.plan_options import PlanOptions
from meridiana.api.planning import request_at
from meridiana.api.site import site_of
from meridiana.output.lookups import Lookup
from meridiana.output.program.crossings import crossing_record, crossings_document
from meridiana.planner.crossings import crossings


def crossing_table(station: Any = None, **asked: Unpack[PlanOptions]) -> Lookup:
    """The stars that cross the plane of `azimuths`. The other arguments are those of `plan`."""
    place, asked["all_events"] = site_of(station, asked), True
    request = request_at(place, arguments.catalog(asked.get("catalog")), asked)
    found, warnings = crossings(request)
    document = crossings_document(found, request.planes[0])
    return Lookup(list(map(crossing_record, found)), document, [*place.warnings, *warnings])
