"""Finding proofs, of ``sums``, ``limits`` and ``claims``. A solver may guess, since the kernel judges.

They know no subject: each entry point is handed a ``Vocabulary``, and keeps it in ``scope`` while it works.
"""
