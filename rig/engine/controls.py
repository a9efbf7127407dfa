"""The operator, as the engine sees them."""

import queue
import threading
import time
from collections.abc import Callable

from ..errors import RunError
from .messages import Halting, Message, Prompt


class Stopped(Exception):
    """The operator, a signal or the loss of the window ended the job."""


class Controls:
    """Commands arrive from any thread; the engine's loop looks at them between blocks."""

    def __init__(self, tell: Callable[[Message], None]) -> None:
        self.tell = tell
        # Stops the motors from the caller's thread, so that a stuck read cannot delay it.
        self.halt: Callable[[], object] = lambda: None
        self._reason: str | None = None
        self._stopping = threading.Event()
        self._answers: queue.SimpleQueue[float | None] = queue.SimpleQueue()

    def stop(self, reason: str = "stopped by the operator") -> None:
        self._reason = self._reason or reason
        self._stopping.set()
        self.tell(Halting())
        self.halt()

    def answer(self, value: float | None = None) -> None:
        self._answers.put(value)

    def check(self) -> None:
        """Raise `Stopped` once Stop has been asked for."""
        if self._stopping.is_set():
            raise Stopped(self._reason)

    def ask(self, prompt: Prompt, wait: Callable[[], object], patience: float) -> float | None:
        """Prompt, and call `wait` until the answer comes, for at most `patience` real seconds."""
        while not self._answers.empty():
            self._answers.get()
        self.tell(prompt)
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            self.check()
            if not self._answers.empty():
                return self._answers.get()
            wait()
        raise RunError(f"operator: nobody answered: {prompt.text}")
