# The public names. __init__.py reads this list, and loads each name when it is first used.

from . import reference as reference
from . import study as study
from . import symbols as symbols
from ._campaigns import Mix as Mix
from ._errors import InputError as InputError
from ._errors import NoClosedForm as NoClosedForm
from ._summaries import SurveyCounts as SurveyCounts
from .interface.claims import Verdict as Verdict
from .interface.claims import check as check
from .interface.compiling import compile as compile
from .interface.defining import define as define
from .interface.defining import load_model as load_model
from .interface.solving import closed_form as closed_form
from .interface.solving import derive as derive
from .interface.theorems import Theorem as Theorem
from .interface.theorems import theorem as theorem
from .interface.theorems import theorems as theorems
from .models.records import Cumulative as Cumulative
from .models.records import Flushing as Flushing
from .models.records import Persistent as Persistent
from .numeric.ages import carrier_risk as carrier_risk
from .numeric.attribution import attribute as attribute
from .numeric.binomial import survey_prevalence as survey_prevalence
from .numeric.breakdown import breakdown as breakdown
from .numeric.campaigns import campaign as campaign
from .numeric.campaigns import ever_infected as ever_infected
from .numeric.count import distribution as distribution
from .numeric.count import probability_of_any as probability_of_any
from .numeric.count import variance as variance
from .numeric.elasticities import elasticities as elasticities
from .numeric.estimation import chance_of_at_least as chance_of_at_least
from .numeric.estimation import estimate_risk as estimate_risk
from .numeric.forward import incidence as incidence
from .numeric.forward import new_infections as new_infections
from .numeric.forward import prevalence_after as prevalence_after
from .numeric.forward import trajectory as trajectory
from .numeric.inverses import group_size_for as group_size_for
from .numeric.inverses import min_group_size as min_group_size
from .numeric.inverses import peak_prevalence as peak_prevalence
from .numeric.inverses import rounds_for as rounds_for
from .numeric.inverses import transmission_for as transmission_for
from .numeric.outbreaks import outbreak as outbreak
from .numeric.ranges import ranges as ranges
from .study.figures._trajectory import plot_trajectory as plot_trajectory

__version__: str
