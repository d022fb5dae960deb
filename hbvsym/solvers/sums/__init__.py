"""Closed forms of sums. ``values.closed_sum`` is the one call, and says which method follows which.

The search (``quotients``, ``hypergeometric``, ``gosper``, ``solutions``, ``shortening``) is algebra, and
proves nothing. ``telescoping``, ``zeilberger``, ``induction``, ``series`` and ``binomial`` write the proofs.
"""
