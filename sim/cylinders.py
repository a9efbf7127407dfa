"""The simulated cylinders, and what is true of them."""

from dataclasses import dataclass, replace

import numpy as np

SMOOTH_STROUHAL = 0.20

# δ at Re 2·10⁴ and at 8·10⁴, after the four cylinders of the rough-cylinder thesis.
SURFACES = {
    "smooth": (1.0, 1.0),
    "sticks": (1.0, 1.0),
    "sand": (1.15, 1.15),
    "marine-growth": (1.40, 1.25),
}


@dataclass(frozen=True)
class Cylinder:
    """Bare diameter and live length in m, moving mass in kg, and one of `SURFACES`."""

    diameter: float
    length: float
    mass: float = 0.0
    surface: str = "smooth"
    fixed_delta: float | None = None
    submerged: bool = True
    fixed_coefficients: tuple[float, float] | None = None  # Cd and Cm

    def taken_out(self) -> "Cylinder":
        """What is left on the balance when there is no specimen."""
        return replace(self, length=0.0, mass=0.0)

    def delta(self, reynolds: float) -> float:
        """The true effective diameter over the bare one."""
        return self.fixed_delta or float(np.interp(reynolds, (2e4, 8e4), SURFACES[self.surface]))


def oscillatory_coefficients(kc: float) -> tuple[float, float]:
    """The true Cd and Ca on the effective diameter.

    Invented curves with the usual shape: Cd peaks, and Ca dips, near KC 12.
    """
    hump = float(np.exp(-(np.log(max(kc, 1e-3) / 12) ** 2) / 0.5))
    return 1.2 + 0.7 * hump, 1.0 - 0.35 * kc / (kc + 20) - 0.4 * hump
