"""A Galil DMC motion controller on a serial port, in PVT mode."""

import re
from collections import deque
from collections.abc import Sequence

import numpy as np

from .errors import DeviceError
from .link import Link, insisted, retried
from .trajectory import KNOT_INTERVAL, Trajectory

_SAMPLES = round(1024 * KNOT_INTERVAL)  # TM 1000 is 1024 samples a second, not 1000
_SLOTS = 255
_AHEAD = 128  # segments, 2 s: the motion that goes on if this computer dies
_LONGEST_LINE = 79  # characters, of commands joined by semicolons
_SLOWEST_TRIP = 0.03  # s; with more, three segments to a line cannot keep the buffer full
_HOMING_REACH = 1.05  # times the travel
_CREEP = 0.05  # of the homing speed, in seeking the index pulse
_MOST_COUNTS, _MOST_SPEED = 30e6, 15e6
_NO_LIMIT = 2**31 - 1
_SAME_PLACE, _LIMIT_MARGIN = 1e-3, 2e-3  # m
_UNDER_WAY, _ARRIVED = (0, 30), (1, 10, 31)
_STOP_CODES = {
    2: "it hit the forward limit. Check that limits.travel lies inside the switches",
    3: "it hit the reverse limit. Check that limits.travel lies inside the switches",
    4: "something else stopped it. Close any other program that talks to the controller",
    7: "it was aborted. Check the emergency stop",
    8: "its following error passed {name}.following_error, so its motor is now off. "
    "Check for a jam, and the amplifier's power",
    32: "its PVT buffer ran dry, because this computer fell behind. Close other programs",
}


