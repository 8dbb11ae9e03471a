"""Cases, wherever they come from: a ``case``, the ``columns`` and ``cells`` of a table of them,
pandas ``frames``, and ``counting`` them into a network's tables.
"""
