"""The lift's spectrum as it changes with time."""

from typing import Any

import pyqtgraph as pg

from .canvas import PictureCanvas

_DECADES = 5


class SpectrogramPlot(PictureCanvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self._image: Any = None

    def redraw(self) -> None:
        view = self.picture and self.picture.spectrogram
        if view is None:
            self.clear()
            return
        if not self.plots:
            plot = self.add_plot("Frequency [Hz]", "Time [s]")
            plot.showGrid(x=False, y=False)
            title = f"Lift density: yellow is the highest, dark blue {_DECADES} decades less"
            plot.setTitle(title, color=self.ink, size="9pt")
            self._image = pg.ImageItem(colorMap=pg.colormap.get("viridis"))
            plot.addItem(self._image)
        top, (start, end) = float(view.levels.max()), view.time
        self._image.setImage(view.levels, levels=(top - _DECADES, top))
        half = view.highest / (2 * view.levels.shape[1] - 1)
        self._image.setRect(start, -half, end - start, view.highest + half)
        self.plots[0].setRange(xRange=view.time, yRange=(0, view.highest), padding=0)
