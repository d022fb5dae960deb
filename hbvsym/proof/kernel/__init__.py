"""Everything that a proof trusts, until Coq has rechecked it. Read in this order:

``terms`` (the language, built of ``records``), ``domain`` (where a term is defined), ``normal_form``
(equality of rational functions), ``theorem`` (what a theorem claims), and the only makers of one: ``facts``,
and the rules in ``logic``, ``sums`` and ``calculus``, which ``rules`` lists.
"""
