"""The end of a sweep: the time that it uses, what it says of the utopia point, and who checks the plans."""

import time
from contextlib import closing
from math import inf

import numpy as np

from pareto_rail import load_scenario, sweep
from pareto_rail.cli.summary import outcome
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.parallel.pool import InlinePool, LocalPool
from pareto_rail.front.problem import INFINITY, Bound
from pareto_rail.front.search.dispatch import Assignment, Dispatcher
from pareto_rail.front.search.search import Search
from pareto_rail.report import facts
from pareto_rail.runs.checking import PlanChecker, check_on_workers
from pareto_rail.wording.words import Words
from tests.support.railways import line, write
from tests.support.searching import searched


def two_speeds(folder):
    """5 fast trains fit, or 3 slow ones."""
    services = [{"id": kind, "route": list("AB"), "class": kind} for kind in ("fast", "slow")]
    return write(folder, line("AB", {"fast": 3, "slow": 9}, horizon=15) | {"services": services})


def test_an_objectives_best_is_limited_by_its_bounds(tmp_path):
    problem = two_speeds(tmp_path)._model.problem()
    search = Search(problem, "hybrid")
    search.whole.archive.add_solution(problem.evaluate([["fast", 3 * n, [], [], -1] for n in range(4)]))
    assert search.best_possible().tolist() == [5, 3]
    search.whole.archive.add_bound(Bound((-INFINITY, -INFINITY), (1, 0), 4))
    assert search.best_possible().tolist() == [4, 3]


def test_a_utopia_point_that_is_not_proved_is_called_so(tmp_path):
    scenario = two_speeds(tmp_path)
    evolved, exact = (
        sweep(scenario, workers=1, method=method, time_limit=20) for method in ("evolve", "hybrid")
    )
    assert "utopia point is not proved in fast (5 found), slow (3 found)" in outcome(evolved)
    assert "utopia point is not proved" in " ".join(facts.proof(Words("en"), evolved))
    assert exact.info["utopia_unproved"] == {} and "utopia" not in outcome(exact)


def test_with_a_time_limit_heuristics_do_not_give_up(tmp_path):
    problem = two_speeds(tmp_path)._model.problem()
    search = searched(problem, "hybrid", only="construct")
    assert search.whole.next_task() is None and not search.complete
    search.use_all_time()
    assert search.whole.next_task() is not None


def test_workers_check_plans_as_this_process_does(tmp_path):
    scenario = load_scenario("single-track")
    problem = scenario._problem()
    search = Search(problem, "hybrid")
    search.run(InlinePool(problem))
    solutions = [point.solution for point in search.front()]
    solutions.append(solutions[0]._replace(plan=solutions[0].plan * 2))
    checker = PlanChecker(scenario, problem.objectives)
    with closing(LocalPool(problem, 2)) as pool:
        checked = dict(check_on_workers(pool, checker, solutions, None, 10, inf))
    assert checked == dict(enumerate(map(checker.check, solutions)))
    assert [bool(each.fault) for _, each in sorted(checked.items())] == [False] * 9 + [True]


def test_no_task_runs_into_the_time_that_is_kept_for_the_checks(tmp_path):
    problem = two_speeds(tmp_path)._model.problem()
    search, pool, limits = Search(problem, "epsilon"), InlinePool(problem), []
    submit = pool.submit
    pool.submit = lambda ticket, task: (limits.append(task.seconds), submit(ticket, task))
    search.reserved_seconds = 996
    search.run(pool, time.monotonic() + 1008)  # 8 more are kept for polishing
    assert 0 < limits[0] < 4


def test_evolution_does_not_keep_a_corner_from_the_solver(tmp_path):
    problem = two_speeds(tmp_path)._model.problem()
    strategy = Search(problem, "hybrid").whole
    strategy.archive.add_solution(problem.evaluate([["fast", 3 * n, [], [], -1] for n in range(4)]))
    evolve = next(each for each in strategy.operators if each.kind is OperatorKind.EVOLVE)
    proposal = evolve.propose(evolve)
    dispatcher = Dispatcher(np.random.default_rng(0), print)
    assert dispatcher.start(InlinePool(problem), [Assignment(strategy, evolve, proposal)], 60)
    assert proposal.keys and not strategy.busy
