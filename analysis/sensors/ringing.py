"""A free vibration as a sum of decaying modes, which are found one by one and fitted together."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array

_MOST_MODES = 7
_CLEAR = 25.0  # a mode's energy over the noise's in one bin beside it
_SLIGHT = 3e-5  # of the whole energy
_NEIGHBOUR = 0.15  # of the frequency
_SATELLITE = 0.02  # of a mode's energy
_HUM = 0.15  # the most that it decays
_TREND = 3  # terms
_SIZE = 6
OMEGA, DECAY, COSINE, SINE, BEND, STIFFENING = range(_SIZE)


def envelope(mode: Array, time: Array) -> Array:
    """From 1 at first. Time runs from 0 to 1 over the record.

    Viscous damping takes DECAY·A from the amplitude A in unit time. With a positive BEND, dry
    friction takes that much more. With a negative one, drag takes −BEND·A² more.
    """
    decay = max(mode[DECAY], -5.0) or 1e-12
    viscous, passed = np.exp(-decay * time), -np.expm1(-decay * time) / decay
    if mode[BEND] >= 0:
        return np.maximum(viscous - mode[BEND] * passed, 0)
    return viscous / (1 - mode[BEND] * passed)


def _wave(mode: Array, time: Array) -> np.ndarray:
    """STIFFENING is how much faster it swings at the first amplitude than at none."""
    size = envelope(mode, time)
    return size * np.exp(1j * (mode[OMEGA] * time + mode[STIFFENING] * np.cumsum(size) * time[1]))


def signal_of(mode: Array, time: Array) -> Array:
    return np.real((mode[COSINE] - 1j * mode[SINE]) * _wave(mode, time))


@dataclass(frozen=True)
class Ringing:
    """`modes` has a row a mode. BEND and STIFFENING are fitted only for those that are `bent`."""

    modes: Array
    bent: tuple[bool, ...]
    residual: Array

    @property
    def time(self) -> Array:
        return np.arange(self.residual.size) / self.residual.size

    @property
    def misfit(self) -> float:
        return float(self.residual @ self.residual)

    @property
    def free(self) -> np.ndarray:
        return _free(self.bent)

    def jacobian(self) -> Array:
        """Of the signal against each free parameter, and then the trend's."""
        return _jacobian(self.modes, self.free, self.time)


def find_ringing(signal: Array) -> Ringing:
    """Add the strongest mode that is left, until none stands clear of the noise beside it.

    What is left near a mode may be a second one that beats with it, or may only show that its
    damping is not viscous. Both are tried.
    """
    fit = refitted(signal, np.empty((0, _SIZE)), ())
    whole = fit.misfit
    for _ in range(_MOST_MODES + 2):
        new, gain = _strongest(fit.residual, fit.time)
        if len(fit.modes) == _MOST_MODES or gain < _SLIGHT * whole:
            break
        if gain < _CLEAR * _noise_near(fit.residual - signal_of(new, fit.time), new):
            break
        trials = [refitted(signal, np.vstack([fit.modes, new]), (*fit.bent, False))]
        for index, mode in enumerate(fit.modes):
            reach = max(_NEIGHBOUR * mode[OMEGA], 5 * mode[DECAY])
            if abs(new[OMEGA] - mode[OMEGA]) < reach and not fit.bent[index]:
                trials += [bent_at(signal, fit, index, friction) for friction in (0, 0.5)]
        # A new mode has twice the freedom of a bend, so it must do clearly better.
        best = min(trials, key=lambda trial: trial.misfit * 1.02 ** len(trial.modes))
        if best.misfit > fit.misfit - 0.1 * gain:
            best = trials[0]
        fit = best
    return fit


def without_satellites(signal: Array, fit: Ringing) -> Ringing:
    """One bent mode in place of several that do not beat, and only share out an uneven decay."""
    energy = [np.sum(signal_of(mode, fit.time) ** 2) for mode in fit.modes]
    bent: dict[int, bool] = {}
    for index in np.argsort(energy)[::-1].tolist():
        mode, parent = fit.modes[index], None
        for other in bent:
            apart = abs(mode[OMEGA] - fit.modes[other, OMEGA])
            faint = energy[index] < _SATELLITE * energy[other] and apart < _NEIGHBOUR * mode[OMEGA]
            unresolved = apart < max(0.6 * (mode[DECAY] + fit.modes[other, DECAY]), 2)
            # Hum may lie beside a mode, and does not die away.
            if (faint or unresolved) and (mode[DECAY] > _HUM or unresolved):
                parent = other
        if parent is None:
            bent[index] = fit.bent[index]
        else:
            bent[parent] = True
    if len(bent) == len(fit.modes):
        return fit
    return refitted(signal, fit.modes[list(bent)], tuple(bent.values()))


