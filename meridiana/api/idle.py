"""Options of a plan that were given, and had no effect."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import _
from meridiana.planner.plan import methods_of
from meridiana.planner.program import Program
from meridiana.planner.request import Request
from meridiana.sphere.methods import METHODS

_FLAGS = {"azimuths": "--azimuth"}


def idle_options(named: set[str], request: Request, program: Program) -> Iterator[str]:
    """`named` are the arguments of `plan` that were given."""
    methods, limits, listing = methods_of(request), request.limits, request.list_all
    reasons = {
        option: _("it is for --method {method}").format(method=name)
        for name, method in METHODS.items()
        for option in method.options
        if name not in methods
    }
    if listing:
        lists = _("--all lists every event, and chooses none")
        reasons |= dict.fromkeys(("target", "diagonal", "repeat_time", "time_accuracy"), lists)
    if limits.only:
        reasons |= dict.fromkeys(("mag", "doubles"), _("--star names the only targets"))
    if limits.include and set(limits.include) <= set(limits.exclude):
        reasons["include"] = _("--exclude leaves the same out")
    visits = np.isfinite(program.columns.horizontal_per_minute).any()
    if len(program.columns) and not (visits or program.marks):
        unused = _("this program points only once at each event")
        reasons.setdefault("repeat_time", unused)
        if all(METHODS[name].faces != "both" for name in methods):
            reasons["face_time"] = unused
    for name in (name for name in reasons if name in named):
        flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
        yield _("{option} has no effect: {reason}").format(option=flag, reason=reasons[name])
