"""The map that a plan explores: its value, its interval, the runs so far and the next."""

from typing import Any

import numpy as np
import pyqtgraph as pg

from ...rig.campaign.exploring import Map
from ...rig.report.labels import label
from ...rig.report.map_words import side_label
from .canvas import Canvas


class MapPlot(Canvas):
    found: Map | None = None

    def show_map(self, found: Map | None) -> None:
        self.found = found
        self.redraw()

    def redraw(self) -> None:
        self.clear()
        if self.found is not None and self.found.tried.values.size:
            (self._curve if len(self.found.sides) == 1 else self._surface)(self.found.flat())

    def _curve(self, found: Map) -> None:
        ((name, along),), tried = found.sides.items(), found.tried
        plot = self.add_plot(label(found.quantity), side_label(name))
        if found.known:
            for side in (-1, 0, 1):
                pen = pg.mkPen(
                    self.colour(0), width=1 if side else 2, dash=[4, 4] if side else None
                )
                plot.plot(along, found.values + side * found.u95, pen=pen, connect="finite")
        self._mark(plot, tried.places[tried.answered, 0], tried.values[tried.answered], "o")
        for (place,) in tried.places[~tried.answered]:
            plot.addLine(x=place, pen=pg.mkPen(self.ink, dash=[1, 4]))
        if found.next_place is not None:
            plot.addLine(x=found.next_place[0], pen=self.colour(1), label="next")

    def _surface(self, found: Map) -> None:
        (up, ys), (along, xs) = found.sides.items()
        panels = (
            (found.values, label(found.quantity), "viridis"),
            (found.u95, "± 95 %", "cividis"),
        )
        for column, (values, title, colours) in enumerate(panels):
            plot, tried = (
                self.add_plot(side_label(up), side_label(along), column=column),
                found.tried,
            )
            plot.setRange(xRange=(xs[0], xs[-1]), yRange=(ys[0], ys[-1]), padding=0.06)
            if found.known:
                self._paint(plot, values, (xs, ys), title, colours)
            for rows, symbol in ((tried.answered, "o"), (~tried.answered, "x")):
                self._mark(plot, tried.places[rows, 1], tried.places[rows, 0], symbol)
            if found.next_place is not None:
                y, x = found.next_place
                plot.plot([x], [y], symbol="star", symbolSize=18, symbolBrush=self.colour(1))

    def _paint(self, plot: Any, values: Any, sides: Any, title: str, colours: str) -> None:
        (left, *_, right), (bottom, *_, top) = sides
        wide, high = (right - left) / (len(sides[0]) - 1), (top - bottom) / (len(sides[1]) - 1)
        image = pg.ImageItem(values, axisOrder="row-major")
        image.setRect(left - wide / 2, bottom - high / 2, right - left + wide, top - bottom + high)
        plot.addItem(image)
        levels = float(np.nanmin(values)), float(np.nanmax(values))
        bar = plot.addColorBar(image, colorMap=colours, values=levels, interactive=False, width=10)
        bar.getAxis("right").setTextPen(self.ink)
        plot.setTitle(title, color=self.ink, size="9pt")

    def _mark(self, plot: Any, x: Any, y: Any, symbol: str) -> None:
        plot.plot(x, y, pen=None, symbol=symbol, symbolSize=7, symbolBrush="w", symbolPen="k")
