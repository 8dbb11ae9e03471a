"""The best joint states, in order: ``buckets`` eliminate in ``orders``, and ``best_first`` lists.

Its ``paths`` are told apart by their ``frontier``, and those that it cannot tell apart meet at
``junctions``. Where buckets had to be split, ``shifts`` in their ``join_graph`` tighten the bound,
and ``sparse`` tables make it exact again.
"""
