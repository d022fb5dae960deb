"""An author's own symbols. No two symbols become one, so every formula keeps its meaning."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from hbvsym._errors import InputError
from hbvsym.proof import standard
from hbvsym.proof.kernel import terms as t
from hbvsym.render import glossary
from hbvsym.render.atoms import NAME, symbol
from hbvsym.render.blocks import Document, Example, Standing, parts_of, rebuilt, restyled

_LONGEST = 20
_OPERATORS = ("binomial", "diff", "exp", "factorial", "harmonic", "lim", "limit", "ln", "log", "rf", "sum")


def _names(nodes: Iterable[t.Node]) -> list[str]:
    subjects = glossary.subjects(nodes)
    parameters = [x for subject in subjects if isinstance(subject, t.Function) for x in subject.parameters]
    return list(dict.fromkeys(subject.name for subject in (*subjects, *parameters)))


def _stands_for(new: str, nodes: list[t.Node]) -> str | None:
    """What standard mathematics means by the name in these formulas, if anything."""
    parts = (part for node in nodes for part in t.walk(node))
    if new == "e" and any(isinstance(part, t.Exp) for part in parts):
        return "the base of the exponential"
    if new.partition("_")[0] == "H" and any(standard.harmonic in node.definitions for node in nodes):
        return "the harmonic number"
    return "a standard function" if new in _OPERATORS else None


def require(symbols: object) -> None:
    """Refuse what does not map names to names."""
    if not isinstance(symbols, Mapping):
        raise InputError(f"symbols = {symbols!r}: give old and new names, such as {{'n': 'm', 'p': 'pi'}}")
    for old, name in symbols.items():
        if not isinstance(old, str):
            raise InputError(f"symbols has the key {old!r}: give each symbol's name as text, such as 'n'")
        if not (isinstance(name, str) and NAME.fullmatch(name) and len(name) <= _LONGEST):
            raise InputError(
                f"{name!r} is not a symbol: give a name of up to {_LONGEST} letters and digits, with any "
                "subscript or primes, such as m, pi, N_0 or p'; it is text, never LaTeX"
            )


def checked(document: Document, symbols: Mapping[str, str], whole: Document) -> dict[str, str]:
    """The new names, by the old. ``whole`` is the document with all that was left out of it.

    A letter that only a proof or a lemma uses makes way for a new name, and takes a prime.
    """
    require(symbols)
    nodes = parts_of(document, t.Node)
    printed = _names(nodes)
    known = {symbol(name): name for name in (*whole.symbols, *_names(parts_of(whole, t.Node)), *printed)}
    new: dict[str, str] = {}
    for old, name in symbols.items():
        if symbol(old) not in known:
            raise InputError(f"there is no symbol {old} to rename; the symbols are {', '.join(printed)}")
        if known[symbol(old)] in new:
            raise InputError(f"{old} is renamed twice")
        if meaning := _stands_for(name, nodes):
            raise InputError(f"cannot rename {old} to {name}, which is {meaning}")
        new[known[symbol(old)]] = name
    asked = tuple(result.statement for result in document.results if result.standing is Standing.ASKED)
    stated = _names(parts_of((asked, tuple(section.notation for section in document.sections)), t.Node))
    holders = {symbol(name): name for name in printed if name not in new}
    for old in (name for name in new if name in printed):
        other = holders.setdefault(symbol(new[old]), old)
        if other != old and (other in new or other in stated):
            raise InputError(
                f"{old} and {other} would both be written {new[old]}; choose again, or rename {other} too"
            )
        holders[symbol(new[old])] = old
    for name in printed:
        if name not in new and holders[symbol(name)] != name:
            aside = f"{name}'"
            while symbol(aside) in holders:
                aside += "'"
            holders[symbol(aside)], new[name] = name, aside
    return new


def renamed(document: Document, names: Mapping[str, str]) -> Document:
    """The document under a renaming that was `checked`."""

    @cache
    def node(old: t.Node) -> Any:
        match old:
            case t.Var(name):
                return t.Var(names.get(name, name))
            case t.Named(name, value):
                return t.Named(names.get(name, name), node(value))
            case t.Call(function, arguments) if not glossary.is_standard(function):
                name, parameters = names.get(function.name, function.name), map(node, function.parameters)
                return t.Function(name, tuple(parameters), node(function.body))(*map(node, arguments))
        return old.map(node) if old.children else old

    def change(part: Any) -> Any:
        if isinstance(part, Example):
            return replace(part, point={names.get(name, name): value for name, value in part.point.items()})
        return node(part) if isinstance(part, t.Node) else part

    distributions = frozenset(names.get(name, name) for name in document.distributions)
    return restyled(rebuilt(document, change), distributions)
