"""Standard functions, as definitions in the kernel's language. They add nothing to what is trusted."""

from hbvsym.proof.kernel import terms as t

_n, _j = t.Var("n"), t.Var("j")

factorial = t.Function("factorial", (_n,), t.Rising(t.term(1), _n))
harmonic = t.Function("harmonic", (_n,), t.summation(1 / _j, _j, 1, _n))


def infinite_sum(body: t.Operand, index: t.Var, lower: t.Operand) -> t.Limit:
    """The limit of the partial sums."""
    last = t.fresh(t.term(body).free, t.term(lower).free, [index])
    return t.Limit(last, t.summation(body, index, lower, last), "infinity", None)


def as_infinite_sum(term: t.Node) -> tuple[t.Term, t.Var, t.Term] | None:
    """The body, the index and the lower limit, if the term is a limit of partial sums."""
    match term:
        case t.Limit(last, t.Sum(index, body, lower, upper), "infinity") if upper is last:
            if last not in body.free | lower.free:
                return body, index, lower
    return None
