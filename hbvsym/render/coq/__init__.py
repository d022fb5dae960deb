"""Proofs as Coq source, so that a reader need not trust our kernel.

``file`` writes the whole, and ``checking`` has Coq judge it. A file is the ``statement``, the lemmas of the
``library`` that it needs, and a ``script``. To write that, ``steps`` and ``calculus`` replay the kernel's
rules in a ``scope`` of ``propositions``, with ``algebra`` and ``smoothness``. ``notation`` writes terms.
"""
