"""All timetables of a railway as one CP-SAT model, with a 0-1 variable for each path."""

from collections import defaultdict
from itertools import islice

from ortools.sat.python import cp_model

from tests.oracle.timetable import fleet, sections, services, stations
from tests.oracle.timetable.paths import paths
from tests.oracle.truth import Unsuitable

RULES = (
    sections.keep_apart,
    sections.move_existing_trains,
    services.keep_numbers,
    services.keep_pairs,
    services.keep_frequencies,
    services.keep_every,
    services.keep_per_hour,
    stations.choose_tracks,
    stations.hold_tracks,
    stations.choose_routes,
    fleet.circulate_units,
    stations.lock_circuits_once,
    stations.keep_to_tracks,
)
"""In order: a rule may use the visits and holds that earlier ones have listed."""
MOST_PATHS, MOST_POINTS = 150, 30
MOST_WORK = 0.3
"""For one solve, in CP-SAT's deterministic time, so that a seed draws the same case on every machine."""


class Plan:
    """The model of a railway. The rules add their variables and constraints to it."""

    def __init__(self, railway):
        self.railway, self.model = railway, cp_model.CpModel()
        trains = list(islice(paths(railway), MOST_PATHS + 1))
        if len(trains) > MOST_PATHS:
            raise Unsuitable
        self.runs = {train: self.model.new_bool_var("") for train in trains}
        reach = railway.down(railway.data.get("base_shift", 0))
        moves = range(-reach, reach + 1, railway.step)
        self.moves = {
            (name, move): self.model.new_bool_var("") for name in railway.existing for move in moves
        }
        self.visits, self.routes, self.turns, self.units = [], [], [], {}
        self.tracks, self.circuits = defaultdict(list), defaultdict(list)
        for rule in RULES:
            rule(self)

    def leaving(self, names, *period):
        """The number of these services' trains that leave, or that do so from one time until another."""
        return sum(
            runs
            for train, runs in self.runs.items()
            if train.service in names and (not period or self.railway.times_within(train.departure, *period))
        )

    def best(self, counts):
        """Yield a solver at each Pareto point of the counts, which must have small coefficients."""
        model = self.model.clone()
        model.maximize(sum(counts))
        for _ in range(MOST_POINTS):
            if not (solver := _solved(model)):
                return
            yield solver
            gains = [model.new_bool_var("") for _ in counts]
            for count, gain in zip(counts, gains, strict=True):
                model.add(count > solver.value(count)).only_enforce_if(gain)
            model.add_bool_or(gains)
        raise Unsuitable

    def some_solution(self, gain):
        """A solver that holds a solution with nearly the greatest gain, or None if there is none."""
        model = self.model.clone()
        model.maximize(gain)
        return _solved(model, relative_gap=0.5)

    def allows(self, conditions):
        model = self.model.clone()
        for condition in conditions:
            model.add(condition)
        return bool(_solved(model))


def _solved(model, relative_gap=0):
    """A solver that holds an optimum, or None if there is none."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers, settings.max_deterministic_time = 1, MOST_WORK
    # On models this small, presolve takes longer than the search.
    settings.cp_model_presolve, settings.linearization_level = False, 2
    settings.cp_model_probing_level = settings.symmetry_level = 0
    settings.use_sat_inprocessing = False  # in OR-Tools 9.15 it can abort the process
    settings.catch_sigint_signal, settings.relative_gap_limit = False, relative_gap
    status = solver.solve(model)
    assert status != cp_model.MODEL_INVALID, model.validate()
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise Unsuitable
    return solver if status == cp_model.OPTIMAL else None
