"""The rms error of the shedding frequency, against the tallest bin of the thesis's spectrum.

Each record is 40.96 s at 500 Hz, with white noise as strong as the line.
"""

import numpy as np

from cylrig.analysis import bartlett, find_shedding

RATE, SAMPLES, RECORDS = 500.0, 20_480, 400


def errors(width: float) -> np.ndarray:
    """Relative errors, one row a record, for a line `width` Hz wide at half height."""
    rng, rows = np.random.default_rng(1), []
    for frequency in rng.uniform(20, 26, RECORDS):
        slip = np.sqrt(2 * np.pi * width / RATE) * rng.normal(size=SAMPLES)
        phase = np.cumsum(2 * np.pi * frequency / RATE + slip)
        signal = np.sqrt(2) * np.sin(phase) + rng.normal(size=SAMPLES)
        found = find_shedding(signal, RATE, speed=9.42, diameter=0.0762).frequency
        spectrum = bartlett(signal, RATE)
        tallest = spectrum.frequency[np.argmax(spectrum.density)]
        rows.append([found.value / frequency - 1, tallest / frequency - 1])
    return np.array(rows)


if __name__ == "__main__":
    for name, width in (("steady tone", 0.0), ("line 0.05 Hz wide", 0.05)):
        ours, peer = np.sqrt(np.mean(errors(width) ** 2, axis=0))
        print(f"{name}: {ours:.4%}; tallest bin {peer:.2%}; {peer / ours:.0f} times better")
