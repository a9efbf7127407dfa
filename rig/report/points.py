"""A campaign's good runs as test points, with repeats pooled."""

from collections.abc import Sequence

from ...analysis import Result, pooled
from ..labels import counts

_ALIKE = 0.02  # records of an old campaign that differ by less are repeats


def points_of(results: Sequence[Result]) -> list[Result]:
    """Each has the `files` that it pools."""
    groups: list[list[Result]] = []
    for result in (r for r in results if counts(r) and ("speed" in r or "kc" in r)):
        if group := next((g for g in groups if _repeats(g[0], result)), None):
            group.append(result)
        else:
            groups.append([result])
    return [pooled(g).extended(files=[r.details["file"] for r in g]) for g in groups]


def series_name(result: Result, mixed: bool) -> str:
    """With `mixed` real and simulated data, the name says which."""
    parts = [result.details.get("specimen") or "unnamed"]
    parts += (
        ["β {:g}".format(float(format(result["beta"].value, ".2g")))] if "beta" in result else []
    )
    parts += ["on δ·D"] * ("delta_source" in result.details)
    return ", ".join(parts + ["SIMULATED"] * (mixed and result.details.get("simulated", False)))


def _repeats(one: Result, other: Result) -> bool:
    keys = ("specimen", "simulated", "condition", "diameter", "method", "theory", "delta_source")
    if any(one.details.get(key) != other.details.get(key) for key in keys):
        return False
    names = ("speed", "kc", "period")
    return "condition" in one.details or all(
        n in one and n in other and abs(one[n].value / other[n].value - 1) < _ALIKE
        for n in names
        if n in one or n in other
    )
