"""The search for a proof. It may guess as it likes, since the kernel checks every step that is kept.

``depth_first`` brings a ``goal`` to a normal form (``closing``) and then tries the ``methods``, each of which
leaves smaller goals. ``samples`` rules out at once the goals that are false.
"""
