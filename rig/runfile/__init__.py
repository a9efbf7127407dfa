"""One run as one HDF5 file. docs/run-file.md gives the format."""

import lazy_loader

# The names are listed in `__init__.pyi`, and each loads on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
