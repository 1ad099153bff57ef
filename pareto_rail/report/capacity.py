"""Why no more fits in one plan: its loads, its bottleneck and the trains in the way."""

import re

from pareto_rail.errors import InputError
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.timetable import read_clock
from pareto_rail.report.facts import ReportTable
from pareto_rail.runs.plots import Timetabled
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import Words

Period = tuple[int, int]


def read_period(text: str) -> Period:
    """A period written like `07:00-09:00`, in seconds."""
    try:
        start, end = map(read_clock, re.split(r"\s*[-–]\s*", text.strip()))
    except ValueError:
        raise InputError(f"'{text}' is not a period. Write it like 07:00-09:00.") from None
    if end <= start:
        raise InputError(f"The period '{text}' must end after it starts. Hours may pass 24.")
    return start, end


def reasons(t: Words, timed: Timetabled, rows: Rows) -> ReportTable:
    """For each service, where one more train would stick with all the others left as they are."""
    railway, lines = timed.railway, []
    running = {row["service"] for row in rows}
    for service in () if railway.cycle else railway.services:
        # Where none fits even alone, the added trains are not to blame.
        never = None if service in running else timed.blockers([], service)
        if blockage := never or timed.blockers(rows, service):
            causes = t.some([t("a closure")] if blockage.closed else blockage.trains)
            said = t("None fits at all: {causes}", causes=causes) if never else causes
            lines.append([service, place_label(railway, blockage.link), said])
        else:
            lines.append([service, "–", t("The sections have room.")])
    return ReportTable([t("One more of"), t("sticks on"), t("In its way")], lines)
