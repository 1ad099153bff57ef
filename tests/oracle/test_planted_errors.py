"""The oracle notices an error in any bound."""

import numpy as np
import pytest

from tests.oracle import checks, limits, programs
from tests.oracle.families import draw
from tests.oracle.planted import ERRORS, planted
from tests.oracle.report import Report

RUNS = {"hybrid": checks.hybrid, "limits": limits.limits, "pareto_front": programs.front}


def findings(error, case, folder):
    trial = checks.Trial(case, folder, np.random.default_rng(error.seed), Report())
    source, _, single = error.check.partition(", ")
    if source in RUNS:
        RUNS[source](trial)
    else:
        checks.bounds(trial, bool(single), [source])
    return trial.report.findings


@pytest.mark.parametrize("name", ERRORS)
def test_a_planted_error_gives_a_false_claim(name, tmp_path):
    error = ERRORS[name]
    case = draw(error.family, error.seed, tmp_path / "case")
    assert findings(error, case, tmp_path / "sound") == []
    with planted(name):
        assert "false claim" in {finding.kind for finding in findings(error, case, tmp_path / "planted")}
