"""What the flow solver is held against."""

import numpy as np
from labs import small_lab
from scipy.special import kv


def stokes(kc, beta):
    """The exact Fourier Cd and Cm of small oscillations."""
    s = np.sqrt(0.5j * np.pi * beta)
    added = 1 + 4 * kv(1, s) / (s * kv(0, s))
    return -3 * np.pi**3 * added.imag / (8 * kc), 1 + added.real


def solved_lab(folder, facility, viscosity, **plan):
    """A lab whose physics is the solver, on its coarsest grid."""
    rig = {"simulation.physics": "navier-stokes", "simulation.resolution": 0.5}
    return small_lab(folder, facility, rig | {"fluid.viscosity": viscosity}, plan)
