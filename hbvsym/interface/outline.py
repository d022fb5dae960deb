"""The plan of the paper that ``hbvsym derive`` prints: its words, its opening results and its references."""

from hbvsym.proof.derivation import say
from hbvsym.render.document import Outline
from hbvsym.theory import catalogue, notation

OUTLINE = Outline(
    title="Infection through a shared needle: the proofs",
    source="Formula (1), from E. Okamoto, Infectious Diseases of Poverty 2:28 (2013), "
    "doi:10.1186/2049-9957-2-28, gives the expected number of new infections in a group that shares a "
    "needle.",
    guide="Section 1 states the results, and Sections 2 to {last} prove them. Appendices {appendices} are "
    "for reference: they hold the routine lemmas, and what hbvsym needs to compute.",
    body=catalogue.BODY,
    appendices=catalogue.APPENDICES,
    tags={notation.K: "Formula (1)"},
    distributions=frozenset({notation.B.name}),
    summary=(
        (say("The sum has a closed form:"), ("closed_form",)),
        (
            say("In four limits it is simpler still:"),
            ("rare_limit", "saturated_limit", "large_group_limit", "poisson_limit"),
        ),
        (say("It lies within simple bounds:"), ("bounds_nonnegative", "bounds", "bounds_pairs")),
    ),
    references=(
        "Meurer A, Smith CP, Paprocki M, et al. (2017). SymPy: symbolic computing in Python. PeerJ Computer "
        "Science 3:e103. doi:10.7717/peerj-cs.103. The proof kernel uses its polynomial arithmetic.",
        "Okamoto E (2013). A mathematical model to predict the risk of hepatitis B infection through "
        "needle/syringe sharing in mass vaccination. Infectious Diseases of Poverty 2:28. "
        "doi:10.1186/2049-9957-2-28. The source of the model and of Formula (1).",
    ),
)
