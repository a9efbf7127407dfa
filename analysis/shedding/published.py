"""A smooth cylinder's Strouhal number, as published."""

import math


def norberg_strouhal(reynolds: float) -> float | None:
    """By Norberg (2003), J. Fluids Struct. 17, for Re 47 to 190 and 325 to 150,000.

    None elsewhere: in the wake's transition, and near the drag crisis, no one value holds.
    """
    if 47 <= reynolds <= 190:
        return 0.2663 - 1.019 / math.sqrt(reynolds)
    if 325 <= reynolds <= 1600:
        return 0.2139 - 4.0 / reynolds
    if 1600 < reynolds <= 1.5e5:
        return 0.1853 + 0.0261 * math.exp(-0.9 * math.log10(reynolds / 1600) ** 2.3)
    return None
