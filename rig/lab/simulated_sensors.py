"""The gains of a simulated rig's sensors, and the calibrations that undo them."""

from collections.abc import Sequence

import numpy as np

from ...sim import balance
from ..config import Calibration, Rig
from ..config.devices import ROLES

_AMPLIFIER = 2000.0  # V for each V/V, where a bridge comes in on a voltage channel
_COUNTS = 2.0**31  # for each V/V, as an HX711 at a gain of 128 has
# V for each SI unit
_SENSORS = {"elevation": 20.0, "position": 1.0, "cross_position": 10.0, "pitot": 0.04}


def true_calibrations(rig: Rig) -> tuple[Calibration, ...]:
    """What perfect calibrations would give: of the balance first, then of sensors with no scale."""
    sensors = tuple(
        Calibration(
            source="the simulator's true gain",
            channels=(name,),
            components=(name,),
            units=(ROLES[name],),
            matrix=((1 / sensor_gain(rig, name),),),
        )
        for name in _SENSORS
        if name in rig.channels and rig.channels[name].gain(name) is None
    )
    return _true_balance(rig) + sensors


def _true_balance(rig: Rig) -> tuple[Calibration, ...]:
    names = balance.COMPONENTS
    present = [index for index, name in enumerate(names) if name in rig.channels]
    if not present:
        return ()
    channels = tuple(names[index] for index in present)
    gains = np.array([[sensor_gain(rig, name)] for name in channels])
    response = gains * balance.sensitivity(rig.simulation.capacity)[np.ix_(present, present)]
    found = Calibration(
        source="the simulator's true matrix",
        simulated=True,
        channels=channels,
        components=channels,
        units=("N",) * len(channels),
        matrix=np.linalg.inv(response).tolist(),
    )
    return (found,)


def sensor_gain(rig: Rig, name: str) -> float:
    channel = rig.channels[name]
    if name in balance.COMPONENTS:
        return {"bridge": 1.0, "counts": _COUNTS}.get(channel.kind, _AMPLIFIER)
    scale = channel.gain(name)
    return 1 / scale[0] if scale else _SENSORS.get(name, 1.0)


def gauged_sensors(calibrations: Sequence[Calibration]) -> tuple[Calibration, ...]:
    """Those of a sensor that gives the forces through gauges of other names, as a six-axis one."""
    roles = set(balance.COMPONENTS)
    return tuple(c for c in calibrations if roles <= set(c.components) - set(c.channels))


def gauge_mixes(rig: Rig, sensor: Calibration) -> dict[str, tuple[tuple[str, float], ...]]:
    """Each gauge's share of the simulated bridges, if the sensor is as its calibration says."""
    loads = [sensor.components.index(name) for name in balance.COMPONENTS]
    to_forces = np.linalg.inv(balance.sensitivity(rig.simulation.capacity))
    weights = np.linalg.pinv(sensor.matrix)[:, loads] @ to_forces
    return {
        name: tuple(zip(balance.COMPONENTS, row.tolist(), strict=True))
        for name, row in zip(sensor.channels, weights, strict=True)
    }
