"""Attend to the engine from a terminal: progress, prompts and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ...analysis import Result
from ..engine import Engine, Job
from ..engine.messages import Ended, Prompt, RunBegan, RunEnded
from ..units import to_si
from .output import complain, progress


def attend(job: Job) -> tuple[list[Result], int]:
    """Do the job. Returns each run's result, and the exit status."""
    results, status = [], 1
    with Engine(job) as engine, _signals_stop(engine):
        if job.mode != "hardware":
            progress(f"SIMULATED rig{', through the real drivers' * job.wire}")
        for message in engine:
            if isinstance(message, RunBegan):
                progress(
                    f"[{message.number}/{message.total}] {message.title} → {message.path.name}"
                )
            elif isinstance(message, RunEnded):
                results.append(message.result)
            elif isinstance(message, Prompt):
                # In a thread, so that a fault is reported while the question waits.
                threading.Thread(target=_ask, args=(engine, message), daemon=True).start()
            elif isinstance(message, Ended) and message.status == "complete":
                status = 0
            elif isinstance(message, Ended):
                complain(f"{message.status}: {message.message}")
    return results, status


def _ask(engine: Engine, prompt: Prompt) -> None:
    hint = "Press Enter." if prompt.unit is None else f"Type it in {prompt.unit}, or with a unit."
    while True:
        progress(f"{prompt.text} {hint}")
        # Unbuffered, because a daemon thread must not hold the buffer's lock at exit.
        line = sys.stdin and getattr(sys.stdin.buffer, "raw", sys.stdin.buffer).readline()
        if not line:
            engine.stop(f"it needs an operator at the keyboard: {prompt.text}")
            return
        try:
            typed = line.decode(errors="replace")
            engine.answer(None if prompt.unit is None else to_si(typed.strip(), prompt.unit))
            return
        except ValueError as error:
            complain(str(error))


@contextmanager
def _signals_stop(engine: Engine) -> Iterator[None]:
    """Ctrl-C asks for a stop, however often it is pressed; it never interrupts one."""

    def stop(number: int, _frame: object) -> None:
        name = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name
        threading.Thread(target=engine.stop, args=(f"stopped by {name}",)).start()

    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
