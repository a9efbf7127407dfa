"""Run a simulated carriage, then open one of its files and reduce part of it again."""

import tempfile

from cylrig.rig import create_lab, open_run, reduce_run, run_plan


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        lab = create_lab(folder, "carriage")
        for result in run_plan(folder, fast=True):
            print(f"KC {result['kc']}: Cd {result['cd']}, Cm {result['cm']}")

        run = open_run(lab.runs[0])
        print(f"Largest force: {abs(run.signal('drag')).max():.2f} {run.units['drag']}")
        print("From 20 to 40 s, Cd is", reduce_run(run, window=(20, 40))["cd"])


if __name__ == "__main__":  # the engine is a process of its own, which imports this file again
    main()
