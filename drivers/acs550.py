"""An ABB ACS550 fan drive over Modbus RTU."""

from collections.abc import Callable
from typing import Any

import minimalmodbus

from .clock import Clock
from .errors import DeviceError
from .link import BadReply, Link, insisted, retried

_CONTROL, _REFERENCE, _STATUS = 0, 1, 3  # addresses on the wire; parameter N is at N − 1
_FULL_SPEED = 20000
_FREQUENCY, _LAST_FAULT, _PROFILE = 103, 401, 5305
# For each value of 5305, the control words from "ready" to "running".
_START = {0: (0x06, 0x07, 0x0F, 0x2F, 0x6F), 2: (0x476, 0x477, 0x47F)}
_ON, _RESET = 0x01, 0x80
_ENABLED, _FAULT, _REMOTE = 1 << 2, 1 << 3, 1 << 9
_LOST_HOST = 28
_WATCHDOG, _WATCHDOG_TIMES = 3019, range(5, 51)  # in tenths of a second
_TO_START = 2.0  # s for the status to follow
_REQUIRED = {
    1001: (10, "so that it starts and stops over Modbus"),
    1103: (8, "so that it takes its speed over Modbus"),
    3018: (1, "or the fan would run on if this computer failed"),
}


class Acs550Fan:
    """The drive's own parameters set its ramps and its full speed. None is ever written."""

    def __init__(self, link: Link, station: int, clock: Clock) -> None:
        self.link, self._station, self._clock = link, station, clock
        self._words = _START[2]
        self._echo = False
        self._started: float | None = None

    def open(self) -> str:
        self.link.open()
        self._listen_for_an_echo()
        problems = [
            f"set parameter {number} to {wanted}, not {found}, {why}"
            for number, (wanted, why) in _REQUIRED.items()
            if (found := self._parameter(number)) != wanted
        ]
        if (profile := self._parameter(_PROFILE)) not in _START:
            problems.append(f"set parameter {_PROFILE} to 0 or 2, not {profile}")
        if (tenths := self._parameter(_WATCHDOG)) not in _WATCHDOG_TIMES:
            problems.append(
                f"set parameter {_WATCHDOG} to between 0.5 and 5 s, not {tenths / 10:g} s: "
                "it is how long the fan runs on if this computer fails"
            )
        if problems:
            raise DeviceError("fan", "; ".join(problems))
        self._words = _START[profile]
        return f"ABB ACS550, station {self._station}, on {self.link.port}"

    def close(self) -> None:
        self.link.close()

    def reset(self) -> None:
        for word in (self._words[0], self._words[0] | _RESET, self._words[0]):
            self._write(_CONTROL, word)
            self._clock.sleep(0.1)
        if self._read(_STATUS) & _FAULT:
            raise self._tripped()

    def start(self, fraction: float) -> None:
        reference = _reference(fraction)
        self._started = self._clock.now()
        status = self._read(_STATUS)
        if status & _FAULT:
            if self._parameter(_LAST_FAULT) != _LOST_HOST:
                raise self._tripped()
            self.reset()  # nobody polls the drive between runs, so its watchdog trips
        if not status & _REMOTE:
            raise DeviceError("fan", "the drive is in local control; press LOC/REM on its panel")
        self._unless_stopped(_REFERENCE, reference)
        self._unless_stopped(_CONTROL, self._words[0])
        self._clock.sleep(0.1)
        for word in self._words[1:]:
            self._unless_stopped(_CONTROL, word)

    def set_speed(self, fraction: float) -> None:
        self._unless_stopped(_REFERENCE, _reference(fraction))

    def stop(self) -> None:
        self._started = None
        insisted(self.link, lambda: self._write_once(_CONTROL, self._words[-1] & ~_ON))

    def poll(self) -> bool:
        status = self._read(_STATUS)
        started = self._started
        if status & _FAULT and (started is not None or self._parameter(_LAST_FAULT) != _LOST_HOST):
            raise self._tripped()
        if started is None:
            return self._parameter(_FREQUENCY) != 0
        if not (status & _ENABLED and status & _REMOTE) and self._clock.now() > started + _TO_START:
            raise DeviceError(
                "fan",
                f"the drive is not running as told (status 0x{status:04X}). "
                "Check its emergency stop, its run enable and LOC/REM.",
            )
        return True

    def _listen_for_an_echo(self) -> None:
        """By a read, because the echo of a write looks just like the drive's own reply."""
        self._echo = False
        try:
            self._read(_STATUS)
        except BadReply as plain:
            if "no reply" in plain.problem:
                raise
            self._echo = True
            self._read(_STATUS)

    def _tripped(self) -> DeviceError:
        code = self._parameter(_LAST_FAULT)
        meaning = "it heard nothing for too long" if code == _LOST_HOST else "see its panel"
        return DeviceError("fan", f"the drive tripped with fault {code}: {meaning}")

    def _unless_stopped(self, address: int, value: int) -> None:
        def write() -> None:
            with self.link.lock:
                if self._started is not None:
                    self._write_once(address, value)

        retried(write)

    def _parameter(self, number: int) -> int:
        return self._read(number - 1)

    def _read(self, address: int) -> int:
        return retried(lambda: self._call(lambda drive: drive.read_register(address)))

    def _write(self, address: int, value: int) -> None:
        retried(lambda: self._write_once(address, value))

    def _write_once(self, address: int, value: int) -> None:
        self._call(lambda drive: drive.write_register(address, value, functioncode=6))

    def _call(self, action: Callable[[Any], Any]) -> Any:
        where = f"station {self._station} on {self.link.port}"
        with self.link.held() as port:
            try:
                drive = minimalmodbus.Instrument(port, self._station)
                drive.clear_buffers_before_each_transaction = False
                drive.handle_local_echo = self._echo
                return action(drive)
            except minimalmodbus.SlaveReportedException as error:
                raise DeviceError("fan", f"the drive refused a command: {error}") from None
            except minimalmodbus.ModbusException as error:
                silent = isinstance(error, minimalmodbus.NoResponseError)
                raise BadReply(
                    "fan",
                    f"{'no reply' if silent else 'a garbled reply'} from {where}. "
                    "Check its power, cable, station, baud rate and parity.",
                ) from None


def _reference(fraction: float) -> int:
    if not 0 <= fraction <= 1:
        raise DeviceError("fan", f"speed {fraction:g} is outside 0 to 1")
    return round(fraction * _FULL_SPEED)
