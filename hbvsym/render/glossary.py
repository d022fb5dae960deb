"""Which abbreviations and functions a derivation uses, and the equations that define them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from hbvsym.proof import standard
from hbvsym.proof.derivation import Derivation, Prose, say
from hbvsym.proof.kernel import terms as t

Subject = t.Var | t.Named | t.Function


def is_gamma(function: t.Function) -> bool:
    return function.name == "gamma" and function.body is standard.factorial(function.parameters[0] - 1)


def is_standard(function: t.Function) -> bool:
    """Whether a reader knows the function, so that its definition is not printed."""
    return function in (standard.factorial, standard.harmonic) or is_gamma(function)


def stated(derivation: Derivation) -> list[t.Node]:
    """The formulas and terms in the heading and the statement."""
    pieces = (derivation.statement, *derivation.hypotheses, *derivation.title, *derivation.meaning)
    return [piece for piece in pieces if isinstance(piece, t.Node)]


def printed(derivation: Derivation) -> list[t.Node]:
    """The formulas and terms in the statement and the proof."""
    pieces = [*stated(derivation), *derivation.closing]
    for chain in derivation.chains:
        pieces += [*chain.lead, *chain.given]
        pieces += [piece for step in chain.steps for piece in (step.relation, *step.why)]
    return [piece for piece in pieces if isinstance(piece, t.Node)]


def subjects(nodes: Iterable[t.Node], known: Collection[Subject] = ()) -> list[Subject]:
    """The variables, abbreviations and functions in the nodes, and in the definitions of those not known."""
    found: dict[Subject, None] = {}
    seen: set[t.Node] = set()

    def visit(node: t.Node) -> None:
        if node in seen:
            return
        seen.add(node)
        subject = node.function if isinstance(node, t.Call) else node
        familiar = subject in known or (isinstance(subject, t.Function) and is_standard(subject))
        if isinstance(subject, t.Var | t.Named | t.Function) and not familiar:
            found[subject] = None
            if isinstance(subject, t.Function):
                visit(subject.body)
        for child in () if node in known else node.children:
            visit(child)

    for node in nodes:
        visit(node)
    return list(found)


def reminders(nodes: Iterable[t.Node]) -> list[tuple[t.Term, Prose]]:
    """The first use of each standard symbol that books write in more than one way, and what it is."""
    found: dict[str, tuple[t.Term, Prose]] = {}
    for part in (part for node in nodes for part in t.walk(node)):
        match part:
            case t.Call(standard.harmonic, (count,)):
                meaning = say("a harmonic number: the sum of the reciprocals of 1 to {}", count)
                found.setdefault("harmonic", (part, meaning))
            case t.Rising(base, count) if base is not t.term(1):
                meaning = say(
                    "a rising factorial: the product of {} factors that rise by 1 from {}", count, base
                )
                found.setdefault("rising", (part, meaning))
    return list(found.values())


def defining(subject: t.Named | t.Function) -> tuple[t.Rel, ...]:
    """The equation that defines the subject or, for a map applied repeatedly, its start and recurrence."""
    if isinstance(subject, t.Named):
        return (t.Eq(subject, subject.value),)
    call = subject(*subject.parameters)
    match subject.body:
        case t.Iterate(variable, step, start, t.Var() as count) if count not in step.free | start.free:
            return (
                t.Eq(t.substitute(call, {count: 0}), start),
                t.Eq(t.substitute(call, {count: count + 1}), t.substitute(step, {variable: call})),
            )
    return (t.Eq(call, subject.body),)


def equations(nodes: Iterable[t.Node], known: Collection[Subject]) -> Iterator[t.Rel]:
    """The definitions that a reader of the nodes needs, besides the known ones."""
    for subject in subjects(nodes, known):
        yield from () if isinstance(subject, t.Var) else defining(subject)


def ambiguous(nodes: Iterable[t.Node]) -> set[t.Named]:
    """The abbreviations whose letter also stands for something else, other than alone in prose."""
    formulas = [node for node in nodes if not isinstance(node, t.Var)]
    letters = [subject for subject in subjects(formulas) if not isinstance(subject, t.Function)]
    uses = Counter(subject.name for subject in letters)
    return {subject for subject in letters if isinstance(subject, t.Named) and uses[subject.name] > 1}


def written_out(node: t.N, abbreviations: Collection[t.Named]) -> t.N:
    """The node with the values of these abbreviations in their place."""

    def expand(part: t.Node) -> t.Node:
        return expand(part.value) if isinstance(part, t.Named) and part in abbreviations else part.map(expand)

    return expand(node) if abbreviations else node  # type: ignore[return-value]
