"""Lines of numbers as a board prints them, and how many went missing between two."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

_FIELD = re.compile(rb"(?:[A-Za-z_]\w*[:=] ?)?([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)")
_WRAPS = (2**8, 2**16, 2**32)


def numbers_of(line: bytes) -> list[float] | None:
    """Parted by commas, semicolons, tabs or spaces, with or without labels. None if garbled."""
    cells = re.split(rb"\s*[,;]\s*|(?<![:=])\s+", line.strip(b" \t\r,;"))
    fields = [_FIELD.fullmatch(cell) for cell in cells]
    numbers = [float(field[1]) for field in fields if field]
    return numbers if len(numbers) == len(cells) and all(map(math.isfinite, numbers)) else None


@dataclass
class Sequence:
    """A `field`, from 1, that rises by `step` from line to line: a counter, or a clock."""

    field: int
    is_clock: bool
    step: float = 1.0

    def learn(self, rows: list[list[float]]) -> None:
        """A clock's step, in whatever unit it has."""
        steps = sorted(self._rise(*pair) for pair in pairwise(rows))
        middle = steps[len(steps) // 4 : len(steps) - len(steps) // 4]
        if self.is_clock:
            self.step = sum(middle) / len(middle)

    def missing(self, before: list[float], after: list[float]) -> int | None:
        """The lines that belong between these two; None if the field did not rise."""
        rise = self._rise(before, after)
        if not (self.step > 0 and 0 < rise < 1e9 * self.step):
            return None
        # A clock in whole milliseconds is out by up to one at each end.
        rounding = 1 if self.is_clock and rise.is_integer() else 0
        return round(rise / self.step) - 1 if rise > 1.5 * self.step + rounding / 2 else 0

    def _rise(self, before: list[float], after: list[float]) -> float:
        old, new = before[self.field - 1], after[self.field - 1]
        wrap = next((top for top in _WRAPS if 0.9 * top < old < top), 0)
        return new - old + (wrap if new < old else 0)
