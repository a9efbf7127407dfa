"""Which peak is the wake's, and at what frequency."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import AnalysisError, Array, as_series, require_positive
from ..result import Caution, Quantity
from ..signals.line_centre import FineSpectrum
from ..signals.peaks import Peak, find_peaks
from ..signals.sinusoid import FEW_CYCLES, fit_sinusoid, is_flat, strongest_frequency
from ..signals.spectrum import Spectrum, welch

# Strouhal numbers on the bare diameter.
SEARCHED = (0.05, 0.6)
USUAL = (0.09, 0.25)  # from long kelp to a smooth cylinder
_LOCKABLE = (0.09, 0.3)  # a structure at these can capture the wake
_TYPICAL = 0.2

_BINS_TO_TYPICAL = 32
_LEAST_CYCLES = 2.5
_RESONANCE_ZONE = 0.12  # of the natural frequency; added mass moves the response this far
_NEGLIGIBLE = 1e-3  # of the power of the structure's peak
_DRIFT = 0.03  # of the frequency, from one half to the other
_RIVAL = 0.1  # of the power of the strongest peak


@dataclass(frozen=True)
class Shedding:
    """The shedding frequency, or None with a warning that says why; and the spectrum searched."""

    frequency: Quantity | None
    warnings: tuple[Caution, ...]
    spectrum: Spectrum


def find_shedding(
    signal: ArrayLike,
    rate: float,
    *,
    speed: float,
    diameter: float,
    natural_frequency: float | None = None,
) -> Shedding:
    """Find the shedding frequency in a steady record of lift or wake velocity.

    `rate` and `natural_frequency` are in Hz. `speed` (m/s) and `diameter` (m) only set where to
    look: at Strouhal numbers from 0.05 to 0.6.
    """
    require_positive(rate=rate, speed=speed, diameter=diameter, natural_frequency=natural_frequency)
    series = as_series(signal, "the signal")
    scale = speed / diameter  # Hz for a Strouhal number of 1
    _check_record(series.size / rate, rate, _TYPICAL * scale)
    segment = min(series.size, round(_BINS_TO_TYPICAL * rate / (_TYPICAL * scale)))
    spectrum = welch(series, rate, segment)
    if is_flat(series):
        return Shedding(None, (Caution("no_peak", "The signal does not vary."),), spectrum)
    peaks = find_peaks(spectrum, SEARCHED[0] * scale, SEARCHED[1] * scale)
    peaks = _lone_sinusoid(series, rate, scale, peaks) + peaks
    fine = FineSpectrum(series, rate)
    wake, warnings = _choose(peaks, fine, scale, natural_frequency)
    if wake is None:
        return Shedding(None, warnings, spectrum)
    if (cycles := wake.frequency * series.size / rate) <= FEW_CYCLES:
        message = f"The record holds only {cycles:.2g} cycles of shedding; 100 or more are usual."
        warnings += (Caution("few_cycles", message),)
        return Shedding(fit_sinusoid(series, rate, wake.frequency).frequency, warnings, spectrum)
    gaps = [abs(peak.frequency - wake.frequency) / 2 for peak in peaks if peak is not wake]
    reach = min([2.5 * wake.width, 0.2 * wake.frequency, *gaps])
    centre = fine.centre(wake, reach)
    return Shedding(centre, warnings + _drifting(series, rate, wake, reach, centre), spectrum)


def _drifting(
    series: Array, rate: float, wake: Peak, reach: float, centre: Quantity
) -> tuple[Caution, ...]:
    """A warning if the two halves of the record disagree."""
    if wake.frequency * series.size / rate < 3 * FEW_CYCLES:
        return ()
    first, second = (
        FineSpectrum(half, rate).centre(wake, reach).value for half in np.array_split(series, 2)
    )
    if (change := abs(second - first)) < max(_DRIFT * centre.value, 2 * (centre.u95 or 0)):
        return ()
    message = f"The frequency moves by {change / centre.value:.0%}. Analyse a steadier part."
    return (Caution("unsteady", message),)


def _check_record(duration: float, rate: float, typical: float) -> None:
    if duration * typical < 1.5:
        raise AnalysisError(
            f"the record is too short: {duration:.3g} s holds {duration * typical:.2g} cycles of "
            f"shedding near {typical:.3g} Hz, and about 3 are needed"
        )
    if rate < 2.2 * typical:
        raise AnalysisError(
            f"{rate:g} samples a second cannot show shedding near {typical:.3g} Hz; "
            "check the rate, the speed and the diameter"
        )


def _lone_sinusoid(series: Array, rate: float, scale: float, known: list[Peak]) -> list[Peak]:
    """A few cycles make no peak that can be tested, but a clean sinusoid is evidence enough."""
    duration = series.size / rate
    if duration * SEARCHED[0] * scale > FEW_CYCLES:
        return []
    frequency = strongest_frequency(series, rate, SEARCHED[0] * scale, SEARCHED[1] * scale)
    if not _LEAST_CYCLES <= frequency * duration <= FEW_CYCLES:
        return []
    if any(abs(peak.frequency - frequency) < 2 / duration for peak in known):
        return []
    explained = fit_sinusoid(series, rate, frequency).explained
    # Slow noise can pass for a few cycles of a sinusoid, so the fewer, the cleaner they must be.
    if explained < max(0.4, 0.95 - 0.06 * (frequency * duration - _LEAST_CYCLES)):
        return []
    return [Peak(frequency, 1 / duration, explained * float(series.var()), 0.0)]


def _choose(
    peaks: list[Peak], fine: FineSpectrum, scale: float, natural: float | None
) -> tuple[Peak | None, tuple[Caution, ...]]:
    structure = [p for p in peaks if natural and abs(p.frequency / natural - 1) < _RESONANCE_ZONE]
    hum = [p for p in peaks if p not in structure and fine.is_mains(p)]
    free = [
        peak
        for peak in peaks
        if peak not in structure + hum
        and not any(_is_harmonic(peak, other) for other in structure + hum)
        and not any(peak.power < _NEGLIGIBLE * other.power for other in structure)
    ]
    usual = [peak for peak in free if _within(peak, USUAL, scale)]
    if not usual and any(_within(peak, _LOCKABLE, scale) for peak in structure):
        return None, (_lock_in(structure[0]),)
    if not usual and (suspects := [peak for peak in hum if _within(peak, USUAL, scale)]):
        message = (
            f"The peak at {suspects[0].frequency:.0f} Hz may be mains hum and not the wake. "
            "See whether it moves with the speed."
        )
        return suspects[0], (Caution("mains_hum", message),)
    if not free:
        return None, (_no_peak(scale, structure + hum),)
    strongest = max(peak.power for peak in free)
    rivals = [peak for peak in free if peak.power >= _RIVAL * strongest]
    wake = next((peak for peak in rivals if peak in usual), rivals[0])
    others = [p for p in rivals + usual[:1] if p is not wake and not _is_multiple(p, wake)]
    return wake, (_ambiguous(wake, others[0], natural),) if others else ()


def _within(peak: Peak, strouhal: tuple[float, float], scale: float) -> bool:
    return strouhal[0] <= peak.frequency / scale <= strouhal[1]


def _is_multiple(peak: Peak, base: Peak) -> bool:
    ratio = peak.frequency / base.frequency
    return ratio > 1.5 and abs(ratio / round(ratio) - 1) < 0.02


def _is_harmonic(peak: Peak, base: Peak) -> bool:
    return peak.power < base.power and _is_multiple(peak, base)


def _lock_in(structure: Peak) -> Caution:
    return Caution(
        "lock_in",
        f"The wake cannot be told from the structure's own vibration at {structure.frequency:.3g} "
        "Hz, so it gives no St or δ. Change the speed, or stiffen the rig.",
    )


def _no_peak(scale: float, set_aside: list[Peak]) -> Caution:
    listed = ", ".join(f"{peak.frequency:.3g}" for peak in set_aside)
    but = f", other than resonance or mains hum at {listed} Hz" if set_aside else ""
    return Caution(
        "no_peak",
        f"No peak stands clear of the noise between {SEARCHED[0] * scale:.3g} and "
        f"{SEARCHED[1] * scale:.3g} Hz{but}. Check the signal, speed and diameter, "
        "or record for longer.",
    )


def _ambiguous(wake: Peak, other: Peak, natural: float | None) -> Caution:
    remedy = "Look at the spectrum." if natural else "The rig's natural frequency would settle it."
    return Caution(
        "ambiguous_peak",
        f"The peak at {wake.frequency:.3g} Hz was taken as shedding, but there is another at "
        f"{other.frequency:.3g} Hz. {remedy}",
    )
