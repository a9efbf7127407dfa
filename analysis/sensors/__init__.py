"""The instruments themselves: calibration, pluck tests, resonance and faults."""
