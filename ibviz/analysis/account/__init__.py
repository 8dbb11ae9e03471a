"""The account of an answer, from ``why``.

``answers`` to subsets of the findings give the ``steps`` their order, and ``routes`` say which way
each goes. ``moves`` are weighed in one place, and ``sentences`` put the ``result`` into words.
"""
