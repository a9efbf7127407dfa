"""The flow solver's wake, while it is the simulator's physics."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsEllipseItem

from ...rig.report.labels import VORTICITY_RANGE
from .canvas import Canvas


class WakePlot(Canvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.wake: Any = None
        self._image: Any = None

    def show_wake(self, wake: Any) -> None:
        self.wake = wake
        self.redraw()

    def redraw(self) -> None:
        if self.wake is None:
            self.clear()
            return
        if not self.plots:
            plot = self.add_plot("y / D", "x / D")
            plot.showGrid(x=False, y=False)
            plot.setAspectLocked()
            plot.setTitle("Vorticity: red is anticlockwise", color=self.ink, size="9pt")
            self._image = pg.ImageItem(colorMap=pg.colormap.get("CET-D1A"), axisOrder="row-major")
            cylinder = QGraphicsEllipseItem(-0.53, -0.53, 1.06, 1.06)
            cylinder.setPen(pg.mkPen(None))
            cylinder.setBrush(pg.mkBrush(0.3))
            plot.addItem(self._image)
            plot.addItem(cylinder)
        left, right, bottom, top = self.wake.extent
        self._image.setImage(self.wake.vorticity, levels=(-VORTICITY_RANGE, VORTICITY_RANGE))
        self._image.setRect(left, bottom, right - left, top - bottom)
        self.plots[0].setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
