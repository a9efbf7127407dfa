"""Long work, kept off the thread that draws the window."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, Signal

from ..rig.errors import expected
from .crashes import logged


class Background(QObject):
    """Does one piece of work at a time. A newer request replaces one not yet shown."""

    _finished = Signal(int, object, object)

    def __init__(self, parent: QObject, failed: Callable[[str], object]) -> None:
        super().__init__(parent)
        self._failed = failed
        self._waiting: tuple[int, Callable[[], Any], Callable[[Any], object]] | None = None
        self._latest, self.busy = 0, False
        self._finished.connect(self._deliver)

    def run(self, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        """Call `work` in a thread, then `done` with its result in the window's thread."""
        self._latest += 1
        self._waiting = self._latest, work, done
        self._start()

    def forget(self) -> None:
        """Let the work that was asked for finish, but show none of it."""
        self._latest += 1

    def _start(self) -> None:
        if not self.busy and self._waiting is not None:
            threading.Thread(target=self._work, args=self._waiting, daemon=True).start()
            self.busy, self._waiting = True, None

    def _work(self, ticket: int, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        try:
            outcome = done, work()
        except (*expected(), OSError) as error:
            outcome = self._failed, str(error)
        except Exception as error:
            outcome = self._failed, logged(error)
        with suppress(RuntimeError):  # the window has closed
            self._finished.emit(ticket, *outcome)

    def _deliver(self, ticket: int, receiver: Callable[[Any], object], value: Any) -> None:
        self.busy = False
        self._start()
        if ticket == self._latest:
            receiver(value)
