"""The plots behind a result, as tabs: those that suit the run."""

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from ..rig.reduce.evidence import Picture
from .plots import CyclesPlot, FitPlot, SpectrogramPlot, SpectrumPlot, SurfacePlot, WaterfallPlot

_OF_OSCILLATION = (2, 3, 4)  # tabs


class Evidence(QTabWidget):
    """Only the tab in view is drawn. With `waterfall` there is one for a whole specimen."""

    def __init__(self, waterfall: bool = False) -> None:
        super().__init__(documentMode=True)
        self.spectrum = SpectrumPlot("The lift spectrum of a steady run appears here.")
        self.spectrogram = SpectrogramPlot("The spectrogram needs a few seconds of steady flow.")
        self.fit = FitPlot("The force and its fit appear here, for an oscillating run.")
        self.cycles = CyclesPlot("Cd and Cm of each cycle appear here.")
        self.addTab(self.spectrum, "Spectrum")
        self.addTab(self.spectrogram, "Spectrogram")
        self.addTab(self.fit, "Force and fit")
        self.addTab(self.cycles, "Cycle by cycle")
        self.addTab(
            SurfacePlot("Lines of equal misfit about Cd and Cm appear here."), "Error surface"
        )
        self.waterfall = WaterfallPlot("Choose a run of a specimen that was run at several speeds.")
        if waterfall:
            self.addTab(self.waterfall, "Waterfall")
        self.strouhal = QCheckBox("Strouhal axis")
        self.strouhal.toggled.connect(self.spectrum.use_strouhal_axis)
        self.setCornerWidget(self.strouhal)
        self._pictures: dict[str, Picture] = {}
        self.expect(oscillating=False)
        self.currentChanged.connect(self._draw)

    def expect(self, oscillating: bool) -> None:
        for index in range(self.count()):
            self.setTabVisible(index, (index in _OF_OSCILLATION) == oscillating)
        if (self.currentIndex() in _OF_OSCILLATION) != oscillating:
            self.setCurrentIndex(2 * oscillating)
        self.strouhal.setVisible(not oscillating)

    def start_afresh(self, oscillating: bool) -> None:
        self.strouhal.setChecked(False)
        self._pictures = {}
        self.expect(oscillating)
        self.setCurrentIndex(2 * oscillating)
        for index in range(self.count()):
            self._draw_tab(self.widget(index))

    def show_pictures(self, pictures: dict[str, Picture]) -> None:
        """Spectra are laid over each other; the other plots show the first."""
        self._pictures, first = pictures, next(iter(pictures.values()), None)
        if first is not None and (first.spectrum or first.force):
            self.expect(first.force is not None)
        self._draw()

    def _draw(self) -> None:
        self._draw_tab(self.currentWidget())

    def _draw_tab(self, shown: QWidget | None) -> None:
        first = next(iter(self._pictures.values()), None)
        if shown is self.spectrum:
            self.spectrum.show_pictures(self._pictures)
        elif shown is self.cycles:
            self.cycles.show_pictures(self._pictures)
        elif isinstance(shown, FitPlot | SpectrogramPlot | SurfacePlot):
            shown.show_picture(first)
