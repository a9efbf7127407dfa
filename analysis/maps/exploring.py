"""What to run next among candidates, given the runs so far; or why to stop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .choosing import most_worth_running
from .surface import Surface, fit_surface

_OPENING, _LEAST = 4, 7  # answers for each input: spread out at first, and before any stop
_BARREN = 0.15  # of the ranges, about a run that gave no answer
_MOST_BARREN = 12  # runs in a row with no answer


@dataclass(frozen=True)
class Tried:
    """Runs in their order: each one's inputs, its value or NaN if it gave none, and its own u95."""

    places: Array
    values: Array
    u95: Array

    @property
    def answered(self) -> np.ndarray:
        return np.isfinite(self.values)

    def surface(self, without_the_last: bool = False) -> Surface | None:
        """None while the answers are too few."""
        rows = np.flatnonzero(self.answered)[: -1 if without_the_last else None]
        places, values = self.places[rows], self.values[rows]
        if len(np.unique(places, axis=0)) <= _OPENING * places.shape[1] or not np.ptp(values):
            return None
        surface = fit_surface(places, values, self.u95[rows])
        return surface if surface.varied.all() else None


@dataclass(frozen=True)
class Advice:
    """The candidate to run `next`; or None, and the `reason`: "good", or "barren".

    `open` marks the candidates that the map speaks for, and `worst` is its widest u95 that counts.
    """

    next: int | None
    reason: str
    surface: Surface | None
    open: np.ndarray
    worst: float | None


def advise(
    tried: Tried,
    candidates: Array,
    *,
    costs: Array,
    allowed: Callable[[int], bool],
    tolerance: float,
    contour: float | None = None,
    seed: int = 0,
) -> Advice:
    """`allowed` may be slow, and is asked only of the candidates that matter."""
    distances = _distances(candidates, tried.places)
    to_answer, to_none = (
        distances[:, rows].min(axis=1, initial=np.inf) for rows in (tried.answered, ~tried.answered)
    )
    is_open = ~((to_none < _BARREN) & (to_none < to_answer))
    surface, worst = tried.surface(), None

    def first_allowed(ranked: np.ndarray) -> int | None:
        for row in ranked[is_open[ranked]].tolist():
            if allowed(row):
                return row
            is_open[row] = False
        return None

    def widest(fit: Surface) -> float:
        value, u95, _ = fit.at(candidates)
        counted = u95 * (1 if contour is None else np.abs(value - contour) < u95 + tolerance)
        row = first_allowed(np.argsort(-counted))
        return 0.0 if row is None else float(counted[row])

    if surface is None:
        jitter = np.random.default_rng([seed, tried.values.size]).uniform(0.9, 1, len(candidates))
        gaps = np.minimum(distances.min(axis=1, initial=9), 9) * jitter
        chosen = first_allowed(np.argsort(-gaps)[: np.count_nonzero(gaps)])
    else:
        worst = widest(surface)
        # One fit may be narrow by luck, so the one before must have been narrow too.
        enough = worst <= tolerance and tried.answered.sum() >= _LEAST * candidates.shape[1]
        if enough and (before := tried.surface(True)) and widest(before) <= tolerance:
            return Advice(None, "good", surface, is_open, worst)
        chosen = None
        while chosen is None and (rows := np.flatnonzero(is_open)).size:
            best = most_worth_running(surface, candidates[rows], 1, costs[rows], contour)
            chosen = first_allowed(rows[best])
    if tried.values.size >= _MOST_BARREN and not tried.answered[-_MOST_BARREN:].any():
        chosen = None
    return Advice(chosen, "barren" if chosen is None else "", surface, is_open, worst)


def _distances(candidates: Array, places: Array) -> Array:
    """From each candidate to each run, with every range taken as 1."""
    steps = (candidates[:, None] - places[None]) / np.ptp(candidates, axis=0)
    return np.linalg.norm(steps, axis=2)
