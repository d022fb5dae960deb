"""The leading term of a sum whose leading terms cancel: by algebra if it can be, else by L'Hôpital's rule."""

from collections import defaultdict
from typing import Any

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial, atoms, canonical, is_zero
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.factoring import factored
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import neat
from hbvsym.solvers.limits.factorials import smoothed
from hbvsym.solvers.limits.lhopital import lhopital
from hbvsym.solvers.limits.products import ONE, ZERO
from hbvsym.solvers.limits.scales import Expansions, Lead, Scale, combined, merged
from hbvsym.syntax.translation import product

_MOST_TERMS = 400


def refined(solver: Expansions, unit: t.Term) -> Lead:
    """The leading term of a unit that tends to 0."""
    near, distance = solver.near, solver.tower(0)
    if near.x not in unit.free:
        return Lead(ZERO, Scale(), ZERO).of(unit, solver.constants.evaluated(unit))
    if trail := solver.constants.simplified(unit, near.x):
        return solver.sharp(trail[-1].relation.rhs).of(unit, *trail)
    if is_zero(unit):
        return Lead(unit, Scale(), ZERO)
    if law := smoothed(solver, unit):
        return solver.sharp(law.relation.rhs).of(unit, law)
    if near.x not in (multiple := canonical(unit / distance)).free:
        return Lead(unit, Scale.of([(distance, 1)]), neat(multiple))
    if isinstance(unit, t.Mul | t.Div | t.Neg) and unit not in near.known:
        return _by_factors(solver, unit)
    field, top, bottom = _normal_form(solver, unit)
    if len(top) > _MOST_TERMS:
        raise NoClosedForm(f"a sum that cancels has more than {_MOST_TERMS} terms")
    number, found = factored(top)
    factors = list(found)
    is_simple = bottom.is_ground and [power for _, power in factors] == [1]
    if (
        is_simple
        and len(_groups(solver, field, top)) == 1
        and set(atoms(unit)) == set(atoms(field.write(top)))
    ):
        return _uncancelled(solver, solver.rough(unit))
    if number < 0 and factors and (longest := max(factors, key=lambda entry: len(entry[0])))[1] == 1:
        number, factors = -number, [(-f if f is longest[0] else f, power) for f, power in factors]
    leads = [solver.rough(t.term(int(number)))]
    for factor, power in factors:
        lead = _of_irreducible(solver, field, factor)
        leads.append(multiplied(solver, lead.term**power, [lead], power) if power > 1 else lead)
    above = multiplied(solver, t.Mul(tuple(lead.term for lead in leads)), leads)
    return _by_factors(solver, above.term / neat(field.write(bottom)), above).of(unit)


def _normal_form(solver: Expansions, unit: t.Term) -> tuple[Field, Polynomial, Polynomial]:
    """In it a part whose limit has no name stays one atom, as nothing else is known of that part."""
    known = solver.near.known
    unnamed = [part for part in solver.near.parts(unit) if isinstance(known[part].relation.rhs, t.Limit)]
    masks: dict[t.Term, t.Term] = {part: t.Var(f"#{place}") for place, part in enumerate(unnamed)}
    field = Field(masked := t.exchange(unit, masks))
    top, bottom = field.reduced(masked)
    field.atoms = [t.exchange(atom, {mask: part for part, mask in masks.items()}) for atom in field.atoms]
    return field, top, bottom


def _of_irreducible(solver: Expansions, field: Field, polynomial: Polynomial) -> Lead:
    groups = _groups(solver, field, polynomial)
    if len(groups) == 1:
        return _uncancelled(solver, solver.rough(groups[0]))
    total = t.Add(tuple(groups))
    lead = solver.sum_of(total, [solver.sharp(group) for group in groups])
    # A quotient has slopes that cancel as badly as it does, unless it is what makes an atom singular.
    if solver.near.value(lead.unit) is ZERO and _is_elementary(solver, total):
        lead = Lead(total, Scale(), total)
    return _uncancelled(solver, lead)


def _is_elementary(solver: Expansions, term: t.Term) -> bool:
    """Whether a term is continuous in the variable and in scales, which are the limits of a single line."""
    near = solver.near
    is_finite = near.point is not None and all(map(solver.is_finite, atoms(term)))
    return is_finite and all(
        len(near.lines[part]) == 1 or near.value(part) is ZERO for part in near.parts(term)
    )


