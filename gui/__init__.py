"""The window: views of `rig`, with no physics and no device access of their own."""

from .app import main

__all__ = ["main"]
