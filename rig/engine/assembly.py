"""Choose the devices for a job. A real one is never replaced by a simulated one."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any

from ...drivers import DeviceError
from ...drivers.clock import SystemClock
from ..config import Calibration, Rig
from ..lab.folder import Lab, scales
from .bench import Bench, at_once
from .hardware import build_device, build_devices

_ANALOG_AXIS = (
    "axis: its analog output holds its last value. Disable the servo before you reset, "
    "because that steps it to 0 V"
)


@contextmanager
def assemble(lab: Lab, mode: str, pace: float | None, seed: int | None) -> Iterator[Bench]:
    """The devices, not yet opened."""
    if mode == "hardware":
        clock = SystemClock()
        yield Bench(mode, clock, lab.calibrations, **build_devices(lab.rig, clock))
        return
    from ...sim.clock import VirtualClock
    from .simulation import simulated_bench

    clock, seed = VirtualClock(pace), lab.rig.simulation.seed if seed is None else seed
    if mode == "simulated":
        yield simulated_bench(lab, clock, seed)
        return
    from .emulation import emulate

    with emulate(lab, clock, seed) as emulation:
        calibrations = lab.calibrations if lab.rig.simulated else _rehearsal_calibrations(lab)
        devices = build_devices(emulation.rig, clock)
        yield Bench(mode, clock, calibrations, **devices, world=emulation.world, seed=seed)


def stop_actuators(rig: Rig) -> list[str]:
    """Stop a real rig whose engine has died. Returns what went wrong."""

    def stop(device: Any) -> None:
        with suppress(DeviceError):  # one that fails its checks may still take a stop
            device.open()
        device.stop()

    problems = at_once({name: partial(_with, rig, name, stop) for name in actuators_of(rig)})
    return problems + ([_ANALOG_AXIS] if rig.axis and rig.axis.driver == "analog" else [])


def reset_actuators(rig: Rig) -> None:
    """Clear the faults that a real rig's own drives have latched."""
    for name in actuators_of(rig):
        _with(rig, name, lambda device: (device.open(), device.reset()))


def actuators_of(rig: Rig) -> list[str]:
    return [name for name in ("fan", "axis") if name in rig.devices]


def _with(rig: Rig, name: str, action: Callable[[Any], object]) -> None:
    if (device := build_device(rig, name, SystemClock())) is not None:
        with closing(device):
            action(device)


def _rehearsal_calibrations(lab: Lab) -> tuple[Calibration, ...]:
    """A real balance's calibration says nothing of the simulated one."""
    from ..lab.simulated_sensors import gauged_sensors, true_calibrations

    rig = lab.rig
    found = gauged_sensors(lab.calibrations) + true_calibrations(rig)
    return found + scales(rig, set(rig.channels) - {n for c in found for n in c.channels})
