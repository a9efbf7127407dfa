"""One small protocol for each kind of device, and the real devices."""

from .clock import Clock
from .errors import DeviceError
from .protocols import Axis, Channel, Daq, Fan, Manometer
from .trajectory import Trajectory

__all__ = ["Axis", "Channel", "Clock", "Daq", "DeviceError", "Fan", "Manometer", "Trajectory"]