def _uncancelled(solver: Expansions, lead: Lead) -> Lead:
    near = solver.near
    if lead.unit is ZERO or near.value(lead.unit) is not ZERO:
        return lead
    small = lead.unit
    is_linear = near.x not in canonical(small / solver.tower(0)).free
    return sharpened(solver, lead, refined(solver, small) if is_linear else _by_lhopital(solver, small))


def sharpened(solver: Expansions, lead: Lead, inner: Lead) -> Lead:
    """A leading term, with that of its own unit put in."""
    outer = Lead(lead.scale.term, lead.scale, ONE)
    return multiplied(solver, t.Mul((outer.term, inner.term)), [outer, inner]).of(lead.term, *lead.equations)


def _by_factors(solver: Expansions, term: t.Term, *given: Lead) -> Lead:
    known = {lead.term: lead for lead in given}
    children: Any = term.children
    return multiplied(solver, term, [known.get(x) or solver.sharp(x) for x in children])


def multiplied(solver: Expansions, term: t.Term, parts: list[Lead], power: int = 1) -> Lead:
    """The leading term of a product, quotient, negative or whole power, from those of its children."""
    powers = [1, -1] if isinstance(term, t.Div) else [power] * len(parts)
    if any(part.unit is ZERO and k < 0 for part, k in zip(parts, powers, strict=True)):
        raise NoClosedForm(f"{spell(term)} divides by 0")
    units = [part.unit for part in parts]
    match term:
        case _ if ZERO in units or not power:
            return combined(term, parts, Scale(), ZERO if power else ONE)
        case t.Neg():
            unit = units[0].argument if isinstance(units[0], t.Neg) else -units[0]
        case t.Div():
            unit = units[0] if units[1] is ONE else units[0] / units[1]
        case t.Pow():
            unit = units[0] if ONE in (units[0], t.term(power)) else units[0] ** term.exponent
        case _:
            apart = (isinstance(x, t.Mul) and x not in solver.near.known for x in units)
            unit = product(
                [y for x, flat in zip(units, apart, strict=True) for y in (x.parts[0] if flat else (x,))]
            )
    scales = [(part.scale, k) for part, k in zip(parts, powers, strict=True)]
    scale = Scale.of(entry for one, k in scales for entry in (one**k).powers)
    return combined(term, parts, scale, unit, (merged(scales), unit))


def _groups(solver: Expansions, field: Field, polynomial: Polynomial) -> list[t.Term]:
    """The polynomial as a sum of products of singular atoms, each times a sum that has none."""
    places = [k for k, atom in enumerate(field.atoms) if _is_singular(solver, atom)]
    groups: dict[tuple[int, ...], Polynomial] = defaultdict(lambda: polynomial.ring.zero)
    for powers, number in polynomial.terms():
        outside = tuple(k if place in places else 0 for place, k in enumerate(powers))
        inside = tuple(0 if place in places else k for place, k in enumerate(powers))
        groups[outside] += polynomial.ring({inside: number})
    return [
        product([field.write(polynomial.ring({outside: 1})), neat(field.write(inside))])
        for outside, inside in groups.items()
    ]


def _is_singular(solver: Expansions, atom: t.Term) -> bool:
    """Whether an atom has a scale, or has a limit at the point without being smooth there."""
    if isinstance(atom, t.Var):
        return False
    if isinstance(atom, t.Add):
        return True
    return bool(solver.rough(atom).scale) or (solver.near.point is not None and any(solver.near.parts(atom)))


def _by_lhopital(solver: Expansions, small: t.Term) -> Lead:
    near = solver.near
    if near.point is not None:
        scale, lines = lhopital(solver, small)
        near.record(lines, shown=True)
        return Lead(small, scale, small / scale.term)
    y = solver.constants.context.unused(t.Var("y" if near.x.name == "x" else "x"), small)
    inner = solver.another(solver.constants, t.Limit(y, ZERO, "above", ZERO))
    turned = neat(t.substitute(small, {near.x: 1 / y}))
    scale, lines = lhopital(inner, turned)
    size = neat(t.substitute(scale.term, {y: 1 / near.x}))
    part = product([neat(1 / size), small])
    solver.is_finite(1 / near.x)
    moved = near.composed(lines[0].theorem, 1 / near.x, near.known[1 / near.x])
    near.record([LimitStep(near.same(part, moved), say("Put {}.", t.Eq(y, 1 / near.x))), *lines], shown=True)
    return _by_factors(solver, t.Mul((size, part)), Lead(part, Scale(), part)).of(small)
