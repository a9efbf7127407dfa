"""The plots of the window."""

from .campaign import CampaignPlot
from .fit import FitPlot
from .spectrum import SpectrumPlot
from .traces import TracePlots

__all__ = ["CampaignPlot", "FitPlot", "SpectrumPlot", "TracePlots"]
