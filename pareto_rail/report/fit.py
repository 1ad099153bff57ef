"""How well a run's existing trains fit its model, for the report and the explorer."""

from functools import lru_cache

from pareto_rail.errors import InputError
from pareto_rail.railway.fit import Fit, fit_of
from pareto_rail.runs.presentation import analysed
from pareto_rail.runs.run import Run
from pareto_rail.wording.fit import fit_statement
from pareto_rail.wording.words import Words


def said(t: Words, run: Run) -> tuple[str, bool]:
    """The statement, and whether it is a warning. Empty without existing trains."""
    fit = _fit(run)
    return (fit_statement(t, fit), fit.poor) if fit else ("", False)


@lru_cache(maxsize=4)
def _fit(run: Run) -> Fit | None:
    try:
        model = analysed(run.scenario._model)
    except InputError:
        return None
    return fit_of(model.railway) if model and model.railway.base else None
