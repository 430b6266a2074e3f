"""ShelfRipple: which product categories to put on which shelves.

The names in ``__all__`` are the public API. Each is imported on first use, so that the command
line starts quickly.
"""

__version__ = "0.1.0"
