"""An ABB ACS550 on Modbus RTU: its state machine, its faults and its watchdog."""

import struct

from ..signals import Array
from ..world import World

_ON, _NO_COAST, _NO_EMERGENCY, _ENABLE = 0x01, 0x02, 0x04, 0x08
_RUN = {0: 0x6F, 2: 0x47F}  # the bits that each profile needs to follow its reference
_RESET = 0x80
_LOST_HOST = 28


class _Refusal(Exception):
    """Carries a Modbus exception code."""


class Acs550:
    """With `refusing`, it takes only control words. With `local`, it obeys only its own panel."""

    def __init__(self, world: World, station: int = 1) -> None:
        self._world, self._station = world, station
        self.parameters = {401: 0, 1001: 10, 1103: 8, 1105: 500, 3018: 1, 3019: 30, 5305: 0}
        self.refusing = self.local = self.tripped = False
        self._control = self._reference = 0
        self._ready = self._on = False  # it switches on only from "ready", never by bit 0 alone
        self._last_heard: float | None = None
        world.listeners.append(self._watch)

    def trip(self, code: int) -> None:
        with self._world.present():
            self._trip(code)

    def request_length(self, received: bytes) -> int:
        length = 9 + received[6] if len(received) > 6 and received[1] == 16 else 8
        return length if len(received) >= length else 0

    def answer(self, request: bytes) -> bytes:
        if request[0] != self._station or crc(request[:-2]) != request[-2:]:
            return b""
        with self._world.present():
            self._last_heard = self._world.clock.now()
            try:
                body = request[1:2] + self._perform(request[1], request[2:-2])
            except _Refusal as refusal:
                body = bytes([request[1] | 0x80, refusal.args[0]])
        return request[:1] + body + crc(request[:1] + body)

    def _perform(self, function: int, data: bytes) -> bytes:
        address, second = struct.unpack(">HH", data[:4])
        if self.refusing and (function, address) != (6, 0):
            raise _Refusal(2)
        if function == 3:
            if not 1 <= second <= 125:
                raise _Refusal(3)
            values = [self._read(address + i) for i in range(second)]
            return struct.pack(f">B{second}H", 2 * second, *values)
        if function not in (6, 16):
            raise _Refusal(1)
        if function == 16 and len(data) != 5 + 2 * second:
            raise _Refusal(3)
        values = [second] if function == 6 else struct.unpack(f">{second}H", data[5:])
        for offset, value in enumerate(values):
            self._write(address + offset, value)
        return data[:4]

    def _read(self, address: int) -> int:
        frequency = round(self._world.fan.output * self.parameters[1105])
        registers = {0: self._control, 1: self._reference, 3: self._status(), 102: frequency}
        registers |= {number - 1: value for number, value in self.parameters.items()}
        if address not in registers:
            raise _Refusal(2)
        return registers[address]

    def _write(self, address: int, value: int) -> None:
        if address == 0:
            self._obey(value)
        elif address == 1:
            if value > 20000:
                raise _Refusal(3)
            self._reference = value
        elif address + 1 in self.parameters:
            self.parameters[address + 1] = value
        else:
            raise _Refusal(2)
        self._drive()

    def _obey(self, word: int) -> None:
        if self.local or (self.parameters[5305] == 2 and not word & 0x400):
            return
        if word & _RESET and not self._control & _RESET:
            self.tripped = False
        free = word & _NO_COAST and word & _NO_EMERGENCY and not self.tripped
        self._on = bool(free and word & _ON and self._ready)
        self._ready = bool(free and (self._on or not word & _ON))
        self._control = word

    def _status(self) -> int:
        fan, enabled = self._world.fan, self._on and bool(self._control & _ENABLE)
        bits = (
            self._ready,
            self._on,
            enabled,
            self.tripped,
            bool(self._control & _NO_COAST),
            bool(self._control & _NO_EMERGENCY),
            not self._ready,
            False,
            enabled and fan.output == fan.demand,
            not self.local,
        )
        return sum(bit << place for place, bit in enumerate(bits))

    def _drive(self) -> None:
        needed = _RUN.get(self.parameters[5305], 0xFFFF)
        following = self._on and self._control & needed == needed
        self._world.fan.demand = self._reference / 20000 if following else 0.0

    def _trip(self, code: int) -> None:
        self.tripped, self._on, self._ready = True, False, False
        self.parameters[401] = code
        self._drive()

    def _watch(self, _signals: dict[str, Array]) -> None:
        if self._last_heard is None or self.tripped or self.parameters[3018] != 1:
            return
        if self._world.clock.now() - self._last_heard > self.parameters[3019] / 10:
            self._trip(_LOST_HOST)


def crc(frame: bytes) -> bytes:
    """Modbus's CRC-16, low byte first."""
    value = 0xFFFF
    for byte in frame:
        value ^= byte
        for _ in range(8):
            value = (value >> 1) ^ (0xA001 * (value & 1))
    return value.to_bytes(2, "little")
