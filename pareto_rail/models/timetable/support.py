"""Which operating rules a formulation, a bound or a heuristic knows.

Each lists its rules one by one. A rule that is added to `Rule` is therefore known to none of them, and no
bound can give a false proof by overlooking it.
"""

from collections.abc import Set
from dataclasses import dataclass

from pareto_rail.errors import InputError
from pareto_rail.railway.network import Railway
from pareto_rail.railway.rules import Rule, rules_of
from pareto_rail.scenario.document import Document


@dataclass(frozen=True)
class Support:
    """The rules that one method knows. It is not used on a railway that has any other."""

    name: str
    exact: Set[Rule] = frozenset()
    """Its plans keep these rules. If it proves anything, it also loses no plan that keeps them."""
    relaxed: Set[Rule] = frozenset()
    """It loses no plan that keeps these rules, but may allow more. With one of them it gives bounds only."""

    def knows(self, rules: Set[Rule]) -> bool:
        return rules <= self.exact | self.relaxed

    def is_exact(self, rules: Set[Rule]) -> bool:
        return rules <= self.exact


def refuse_unknown_rules(document: Document, railway: Railway, formulation: Support) -> None:
    """Refuse a scenario by the name of each rule for which its model's main formulation is not exact."""
    unknown = sorted(rules_of(railway) - formulation.exact)
    mistakes = [
        document.mistake((), f"The {formulation.name} does not know the rule `{rule}`.", "Remove that key.")
        for rule in unknown
    ]
    if mistakes:
        raise InputError(*mistakes)
