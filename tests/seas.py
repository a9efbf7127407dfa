"""Records made from closed forms and from raschii, with no code of cylrig's."""

import numpy as np
from scipy.optimize import brentq

G, RHO = 9.80665, 1000.0


def wavenumber(omega, depth, current=0.0):
    return brentq(lambda k: np.sqrt(G * k * np.tanh(k * depth)) + k * current - omega, 1e-9, 200)


def morison(u, rate_of_u, diameter, cd, cm):
    """N for each metre."""
    return RHO * diameter * (cd / 2 * u * np.abs(u) + cm * np.pi / 4 * diameter * rate_of_u)


class Sea:
    """Linear waves that repeat in `seconds`: JONSWAP, or regular if `seed` is None."""

    def __init__(self, height, period, depth, seconds, rate, seed=None, current=0.0):
        self.depth, self.rate, self.size = depth, rate, round(seconds * rate)
        self.time = np.arange(self.size) / rate
        cycles = seconds / period
        if seed is None:
            self.orders, self.amplitudes = np.array([round(cycles)]), np.array([height / 2 + 0j])
        else:
            self.orders = np.arange(round(0.5 * cycles), round(3 * cycles))
            r = self.orders / cycles
            peak = 3.3 ** np.exp(-((r - 1) ** 2) / (2 * np.where(r < 1, 0.07, 0.09) ** 2))
            energy = r**-5 * np.exp(-1.25 / r**4) * peak
            turns = np.exp(2j * np.pi * np.random.default_rng(seed).uniform(size=r.size))
            self.amplitudes = height / 4 * np.sqrt(2 * energy / energy.sum()) * turns
        omega = 2 * np.pi * self.orders / seconds
        self.k = np.array([wavenumber(w, depth, current) for w in omega])
        self.sigma, self.current = omega - self.k * current, current

    def series(self, transfer=1.0, x=0.0):
        spectrum = np.zeros(self.size // 2 + 1, complex)
        spectrum[self.orders] = self.amplitudes * transfer * np.exp(-1j * self.k * x)
        return np.fft.irfft(spectrum, self.size) * self.size / 2

    def flow(self, z, x=0.0):
        """u, w, du/dt and dw/dt."""
        k, s = self.k, self.sigma
        across, up = (
            s * f(k * (z + self.depth)) / np.sinh(k * self.depth) for f in (np.cosh, np.sinh)
        )
        u, w, du, dw = (self.series(t, x) for t in (across, 1j * up, 1j * s * across, -s * up))
        return u + self.current, w, du, dw

    def pile(self, diameter, cd, cm, low=None, high=0.0):
        edges = np.linspace(-self.depth if low is None else low, high, 81)
        flows = (self.flow(z) for z in (edges[1:] + edges[:-1]) / 2)
        return sum(morison(u, du, diameter, cd, cm) for u, _, du, _ in flows) * np.diff(edges)[0]


def steep_pile(model, diameter, cd, cm, time):
    """Elevation and force from one of raschii's waves, integrated up to the surface."""
    surface, force = model.surface_elevation(0.0, time), []
    for t, top in zip(time, surface, strict=True):
        z = top * (np.arange(100) + 0.5) / 100
        u, before, after = model.velocity(
            0 * z, z, t + np.array([0, -1e-4, 1e-4]), all_points_wet=True
        )[..., 0]
        force.append(top * morison(u, (after - before) / 2e-4, diameter, cd, cm).mean())
    return surface - model.depth, np.array(force)


def write_csv(path, **columns):
    np.savetxt(
        path,
        np.column_stack(list(columns.values())),
        delimiter=",",
        header=",".join(columns),
        comments="",
    )
    return path
