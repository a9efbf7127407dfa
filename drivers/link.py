"""A serial port that carries one whole exchange at a time."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import serial

from .errors import DeviceError

TIMEOUT = 0.3  # s for a whole reply
_TRIES = 3
_LONGEST_REPLY, _STREAM_BUFFER = 1024, 2**16  # bytes
_PARITIES = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}
Reply = TypeVar("Reply")


class BadReply(DeviceError):
    """No reply, or one that makes no sense. Asking again may help."""


class _Turns:
    """A re-entrant lock that goes to the thread that waits, so a stop is never passed over."""

    def __init__(self) -> None:
        self._next, self._lock, self._own = threading.Lock(), threading.Lock(), threading.local()

    def __enter__(self) -> None:
        depth = getattr(self._own, "depth", 0)
        if not depth:
            with self._next:
                self._lock.acquire()
        self._own.depth = depth + 1

    def __exit__(self, *_: object) -> None:
        self._own.depth -= 1
        if not self._own.depth:
            self._lock.release()


class Link:
    """`port` is a name such as COM3, or a pyserial URL. Errors name the `device`.

    `round_trip` is the seconds that the quickest exchange so far has taken.
    """

    def __init__(
        self, device: str, port: str, baud: int, parity: str = "none", stop_bits: int = 1
    ) -> None:
        self.device, self.port = device, port
        self._settings = {"baudrate": baud, "parity": _PARITIES[parity], "stopbits": stop_bits}
        self._serial: Any = None
        self.lock, self.round_trip = _Turns(), math.inf

    def open(self) -> None:
        """Does nothing if the port is open."""
        with self.lock:
            if self._serial is not None:
                return
            try:
                self._serial = serial.serial_for_url(
                    self.port,
                    timeout=TIMEOUT,
                    write_timeout=TIMEOUT,
                    exclusive=True,
                    **self._settings,
                )
            except Exception as error:  # each platform has errors of its own, such as termios's
                cause = getattr(error.__context__, "strerror", None) or error
                raise DeviceError(
                    self.device,
                    f"cannot open the port {self.port} ({cause}). Check its name and its cable, "
                    "and close any other program that uses it.",
                ) from None

    def close(self) -> None:
        with self.lock:
            port, self._serial = self._serial, None
            if port is not None:
                with suppress(Exception):
                    port.close()

    @contextmanager
    def held(self) -> Iterator[Any]:
        """The port, with nothing left in it from an earlier exchange."""
        with self.lock:
            if self._serial is None:
                raise DeviceError(self.device, f"the port {self.port} is not open")
            try:
                self._serial.reset_input_buffer()
                began = time.perf_counter()
                yield self._serial
                self.round_trip = min(self.round_trip, time.perf_counter() - began)
            except DeviceError:
                raise
            except Exception as error:
                raise self._lost(error) from None

    def receive(self) -> bytes:
        """All that has come from a device that talks unasked. It does not wait."""
        with self.lock:
            if self._serial is None:
                raise DeviceError(self.device, f"the port {self.port} is not open")
            try:
                if self._serial.timeout:
                    self._serial.timeout = 0
                    if hasattr(self._serial, "set_buffer_size"):  # Windows's holds only 4 kB
                        self._serial.set_buffer_size(_STREAM_BUFFER)
                return b"".join(iter(lambda: self._serial.read(_STREAM_BUFFER), b""))
            except Exception as error:
                raise self._lost(error) from None

    def exchange(self, request: bytes, whole: Callable[[bytes], bool]) -> bytes:
        """Send, and return the reply once it is `whole`, in however many pieces it comes."""
        with self.held() as port:
            port.write(request)
            reply, deadline = b"", time.monotonic() + TIMEOUT
            while not whole(reply):
                if time.monotonic() > deadline or len(reply) > _LONGEST_REPLY:
                    raise self.bad_reply(request, reply)
                reply += port.read(1)
            return reply

    def bad_reply(self, request: bytes, reply: bytes) -> BadReply:
        asked = request.decode("ascii", "replace").strip()
        what = f"a garbled reply, {reply[:60]!r}," if reply else "no reply"
        return BadReply(
            self.device,
            f"{what} to {asked!r} on {self.port}. Check its power, cable and baud rate.",
        )

    def _lost(self, error: Exception) -> DeviceError:
        self.close()
        return DeviceError(
            self.device, f"the port {self.port} was lost ({error}). Check its cable."
        )


def retried(ask: Callable[[], Reply]) -> Reply:
    """Ask up to three times. Only for a request that does no harm if it arrives twice."""
    for _ in range(_TRIES - 1):
        with suppress(BadReply):
            return ask()
    return ask()


def insisted(link: Link, send: Callable[[], object]) -> None:
    """For a stop: also open the port afresh, in case it has come back."""
    for _ in range(_TRIES - 1):
        with suppress(DeviceError):
            link.open()
            send()
            return
    link.open()
    send()
