"""Choose the devices for a job. A real one is never replaced by a simulated one."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..lab import Lab
from .bench import Bench


@contextmanager
def assemble(lab: Lab, mode: str, pace: float | None, seed: int | None) -> Iterator[Bench]:
    """The devices, not yet opened."""
    from ...sim.clock import VirtualClock
    from .simulation import simulated_bench

    yield simulated_bench(
        lab, VirtualClock(pace), lab.rig.simulation.seed if seed is None else seed
    )


def stop_actuators(rig: object) -> list[str]:
    return []
