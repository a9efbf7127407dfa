"""A line to drag across a spectrum, with its harmonics."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

_ORDERS = range(2, 9)


class Cursor:
    """`frequency` is in Hz. `moved` gets the place on the axis to which it was dragged."""

    def __init__(self, plot: Any, colour: str, ink: Any, moved: Callable[[float], object]) -> None:
        self.line: Any = pg.InfiniteLine(
            movable=True,
            pen=pg.mkPen(colour, width=2),
            label=" ",
            labelOpts={"position": 0.75, "color": ink},
        )
        dotted = pg.mkPen(colour, style=Qt.PenStyle.DotLine)
        self.harmonics = [pg.InfiniteLine(pen=dotted) for _ in _ORDERS]
        for line in (self.line, *self.harmonics):
            plot.addItem(line, ignoreBounds=True)
        self.line.sigDragged.connect(lambda: moved(float(self.line.value())))

    def show(self, frequency: float, place: Callable[[float], float], reading: str) -> None:
        if not self.line.moving:
            self.line.setValue(place(frequency))
        self.line.label.setFormat(reading.replace("{", "{{").replace("}", "}}"))
        for order, line in zip(_ORDERS, self.harmonics, strict=True):
            line.setValue(place(order * frequency))
