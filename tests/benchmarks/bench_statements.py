"""``check`` on true sums, inequalities and limits, beside the time that SymPy takes to try the same."""

import math
import multiprocessing
import statistics
import time

import sympy

import hbvsym
from hbvsym.solvers.claims.claim import read_claim
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory.vocabulary import PAPER
from tests.benchmarks.measure import Row

LIMIT = 10
PART = ("m is whole", "1 <= m <= n")
SHAPES = ("a > 1", "b > 0")
LAW = "binomial(n,i)*rf(a,i)*rf(b,n-i)/rf(a+b,n)"

STATEMENTS = {
    "Gosper, with B": ("sum((n*p-i)*B(i,n,p),i,0,m-1) = m*q*B(m,n,p)", *PART),
    "Gosper, factorials": ("sum(i/factorial(i+1),i,0,n) = 1-1/factorial(n+1)",),
    "a parameter in the limits": ("sum(binomial(n,i)*binomial(i,m),i,m,n) = binomial(n,m)*2^(n-m)", *PART),
    "a sum equals another sum": ("sum(B(i,n,p)/i,i,1,n) = sum((q^(n-j)-q^n)/j,j,1,n)",),
    "beta-binomial mean": (f"sum((n-i)*{LAW},i,0,n) = n*b/(a+b)", *SHAPES),
    "beta-binomial reciprocal": (
        f"sum({LAW}/(i+1),i,0,n) = (a+b-1-rf(b,n+1)/rf(a+b,n))/((n+1)*(a-1))",
        *SHAPES,
    ),
    "hypergeometric total": (
        "sum(binomial(M,i)*binomial(N-M,n-i),i,0,n) = binomial(N,n)",
        *("N is whole", "M is whole", "M >= n", "N >= M+n"),
    ),
    "Poisson moment": ("sum(exp(-a)*a^i/factorial(i)*i^2,i,0,oo) = a+a^2", "a > 0"),
    "negative-binomial series": ("sum(binomial(i+2,i)*p^i,i,0,oo) = 1/q^3",),
    "Zeilberger": ("sum(i*binomial(n,i)^2,i,0,n) = n*binomial(2*n,n)/2",),
    "Zeilberger, alternating": ("sum((-1)^i*binomial(2*n,i)^2,i,0,2*n) = (-1)^n*binomial(2*n,n)",),
    "harmonic numbers": ("sum(harmonic(i),i,1,n) = (n+1)*harmonic(n)-n",),
    "terms that vanish past a point": ("sum(k*binomial(4,k),k,0,n) = 32", "n >= 4"),
    "take logarithms": ("q^n >= exp(-n*p/q)",),
    "split at 0": ("exp(x)+exp(-x) >= 2+x^2",),
    "a constant bound": ("(1+1/n)^(n+1) > exp(1)",),
    "a tail": ("sum(B(i,n,p),i,m,n) <= n*p*(q+n*p)/m^2", *PART),
    "factorials": ("factorial(n) <= n^n",),
    "limit at 0": ("limit((1-q^n-n*p*q^(n-1))/p^2,p,0) = n*(n-1)/2",),
    "limit at 1": ("limit(K(n,p,r)/q,p,1) = r*(n-1)",),
    "limit in n": ("limit(K(n,1/n^2,r),n,oo) = r/2",),
    "Poisson limit": ("limit(B(k,n,a/n),n,oo) = a^k*exp(-a)/factorial(k)", "a > 0", "k is whole", "k >= 0"),
    "higher order": ("limit((log(1+x)-x+x^2/2-x^3/3)/x^4,x,0) = -1/4",),
    "derivative": ("diff(K(n,p,r)/q,p) = r*(1-q^n-n*p*q^(n-1))/p^2",),
    "limit of a derivative": ("limit(diff(diff(K(n,p,r),p),p),p,0) = -r*(n+1)*n*(n-1)/3",),
}


def _by_sympy(claim, assumptions, pipe):
    """Evaluate and simplify, with the variables as positive or as whole as the hypotheses make them."""
    read = read_claim(claim, PAPER, assumptions)
    relation, stated = to_sympy(read.relations[0]), [to_sympy(x) for x in read.hypotheses]
    whole = {x.args[0] for x in stated if isinstance(x, sympy.Contains)}
    bounded = set().union(*(x.free_symbols for x in stated))
    symbols = {x: sympy.Symbol(x.name, positive=True, integer=x in whole or None) for x in bounded}
    pipe.send(None)
    try:
        gap = sympy.simplify((relation.lhs - relation.rhs).xreplace(symbols).doit())
        pipe.send(relation.func(gap, 0) is sympy.true)
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        pipe.send(False)


def sympy_time(claim, *assumptions):
    """Seconds, at most the limit and without the imports, and whether SymPy then says "true"."""
    ours, theirs = multiprocessing.Pipe()
    worker = multiprocessing.Process(target=_by_sympy, args=(claim, assumptions, theirs))
    worker.start()
    ours.recv()
    start = time.perf_counter()
    agreed = ours.poll(LIMIT) and ours.recv()
    seconds = time.perf_counter() - start
    worker.kill()
    worker.join()
    return seconds, agreed


def rows():
    times, rivals = [], []
    for kind, (claim, *assumptions) in STATEMENTS.items():
        start = time.perf_counter()
        proved = hbvsym.check(claim, assume=assumptions).status == "proved"
        times.append(time.perf_counter() - start if proved else math.inf)
        rivals.append(sympy_time(claim, *assumptions))
        seconds, agreed = rivals[-1]
        yield Row(
            f"{kind} (SymPy: {seconds:.2f} s, {'true' if agreed else 'no answer'})",
            times[-1],
            "s",
            at_most=LIMIT,
        )
    median, answered = statistics.median(times), sum(agreed for _, agreed in rivals)
    yield Row(f"the median of {len(times)} statements", median, "s", at_most=2)
    yield Row(
        f"that, against the median of SymPy, which confirms {answered} and proves none",
        median / statistics.median(seconds for seconds, _ in rivals),
    )
