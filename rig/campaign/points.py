"""A campaign's good runs as test points, with repeats pooled."""

from collections.abc import Sequence

from ...analysis import Result, pooled
from ..lab.marks import counts

_ALIKE = 0.02  # records of an old campaign that differ by less are repeats
_MOST_CURVES = 6


def kind_of(result: Result) -> str:
    """Its kind of test: "across", "oscillating" or "steady"; empty if it gives no flow."""
    signs = {"clv": "across", "kc": "oscillating", "speed": "steady"}
    return next((kind for name, kind in signs.items() if name in result), "")


def points_of(results: Sequence[Result]) -> list[Result]:
    """Each has the `files` that it pools."""
    groups: list[list[Result]] = []
    for result in (r for r in results if counts(r) and kind_of(r)):
        if group := next((g for g in groups if _repeats(g[0], result)), None):
            group.append(result)
        else:
            groups.append([result])
    return [pooled(g).extended(files=[r.details["file"] for r in g]) for g in groups]


def series_name(result: Result, mixed: bool) -> str:
    """With `mixed` real and simulated data, the name says which."""
    parts = [result.details.get("specimen") or "unnamed"]
    if "beta" in result:
        rounded = float(f"{result['beta'].value:.2g}")
        parts.append(f"β {rounded:g}")
    if "kc" in result:
        parts.append(f"on {result.details['coefficients_on']}")
    if mixed and result.details.get("simulated"):
        parts.append("SIMULATED")
    return ", ".join(parts)


def by_amplitude(results: Sequence[Result]) -> dict[str, list[Result]]:
    """Runs across a flow as curves against Vr. Many amplitudes are gathered into a few."""
    ratios = [round(result["amplitude_ratio"].value, 2) for result in results]
    exact = len(set(ratios)) <= _MOST_CURVES
    mixed = len({result.details.get("simulated") for result in results}) > 1
    curves: dict[str, list[Result]] = {}
    for ratio, result in sorted(zip(ratios, results, strict=True), key=lambda pair: pair[0]):
        amplitude = f"{ratio:g}" if exact else f"near {round(4 * ratio) / 4:g}"
        marked = ", SIMULATED" * (mixed and bool(result.details.get("simulated")))
        name = f"{result.details.get('specimen', '')}, A/D {amplitude}{marked}"
        curves.setdefault(name, []).append(result)
    return {n: sorted(own, key=lambda r: r["reduced_velocity"].value) for n, own in curves.items()}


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
