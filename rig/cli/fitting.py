"""Arguments for methods, corrections and uncertainties, which several commands share."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..errors import InputError
from ..units import to_si
from .arguments import Options, Parser, quantity

if TYPE_CHECKING:
    from ...analysis import Quantity
    from ..offline import Spread

_SPREADS = {
    "diameter": "m",
    "length": "m",
    "density": "kg/m^3",
    "speed": "m/s",
    "calibration": "",
    "strouhal": "",
}
_METHODS = (
    "least-squares (default), weighted, fourier, maximum, peak-phase, time-varying, harmonics, "
    "four-term, wave-by-wave, moments, spectral, marquardt, or all"
)


def add_fitting(parser: Parser) -> Callable[..., object]:
    """Returns the way to add more to their group."""
    add, number = parser.add_argument_group("the fit").add_argument, quantity("")
    add("--method", default="least-squares", help=_METHODS)
    add(
        "--theory",
        choices=("airy", "wheeler", "stokes5", "stream"),
        default="airy",
        help="of the waves",
    )
    add("--delta", type=number, metavar="X", help="put the coefficients on δ·D")
    add("--delta-u95", type=number, metavar="X", help="the 95 %% uncertainty of δ")
    add("--assume-cd", type=number, metavar="X", help="and find δ from it")
    add("--assume-cm", type=number, metavar="X")
    add("--assume-u95", type=number, metavar="X", help="of the coefficient assumed")
    add("--fit-current", action="store_true", help="fit an unknown current")
    add("--fit-lag", action="store_true", help="fit a lag of the force; needs irregular flow")
    return add


def given_of(options: Options) -> dict[str, "Quantity"]:
    """Whichever of δ, Cd and Cm was given."""
    from ...analysis.result import Quantity

    values = {"delta": options.delta, "cd": options.assume_cd, "cm": options.assume_cm}
    given = {name: value for name, value in values.items() if value is not None}
    if len(given) > 1:
        raise InputError("give only one of --delta, --assume-cd and --assume-cm")
    if options.delta_u95 is not None and "delta" not in given:
        raise InputError("--delta-u95 needs --delta")
    if options.assume_u95 is not None and not given.keys() - {"delta"}:
        raise InputError("--assume-u95 needs --assume-cd or --assume-cm")
    return {
        n: Quantity(v, options.delta_u95 if n == "delta" else options.assume_u95)
        for n, v in given.items()
    }


def also_of(options: Options) -> tuple[str, ...]:
    return tuple(name for name in ("current", "lag") if getattr(options, f"fit_{name}"))


def add_sleeves(parser: Parser) -> None:
    parser.add_argument(
        "--sleeve",
        nargs=2,
        action="append",
        default=[],
        metavar=("COL", "Z"),
        help="a sleeve's lift and its place on the span; two or more give the correlation length",
    )


def sleeves_of(options: Options) -> tuple[tuple[str, float], ...]:
    try:
        return tuple((column, to_si(place, "m")) for column, place in options.sleeve)
    except ValueError as error:
        raise InputError(f"--sleeve: {error}") from None


def add_spreads(parser: Parser, strouhal: bool = False) -> None:
    about = "95 %% intervals of the inputs, in their units or as 0.5%%. Others count as exact."
    add = parser.add_argument_group("uncertainty", about.replace("%%", "%")).add_argument
    for name in list(_SPREADS)[: None if strouhal else -1]:
        add(f"--{name}-u95", type=_spread(_SPREADS[name]), metavar="X")
    add = parser.add_argument_group("the balance").add_argument
    add("--natural-frequency", type=quantity("Hz"), metavar="HZ", help="the rig's, in the fluid")
    add("--damping-ratio", type=quantity(""), metavar="Z", help="with it, corrects for resonance")


def spreads_of(options: Options) -> dict[str, "Spread"]:
    from ..offline import Spread

    given = {name: getattr(options, f"{name}_u95", None) for name in _SPREADS}
    return {name: Spread(*value) for name, value in given.items() if value is not None}


def resonance_of(options: Options) -> tuple[float, float] | None:
    if options.damping_ratio is None:
        return None
    if options.natural_frequency is None or not 0 <= options.damping_ratio < 1:
        raise InputError("--damping-ratio must be from 0 to 1, and needs --natural-frequency")
    return options.natural_frequency, options.damping_ratio


def _spread(unit: str) -> Callable[[str], tuple[float, bool]]:
    def convert(text: str) -> tuple[float, bool]:
        relative = text.strip().endswith("%")
        try:
            return to_si(text, "" if relative else unit), relative
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert
