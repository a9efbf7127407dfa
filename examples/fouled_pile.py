"""From a simulated campaign on a fouled cylinder to the load on a pile that is fouled alike."""

import tempfile
from pathlib import Path

from cylrig.analysis.loads import RegularWave, pile_load
from cylrig.rig import coefficients_from, create_lab, run_plan

# The tows give δ by shedding, and the oscillations Cd and Cm on δ·D.
PLAN = """
[timing]
settle = "8 s"
duration = "40 s"

[[specimens]]
name = "fouled"
diameter = "60 mm"
length = "600 mm"
mass = "1.4 kg"
natural_frequency = "25 Hz"
surface = "marine-growth"

[[points]]
speed = 0.25
duration = "25 s"

[[points]]
kc = [8, 12, 18, 25]
period = "2 s"
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        create_lab(folder, "carriage")
        (Path(folder) / "plan.toml").write_text(PLAN, "utf-8")
        run_plan(folder, fast=True)
        tested = coefficients_from(folder)
    wave = RegularWave(height=5, period=9, depth=20, theory="stream")
    result = pile_load(wave, 1.0, tested).result
    for name in ("kc", "delta", "cd", "cm", "max_force", "max_moment"):
        print(f"{name}: {result[name]}")
    for warning in result.warnings:
        print(f"{warning.code}: {warning.message}")


if __name__ == "__main__":
    main()