class GalilAxis:
    """`step` is m for one count, and the other settings are in SI.

    No motion is a jog: all of it is queued, so it runs out if the host falls silent. A `shared`
    link also feeds another axis. Errors give the axis's `name`.
    """

    def __init__(
        self,
        link: Link,
        letter: str,
        *,
        step: float,
        travel: tuple[float, float],
        braking: float,
        homing_speed: float,
        following_error: float,
        name: str = "axis",
        shared: bool = False,
    ) -> None:
        self.link, self._axis, self._step = link, letter, step
        self._travel, self._braking, self._homing_speed = travel, braking, homing_speed
        self._following_error, self._name = following_error, name
        self._slowest_trip = _SLOWEST_TRIP / (3 if shared else 1)
        self._homing_range: range | None = None  # in counts, while it seeks home
        self._unsent: deque[str] = deque()
        self._commanded = False  # a motion of ours is under way, and has not been stopped

    def open(self) -> str:
        self.link.open()
        retried(lambda: self._exchange("EO 0"))  # its reply may hold an echo
        if (period := self._number("MG _TM")) != 1000:
            raise DeviceError(self._name, f"the controller has TM {period:g}; set TM 1000")
        self.position()
        if self.link.round_trip > self._slowest_trip:
            raise DeviceError(
                self._name,
                f"an exchange on {self.link.port} takes {1e3 * self.link.round_trip:.0f} ms, too "
                f"long to feed a motion; at most {1e3 * self._slowest_trip:.0f} ms will do. Set "
                "the USB adapter's latency timer to 1 ms, and the baud rate to 115200.",
            )
        return f"Galil DMC, axis {self._axis}, on {self.link.port}"

    def close(self) -> None:
        self.link.close()

    def reset(self) -> None:
        """The controller latches nothing that the next motion does not clear."""

    def position(self) -> float:
        return self._number(f"TP{self._axis}") * self._step

    def home(self) -> None:
        """Home is no further than the whole travel, so the controller's limits are set there."""
        a, here = self._axis, int(self._number(f"TP{self._axis}"))
        reach = self._counts(_HOMING_REACH * (self._travel[1] - self._travel[0]))
        bounds = max(here - reach, -_NO_LIMIT), min(here + reach, _NO_LIMIT)
        self._prepare(*bounds)
        self._homing_range, speed = range(*bounds), self._counts(self._homing_speed)
        creep = max(round(_CREEP * speed), 2)
        self._unless_stopped(f"SP{a}={speed}", f"AC{a}={max(2 * speed, 1024)}", f"HV{a}={creep}")
        self._unless_stopped(f"HM{a}", f"BG{a}")

    def follow(self, trajectory: Trajectory) -> None:
        a = self._axis
        steps = np.diff(np.round(trajectory.position / self._step)).astype(np.int64)
        speeds = 2 * np.round(trajectory.velocity[1:] / self._step / 2).astype(np.int64)
        if np.abs(steps).max() > _MOST_COUNTS or np.abs(speeds).max() > _MOST_SPEED:
            raise DeviceError(
                self._name, f"it is too fast for the controller; check {self._name}.step"
            )
        if abs(trajectory.position[0] - self.position()) > _SAME_PLACE:
            raise DeviceError(self._name, "the trajectory does not start where the axis is")
        lowest, highest = self._travel
        self._prepare(self._counts(lowest - _LIMIT_MARGIN), self._counts(highest + _LIMIT_MARGIN))
        self._unless_stopped(f"PV{a}=0,0,-1")
        self._unsent = deque(
            f"PV{a}={s},{v},{_SAMPLES}" for s, v in zip(steps, speeds, strict=True)
        )
        self._unsent.append(f"PV{a}=0,0,0")
        self._feed(_AHEAD)
        self._unless_stopped(f"BT{a}")

    def stop(self) -> None:
        self._commanded = False
        insisted(self.link, lambda: self._command(f"ST{self._axis}"))

    def poll(self) -> bool:
        if not self._commanded:
            return self._moving()
        a = self._axis
        moving, code, free, place = map(
            int, self._numbers(f"MG _BG{a}", f"SC{a}", f"MG _PV{a}", f"TP{a}")
        )
        if not self._commanded:  # a stop from another thread came before the code was read
            return bool(moving)
        if code not in _ARRIVED and self._homing_range and place not in self._homing_range:
            self.stop()
            raise DeviceError(
                self._name,
                "it did not find home within the whole of limits.travel. Check the home switch, "
                f"or set {self._name}.home = false.",
            )
        if code not in _UNDER_WAY + _ARRIVED or (self._unsent and not moving):
            cause = _STOP_CODES.get(code, "it stopped early").format(name=self._name)
            raise DeviceError(self._name, f"{cause} (stop code {code})")
        self._feed(_AHEAD - _SLOTS + free)
        if not moving:
            self._commanded = False
        return bool(moving)

    def _prepare(self, lowest: int, highest: int) -> None:
        a = self._axis
        if self._moving():
            raise DeviceError(self._name, "it is already moving")
        self._unsent.clear()
        self._commanded, self._homing_range = True, None
        braking = max(self._counts(self._braking), 1024)
        # ST brakes at DC, but a limit switch at SD.
        self._unless_stopped(
            f"DC{a}={braking}", f"SD{a}={braking}", f"BL{a}={lowest}", f"FL{a}={highest}"
        )
        self._unless_stopped(f"ER{a}={self._counts(self._following_error)}", f"OE{a}=1", f"SH{a}")

    def _feed(self, room: int) -> None:
        """As many to a line as fit, for a USB adapter allows only 60 exchanges a second."""
        line: list[str] = []
        for _ in range(min(room, len(self._unsent))):
            segment = self._unsent.popleft()
            if len(";".join([*line, segment])) > _LONGEST_LINE:
                self._unless_stopped(*line)
                line = []
            line.append(segment)
        if line:
            self._unless_stopped(*line)

    def _unless_stopped(self, *commands: str) -> None:
        """Never repeated after a bad reply: a segment sent twice would move the axis twice."""
        with self.link.lock:
            if self._commanded:
                self._command(*commands)

    def _counts(self, metres: float) -> int:
        return round(metres / self._step)

    def _moving(self) -> bool:
        return self._number(f"MG _BG{self._axis}") != 0

    def _number(self, query: str) -> float:
        return self._numbers(query)[0]

    def _numbers(self, *queries: str) -> list[float]:
        def ask() -> list[float]:
            reply = self._reply(queries)
            if not re.fullmatch(rb"( *-?\d+(\.\d+)? *\r\n:)+", reply):
                raise self.link.bad_reply(";".join(queries).encode(), reply)
            return [float(part) for part in reply.split(b":")[:-1]]

        return retried(ask)

    def _command(self, *commands: str) -> None:
        if (reply := self._reply(commands)) != b":" * len(commands):
            raise self.link.bad_reply(";".join(commands).encode(), reply)

    def _reply(self, commands: Sequence[str]) -> bytes:
        with self.link.lock:
            if re.fullmatch(rb"([^?]*:)?\?", reply := self._exchange(*commands)):
                refused = commands[reply.count(b":")]
                reason = self._exchange("TC1")[:-1].decode("ascii", "replace").strip()
                raise DeviceError(self._name, f"the controller refused {refused!r}: {reason}")
        return reply

    def _exchange(self, *commands: str) -> bytes:
        """Each command's reply ends in a colon. A question mark refuses one, and ends the line."""
        return self.link.exchange(
            f"{';'.join(commands)}\r".encode(),
            lambda reply: reply.endswith(b"?") or reply.count(b":") == len(commands),
        )
