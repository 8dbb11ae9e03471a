"""Unsaved work that outlives the kernel: a ``backup``, and the ``shelves`` that keep them."""
