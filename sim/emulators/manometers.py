"""The Omega PX409-USBH and the Mensor CPT9000, on the tunnel's pitot tube."""

from ..world import World
from .port import line_length

_INCH_OF_WATER, _PSI = 249.089, 6894.757  # Pa


class Px409:
    """Case-sensitive, and in inches of water. With `refusing` it supports nothing."""

    request_length = staticmethod(line_length)

    def __init__(self, world: World) -> None:
        self._world, self.refusing = world, False

    def answer(self, request: bytes) -> bytes:
        command = request.strip().decode("latin-1")
        if command == "P" and not self.refusing:
            reply = f"{self._world.pressure() / _INCH_OF_WATER:.5f} inH2O G"
        elif command == "SNR" and not self.refusing:
            reply = "SERIAL NUMBER = EMULATED"
        else:
            reply = f"\r\n@{command} unsupported"
        return f"{reply}\r\n>".encode("latin-1")


class Cpt9000:
    """Any case, with no unit in its replies: `unit` Pa to each of its own."""

    request_length = staticmethod(line_length)

    def __init__(self, world: World, unit: float = _PSI) -> None:
        self._world, self._unit, self.refusing = world, unit, False

    def answer(self, request: bytes) -> bytes:
        command = b"" if self.refusing else request.strip().upper()
        if command == b"PRESS?":
            return f"{self._world.pressure() / self._unit:+.7E}\r\n".encode()
        return b"MENSOR,CPT9000,EMULATED,1.0\r\n" if command == b"*IDN?" else b"Unknown Command\r\n"
