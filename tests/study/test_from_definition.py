from hbvsym.proof.derivation import ancestry
from hbvsym.proof.kernel.normal_form import is_zero
from hbvsym.study import _from_definition
from hbvsym.theory import catalogue, closed_forms


def test_the_solvers_find_what_the_chapters_state_and_rest_on_none_of_them():
    found = list(_from_definition.derivations())
    chapters = {catalogue.derivation(name).theorem for name in closed_forms.CHAPTER.proofs}
    assert len(found) == 5
    for ours in found:
        theirs = catalogue.derivation(ours.name)
        assert ours.statement.lhs is theirs.statement.lhs
        assert is_zero(ours.statement.rhs - theirs.statement.rhs)
        assert set(ours.hypotheses) == set(theirs.hypotheses)
        assert not {theirs.theorem, *chapters} & set(ancestry(ours.theorem))
