"""Goal programming on OR-Tools: for assigning people to places, and for your own models.

The names in `__all__` are the whole public interface. They are listed once, in `__init__.pyi`,
and load on first use, so that the command line starts at once.
"""

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
