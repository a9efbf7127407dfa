"""The analysis alone, on arrays in SI: δ from a lift record, then Cd and Cm on δ·D."""

import numpy as np

from cylrig.analysis import Quantity, find_shedding, fit_morison, measured_flow, steady_coefficients

rate, diameter = 200.0, 0.05
time = np.arange(12_000) / rate
noise = np.random.default_rng(1).normal(size=time.size)

lift = np.sin(2 * np.pi * 1.6 * time) + noise
shedding = find_shedding(lift, rate, speed=0.5, diameter=diameter)
delta = steady_coefficients(shedding, speed=Quantity(0.5, 0.005), diameter=diameter)["delta"]
print("δ", delta)

velocity = 0.4 * np.cos(3 * time)
force = 40 * velocity * np.abs(velocity) - 6 * np.sin(3 * time) + 0.2 * noise
flow = measured_flow(velocity, rate, length=1.0)
fit = fit_morison(force, flow, diameter=diameter, density=998, method="marquardt", delta=delta)
print("Cd", fit.result["cd"], "Cm", fit.result["cm"])
