"""The checks of a scenario. Each takes a `Trial`."""

from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from pareto_rail import InfeasibleError, solve, sweep
from tests.oracle import product
from tests.oracle.report import Report
from tests.oracle.truth import Case

PATIENCE = 3
"""Seconds for a run that should end by itself. One that does not is counted, and its claims are checked."""


@dataclass
class Trial:
    case: Case
    folder: Path
    rng: np.random.Generator
    report: Report


def bounds(trial, single=False, sources=tuple(product.SOURCES)):
    """No source of bounds cuts off a true point, and the plans that it finds are valid."""
    truth, report = trial.case.truth(single), trial.report
    if not len(truth.points):
        return
    source = product.Source(trial.case.scenario, truth, single, trial.rng)
    for name in sources:
        count, cut, plans = source.ask(name)
        report.counts["bounds"] += count
        report.add("false claim", name, (f"it cuts off {truth.shown(point)}" for point in cut))
        report.add("invalid plan", name, (fault for _, faults in plans for fault in faults))
        report.add("invalid plan", name, truth.unreachable(values for values, _ in plans))


def run(trial, name, single=False, real_workers=False, **settings):
    """A run, with its claims checked after every task and in its files. None if it is infeasible."""
    case, report, truth = trial.case, trial.report, trial.case.truth(single)
    defaults = {"workers": int(trial.rng.choice([1, 1, 3])), "seed": int(trial.rng.integers(1000))}
    if not single:
        # The whole front, unless an objective is continuous.
        defaults["points"] = 5 if truth.resolution.any() else 0
    settings = defaults | {"time_limit": PATIENCE} | settings

    def audit(points, *claims):
        # With options, the search of `solve` also has the buffer and the cost, which only break ties.
        claims = points[:, : len(truth.names)], *claims
        report.counts["fronts"] += 1
        report.add("false claim", f"{name}, on the way", truth.false_claims(*claims))

    report.counts["runs"] += 1
    with product.watched(audit), nullcontext() if real_workers else product.simulated_workers(trial.rng):
        try:
            done = (solve if single else sweep)(case.scenario, trial.folder / name, **settings)
        except InfeasibleError as error:
            report.counts["infeasible"] += 1
            if len(truth.points) or ("cannot be met" in str(error) and case.can_meet(str(error))):
                report.add("false claim", name, [error])
            return None
    _check_files(trial, name, done, single)
    report.counts["out of time"] += done.info["state"] == "time_limit" and settings["time_limit"] >= PATIENCE
    return done


def _check_files(trial, name, done, single):
    report, truth, front = trial.report, trial.case.truth(single), done.front
    points, proven = front[truth.names].to_numpy(dtype=float) * truth.signs, front.status == "proven"
    report.add("false claim", name, truth.false_claims(points, proven, front.gap, done.complete))
    report.add("invalid plan", name, truth.unreachable(points))
    for row in trial.rng.permutation(len(points))[:3]:
        rows = done.plan(front.point[row]).fillna("").to_dict("records")
        if not trial.case.admits(rows, points[row], single):
            report.add("invalid plan", name, [f"the oracle refuses that of {truth.shown(points[row])}"])
    report.add("false claim", name, _false_bests(done, truth))
    for error in done.info["errors"]:
        report.add("invalid plan" if "failed the check" in error else "crash", name, [error])
    report.add("contradiction", name, (each["message"] for each in done.info["contradictions"]))
    report.counts["proven points"] += int(proven.sum())
    report.counts["complete"] += done.complete
    report.counts["withheld"] += bool(done.info["withheld"])


def _false_bests(done, truth):
    """No true point passes the best that the run proves, or leaves open, for an objective."""
    for axis, name in enumerate(truth.names if len(done.front) and len(truth.points) else ()):
        most = done.info["utopia_unproved"].get(name, done.info["utopia"][name])
        slack = 1e-6 * (1 + abs(most or 0)) + 2 * truth.resolution[axis]
        if most is not None and truth.points[:, axis].max() > truth.signs[axis] * most + slack:
            yield f"'{name}' can be better than {most}"


def hybrid(trial):
    run(trial, "hybrid", method="hybrid")


def epsilon(trial):
    run(trial, "epsilon", method="epsilon")


def evolve(trial):
    run(trial, "evolve", method="evolve", time_limit=0.2)


def sample(trial):
    run(trial, "sample", method=_prover(trial), points=int(trial.rng.integers(2, 6)), time_limit=0.6)


def single(trial):
    bounds(trial, single=True)
    run(trial, "solve", single=True, method=_prover(trial))


def resume(trial):
    first = {
        "points": int(trial.rng.choice([0, 0, 3])),
        "time_limit": float(trial.rng.choice([0.02, 0.05, 0.1])),
    }
    if run(trial, "resume", method=_prover(trial), **first):
        run(trial, "resume", method="hybrid", resume=True)


def large(trial):
    with product.as_if_large():
        run(trial, "large", method=_prover(trial), time_limit=0.4)


def workers(trial):
    run(trial, "workers", real_workers=True, workers=2, method=_prover(trial), time_limit=60)


def any_of(*checks):
    return partial(_one_of, checks)


def _one_of(checks, trial):
    checks[trial.rng.integers(len(checks))](trial)


def _prover(trial):
    return str(trial.rng.choice(["hybrid", "epsilon"]))
