"""A Galil DMC motion controller on a serial port, in PVT mode."""

import re
from collections import deque

import numpy as np

from .errors import DeviceError
from .link import Link, insisted, retried
from .trajectory import KNOT_INTERVAL, Trajectory

_SAMPLES = round(1024 * KNOT_INTERVAL)  # TM 1000 is 1024 samples a second, not 1000
_SLOTS = 255
_AHEAD = 128  # segments, 2 s: the motion that goes on if this computer dies
_MOST_COUNTS, _MOST_SPEED = 30e6, 15e6
_NO_LIMIT = 2**31 - 1
_SAME_PLACE, _LIMIT_MARGIN = 1e-3, 2e-3  # m
_UNDER_WAY, _ARRIVED = (0, 30), (1, 10, 31)
_STOP_CODES = {
    2: "it hit the forward limit",
    3: "it hit the reverse limit",
    4: "something else stopped it",
    7: "it was aborted",
    8: "its following error grew too large",
    32: "its PVT buffer ran dry, because this computer fell behind",
}


class GalilAxis:
    """`step` is m for one count, `travel` and `homing_speed` are in m and m/s, `braking` in m/s².

    No motion is a jog: all of it is queued, so it runs out if the host falls silent.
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
    ) -> None:
        self._link, self._axis, self._step = link, letter, step
        self._travel, self._braking, self._homing_speed = travel, braking, homing_speed
        self._unsent: deque[str] = deque()
        self._commanded = False  # a motion of ours is under way, and has not been stopped

    def open(self) -> str:
        self._link.open()
        retried(lambda: self._exchange("EO 0"))  # its reply may hold an echo
        if (period := self._number("MG _TM")) != 1000:
            raise DeviceError("axis", f"the controller has TM {period:g}; set TM 1000")
        self.position()
        return f"Galil DMC, axis {self._axis}, on {self._link.port}"

    def close(self) -> None:
        self._link.close()

    def reset(self) -> None:
        """The controller latches nothing that the next motion does not clear."""

    def position(self) -> float:
        return self._number(f"TP{self._axis}") * self._step

    def home(self) -> None:
        a = self._axis
        self._prepare(-_NO_LIMIT, _NO_LIMIT)
        speed, acceleration = self._counts(self._homing_speed), self._counts(2 * self._homing_speed)
        for command in (f"SP{a}={speed}", f"AC{a}={max(acceleration, 1024)}", f"HM{a}", f"BG{a}"):
            self._unless_stopped(command)

    def follow(self, trajectory: Trajectory) -> None:
        a = self._axis
        steps = np.diff(np.round(trajectory.position / self._step)).astype(np.int64)
        speeds = 2 * np.round(trajectory.velocity[1:] / self._step / 2).astype(np.int64)
        if np.abs(steps).max() > _MOST_COUNTS or np.abs(speeds).max() > _MOST_SPEED:
            raise DeviceError("axis", "the motion is too fast for the controller; check axis.step")
        if abs(trajectory.position[0] - self.position()) > _SAME_PLACE:
            raise DeviceError("axis", "the trajectory does not start where the axis is")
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
        insisted(self._link, lambda: self._command(f"ST{self._axis}"))

    def poll(self) -> bool:
        moving = self._moving()
        if not self._commanded:
            return moving
        code = int(self._number(f"SC{self._axis}"))
        # Looked at again, as a stop from another thread may have come before the code was read.
        if self._commanded and (code not in _UNDER_WAY + _ARRIVED or (self._unsent and not moving)):
            cause = _STOP_CODES.get(code, "it stopped early")
            raise DeviceError("axis", f"{cause} (stop code {code})")
        if self._unsent:
            self._feed(_AHEAD - _SLOTS + int(self._number(f"MG _PV{self._axis}")))
        if not moving:
            self._commanded = False
        return moving

    def _prepare(self, lowest: int, highest: int) -> None:
        a = self._axis
        if self._moving():
            raise DeviceError("axis", "it is already moving")
        self._unsent.clear()
        self._commanded = True
        braking = max(self._counts(self._braking), 1024)
        for command in (f"DC{a}={braking}", f"BL{a}={lowest}", f"FL{a}={highest}", f"SH{a}"):
            self._unless_stopped(command)

    def _feed(self, room: int) -> None:
        for _ in range(min(room, len(self._unsent))):
            self._unless_stopped(self._unsent.popleft())

    def _unless_stopped(self, command: str) -> None:
        """Never repeated after a bad reply: a segment sent twice would move the axis twice."""
        if self._commanded:  # before the lock too, so that a waiting stop gets the port at once
            with self._link.lock:
                if self._commanded:
                    self._command(command)

    def _counts(self, metres: float) -> int:
        return round(metres / self._step)

    def _moving(self) -> bool:
        return self._number(f"MG _BG{self._axis}") != 0

    def _number(self, query: str) -> float:
        def ask() -> float:
            reply = self._reply(query)
            if not re.fullmatch(rb" *-?\d+(\.\d+)? *\r\n:", reply):
                raise self._link.bad_reply(query.encode(), reply)
            return float(reply[:-1])

        return retried(ask)

    def _command(self, command: str) -> None:
        if (reply := self._reply(command)) != b":":
            raise self._link.bad_reply(command.encode(), reply)

    def _reply(self, command: str) -> bytes:
        with self._link.lock:
            if (reply := self._exchange(command)) == b"?":
                reason = self._exchange("TC1")[:-1].decode("ascii", "replace").strip()
                raise DeviceError("axis", f"the controller refused {command!r}: {reason}")
        return reply

    def _exchange(self, command: str) -> bytes:
        return self._link.exchange(f"{command}\r".encode(), lambda r: r.endswith((b":", b"?")))
