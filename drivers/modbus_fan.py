"""A fan drive over Modbus RTU, described by data. ABB's ACS550 is one such description."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import minimalmodbus

from .clock import Clock
from .errors import DeviceError
from .link import TIMEOUT, BadReply, Link, insisted, retried

_WATCHDOG_TIMES = (0.5, 5.0)  # s
_TO_START = 2.0  # s for the status to follow


@dataclass(frozen=True)
class Drive:
    """Registers are by their addresses on the wire, and `running`, `fault` and `remote` are masks.

    The words of `start` go to `control` in turn. The `watchdog`'s time is in steps of
    `watchdog_step` s, and it trips with the code `silence_fault`. Each register that is `required`
    has its allowed values and the reason. With `profiles`, the value of the register `profile`
    chooses the words. Messages name a register as `numbered` from its address.
    """

    control: int
    start: tuple[int, ...]
    stop: int
    reset: tuple[int, ...]
    reference: int
    full_speed: int
    status: int
    running: int
    fault: int
    output: int
    fault_code: int
    silence_fault: int
    watchdog: int
    watchdog_step: float
    remote: int = 0
    function: int = 6
    required: Mapping[int, tuple[tuple[int, ...], str]] = field(default_factory=dict)
    name: str = "a Modbus drive"
    numbered: tuple[str, int] = ("register", 0)
    profile: int | None = None
    profiles: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)


NEEDS_A_WATCHDOG = "or the fan would run on if this computer failed"
ACS550 = Drive(
    name="ABB ACS550",
    numbered=("parameter", 1),
    control=0,
    start=(0x476, 0x477, 0x47F),
    stop=0x47E,
    reset=(0x476, 0x4F6, 0x476),
    profile=5304,
    profiles={
        0: {"start": (0x06, 0x07, 0x0F, 0x2F, 0x6F), "stop": 0x6E, "reset": (0x06, 0x86, 0x06)},
        2: {},
    },
    reference=1,
    full_speed=20000,
    status=3,
    running=1 << 2,
    fault=1 << 3,
    remote=1 << 9,
    output=102,
    fault_code=400,
    silence_fault=28,
    watchdog=3018,
    watchdog_step=0.1,
    required={
        1000: ((10,), "so that it starts and stops over Modbus"),
        1102: ((8,), "so that it takes its speed over Modbus"),
        3017: ((1,), NEEDS_A_WATCHDOG),
    },
)


class ModbusFan:
    """The drive's own parameters set its ramps and its full speed. None is ever written."""

    def __init__(self, link: Link, drive: Drive, station: int, clock: Clock) -> None:
        self.link, self._drive, self._station, self._clock = link, drive, station, clock
        self._echo = False
        self._started: float | None = None

    def open(self) -> str:
        self.link.open()
        self._listen_for_an_echo()
        drive, problems = self._drive, []
        required = dict(drive.required)
        if drive.profile is not None:
            required[drive.profile] = tuple(drive.profiles), "the profiles that are known"
            self._drive = replace(drive, **drive.profiles.get(self._read(drive.profile), {}))
        for address, (allowed, why) in required.items():
            if (found := self._read(address)) not in allowed:
                wanted = " or ".join(map(str, allowed))
                problems.append(f"set {self._named(address)} to {wanted}, not {found}, {why}")
        seconds, (least, most) = self._read(drive.watchdog) * drive.watchdog_step, _WATCHDOG_TIMES
        if not least <= round(seconds, 6) <= most:
            problems.append(
                f"set {self._named(drive.watchdog)} to between {least:g} and {most:g} s, not "
                f"{seconds:g} s: it is how long the fan runs on if this computer fails"
            )
        if problems:
            raise DeviceError("fan", "; ".join(problems))
        return f"{drive.name}, station {self._station}, on {self.link.port}"

    def close(self) -> None:
        self.link.close()

    def reset(self) -> None:
        for word in self._drive.reset:
            self._write(self._drive.control, word)
            self._clock.sleep(0.1)
        if self._read(self._drive.status) & self._drive.fault:
            raise self._tripped()

    def start(self, fraction: float) -> None:
        drive, reference = self._drive, self._reference(fraction)
        self._started = self._clock.now()
        status = self._read(drive.status)
        if status & drive.fault:
            if not self._only_silent():
                raise self._tripped()
            self.reset()  # nobody polls the drive between runs, so its watchdog trips
        if status & drive.remote != drive.remote:
            raise DeviceError("fan", "the drive is in local control; press LOC/REM on its panel")
        self._unless_stopped(drive.reference, reference)
        self._unless_stopped(drive.control, drive.start[0])
        self._clock.sleep(0.1)
        for word in drive.start[1:]:
            self._unless_stopped(drive.control, word)

    def set_speed(self, fraction: float) -> None:
        self._unless_stopped(self._drive.reference, self._reference(fraction))

    def stop(self) -> None:
        self._started = None
        insisted(self.link, lambda: self._write_once(self._drive.control, self._drive.stop))

    def poll(self) -> bool:
        drive = self._drive
        status, started = self._read(drive.status), self._started
        if status & drive.fault and (started is not None or not self._only_silent()):
            raise self._tripped()
        if started is None:
            return self._read(drive.output) != 0
        obeying = status & drive.running and status & drive.remote == drive.remote
        if not obeying and self._clock.now() > started + _TO_START:
            raise DeviceError(
                "fan",
                f"the drive is not running as told (status 0x{status:04X}). "
                "Check its emergency stop, its run enable and LOC/REM.",
            )
        return True

    def _listen_for_an_echo(self) -> None:
        """By a read, because the echo of a write looks just like the drive's own reply."""

        def plain_read() -> None:
            try:
                self._call(lambda drive: drive.read_register(self._drive.status))
            except BadReply as error:
                # The drive's own reply may be on its way, and would pass for that of the next try.
                time.sleep(0 if "no reply" in error.problem else TIMEOUT / 2)
                raise

        self._echo = False
        try:
            retried(plain_read)
        except BadReply as plain:
            if "no reply" in plain.problem:
                raise
            self._echo = True
            self._read(self._drive.status)

    def _only_silent(self) -> bool:
        return self._read(self._drive.fault_code) == self._drive.silence_fault

    def _tripped(self) -> DeviceError:
        code = self._read(self._drive.fault_code)
        silent = code == self._drive.silence_fault
        meaning = "it heard nothing for too long" if silent else "see its panel"
        return DeviceError("fan", f"the drive tripped with fault {code}: {meaning}")

    def _named(self, address: int) -> str:
        word, offset = self._drive.numbered
        return f"{word} {address + offset}"

    def _reference(self, fraction: float) -> int:
        if not 0 <= fraction <= 1:
            raise DeviceError("fan", f"speed {fraction:g} is outside 0 to 1")
        return round(fraction * self._drive.full_speed)

    def _unless_stopped(self, address: int, value: int) -> None:
        def write() -> None:
            with self.link.lock:
                if self._started is not None:
                    self._write_once(address, value)

        retried(write)

    def _read(self, address: int) -> int:
        return retried(lambda: self._call(lambda drive: drive.read_register(address)))

    def _write(self, address: int, value: int) -> None:
        retried(lambda: self._write_once(address, value))

    def _write_once(self, address: int, value: int) -> None:
        function = self._drive.function
        self._call(lambda drive: drive.write_register(address, value, functioncode=function))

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
