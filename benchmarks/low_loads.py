"""Whether any pile's load is silently over 10 % below the stream function's, up to breaking."""

import itertools
from collections import Counter

from cylrig.analysis import AnalysisError
from cylrig.analysis.loads import Coefficients, RegularWave, pile_load
from cylrig.analysis.waves.linear_theory import breaking_height

DEPTHS, PERIODS, SHARES = (3, 10, 30, 100), (4, 7, 10, 14), (0.1, 0.3, 0.5, 0.7, 0.85, 0.97)
PILES = ((0.3, Coefficients(1.05, 1.2)), (2.0, Coefficients(0.7, 2.0)))
NAMES = ("max_force", "max_moment")


def verdict(height: float, period: float, depth: float, theory: str, pile: tuple) -> str:
    try:
        ours = pile_load(RegularWave(height, period, depth, theory), *pile).result
    except AnalysisError:
        return "refused"
    try:
        best = pile_load(RegularWave(height, period, depth, "stream"), *pile).result
    except AnalysisError:
        return "unchecked, and warned of" if ours.codes & {"low_load", "diffraction"} else "SILENT"
    if any(ours[name].value < 0.9 * best[name].value for name in NAMES):
        return "low, and warned of" if "low_load" in ours.codes else "SILENT"
    return "NEEDLESSLY WARNED" if "low_load" in ours.codes else "within 10 %"


if __name__ == "__main__":
    counts = {theory: Counter[str]() for theory in ("airy", "wheeler", "stokes5")}
    for depth, period, share in itertools.product(DEPTHS, PERIODS, SHARES):
        height = share * min(breaking_height(period, depth), 0.78 * depth)
        for (theory, count), pile in itertools.product(counts.items(), PILES):
            count[verdict(height, period, depth, theory, pile)] += 1
    for theory, count in counts.items():
        print(theory, dict(count))
