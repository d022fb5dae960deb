"""Any formula as a function of arrays whose relative error is at most 1e-12, by a bound.

``expansion`` rewrites a formula so that its leading terms cancel on paper. ``forms`` turns each way of
writing it into code that gives NaN wherever its error bound fails. ``stages`` tries the forms in turn, each
on the points that are left, and gives the rest to Arb.
"""
