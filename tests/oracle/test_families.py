"""A few seeds of every family. `python -m tests.oracle` runs as many as wanted."""

import pytest

from tests.oracle.families import FAMILIES, examine

CHEAP = ("pyomo", "limits")
# HiGHS calls a feasible program infeasible on these, unless it is asked with care.
HARD = [("flow+busy+huge", 207), ("flow+busy+huge", 261), ("huge+fleet", 999)]


@pytest.mark.parametrize(
    ("family", "seed"),
    [(name, seed) for name in FAMILIES for seed in range(3 if name.startswith(CHEAP) else 1)] + HARD,
)
def test_no_claim_is_false(family, seed):
    report = examine(family, seed)
    assert not report.findings, "\n".join(map(str, report.findings))
    assert report.counts["runs"] or report.counts["refused by name"]
