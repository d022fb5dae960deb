"""What is known at a place in a Coq proof.

Proofs are terms, so Coq searches for nothing. A step whose conclusion is already known is not taken, and a
line that nothing uses is dropped.
"""

from __future__ import annotations

import warnings
from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping, Sequence

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import is_natural
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.render.coq.notation import SUM
from hbvsym.render.coq.propositions import (
    Conjunction,
    Every,
    Near,
    Proposition,
    Way,
    meaning,
    meanings,
    plain,
    private,
    put,
)
from hbvsym.render.coq.script import GENERATED, CoqLemma, Script, binders, with_names

Inside = Callable[["ProofScope", t.Var], object]


class _Unknown(Exception):
    """A guard is not known to hold."""


def joined(pair: str, proofs: Sequence[str]) -> str:
    """Proofs put together two at a time, from the right."""
    *others, last = proofs
    return "".join(f"({pair} {other} " for other in others) + last + ")" * len(others)


def _projections(conjunction: Conjunction, proof: str) -> list[tuple[Proposition, str]]:
    found = []
    for part in conjunction.parts[:-1]:
        found.append((part, f"(proj1 {proof})"))
        proof = f"(proj2 {proof})"
    return [*found, *((part, proof) for part in conjunction.parts[-1:])]


def _any_value(body: str, bound: Iterable[str]) -> str:
    """Values for the variables that a proof mentions, and what it proves does not."""
    loose = {word for word in GENERATED.findall(body) if word[0] == "v"}.difference(bound)
    return "".join(f" let {name} := 0 in" for name in sorted(loose))


def lemma_of(script: Script, sequent: Sequent) -> CoqLemma:
    """The sequent for all values of its variables, from just those hypotheses that its proof uses."""
    key = sequent.statement, frozenset(sequent.hypotheses)
    if key not in script.lemmas:
        scope = ProofScope(script)
        given = {hypothesis: scope.assume(hypothesis) for hypothesis in meanings(sequent.hypotheses)}
        conclusion = Conjunction(tuple(x for x in meaning(sequent.statement)[::-1] if x not in given))
        script.take(scope, sequent)
        body = scope.close(scope.need(conclusion))
        words = set(GENERATED.findall(body))
        used = {hypothesis: name for hypothesis, name in given.items() if name in words}
        free = sequent.statement.free.union(*(hypothesis.free for hypothesis in sequent.hypotheses))
        variables = tuple(sorted(free, key=lambda x: x.name))
        names = [script.name(x) for x in variables]
        head = binders(names) + "".join(f"({name} : {script.proposition(x)}) " for x, name in used.items())
        whole = script.define(
            "l", f"{head}: {script.proposition(conclusion)} :={_any_value(body, names)}\n  {body}"
        )
        parts = _projections(conclusion, f"({' '.join([whole, *names, *used.values()])})")
        each = {x: script.define("l", f"{head}:= {proof}") if len(parts) > 1 else whole for x, proof in parts}
        script.lemmas[key] = CoqLemma(variables, tuple(used), each)
    return script.lemmas[key]


