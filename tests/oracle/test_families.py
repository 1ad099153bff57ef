"""A few seeds of most families. `python -m tests.oracle` runs as many as wanted."""

import pytest

from pareto_rail.errors import InputError, Mistake
from tests.oracle import families, product
from tests.oracle.families import FAMILIES, examine

CHEAP = ("pyomo", "limits")
# HiGHS calls a feasible program infeasible on these, unless it is asked with care.
HARD = [("flow+busy+huge", 207), ("flow+busy+huge", 261), ("huge+fleet", 999)]
# The fleet is an objective, but works no train.
HARD += [("regular+fleet+tracks", 1211)]
# The first seed of this family has no valid plan.
TURNS = [("checker+cycle+fleet+tracks", 2)]
# Of the many families of practical capacity, these have each rule at least once.
PRACTICAL = """
    horizon+pair horizon+headways+base horizon+buffer+tracks+base horizon+no-loop+single horizon+no-through
    horizon+platforms horizon+line horizon+all horizon+all+shift horizon+pieces+pair+base
    cycle+tracks+base cycle+throat cycle+fleet+tracks cycle+regular cycle+frequencies cycle+no-loop
    cycle+all cycle+all+demands
"""
OPTIONS = """
    options+flow options+horizon+levels options+horizon+parts options+horizon+values
    options+cycle+frequencies options+cycle+demands
"""
# Others mix these features again. The planted errors also draw from many of them.
MIXED = """
    hourly regular+shift tracks+revisit single+tracks tracks+base throat+revisit+fleet fleet parts+fleet
    values single+tracks+base overtake+tracks+base pieces+single pieces+base+throat money huge
    huge+regular+tracks
"""
TESTED = [name for name in FAMILIES if not name.startswith(("horizon", "cycle", "options"))]
TESTED = [name for name in TESTED if name not in MIXED.split()]
TESTED += PRACTICAL.split() + OPTIONS.split()


@pytest.mark.parametrize(
    ("family", "seed"),
    [(name, seed) for name in TESTED for seed in range(3 if name.startswith(CHEAP) else 1)] + HARD + TURNS,
)
def test_no_claim_is_false(family, seed):
    report = examine(family, seed)
    assert not report.findings, "\n".join(map(str, report.findings))
    assert any(report.counts[work] for work in ("runs", "refused by name", "valid plans", "invalid plans"))


@pytest.mark.parametrize("violations", [[], ["a violation"]])
def test_a_checker_that_always_gives_one_verdict_is_noticed(violations, monkeypatch):
    monkeypatch.setattr(product, "violations", lambda *_: violations)
    assert [finding.kind for finding in examine("checker+cycle+throat", 0).findings] == ["wrong verdict"]


def test_a_refusal_that_is_not_listed_is_a_finding(monkeypatch):
    def refuse(trial):
        raise InputError(Mistake("No solver knows `pair`.", "Remove it."))

    monkeypatch.setattr(families, "ACCEPTED_REFUSALS", ())
    assert [finding.kind for finding in examine("cycle", 0, only=[refuse]).findings] == ["refusal"]