def bent_at(signal: Array, fit: Ringing, index: int, friction: float = 0.0) -> Ringing:
    """With one mode's damping and frequency free to depend on its amplitude.

    The search starts with `friction` as a share of its damping.
    """
    bent = tuple(own or at == index for at, own in enumerate(fit.bent))
    modes = fit.modes.copy()
    modes[index, [DECAY, BEND]] = modes[index, DECAY] * np.array([1 - 1.5 * friction, friction])
    return refitted(signal, modes, bent)


def refitted(signal: Array, modes: Array, bent: tuple[bool, ...]) -> Ringing:
    from scipy.optimize import least_squares

    time, free = np.arange(signal.size) / signal.size, _free(bent)
    trend = _trend(time)

    def unpacked(values: Array) -> Array:
        own = modes.copy()
        own[free] = values[:-_TREND]
        return own

    def error(values: Array) -> Array:
        rings = sum(signal_of(mode, time) for mode in unpacked(values))
        return rings + trend @ values[-_TREND:] - signal

    start = np.append(modes[free], np.zeros(_TREND))
    start[-_TREND:] = -np.linalg.lstsq(trend, error(start))[0]
    best = least_squares(
        error,
        start,
        lambda values: _jacobian(unpacked(values), free, time),  # pyright: ignore[reportArgumentType]
        method="lm",
        x_scale="jac",
        ftol=1e-5,
        max_nfev=40,
    )
    return Ringing(unpacked(best.x), bent, -best.fun)


def _free(bent: tuple[bool, ...]) -> np.ndarray:
    return np.array([[True] * BEND + [own] * 2 for own in bent], dtype=bool).reshape(-1, _SIZE)


def _trend(time: Array) -> Array:
    return np.polynomial.legendre.legvander(2 * time - 1, _TREND - 1)


def _jacobian(modes: Array, free: np.ndarray, time: Array) -> Array:
    columns = []
    for mode, own in zip(modes, free, strict=True):
        wave = _wave(mode, time)
        signal = (mode[COSINE] - 1j * mode[SINE]) * wave
        columns += [-time * np.imag(signal), -time * np.real(signal), np.real(wave), np.imag(wave)]
        if own[BEND]:
            nudged = (
                signal_of(mode + 1e-6 * np.eye(_SIZE)[i], time) for i in (DECAY, BEND, STIFFENING)
            )
            columns[-3], *more = ((other - np.real(signal)) / 1e-6 for other in nudged)
            columns += more
    return np.column_stack([*columns, _trend(time)])


def _strongest(residual: Array, time: Array) -> tuple[Array, float]:
    """The decaying sinusoid that holds most of the residual's energy, and that energy."""
    mode, most = np.zeros(_SIZE), 0.0
    for decay in (0.0, *np.geomspace(2, max(time.size / 6, 3), 10)):
        fading = np.exp(-decay * time[: round(time.size * min(1, 8 / max(decay, 1)))])
        size = 2 ** int(np.ceil(np.log2(3 * fading.size)))
        transform = np.fft.rfft(residual[: fading.size] * fading, size)
        omega = 2 * np.pi * np.arange(transform.size) * time.size / size
        # What does not swing once before it dies away is no mode.
        energy = 2 * np.abs(transform) ** 2 / (fading @ fading) * (omega > max(7, 2 * decay))
        if energy[top := int(np.argmax(energy[:-1]))] > most:
            amplitude, most = 2 * transform[top] / (fading @ fading), float(energy[top])
            mode[:BEND] = omega[top], decay, amplitude.real, -amplitude.imag
    return mode, most


def _noise_near(residual: Array, mode: Array) -> float:
    """The energy that noise gives one sinusoid of about this mode's frequency."""
    power = 2 * np.abs(np.fft.rfft(residual)) ** 2 / residual.size
    centre = mode[OMEGA] / (2 * np.pi)
    reach = max(0.3 * centre, 10)
    return float(
        np.median(power[max(int(centre - reach), 1) : int(centre + reach) + 1]) / np.log(2)
    )
