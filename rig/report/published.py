"""Values from the literature, to stand beside a campaign's own."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...analysis.loads import dnv

_THESIS = "Fluid Forces on Smooth and Rough Circular Cylinders, thesis, Oregon State University"
_HOGBEN = "as given by Hogben, Miller, Searle and Ward (1977), NMI R11, Table 2.1"
_TUNNEL = (2.1e4, 7.6e4)


class Published(NamedTuple):
    """The quantity `y` lies within `values` over the `span` of `x`, or follows a `curve`."""

    x: str
    y: str
    span: tuple[float, float]
    values: tuple[float, float]
    name: str
    source: str
    curve: Callable[[float], float] | None = None


def _of_dnv(surface: str, roughness: float) -> tuple[Published, Published]:
    name, source = f"DNV, {surface}, Re over 10⁶", "DNV-RP-C205, 6.7 and 6.9, quoted second-hand"
    return (
        Published("kc", "cd", dnv.WAKE_KC, (0, 0), name, source, partial(dnv.wave_cd, roughness)),
        Published("kc", "cm", (0, 60), (0, 0), name, source, partial(dnv.wave_cm, roughness)),
    )


PUBLISHED = (
    Published("reynolds", "strouhal", (1e3, 2e5), (0.2, 0.2), "smooth cylinder [thesis]", _THESIS),
    Published("reynolds", "cd", (1e3, 2e5), (1.2, 1.2), "smooth cylinder [thesis]", _THESIS),
    Published("reynolds", "delta", _TUNNEL, (1.0, 1.0), "smooth cylinder [thesis]", _THESIS),
    Published("reynolds", "delta", _TUNNEL, (1.15, 1.15), "sand [thesis]", _THESIS),
    Published("reynolds", "delta", _TUNNEL, (1.25, 1.4), "marine growth [thesis]", _THESIS),
    Published("kc", "cd", (2, 120), (0.7, 2.2), "Keulegan and Carpenter, range", _HOGBEN),
    Published("kc", "cm", (2, 120), (0.6, 2.6), "Keulegan and Carpenter, range", _HOGBEN),
    Published("kc", "cd", (4, 25), (1.626, 1.626), "Morison et al. (1950), mean", _HOGBEN),
    Published("kc", "cm", (4, 25), (1.508, 1.508), "Morison et al. (1950), mean", _HOGBEN),
    *_of_dnv("smooth", 0),
    *_of_dnv("k/D 0.01", 0.01),
)
