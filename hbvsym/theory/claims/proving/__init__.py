"""The search for a proof. It may guess as it likes, since the kernel checks every step that is kept.

``prover`` brings a ``goal`` to a normal form (``closing``, ``summing``) and then tries methods, each of which
leaves smaller goals: ``known``, ``polynomials``, ``induction``, ``bounding``, ``calculus`` and ``cases``.
``samples`` rules out at once the goals that are false.
"""
