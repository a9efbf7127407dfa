"""MacCamy and Fuchs's force on a pile against Capytaine's panel method."""

import capytaine
import numpy as np
from capytaine.bem.airy_waves import froude_krylov_force

from cylrig.analysis.loads import Coefficients, RegularWave, pile_load
from cylrig.analysis.waves.linear_theory import GRAVITY

DIAMETER, DEPTH, ROUND, DOWN = 20.0, 20.0, 64, 24


def pile() -> capytaine.FloatingBody:
    """The wall alone, as the pile stands on the bed."""
    turn = DIAMETER / 2 * np.exp(2j * np.pi * np.arange(ROUND) / ROUND)
    levels = -DEPTH * np.linspace(0, 1, DOWN + 1) ** 1.5
    corners = [(place.real, place.imag, z) for z in levels for place in turn]
    faces = [
        [
            (row + down) * ROUND + (step + on) % ROUND
            for down, on in ((0, 0), (1, 0), (1, 1), (0, 1))
        ]
        for row in range(DOWN)
        for step in range(ROUND)
    ]
    body = capytaine.FloatingBody(capytaine.Mesh(np.array(corners), np.array(faces)))
    body.add_translation_dof(name="Surge")
    return body


if __name__ == "__main__":
    body, solver = pile(), capytaine.BEMSolver()
    for period in (8.0, 7.0, 6.0, 5.0, 4.5):
        case = {"period": period, "water_depth": DEPTH, "rho": 1025, "g": GRAVITY}
        problem = capytaine.DiffractionProblem(body=body, **case)
        peer = solver.solve(problem).forces["Surge"] + froude_krylov_force(problem)["Surge"]
        own = pile_load(RegularWave(2, period, DEPTH), DIAMETER, Coefficients(0, 2)).result
        assert "diffraction" in own.codes
        print(
            f"D/L {own['diameter_to_wavelength'].value:.2f}:",
            f"{own['max_force'].value / abs(peer) - 1:+.1%} in force,",
            f"{own['max_force_phase'].value - np.angle(peer, deg=True):+.1f}° in phase",
        )
