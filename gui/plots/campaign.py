"""The campaign so far: δ against Re, or Cd and Cm against KC."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyqtgraph as pg

from ...analysis.result import Result
from ...rig.lab.marks import counts
from ...rig.report.labels import by_specimen, campaign_axes, label
from .canvas import SYMBOLS, Canvas


class CampaignPlot(Canvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.results: list[Result] = []

    def show_results(self, results: Iterable[Result]) -> None:
        self.results = list(filter(counts, results))
        self.redraw()

    def redraw(self) -> None:
        self.clear()
        x, ys = campaign_axes(self.results)
        if not any(x in result and ys[0] in result for result in self.results):
            return
        legend = pg.LegendItem(
            labelTextColor=self.ink, colCount=2 if x == "reduced_velocity" else 4
        )
        for column, y in enumerate(ys):
            plot = self.add_plot(
                label(y, *(r for r in self.results if x in r)), label(x), column=column
            )
            for index, (name, group) in enumerate(by_specimen(self.results, x, y).items()):
                curve = self._draw(plot, index, group, x, y)
                if column == 0:
                    legend.addItem(curve, html.escape(name[:30]))
        self.set_footer(legend, len(ys))

    def _draw(self, plot: Any, index: int, group: list[Result], x: str, y: str) -> Any:
        xs, ys = (np.array([result[name].value for result in group]) for name in (x, y))
        spans = np.array([2 * (result[y].u95 or 0) for result in group])
        colour, symbol = self.colour(index), SYMBOLS[index % len(SYMBOLS)]
        plot.addItem(pg.ErrorBarItem(x=xs, y=ys, height=spans, pen=colour))
        return plot.plot(
            xs, ys, pen=colour, symbol=symbol, symbolBrush=colour, symbolPen=None, symbolSize=9
        )
