"""A whole run, with the analysis window as a band to drag."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg

from ...rig.labels import with_unit
from ...rig.review import Review
from .canvas import Canvas


class OverviewPlot(Canvas):
    """Calls `moved` as the band is dragged. Zooming in draws the samples afresh."""

    def __init__(self, hint: str, moved: Callable[[], object]) -> None:
        super().__init__(hint)
        self.review: Review | None = None
        self.window_chosen: tuple[float, float] | None = None
        self.band: Any = None
        self._moved, self._curve = moved, None

    def show_review(self, review: Review | None) -> None:
        if review is not self.review:
            self.review, self.window_chosen = review, None
            self.redraw()

    def redraw(self) -> None:
        self.clear()
        if (review := self.review) is None:
            return
        whole = review.overview(0, review.duration)
        plot = self.add_plot(with_unit(review.signal, whole.unit), "Time [s]")
        plot.setTitle("Drag the band to choose the part analysed", color=self.ink, size="9pt")
        plot.setMouseEnabled(x=True, y=False)
        plot.setLimits(xMin=0, xMax=review.duration)
        plot.setXRange(0, review.duration, padding=0)
        plot.hideButtons()
        self._curve = plot.plot(whole.time, whole.values, pen=self.colour(0))
        shade, bounds = pg.mkColor(self.colour(4)), (0, review.duration)
        shade.setAlpha(50)
        self.band = pg.LinearRegionItem(
            self.window_chosen or review.record,
            brush=shade,
            pen=pg.mkPen(self.colour(1), width=2),
            bounds=bounds,
        )
        plot.addItem(self.band, ignoreBounds=True)
        self.band.sigRegionChanged.connect(self._dragged)
        plot.sigXRangeChanged.connect(self._zoomed)

    def _dragged(self) -> None:
        self.window_chosen = tuple(self.band.getRegion())
        self._moved()

    def _zoomed(self, _view: object, span: tuple[float, float]) -> None:
        if self.review is not None and self._curve is not None:
            part = self.review.overview(*span)
            self._curve.setData(part.time, part.values)
