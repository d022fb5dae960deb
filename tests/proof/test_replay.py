"""A theorem keeps all that it takes to prove it again."""

import re
from inspect import signature

from hbvsym.proof.derivation import ancestry
from hbvsym.proof.kernel import rules
from hbvsym.proof.kernel.calculus import KeptSigns, Pair
from hbvsym.theory import catalogue


def test_the_whole_catalogue_is_replayed_from_the_arguments_of_its_rules():
    steps = {step for name in catalogue.names() for step in ancestry(catalogue.derivation(name).theorem)}
    assert len(steps) > 5000
    for step in steps:
        again = rules.replay(step)
        assert (again.statement, again.hypotheses) == (step.statement, step.hypotheses)
        assert again.premises == step.premises


def test_the_list_of_rules_gives_their_signatures():
    def written(name, rule):
        text = f"{name}{signature(rule)}".replace(str(KeptSigns), "KeptSigns").replace(str(Pair), "Pair")
        return re.sub(r"\w+\.| -> .*", "", text)

    listed = re.findall(r"^    (\w+\(.*)", rules.__doc__.replace(",\n        ", ", "), re.MULTILINE)
    assert listed == [written(name, rule) for name, rule in rules.RULES.items()]
