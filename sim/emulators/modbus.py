"""A fan drive on Modbus RTU: the framing that all share, and one made from a description."""

import math
import struct
from collections.abc import Mapping
from typing import Any

from ..signals import Array
from ..world import World


class Refusal(Exception):
    """Carries a Modbus exception code."""


class Station:
    """With `refusing`, it takes only writes to its `control` register."""

    def __init__(self, world: World, station: int, control: int = 0) -> None:
        self._world, self._station, self._control_address = world, station, control
        self.refusing = False
        self._last_heard: float | None = None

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
            except Refusal as refusal:
                body = bytes([request[1] | 0x80, refusal.args[0]])
        return request[:1] + body + crc(request[:1] + body)

    def _perform(self, function: int, data: bytes) -> bytes:
        address, second = struct.unpack(">HH", data[:4])
        if self.refusing and (function, address) != (6, self._control_address):
            raise Refusal(2)
        if function == 3:
            if not 1 <= second <= 125:
                raise Refusal(3)
            values = [self._read(address + i) for i in range(second)]
            return struct.pack(f">B{second}H", 2 * second, *values)
        if function not in (6, 16):
            raise Refusal(1)
        if function == 16 and len(data) != 5 + 2 * second:
            raise Refusal(3)
        values = [second] if function == 6 else struct.unpack(f">{second}H", data[5:])
        for offset, value in enumerate(values):
            self._write(address + offset, value)
        return data[:4]

    def _read(self, address: int) -> int:
        raise NotImplementedError

    def _write(self, address: int, value: int) -> None:
        raise NotImplementedError


class DescribedDrive(Station):
    """It behaves as the table `[fan.modbus]` says, and runs only after the whole of `start`."""

    def __init__(self, world: World, station: int, table: Mapping[str, Any]) -> None:
        super().__init__(world, station, table["control"])
        self._table, self._words = table, list[int]()
        self._running = self.tripped = False
        self.registers = {table["reference"]: 0, table["fault_code"]: 0}
        self.registers[table["watchdog"]] = round(3 / table["watchdog_step"])
        if "watchdog_action" in table:
            self.registers[table["watchdog_action"]] = table["watchdog_stops"][0]
        world.listeners.append(self._watch)

    def _read(self, address: int) -> int:
        table = self._table
        status = table["remote"] | table["running"] * self._running | table["fault"] * self.tripped
        output = math.ceil(500 * self._world.fan.output)
        registers = self.registers | {table["output"]: output, table["status"]: status}
        if address not in registers:
            raise Refusal(2)
        return registers[address]

    def _write(self, address: int, value: int) -> None:
        table = self._table
        if address == table["control"]:
            self._words = [*self._words[-8:], value]
            self.tripped = self.tripped and not self._ends_with(table["reset"])
            started = self._running or self._ends_with(table["start"])
            self._running = started and value == table["start"][-1] and not self.tripped
        elif address in self.registers:
            self.registers[address] = value
        else:
            raise Refusal(2)
        share = self.registers[table["reference"]] / table["full_speed"]
        self._world.fan.demand = share * self._running

    def _ends_with(self, words: tuple[int, ...]) -> bool:
        return self._words[-len(words) :] == list(words)

    def _watch(self, _signals: dict[str, Array]) -> None:
        table, heard = self._table, self._last_heard
        patience = self.registers[table["watchdog"]] * table["watchdog_step"]
        if heard is not None and self._world.clock.now() - heard > patience > 0:
            self.tripped, self._running, self._world.fan.demand = True, False, 0.0
            self.registers[table["fault_code"]] = table["silence_fault"]


def crc(frame: bytes) -> bytes:
    """Modbus's CRC-16, low byte first."""
    value = 0xFFFF
    for byte in frame:
        value ^= byte
        for _ in range(8):
            value = (value >> 1) ^ (0xA001 * (value & 1))
    return value.to_bytes(2, "little")
