"""Looking into a problem and its results.

``reasons`` says why an assignment holds what it does, ``folding`` which ones tell the same story,
and ``convergence`` how the list closed in on the answer. ``program`` states the paper's integer
program, and ``steps`` runs it and the search in slow motion. ``questions`` explores evidence,
``scenarios`` explains it, and ``account`` explains the answer.
"""
