"""The search for a proof. It may guess as it likes, since the kernel checks every step that is kept.

``depth_first`` brings a ``goal`` to a normal form (``closing``, ``sum_values``) and then tries methods, each
of which leaves smaller goals: ``known``, ``polynomials``, ``induction``, ``bounding``, ``calculus``,
``termwise`` and ``cases``. ``samples`` rules out at once the goals that are false.
"""
