"""The list of IB assignments, most probable first, and its mass (the paper's sections 2 and 3).

Three engines work in one ``space`` of assignments, and ``handover`` gives them turns. What they
find is ``held`` until it is due. ``max_product`` eliminates over ``free_states`` and their
``free_table``s. The best-first ``search`` and the ``ilp`` use hypercubes, narrowed by ``clamping``.
The ILP has a ``program``, its ``relaxation`` in ``highs``, and a ``tree`` with ``partition``s by
``departures``. ``union`` is inclusion-exclusion, and ``mass`` turns it into the paper's estimate
and bounds.
"""
