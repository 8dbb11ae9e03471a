"""The ``runner`` drives the ``turns`` of each ``job``.

The jobs are the ``run`` and a ``narrowed`` one with their ``ranks``, ``bars``, a ``question``, a
``trace``, and ``backing_up``.
"""
