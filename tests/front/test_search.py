"""How the search behaves when its solver fails, and how its operators cooperate."""

import time
from itertools import count

import numpy as np
import pytest

from pareto_rail import load_scenario
from pareto_rail.front.operators.epsilon_constraint import EpsilonConstraint
from pareto_rail.front.parallel.pool import InlinePool
from pareto_rail.front.problem import Capability
from pareto_rail.front.search.sampling import Sampling
from pareto_rail.front.search.search import Search
from pareto_rail.front.solvers import highs
from pareto_rail.front.solvers.backend import Outcome
from tests.support import brute_force
from tests.support.railways import line, write
from tests.support.searching import checked_values, searched


@pytest.fixture
def model(tmp_path):
    services = [{"id": name, "class": name, "route": list("AB")} for name in ("fast", "slow")]
    return write(tmp_path, {**line("AB", {"fast": 3, "slow": 8}, horizon=20), "services": services})._model


def sabotage(monkeypatch, fails, crash):
    real, calls = highs.Solver.solve, count()

    def solve(*args, **options):
        if not fails(next(calls)):
            return real(*args, **options)
        if crash:
            raise RuntimeError("the solver broke")
        return highs.Answer(Outcome.UNKNOWN, None, None)

    monkeypatch.setattr(highs.Solver, "solve", solve)


@pytest.mark.parametrize("crash", [True, False])
@pytest.mark.parametrize("good_solves", [0, 2, 4])
def test_a_solver_that_stops_working_proves_nothing_more(model, monkeypatch, good_solves, crash):
    sabotage(monkeypatch, lambda call: call >= good_solves, crash)
    search, asked = Search(model.problem(), "epsilon"), count()
    search.whole.operators = [
        operator for operator in search.whole.operators if operator.name in ("payoff", "solve")
    ]
    search.run(InlinePool(search.problem), stop=lambda: next(asked) > 40)
    truth = brute_force.front(model.railway)
    assert not search.complete and not search.infeasible
    assert search.gave_up == crash
    assert {point.solution.scores for point in search.front() if point.proven} <= truth


def test_a_crash_costs_one_task(model, monkeypatch):
    sabotage(monkeypatch, lambda call: call in (1, 7), crash=True)
    search = Search(model.problem(), "epsilon")
    search.run(InlinePool(search.problem), time.monotonic() + 600)
    assert search.complete and checked_values(model, search) == brute_force.front(model.railway)
    assert sum(len(effort.errors) for effort in search.effort.values()) == 2


def test_evolved_plans_save_the_solver_its_solves_and_warm_start_the_rest(model, monkeypatch):
    starts, real = [], EpsilonConstraint.run
    monkeypatch.setattr(
        EpsilonConstraint, "run", lambda self, *args: (starts.append(self.start), real(self, *args))[1]
    )
    alone = searched(model.problem(), "hybrid", only="solve")
    assert starts[0] is None
    starts.clear()
    helped = searched(model.problem(), "hybrid", only=("construct", "solve"))
    assert helped.complete and starts and None not in starts
    assert helped.effort["solve"].solves < alone.effort["solve"].solves


def test_evolution_breeds_from_the_solvers_plans_towards_corners_that_bounds_leave_open():
    problem = load_scenario("single-track")._model.problem()
    search, asked = Search(problem, "hybrid"), count()
    operators = {operator.name: operator for operator in search.whole.operators}
    search.whole.operators = [operators["cp-sat 1"], operators["sketch"]]
    search.run(InlinePool(problem), stop=lambda: next(asked) > 3)
    archive, evolve = search.whole.archive, operators["evolve"].propose(operators["evolve"]).work
    assert evolve.ancestors and set(evolve.ancestors) <= set(archive.solutions.values())
    assert len(evolve.aims) and not archive.bounds.refute(evolve.aims).any()


def test_evolution_alone_improves_on_an_empty_timetable():
    model = load_scenario("single-track")._model
    search = Search(model.problem(), "evolve")
    search.whole.archive.add_solution(search.problem.evaluate([]))
    search.whole.operators = [operator for operator in search.whole.operators if operator.name == "evolve"]
    search.run(InlinePool(search.problem), time.monotonic() + 120, lambda: len(search.front()) >= 5)
    assert len(checked_values(model, search)) >= 5


def first_turn(problem, **traits):
    """What a hybrid search does first once it has a plan, and for how long."""
    vars(problem).update(traits)
    strategy = Search(problem, "hybrid").whole
    strategy.archive.add_solution(problem.evaluate([]))
    operator, move = strategy.next_task()
    return operator.name, operator.time_limit(move), {each.name: each for each in strategy.operators}


def test_a_quick_problem_goes_to_the_solver_first(model):
    assert first_turn(model.problem())[0] == "construct"
    assert first_turn(model.problem(), quick=True)[0] == "solve"


def test_patience_lengthens_the_solvers_tries_and_not_the_decoders(model):
    usual, patient = (first_turn(model.problem(), patience=patience)[2] for patience in (1, 4))
    ratios = {
        name: patient[name].task_seconds / usual[name].task_seconds
        for name in ("solve", "payoff", "construct")
    }
    assert ratios == {"solve": 4, "payoff": 4, "construct": 1}


@pytest.mark.parametrize(("worth", "first"), [(1, "solve"), (2, "improve")])
def test_improvements_that_are_worth_more_come_sooner(model, worth, first):
    problem = model.problem()
    problem.capabilities, problem.improvement_worth = frozenset({Capability.IMPROVE}), worth
    strategy = Search(problem, "hybrid").whole
    strategy.operators = [
        operator for operator in strategy.operators if operator.name in ("solve", "improve")
    ]
    assert strategy.next_task()[0].name == first


def test_a_sample_asks_for_weighted_sums_from_end_to_end_and_keeps_their_bounds(model):
    problem, asked = model.problem(), []
    truth = np.array(list(brute_force.front(model.railway)), dtype=float)
    problem.capabilities = frozenset({Capability.DECODER, Capability.WEIGHTED_SUM})
    problem.weighted_sum_bound = lambda weights, *_: (
        asked.append(weights),
        ((truth @ weights).max() + 1e-6, []),
    )[1]
    search = searched(problem, "hybrid", only=("construct", "weigh"), sampling=Sampling(5))
    shares = sorted(weights[0] / weights.sum() for weights in asked)
    assert len(shares) >= 3 and shares[0] < 0.1 and shares[-1] > 0.9
    proven = {point.solution.scores for point in search.front() if point.proven}
    assert proven and proven <= brute_force.front(model.railway)


def test_a_sample_goes_on_to_its_proofs_when_the_scouts_run_out(model):
    """The solver is asked first, and has nothing to do until the tactic after it has ended the scouting."""
    search = Search(model.problem(), "epsilon", sampling=Sampling(2))
    operators = {operator.name: operator for operator in search.whole.operators}
    search.whole.operators = [operators["solve"], operators["reach"]]
    operators["solve"].prior_seconds = -1000
    search.whole.archive.add_solution(search.problem.evaluate([]))
    while (turn := search.whole.next_task()) and turn[0].name == "reach":
        pass
    assert turn and turn[0].name == "solve"
