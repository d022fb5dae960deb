"""Everything that a proof trusts. Read in this order:

``terms`` (the language), ``domain`` (where a term is defined), ``normal_form`` (equality of rational
functions), ``theorem`` (what a theorem claims), and the only makers of one: ``logic``, ``sums``,
``calculus`` and ``facts``.
"""
