"""A cylinder on a carriage, or fixed behind a velocity probe: 10 to 40 cycles at KC 6 to 30."""

import numpy as np

from .records import Made, between, coloured, ringing, spoiled, tone

CHANCES = {
    "motion_noise": 0.35,
    **dict.fromkeys(("hum", "ringing", "known_lag"), 0.25),
    **dict.fromkeys(("ripple", "spikes", "dropouts", "drift", "unknown_lag"), 0.15),
    "held": 0.07,
    **dict.fromkeys(("no_mass", "unit"), 0.03),
}


def make(rng, nuisances=(), moving=None):
    moving = rng.random() < 0.7 if moving is None else moving
    diameter, period, kc = rng.uniform(0.04, 0.1), rng.uniform(1.2, 3), between(rng, 6, 30)
    cd, cm, rate = rng.uniform(0.9, 2), rng.uniform(1.1, 2), rng.choice([100, 200, 500])
    displaced = 998 * np.pi / 4 * diameter**2 * 0.6
    mass = rng.uniform(0.3, 2) * displaced * moving
    size = round(rng.uniform(10, 40) * period * rate)
    cycle, omega, stroke = period * rate, 2 * np.pi / period, kc * diameter / (2 * np.pi)
    options = {"force": "F", "rate": rate, "diameter": diameter, "length": 0.6, "density": 998}

    lag = 0.0
    if "known_lag" in nuisances:
        lag = options["lag"] = between(rng, 0.001, 0.02)
    elif "unknown_lag" in nuisances:
        lag = rng.uniform(0, 0.002)
    else:
        options["lag"] = 0
    phase = omega * np.arange(size) / rate + rng.uniform(0, 7)
    late = phase - omega * lag
    u, du = stroke * omega * np.cos(late), -stroke * omega**2 * np.sin(late)
    force = 499 * diameter * 0.6 * cd * u * np.abs(u) + (displaced * (cm - moving) + mass) * du
    rms = force.std()
    force += between(rng, 0.01, 0.15) * rms * coloured(rng, size, 0.05 * cycle)
    force += 0.005 * rms * rng.normal(size=size)
    if "hum" in nuisances:
        force += between(rng, 0.05, 0.5) * rms * tone(rng, size, rng.choice([50.02, 59.97]) / rate)
    if "ringing" in nuisances:
        force += between(rng, 0.05, 0.5) * rms * ringing(rng, size, rng.uniform(8, 30) / rate, 0.02)
    if "drift" in nuisances:
        force += rng.uniform(-1, 1) * rms * np.linspace(0, 1, size)
    if "unit" in nuisances:
        force *= rng.choice([1 / 9.80665, 1 / 4.44822, 1e3, 1e-3])

    motion = -stroke * np.sin(phase) if moving else stroke * omega * np.cos(phase)
    swing, scale = motion.std(), 1 if moving else 20  # a probe is far noisier than an encoder
    motion += 2e-5 * scale * swing * rng.normal(size=size)
    if "motion_noise" in nuisances:
        memory = between(rng, 0.005, 0.1) * cycle
        motion += between(rng, 0.001, 0.008) * scale * swing * coloured(rng, size, memory)
    if "ripple" in nuisances:
        ripple = tone(rng, size, rng.uniform(6, 30) / cycle)
        motion += between(rng, 3e-4, 3e-3) * scale * swing * ripple
    options["position" if moving else "velocity"] = "motion"
    if moving and "no_mass" not in nuisances:
        options["mass"] = mass
    columns = {"F": force, "motion": motion}
    for nuisance in ("held", "spikes", "dropouts"):
        name = rng.choice(list(columns))
        columns[name] = spoiled(rng, columns[name], {nuisance} & set(nuisances), None)
    return Made("morison", columns, options, {"cd": cd, "cm": cm})
