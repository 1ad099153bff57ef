"""How far to trust a model, as the import, the sweep, the explorer and the report all say it."""

from pareto_rail.railway.fit import Fit
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import Words

_NAMED_PLACES = 3


def fit_statement(t: Words, fit: Fit) -> str:
    """A paragraph, which is a warning if the fit is poor. Empty without existing trains."""
    if not fit.railway.base:
        return ""
    count, trains = len(fit.conflicts), len(fit.railway.base)
    conflicts = {0: t("no conflicts"), 1: t("1 conflict")}.get(count, t("{n} conflicts", n=f"{count:,}"))
    among = t("1 train") if trains == 1 else t("{n} trains", n=f"{trains:,}")
    found = t("{conflicts} among {trains}", conflicts=conflicts, trains=among)
    if not fit.poor:
        return t("The existing trains fit the model: its rules find {found}.", found=found)
    worst = [f"{place_label(t, fit.railway, place)} ({n:,})" for place, n in fit.by_place()[:_NAMED_PLACES]]
    return t.paragraph(
        [
            t("Warning: the existing trains do not fit the model."),
            t("Its rules find {found}, most at {places}.", found=found, places=t.series(worst)),
            t("The real railway may have more tracks or shorter headways, or the times may be wrong."),
            t("Correct the scenario before you rely on any result, even a proven one."),
        ]
    )
