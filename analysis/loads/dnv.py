"""Cd and Cm of DNV-RP-C205, sections 6.7 and 6.9, for Re over 10⁶. They are quoted second-hand."""

import math

LEAST_REYNOLDS = 1e6
WAKE_KC = (0.75, 12.0)  # within which the wake's amplification has a formula


def steady_cd(roughness: float) -> float:
    """`roughness` is k/D."""
    return (29 + 4 * math.log10(min(max(roughness, 1e-4), 1e-2))) / 20


def wave_cd(roughness: float, kc: float) -> float:
    """For a KC within `WAKE_KC`. Above that, Cd falls from its peak towards the steady one."""
    steady = steady_cd(roughness)
    peak = 1.50 - 0.024 * (12 / steady - 10)
    return steady * (peak + 0.10 * (max(kc, 2) - 12))


def wave_cm(roughness: float, kc: float) -> float:
    return 1 + max(1 - 0.044 * max(kc - 3, 0), 0.6 - (steady_cd(roughness) - 0.65))
