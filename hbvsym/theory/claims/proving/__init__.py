"""The search for a proof. It may guess as it likes, since the kernel checks every step that is kept.

``prover`` brings a goal to a normal form (``closing``, ``summing``) and then tries the ``methods``, each of
which leaves smaller goals. ``samples`` rules out at once those that are false.
"""
