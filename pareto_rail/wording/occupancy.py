"""The occupancy of a line section, judged in words against the limit that the UIC advises."""

import math

from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import LineType
from pareto_rail.wording.words import Words, percent


def share(occupancy: Occupancy) -> str:
    """In whole per cent, unless that would hide that it is above the limit."""
    rounded = percent(occupancy.share)
    if occupancy.above_limit and rounded == percent(occupancy.limit.share):
        return f"{math.ceil(1000 * occupancy.share) / 1000:.1%}"
    return rounded


def judged(t: Words, occupancy: Occupancy) -> str:
    """Like `86%, above the 75% advised for a mixed line at the peak`."""
    limit = occupancy.limit
    kinds = {
        LineType.SUBURBAN: t("a suburban line"),
        LineType.HIGH_SPEED: t("a high-speed line"),
        LineType.MIXED: t("a mixed line"),
    }
    blanks = {
        "share": share(occupancy),
        "limit": percent(limit.share),
        "line": kinds[limit.line_type],
        "when": t("at the peak") if limit.peak else t("over a day"),
    }
    if occupancy.above_limit:
        return t("{share}, above the {limit} advised for {line} {when}", **blanks)
    return t("{share}, within the {limit} advised for {line} {when}", **blanks)
