"""What an operator asks to see of the signals. It changes no result."""

from dataclasses import dataclass, replace

from .plan import Specimen

BARTLETT = "bartlett"
_TYPICAL_STROUHAL = 0.2


@dataclass(frozen=True)
class Tuning:
    """A spectrum of some `channels`, with bins `resolution` Hz apart, shown up to `highest` Hz.

    What is None or empty is chosen to suit the test. `averages` counts the latest segments, and 0
    takes all that there are. The window `BARTLETT` is the thesis's: 20 plain segments.
    """

    channels: tuple[str, ...] = ()
    window: str = "hann"
    resolution: float | None = None
    averages: int = 0
    highest: float | None = None
    spectrogram: bool = False

    def suited_to(self, specimen: Specimen, speed: float | None, period: float | None) -> "Tuning":
        return self.suited(specimen.diameter, specimen.natural_frequency, speed, period)

    def suited(
        self, diameter: float, natural: float | None, speed: float | None, period: float | None
    ) -> "Tuning":
        """With what is open chosen to show the motion's harmonics, or the wake and structure."""
        if period:
            resolution, highest = 1 / (8 * period), 8 / period
        elif speed:
            wake = _TYPICAL_STROUHAL * abs(speed) / diameter
            resolution, highest = wake / 32, max(3.5 * wake, 1.25 * (natural or 0))
        else:
            return self
        return replace(
            self, resolution=self.resolution or resolution, highest=self.highest or highest
        )


@dataclass(frozen=True)
class Scope:
    """The live view: the last `span` seconds of some `traces`, and a spectrum if it is tuned."""

    traces: tuple[str, ...] = ()
    span: float | None = None
    tuning: Tuning | None = None
