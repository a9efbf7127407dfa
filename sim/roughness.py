"""What a real lab adds to its signals."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from .signals import Array, Wander, held, lag

_SPIKE = (1e-4, 6e-4)  # V/V, which is 5 to 30 % of a balance's capacity
_GAUGE_SPIKE = (0.05, 0.3)  # m
_LONGEST_DROPOUT = 5  # samples
_MOTION_MEMORY = 0.05  # s
_SEICHE_MEMORY = 20.0  # s
_CREEPING = 0.02  # m/s, below which a tone fades out


@dataclass(frozen=True)
class Roughness:
    """In SI. By default there is none.

    A fan or a carriage shakes the balance by a `tone` of this rms force, once in each `tone_pitch`
    that the air or the carriage travels. The balance has a `second_mode`, and its amplifier a
    low-pass `filter`. With `random_lift` the tunnel's lift is Gaussian, as a long span's is.
    `spikes` and `dropouts` come so many times a second on each bridge and gauge. A `held` signal
    is fresh only every so many samples. The position has `motion_noise`. Once the paddle moves, a
    flume sloshes with the amplitude `seiche`. Across a flow, each run's lift coefficients are off
    by the rms `lift_scatter`, as if the last run had left the water stirred. A paddle's waves
    fall short by the share `paddle_loss` at 0.5 Hz, and by more above.
    """

    tone: float = 0.0
    tone_pitch: float = 1.0
    second_mode: float | None = None
    filter: float | None = None
    random_lift: bool = False
    spikes: float = 0.0
    dropouts: float = 0.0
    held: Mapping[str, int] = field(default_factory=dict)
    motion_noise: float = 0.0
    seiche: float = 0.0
    seiche_period: float = 13.0
    lift_scatter: float = 0.0
    paddle_loss: float = 0.0


class Nuisances:
    """Adds them to one block of signals after another."""

    def __init__(
        self, rough: Roughness, gauges: Iterable[str], rate: float, rng: np.random.Generator
    ) -> None:
        self._rough, self._gauges, self._rate, self._rng = rough, list(gauges), rate, rng
        self._jitter = Wander(rough.motion_noise, _MOTION_MEMORY, rate, rng)
        self._sloshing = lag(_SEICHE_MEMORY, rate)
        self._turns, self._samples = 0.0, 0
        self._last: dict[str, float] = {}

    def tone(self, speed: Array) -> Array:
        """The force in N, at a `speed` in m/s."""
        turns = self._turns + np.cumsum(np.abs(speed)) / (self._rough.tone_pitch * self._rate)
        self._turns = float(turns[-1] % 1)
        size = np.sqrt(2) * self._rough.tone * np.tanh(np.abs(speed) / _CREEPING)
        return size * np.sin(2 * np.pi * turns)

    def spoil(self, signals: dict[str, Array], moving: Array) -> None:
        """Change the sensors' outputs in place."""
        rough, index = self._rough, self._samples + np.arange(moving.size)
        self._samples += moving.size
        gauges = [name for name in self._gauges if name in signals]
        swing = np.sin(2 * np.pi * index / (rough.seiche_period * self._rate))
        seiche = rough.seiche * self._sloshing(moving.astype(float)) * swing
        for name in gauges:
            signals[name] = signals[name] + seiche
        if "position" in signals:
            signals["position"] = signals["position"] + self._jitter(moving.size)
        for name in ("drag", "lift", *gauges):
            self._glitch(signals[name], _GAUGE_SPIKE if name in gauges else _SPIKE)
        for name in rough.held.keys() & signals.keys():
            signals[name] = held(signals[name], index[0], rough.held[name], self._last.get(name, 0))
            self._last[name] = float(signals[name][-1])

    def _glitch(self, signal: Array, sizes: tuple[float, float]) -> None:
        rng, seconds = self._rng, signal.size / self._rate
        for at in rng.integers(0, signal.size, rng.poisson(self._rough.spikes * seconds)):
            signal[at] += rng.choice([-1, 1]) * rng.uniform(*sizes)
        for at in rng.integers(0, signal.size, rng.poisson(self._rough.dropouts * seconds)):
            signal[at : at + rng.integers(1, _LONGEST_DROPOUT + 1)] = 0
