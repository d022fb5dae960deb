"""Sums of ``binomial(n, i) x^i y^(n - i)`` times a rational weight, which need no recurrence.

The summand is split into series and partial fractions (``decomposition``), each of which is an instance of a
general lemma (``lemmas``, ``basic_sums``), and ``summing`` writes the proof.
"""
