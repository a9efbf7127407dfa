"""Reduce a whole campaign: run files, and other records that a table describes.

Nothing here imports numpy until there is work to do, so a pass that finds none is quick.
"""

from .items import Item, Settings, find_items
from .passes import Campaign, reduce_campaign

__all__ = ["Campaign", "Item", "Settings", "find_items", "reduce_campaign"]
