"""The version of cylrig that is installed."""

from functools import cache


@cache
def version() -> str:
    from importlib import metadata

    return metadata.version("cylrig")
