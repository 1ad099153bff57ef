"""`pareto-rail limits`: a gain is reachable with one more track or unit, and a proved one is the greatest."""

from copy import deepcopy

from tests.oracle import checks, product
from tests.oracle.timetable.case import true_front
from tests.oracle.timetable.plan import Plan
from tests.oracle.timetable.railway import Railway


def limits(trial):
    single, report = trial.rng.random() < 0.25, trial.report
    done = checks.run(trial, "before limits", single=single)
    if not done or done.front.empty:
        return
    row = done.front.iloc[trial.rng.integers(len(done.front))]
    with product.simulated_workers(trial.rng):
        listed = product.limits(done, int(row.point), 2 * checks.PATIENCE)
    for kind, name, gains, proved in listed:
        eased = deepcopy(trial.case.data)
        resource = next(
            item for item in eased["stations" if kind == "tracks" else "fleet"] if item["id"] == name
        )
        (_add_track if kind == "tracks" else _add_unit)(resource)
        truth = true_front(Plan(Railway(eased)), single)
        before = row[truth.names].to_numpy(dtype=float) * truth.signs
        after = before + [gains[each] for each in truth.names] * truth.signs
        floor = before - [each == "fleet" and resource.get("minimise", False) for each in truth.names]
        label, maximised = f"limits of {truth.shown(before)}, {kind} {name}", truth.signs > 0
        report.add("invalid plan", label, truth.unreachable([after]))
        if (after < floor - truth.rounding).any():
            report.add("false claim", label, [f"{truth.shown(after)} loses on an objective"])
        for better in truth.above(floor) if proved else ():
            if (better - after) @ maximised > truth.rounding.max():
                report.add(
                    "false claim", label, [f"{gains} is proved, but {truth.shown(better)} is feasible"]
                )
        report.counts["proved gains"] += proved


def _add_track(station):
    tracks = station["tracks"]
    if isinstance(tracks, dict):
        tracks["shared"] = tracks.get("shared", 0) + 1
    else:
        station["tracks"] += ["new"] if isinstance(tracks, list) else 1


def _add_unit(kind):
    """The new unit may start at any depot."""
    if depots := kind.get("depots"):
        kind["size"] = min(kind["size"], sum(depots.values()))
        kind["depots"] = {station: stock + 1 for station, stock in depots.items()}
    kind["size"] += 1