class ProofScope:
    """What is known at one place in a proof, each proposition with the Coq term that proves it."""

    def __init__(self, script: Script, outer: ProofScope | None = None) -> None:
        self.script = script
        self._depth: int = outer._depth + 1 if outer else 0
        self._known: ChainMap[Proposition, str] = outer._known.new_child() if outer else ChainMap()
        self._kinds: ChainMap[str, Proposition | str] = outer._kinds.new_child() if outer else ChainMap()
        self._general: list[Every | Near] = [*outer._general] if outer else []
        self._trying: frozenset[Proposition] = outer._trying if outer else frozenset()
        self._lines: list[tuple[str, str]] = []
        self.variable = private(f"w{self._depth}")

    def term(self, term: t.Term) -> str:
        return self.script.term(plain(term))

    def terms(self, *terms: t.Term) -> str:
        return " ".join(map(self.term, terms))

    def function(self, body: t.Term, *variables: t.Var) -> str:
        own = [private(f"y{place}") for place in range(len(variables))]
        text = self.script.term(plain(t.substitute(body, dict(zip(variables, own, strict=True)))), SUM)
        return f"(fun {' '.join(map(self.script.name, own))} : R => {text})"

    def predicate(self, body: Proposition, *variables: t.Var) -> str:
        return f"(fun {' '.join(map(self.script.name, variables))} : R => {self.script.proposition(body)})"

    def _line(self, proof: str, kind: Proposition | str) -> str:
        name = f"h{next(self.script.numbers)}"
        self._lines.append((name, f"let {name} := {proof} in"))
        self._kinds[name] = kind
        return name

    def let(self, proof: str, kind: Proposition | str) -> str:
        """Name a proof, and make it a lemma of the file, from just what it mentions.

        Coq's work on a term grows with all that is in scope, and many steps differ only in their names.
        """

        def written(kind: Proposition | str) -> str:
            return kind if isinstance(kind, str) else self.script.proposition(kind)

        given = [word for word in dict.fromkeys(GENERATED.findall(proof)) if word in self._kinds]
        text = (
            "".join(f"({name} : {written(self._kinds[name])}) " for name in given)
            + f": {written(kind)} :=\n  {proof}"
        )
        local = [word for word in dict.fromkeys(GENERATED.findall(text)) if word[0] in "hvw"]
        variables = [x for x in local if x[0] == "v" or (x[0] == "w" and int(x[1:]) <= self._depth)]
        renamed = {word: f"{'k' if word[0] == 'h' else 'x'}{place}" for place, word in enumerate(local)}
        lemma = self.script.define("l", with_names(binders(variables) + text, renamed))
        return self._line(" ".join([lemma, *variables, *given]), kind)

    def close(self, proof: str) -> str:
        """The proof, after the lines of this scope that it uses."""
        wanted, kept = set(GENERATED.findall(proof)), [proof]
        for name, line in reversed(self._lines):
            if name in wanted:
                kept.append(line)
                wanted.update(GENERATED.findall(line))
        return "\n  ".join(reversed(kept))

    def learn(self, proposition: Proposition, proof: str) -> str:
        """Note a proof whose type Coq can work out unaided."""
        if isinstance(proposition, Conjunction):
            for part, own in _projections(proposition, proof):
                if part not in self._known:
                    self.learn(part, own)
        elif proposition not in self._known:
            self._known[proposition] = proof
            self._general += [proposition] if isinstance(proposition, Every | Near) else []
        return proof

    def knows(self, proposition: Proposition) -> str | None:
        return self._known.get(proposition)

    def add(self, proposition: Proposition, proof: str) -> str:
        proposition = plain(proposition) if isinstance(proposition, t.Formula) else proposition
        return self.knows(proposition) or self.learn(proposition, self.let(proof, proposition))

    def assume(self, proposition: Proposition) -> str:
        name = f"h{next(self.script.numbers)}"
        self._kinds[name] = proposition
        return self.learn(proposition, name)

    def need(self, wanted: Proposition) -> str:
        """A proof of what is known already, or differs from that by conditions on numerals only."""
        wanted = plain(wanted) if isinstance(wanted, t.Formula) else wanted
        if wanted in self._known:
            return self._known[wanted]
        match wanted:
            case Conjunction(parts):
                proofs = [self.need(part) for part in parts] or ["I"]
                return self.let(joined("conj", proofs), wanted) if len(proofs) > 1 else proofs[0]
            case Every():
                return self.for_every(wanted)
            case Near():
                return self.when_near(wanted)
            case t.Rel(t.Num(value), "!=", t.Num(zero)) if value and not zero:
                if value.denominator == 1:
                    return f"(numeral_nonzero ({value}) eq_refl)"
                return f"(fraction_nonzero ({value.numerator}) {value.denominator} eq_refl)"
            case t.Defined(t.Pow(base, t.Num(value) as exponent)) if is_natural(exponent):
                return f"(numeral_exponent {self.term(base)} {value} eq_refl)"
        if self._trying:
            raise _Unknown
        warnings.warn(
            "a step does not follow from its rule's lemma, so Coq will reject this proof", stacklevel=1
        )
        return self.add(wanted, "I")

    def needs(self, *wanted: Proposition) -> str:
        return " ".join(map(self.need, wanted))

    def abstraction(self, guards: Callable[[t.Var], Iterable[Proposition]], prove: Inside) -> str:
        """A function from any number that meets the guards to what ``prove`` gives for it."""
        inner = ProofScope(self.script, self)
        x = inner.variable
        names = [self.script.name(x), *map(inner.assume, guards(x))]
        inner.specialize(x)
        return f"(fun {' '.join(names)} =>\n  {inner.close(str(prove(inner, x)))})"

    def for_every(self, wanted: Every, inside: Inside = lambda scope, x: None) -> str:
        """``inside`` takes the steps, if any, that lead from the guards to the body."""

        def prove(inner: ProofScope, x: t.Var) -> str:
            inside(inner, x)
            return inner.need(put(wanted.body, {wanted.variable: x}))

        return self.add(
            wanted, self.abstraction(lambda x: [put(g, {wanted.variable: x}) for g in wanted.guards], prove)
        )

    def specialize(self, value: t.Term) -> None:
        """Learn of this value what is known of every number that meets the same guards."""
        proofs: dict[tuple[t.Var, tuple[Proposition, ...]], str | None] = {}
        for known in [x for x in self._general if isinstance(x, Every)]:
            at, key = {known.variable: value}, (known.variable, known.guards)
            if key not in proofs:
                proofs[key] = self._attempt([put(guard, at) for guard in known.guards], known)
            if proofs[key] is not None:
                self.learn(put(known.body, at), f"({self._known[known]} {self.term(value)} {proofs[key]})")

    def _attempt(self, guards: list[Proposition], purpose: Proposition) -> str | None:
        """Proofs of all the guards. A guard with a quantifier must not lead back to the same purpose."""
        before = self._trying
        self._trying |= {purpose}
        try:
            if purpose in before and any(
                isinstance(x, Every | Near) and x not in self._known for x in guards
            ):
                return None
            return self.needs(*guards)
        except _Unknown:
            return None
        finally:
            self._trying = before

    def known_near(self, way: Way) -> list[Near]:
        return [known for known in self._general if isinstance(known, Near) and known.way == way]

    def when_near(self, wanted: Near, inside: Inside = lambda scope, x: None) -> str:
        """``inside`` takes the steps, if any, that lead to the body from all else that holds near there."""
        inner = ProofScope(self.script, self)
        x = inner.variable
        given = {
            inner.assume(put(y.body, {y.variable: x})): self._known[y] for y in self.known_near(wanted.way)
        }
        inside(inner, x)
        body = inner.close(inner.need(put(wanted.body, {wanted.variable: x})))
        words, goal = set(GENERATED.findall(body)), self.predicate(wanted.body, wanted.variable)
        if not (used := [name for name in given if name in words]):
            way = self.script.way(wanted.way)
            return self.add(wanted, f"near_all {way} {goal} (fun {self.script.name(x)} =>\n  {body})")
        *others, last = used
        joint = joined("near_and", [given[name] for name in used])
        parts = "".join(f" let {name} := proj1 {last} in let {last} := proj2 {last} in" for name in others)
        return self.add(
            wanted, f"near_so {goal} {joint} (fun {self.script.name(x)} {last} =>{parts}\n  {body})"
        )

    def prove(self, *sequents: Sequent) -> None:
        """Learn the statements of sequents whose hypotheses are known here."""
        for sequent in sequents:
            if not all(x in self._known for x in meaning(sequent.statement)):
                if sequent.rule == "weaken":  # It ends a derivation, which others may cite too.
                    self.use(sequent, {})
                else:
                    self.script.take(self, sequent)
                self.needs(*meaning(sequent.statement))

    def use(self, sequent: Sequent, values: Mapping[t.Var, t.Term]) -> None:
        """Learn the statement of a sequent at these values, at which its hypotheses are known."""
        lemma = lemma_of(self.script, sequent)
        arguments = [self.term(values.get(x, x)) for x in lemma.variables]
        arguments += [self.need(put(hypothesis, values)) for hypothesis in lemma.hypotheses]
        for conclusion, name in lemma.conclusions.items():
            if (instance := put(conclusion, values)) not in self._known:
                self.learn(instance, self._line(" ".join([name, *arguments]), instance))
