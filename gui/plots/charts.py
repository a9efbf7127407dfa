"""The charts of a design load, one above another."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from .canvas import Canvas

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)


class ChartsPlot(Canvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.charts: Sequence[Any] = ()

    def show_charts(self, charts: Sequence[Any]) -> None:
        self.charts = charts
        self.redraw()

    def redraw(self) -> None:
        self.clear()
        for row, chart in enumerate(self.charts):
            plot = self.add_plot(chart.y_label, chart.x_label, row=row)
            plot.getAxis("left").setWidth(80)
            plot.setAspectLocked(chart.scale == "equal")
            if len(chart.curves) > 1:
                self.add_legend(plot)
            for index, (name, curve) in enumerate(chart.curves.items()):
                pen = pg.mkPen(self.colour(index), width=2, style=_DASHES[index % len(_DASHES)])
                plot.plot(*curve, pen=pen, name=name, antialias=True)
