"""Whether a rig stays safe behind a USB-serial adapter that holds each reply for 16 ms.

Real drivers run in real time against emulators. The peer is the same work with no adapter.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from labs import run_here
from wired import once_under_way, usb_adapter, watch_the_checks, wired_lab

FIVE_MINUTES = {"points": [{"kc": 10, "period": 2.0}], "timing.duration": 300}


def longest_gap(facility: str, plan: dict, adapter: bool, silent: str | None = None) -> str:
    with (
        tempfile.TemporaryDirectory() as folder,
        pytest.MonkeyPatch.context() as patch,
        wired_lab(Path(folder), facility, plan=plan, real_time=True) as (lab, emulation),
    ):
        for port in emulation.ports.values() if adapter else ():
            usb_adapter(port)
        began = []

        def begin() -> None:
            began.append(time.perf_counter())
            if silent:
                emulation.ports[silent].fault = "silence"

        once_under_way(emulation, begin)
        checks = watch_the_checks(patch)
        account = run_here(lab, pace=1.0)
        checks = [at for at in checks if at > began[0]]
        return (
            f"{account.status} after {checks[-1] - began[0]:.0f} s; "
            f"at most {1e3 * np.diff(checks).max():.0f} ms between checks of the limits"
        )


if __name__ == "__main__":
    print("oscillation, no adapter:", longest_gap("carriage", FIVE_MINUTES, False), flush=True)
    print("oscillation, adapter:", longest_gap("carriage", FIVE_MINUTES, True), flush=True)
    print("tunnel, silent manometer:", longest_gap("tunnel", {}, True, "manometer"))
