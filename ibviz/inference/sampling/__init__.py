"""Estimates with a margin, by importance sampling: the rival that the paper's section 5 asks for.

The ``proposal`` is made of ``mini_buckets``, or of tables ``tilted`` by loopy ``propagation`` and
read by their ``thresholds``. ``importance`` draws from it, and an ``estimate`` is the weighted
count. A sample costs one draw for each node. How many are needed depends on the evidence, and not
on the width of the graph.
"""
