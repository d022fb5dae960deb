"""Derivations as one Coq file, which needs nothing but Coq's standard library.

>>> from hbvsym.proof.kernel import logic, terms as t
>>> x = t.Var("x")
>>> square = Derivation("square", (), (), logic.certify(x * x >= 0, x**2), ())
>>> print(*coq_file([square]).partition("Module Claim.\\n")[2].splitlines()[1:3], sep="\\n")
Definition square : Prop := forall (x : real),
  x * x >= 0.
"""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from threading import RLock
from types import MappingProxyType

from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.render.coq import calculus, library, steps
from hbvsym.render.coq.notation import CoqNotation
from hbvsym.render.coq.propositions import Conjunction, Near, meaning, meanings, plain, way_of
from hbvsym.render.coq.scope import ProofScope, lemma_of
from hbvsym.render.coq.script import Script
from hbvsym.render.coq.statement import Stated, comment, definition, functions_of, identifier

_DEEPEST = 20_000
_DEPTH_LOCK = RLock()
_OPAQUE = """whole power power_defined binomial rising sum iterate
near tends converges limit differentiable derivative"""
_OPENING = """\
(* Written by hbvsym. To check it, run "hbvsym verify" or "coqc" on this file.
   Read as far as the line of stars: it says what is proved. Coq checks the rest. *)
Require Import Reals Lra Lia.
Require Classical_Prop.
Open Scope R_scope.
Notation real := R (only parsing).
"""
_RULE = f'(*{"*" * 30} The proof: nothing from here to "End Steps" need be read. {"*" * 16}*)'


def _take(scope: ProofScope, sequent: Sequent) -> None:
    if sequent.rule in FACTS:
        return _cite(scope, sequent)
    if step := getattr(steps, sequent.rule, None) or getattr(calculus, sequent.rule, None):
        step(scope, sequent.statement, *sequent.arguments)


class _InFull(CoqNotation):
    def __init__(self, script: Script) -> None:
        self._script = script

    def name(self, named: t.Var | t.Function) -> str:
        return self._script.name(named)


def _cite(scope: ProofScope, fact: Sequent) -> None:
    """A fact follows from its lemma, which may ask for fewer hypotheses."""
    full, hypotheses, stated = _InFull(scope.script), meanings(fact.hypotheses), plain(fact.statement)

    def by(tactic: str, goal: str) -> str:
        kind = " -> ".join([*map(full.proposition, hypotheses), goal])
        return f"((ltac:(intros; {tactic}) : {kind}) {scope.needs(*hypotheses)})"

    lemma = f"eapply fact_{fact.rule}; eassumption"
    if not isinstance(limit := stated.children[0], t.Limit):
        scope.add(stated, by(lemma, full.proposition(stated)))
        return
    for condition in (x for x in meaning(limit) if isinstance(x, Near)):
        scope.add(condition, by("eventually_defined", full.proposition(condition)))
    goal = (
        f"tends {full.way(way_of(limit))} {full.function(limit.variable, limit.body)} {full.term(stated.rhs)}"
    )
    calculus.conclude(scope, stated, f"limit_is {by(lemma, goal)}")


@contextmanager
def _room_to_recurse() -> Iterator[None]:
    """A proof is replayed from its end, and may be hundreds of steps deep."""
    with _DEPTH_LOCK:
        before = sys.getrecursionlimit()
        sys.setrecursionlimit(max(before, _DEEPEST))
        try:
            yield
        finally:
            sys.setrecursionlimit(before)


def _proof(script: Script, sequent: Sequent) -> tuple[Stated, str]:
    """The sequent as it is shown, and the name of a lemma that states just that."""
    assumed = [x for x in meaning(sequent.statement) if x in meanings(sequent.hypotheses)]
    stated = Stated(sequent, [*lemma_of(script, sequent).hypotheses, *assumed])
    scope = ProofScope(script)
    given = "".join(f"({scope.assume(x)} : {script.proposition(x)}) " for x in stated.hypotheses)
    scope.use(sequent, {})
    goal = Conjunction((*(stated.claims or [Conjunction(())]), *stated.conditions))
    variables = "".join(f"({script.name(x)} : R) " for x in stated.variables)
    body = scope.close(scope.need(goal))
    return stated, script.define("l", f"{variables}{given}: {script.proposition(goal)} :=\n  {body}")


def coq_file(
    derivations: Sequence[Derivation],
    typed: str | None = None,
    symbols: Mapping[str, str] = MappingProxyType({}),
    corollaries: Mapping[Derivation, str] = MappingProxyType({}),
    *,
    assumptions: bool = True,
) -> str:
    """``typed`` is the user's text, and ``symbols`` gives new names to variables and definitions.

    A corollary is Coq source to follow its theorem, and may use the prelude.
    With ``assumptions``, the file ends by printing the axioms that each theorem rests on.
    """
    derivations = list(dict.fromkeys(derivations))
    nodes = [
        node for derivation in derivations for node in (derivation.theorem.statement, *derivation.hypotheses)
    ]
    functions: dict[t.Function, str] = {}
    for function in functions_of(nodes):
        functions[function] = identifier(symbols.get(function.name, function.name), functions.values())
    script, taken = Script(_take), [*functions.values(), *chain(*library.items(library.MEANING).values())]
    claims, theorems = [definition(function, functions, symbols) for function in functions], []
    with _room_to_recurse():
        for derivation in derivations:
            taken.append(name := identifier(derivation.name, taken))
            stated, proof = _proof(script, derivation.theorem)
            title = "".join(x if isinstance(x, str) else spell(x) for x in derivation.title)
            remarks = [comment(text) for text in (title, typed and f"As typed: {typed}") if text]
            claims.append("\n".join(["", *remarks, stated.text(name, functions, symbols)]))
            theorems.append(f"Theorem {name} : Claim.{name}.\nProof. exact Steps.{proof}. Qed.")
            theorems[-1] += f"\nPrint Assumptions {name}." if assumptions else ""
            theorems += [_renamed(corollaries[derivation], functions)] if derivation in corollaries else []
    return _assembled("\n".join(claims), script, "\n\n".join(theorems))


def _renamed(corollary: str, functions: Mapping[t.Function, str]) -> str:
    names = {function.name: name for function, name in reversed(list(functions.items()))}
    return re.sub(r"(?<=Claim\.)\w+", lambda word: names.get(word[0], word[0]), corollary.strip())


def _assembled(claims: str, script: Script, theorems: str) -> str:
    definitions = script.definitions(theorems)
    mentioned = library.words("\n".join([*definitions.values(), library.uncommented(theorems)]))
    lemmas = library.needed(library.LEMMAS, mentioned)
    said = library.words(library.uncommented(claims))
    shown = library.needed(library.MEANING, said)
    unshown = [item for item in library.needed(library.MEANING, mentioned | said) if item not in shown]
    known = frozenset().union(*(library.items(library.MEANING)[item] for item in shown + unshown))
    opaque = " ".join(name for name in _OPAQUE.split() if name in known)
    return "\n".join(
        [
            _OPENING,
            *shown,
            f"\nModule Claim.\n{claims}\nEnd Claim.\n\n{_RULE}\n",
            *unshown,
            "Module Steps.",
            *lemmas,
            "Local Open Scope list_scope.",
            *([f"Global Opaque {opaque}."] if opaque else []),
            *(
                text + (f"\nStrategy 9 [{name}]." if name[0] == "f" else "")
                for name, text in definitions.items()
            ),
            f"End Steps.\n\n{theorems}\n",
        ]
    )
