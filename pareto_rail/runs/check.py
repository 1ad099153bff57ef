"""Check a run folder's plans against its scenario, without a solver."""

from collections import defaultdict
from collections.abc import Iterator
from math import isclose

from pareto_rail.errors import Mistake
from pareto_rail.models.protocol import Rows
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.violation import Violation
from pareto_rail.runs.run import Run
from pareto_rail.runs.storage import solved
from pareto_rail.runs.storage.tables import read_plans


def doubts(run: Run) -> Iterator[Mistake]:
    """Why the run's proofs may not be those of its scenario. Its plans can be checked all the same."""
    if edited := solved.edits(run.folder, run.scenario):
        yield edited
    if run.info["format"] == 1 and (run.front["status"] == "proven").any():
        problem = "Its proofs are from a release that could give false ones."
        yield Mistake(problem, "Sweep its scenario.yaml with --resume to prove them again.", str(run.folder))


def check_run(run: Run) -> Iterator[tuple[int, Violation]]:
    """Each violation with its point. A row of `front.csv` must also be what its plan adds up to."""
    variants, columns = run.scenario._variants, run.scenario._model.plan_columns
    claims = {int(row["point"]): row for row in run.front.to_dict("records")}

    def check(point: int, rows: Rows) -> list[Violation]:
        if point not in claims:
            return [Violation("front", "it has a plan and no row in front.csv")]
        model, built = run.scenario._model, {}
        if variants:
            try:
                variant = variants.variant(run._row(point).dropna().to_dict())
            except LookupError as error:
                return [Violation("options", error.args[0])]
            model, built = variants.model(variant), variants.values(variant)
        if violations := model.check(rows):
            return violations
        values = model.totals(rows) if isinstance(model, TimetablePlans) else model.measure(rows)
        values = {**values, **built}
        return [
            Violation(
                "front", f"front.csv gives '{name}' as {claims[point][name]}, and the plan has {values[name]}"
            )
            for name in dict.fromkeys([*(each.name for each in run.objectives), *built.keys() & {"cost"}])
            if not isclose(float(values.get(name) or 0), claims[point][name], rel_tol=1e-9, abs_tol=1e-6)
        ]

    # One point's rows are read at a time, unless the file has been sorted some other way.
    order = [point for point, _ in read_plans(run._plan_file(), columns)]
    plans = read_plans(run._plan_file(), columns)
    if len(order) > len(set(order)):
        gathered: dict[int, list[dict[str, str]]] = defaultdict(list)
        for point, rows in plans:
            gathered[point] += rows
        plans = iter(gathered.items())
    for point, rows in plans:
        yield from ((point, violation) for violation in check(point, rows))
    for point in sorted(claims.keys() - set(order)):
        yield from ((point, violation) for violation in check(point, []))
    if len(claims) < len(run.front):
        repeated = int(run.front["point"][run.front["point"].duplicated()].iloc[0])
        yield repeated, Violation("front", "it has two rows in front.csv")


def occupancy_of_points(run: Run, model: TimetablePlans) -> Iterator[float]:
    """As shares. They are worked out from the plans where the run is older than the indicator."""
    if any(indicator.name == "occupancy" and indicator.unit == "%" for indicator in run.indicators):
        yield from run.front["occupancy"] / 100
        return
    for point in run.front["point"]:
        yield max((each.share for each in model.occupancies(run._rows(point))), default=0)
