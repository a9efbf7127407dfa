"""A measured signal against its fit."""

import html

import pyqtgraph as pg

from ...rig.report.labels import with_unit
from .canvas import PictureCanvas


class FitPlot(PictureCanvas):
    def redraw(self) -> None:
        picture = self.picture
        if picture is None or picture.force is None:
            self.clear()
            return
        if not self.plots:
            self.add_legend(self.add_plot(" ", "Time [s]"))
        plot = self.plots[0]
        plot.setLabel("left", html.escape(with_unit(picture.title, picture.force.unit)))
        plot.clear()
        for index, (name, trace) in enumerate(
            (("measured", picture.force), ("fit", picture.fitted))
        ):
            if trace is not None:
                plot.plot(trace.time, trace.values, pen=pg.mkPen(self.colour(index)), name=name)
