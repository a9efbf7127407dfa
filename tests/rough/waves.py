"""A wave gauge in a flume: 20 to 100 regular waves, or 150 to 600 of a JONSWAP sea."""

from itertools import pairwise

import numpy as np

from .records import Made, between, spoiled, tone

CHANCES = {
    **dict.fromkeys(("seiche", "spikes", "dropouts", "noise"), 0.3),
    **dict.fromkeys(("hum", "drift"), 0.2),
    "held": 0.07,
}


def jonswap(rng, size, peak, gamma, highest=4.0):
    """A Gaussian sea of unit rms. `peak` is in cycles a sample, and `highest` a multiple of it."""
    ratio = np.maximum(np.fft.rfftfreq(size) / peak, 0.1)
    bump = gamma ** np.exp(-((ratio - 1) ** 2) / (2 * np.where(ratio < 1, 0.07, 0.09) ** 2))
    density = ratio**-5 * np.exp(-1.25 / ratio**4) * bump * (ratio < highest)
    sea = np.fft.irfft(np.sqrt(density) * np.fft.rfft(rng.normal(size=size)), size)
    return sea / np.sqrt(2 * density.sum() / size)


def counted(level, rate):
    """Hm0, Hmax and Tz of a record that has no noise."""
    up = np.flatnonzero((level[:-1] <= 0) & (level[1:] > 0))
    highest = max(np.ptp(level[first : last + 1]) for first, last in pairwise(up))
    return {"hm0": 4 * level.std(), "hmax": highest, "tz": np.diff(up).mean() / rate}


def make(rng, nuisances=(), regular=None):
    regular = rng.random() < 0.4 if regular is None else regular
    period, rms = rng.uniform(0.8, 2.5), between(rng, 0.01, 0.05)
    rate = rng.choice([32, 64, 128])
    cycle = period * rate
    if regular:
        size = round(rng.uniform(20, 100) * cycle)
        phase = 2 * np.pi * np.arange(size) / cycle + rng.uniform(0, 7)
        level = np.sqrt(2) * rms * (np.cos(phase) + rng.uniform(0, 0.15) * np.cos(2 * phase))
    else:
        size = round(between(rng, 150, 600) * cycle)
        level = rms * jonswap(rng, size, 1 / cycle, rng.uniform(1, 5))
    truth = counted(level, rate)
    noise = between(rng, 0.02, 0.1) if "noise" in nuisances else 0.004
    level = level + noise * rms * rng.normal(size=size)
    if "seiche" in nuisances:
        level += between(rng, 0.1, 2) * rms * tone(rng, size, 1 / (rng.uniform(5, 15) * cycle))
    if "hum" in nuisances:
        level += between(rng, 0.02, 0.3) * rms * tone(rng, size, 50.02 / rate)
    if "drift" in nuisances:
        level += rng.uniform(-2, 2) * rms * np.linspace(0, 1, size)
    columns = {"eta": spoiled(rng, level, nuisances)}
    return Made("waves", columns, {"elevation": "eta", "rate": rate}, truth)
