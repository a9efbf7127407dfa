"""The unit of a field in the window. A bare number typed there is in it, and not in SI."""

import re
from dataclasses import dataclass

from .units import items_of, to_si

_SI = {"mm": "m", "ms": "s", "°C": "K", "kPa": "Pa", "%": "", "mm²/s": "m^2/s"}
_SI |= {"kg/m³": "kg/m^3", "m/s²": "m/s^2", "mV/V": "V/V", "µm": "m"}
_BARE = re.compile(r"[-+−]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class FieldUnit:
    """`written` is as the field's title shows it, and empty for a pure number or for text."""

    written: str = ""

    def title(self, name: str) -> str:
        return f"{name} [{self.written}]" if self.written else name

    def typed(self, text: str) -> str:
        """One value as a file or an option must have it, where a bare number is in SI."""
        text = text.strip()
        return f"{text} {self.written}" if self.written in _SI and _BARE.fullmatch(text) else text

    def typed_list(self, text: str) -> str:
        """Raises ValueError if it is not clear what the values are."""
        return "".join(f"{self.typed(item)};" for item in items_of(text))

    def shown(self, value: object) -> str:
        """A file's value as a bare number in this unit; or if it is none, as it stands."""
        if not self.written:
            return str(value)
        unit = _SI.get(self.written, self.written)
        try:
            zero, one = (to_si(f"{number} {self.written}", unit) for number in (0, 1))
            return f"{round((to_si(value, unit) - zero) / (one - zero), 12):.9g}"
        except ValueError:
            return str(value)
