"""One HTML file that tells a campaign, with its figures saved beside it too."""

from .page import write_report

__all__ = ["write_report"]
