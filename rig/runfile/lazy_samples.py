"""Samples that stay where they are until a slice of them is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]


@dataclass(frozen=True)
class Stored:
    """`read(start, stop)` fetches them. `stored[:]` gives them all as an array."""

    size: int
    read: Callable[[int, int], Array]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, part: slice) -> Array:
        start, stop, step = part.indices(self.size)
        return self.read(start, max(start, stop))[::step] if step > 0 else self[:][part]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self[:], dtype)
