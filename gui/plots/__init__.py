"""The plots of the window."""

from .campaign import CampaignPlot
from .cycles import CyclesPlot
from .fit import FitPlot
from .overview import OverviewPlot
from .residuals import ResidualPlot
from .spectrogram import SpectrogramPlot
from .spectrum import SpectrumPlot
from .surface import SurfacePlot
from .traces import TracePlots

__all__ = [
    "CampaignPlot",
    "CyclesPlot",
    "FitPlot",
    "OverviewPlot",
    "ResidualPlot",
    "SpectrogramPlot",
    "SpectrumPlot",
    "SurfacePlot",
    "TracePlots",
]
