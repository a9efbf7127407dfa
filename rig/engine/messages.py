"""What the engine tells the program that started it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ...analysis.result import Result
from ...sim.flow.wake import Wake
from ..reduce.evidence import Picture, Trace


@dataclass(frozen=True)
class RunBegan:
    """Run `number` of the `total` that this job will make."""

    path: Path
    title: str
    number: int
    total: int


@dataclass(frozen=True)
class RunEnded:
    path: Path
    status: str
    message: str
    result: Result


@dataclass(frozen=True)
class Prompt:
    """The engine waits for `Engine.answer`: with a value in `unit`, unless that is None.

    If it `moves`, a motor may start once it is answered.
    """

    text: str
    unit: str | None = None
    moves: bool = True


@dataclass(frozen=True)
class Told:
    """News for the operator that needs no answer."""

    text: str
    tone: str = "info"


@dataclass(frozen=True)
class Order:
    """Manual control: a `value` in m, a fraction of the fan's full speed, or seconds to wait."""

    action: Literal["home", "move", "jog", "fan", "wait", "finish"]
    value: float = 0.0


@dataclass(frozen=True)
class Halting:
    """The engine has heard Stop."""


@dataclass(frozen=True)
class Ended:
    """The last message. `status` is complete, aborted, refused or failed."""

    status: str
    message: str = ""


@dataclass(frozen=True)
class Frame:
    """The last few seconds of each signal, and the seconds `elapsed` and `left` in the job.

    `states` says how each motor stands, and `instruction` what the operator was last told.
    """

    phase: str
    traces: dict[str, Trace]
    elapsed: float
    left: float
    states: dict[str, str]
    instruction: str
    alarm: str
    wake: Wake | None = None


@dataclass(frozen=True)
class Estimate:
    """The reduction of the run so far."""

    picture: Picture


# A slow reader gets only the newest of each of these.
DROPPABLE = (Frame, Estimate)
Message = RunBegan | RunEnded | Prompt | Told | Halting | Ended | Frame | Estimate
