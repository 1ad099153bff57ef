"""Why no more fits in one plan: the reason for each service."""

from pareto_rail.models.protocol import Rows
from pareto_rail.railway.analysis.blockers import Reason
from pareto_rail.railway.analysis.occupancy import Period
from pareto_rail.report.facts import ReportTable
from pareto_rail.runs.presentation import Analysed
from pareto_rail.scenario.hours import read_hours
from pareto_rail.wording.reasons import explained, heading
from pareto_rail.wording.words import Words


def read_period(text: str) -> Period:
    """A period written like `07:00-09:00`, in seconds."""
    return read_hours(text, "--period")


def reasons(t: Words, model: Analysed, rows: Rows) -> ReportTable:
    """A row for each service. Services with the same explanation share one."""
    running = {train.service for train in model.trains(rows)[1]}
    blockers = {service: model.why_no_more(rows, service) for service in model.railway.services}
    # Where none fits even alone, the added trains are not to blame.
    alone = (model.why_no_more((), service) for service in blockers if service not in running)
    never = {blocker.service: blocker for blocker in alone if blocker.reason is not Reason.NONE}
    grouped: dict[tuple[str, str], list[str]] = {}
    for service, blocker in (blockers | never).items():
        first = t("None fits, even with no other train added.") if service in never else ""
        why = t.paragraph([first, explained(t, model.railway, blocker)])
        grouped.setdefault((heading(t, blocker), why), []).append(t.heading(service))
    lines = [[t.series(services), *said] for said, services in grouped.items()]
    stressed = frozenset((row, 1) for row in range(len(lines)))
    return ReportTable([t("One more of"), t("Reason"), t("Explanation")], lines, strong=stressed)


def caveat(t: Words) -> str:
    return t("These reasons explain this timetable. They prove nothing about other timetables.")
