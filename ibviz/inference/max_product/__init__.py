"""The best joint states, in order: ``buckets`` eliminate in ``orders``, and ``best_first`` lists.

Its ``paths`` are told apart by their ``frontier``, and those that it cannot tell apart meet at
``junctions``.
"""
