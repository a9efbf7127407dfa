"""The plots of the window."""

from .campaign import CampaignPlot
from .charts import ChartsPlot
from .cycles import CyclesPlot
from .explored import MapPlot
from .fit import FitPlot
from .overview import OverviewPlot
from .residuals import ResidualPlot
from .spectrogram import SpectrogramPlot
from .spectrum import SpectrumPlot
from .surface import SurfacePlot
from .traces import TracePlots
from .wake import WakePlot
from .waterfall import WaterfallPlot

__all__ = [
    "CampaignPlot",
    "ChartsPlot",
    "CyclesPlot",
    "FitPlot",
    "MapPlot",
    "OverviewPlot",
    "ResidualPlot",
    "SpectrogramPlot",
    "SpectrumPlot",
    "SurfacePlot",
    "TracePlots",
    "WakePlot",
    "WaterfallPlot",
]
