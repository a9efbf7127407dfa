"""Reduce any lab's record, given which column is which."""

from .oscillating import OscillatingCase, reduce_oscillating, reduce_together
from .others import reduce_decay, reduce_waves
from .source import Spread
from .steady import SteadyCase, reduce_steady

__all__ = [
    "OscillatingCase",
    "Spread",
    "SteadyCase",
    "reduce_decay",
    "reduce_oscillating",
    "reduce_steady",
    "reduce_together",
    "reduce_waves",
]
