"""The spectrum analyser, which serves the live signals and finished records alike."""

from .analyser import Analyser

__all__ = ["Analyser"]
