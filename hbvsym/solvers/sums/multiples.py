"""The recurrence of an expression ``c·S + d``, from that of its one sum S."""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.standard import factorial
from hbvsym.proof.tactics.calc import Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import equal, is_transparent
from hbvsym.proof.tactics.rewriting import Rewritten, combination
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums.conditions import granted
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of
from hbvsym.solvers.sums.notation import at, spelled, spelling_for
from hbvsym.solvers.sums.quotients import Generators
from hbvsym.solvers.sums.shortening import shortened
from hbvsym.solvers.sums.zeilberger import cleared, left_side, recurrence, spelled_out


def recurrence_of(prover: Justifier, context: Context, term: t.Term, n: t.Var) -> Proof:
    """``sum(a_j(n) * term(n + j)) = rest``, with polynomial a_j and no sum in the rest."""
    opened, ring = _opened(context, term).term, Generators()
    totals = [x for x in dict.fromkeys(atoms(opened)) if isinstance(x, t.Sum)]
    products = collected(products_of(opened, ring, [n]))
    if isinstance(term, t.Sum) or (not totals and len(products) == 1):
        return recurrence(prover, context, term, n).proof
    unit = products_of(totals[0], ring, [n])[0] if len(totals) == 1 and n in totals[0].free else None
    ours = [one * unit**-1 for one in products if unit and unit.atoms.keys() <= one.atoms.keys()]
    if len(ours) != 1:
        raise NoClosedForm(f"it is neither a product nor a multiple of one sum that depends on {n.name}")
    law = recurrence(prover, context, totals[0], n)
    (factor,) = ours
    shares = [
        ring.read(a) * factor.coefficient / factor.shifted(n, j).coefficient
        for j, a in enumerate(law.coefficients)
    ]
    operator, coefficients = spelled_out(context, cleared([x / shares[-1] for x in shares]))
    with spelling_for(context):
        multiple = spelled(factor * Product(operator.coefficients[-1] / shares[-1]))
        left = left_side(coefficients, [at(term, n, n + j) if j else term for j in range(len(shares))])
    context = granted(prover, context, [*conditions(left), *conditions(multiple)])
    state = _opened(context, left)
    without_sums = t.exchange(state.term, {x: t.term(0) for x in atoms(state.term) if isinstance(x, t.Sum)})
    rest = shortened(context, without_sums + multiple * law.rest)
    known = prover.remember(law.proof)
    same = equal(context, t.Eq(state.term - rest, multiple * known.relation.gap))
    step = combination(t.Eq(left, rest), (1, state.equation()), (1, same), (multiple, known))
    return prover.extend(calc(left, context), step, "By the recurrence of the sum.").qed()


def _opened(context: Context, term: t.Term) -> Rewritten:
    """With the functions written out that are defined by sums."""
    state = Rewritten(context, term)
    while state.apply(
        lambda _, x: (
            logic.unfold(x)
            if isinstance(x, t.Call) and x.function is not factorial and not is_transparent(x)
            else None
        )
    ):
        pass
    return state
