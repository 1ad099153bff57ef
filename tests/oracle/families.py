"""The families of cases, and the examination of one seed."""

import shutil
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from pareto_rail import InputError
from tests.oracle import checks, flow, lines, options, product, programs
from tests.oracle.limits import limits
from tests.oracle.report import Report
from tests.oracle.timetable.case import TimetableCase
from tests.oracle.timetable.checker import compare_verdicts
from tests.oracle.timetable.drawing import Drawing
from tests.oracle.timetable.practical import PracticalCase, leading_rule
from tests.oracle.truth import Unsuitable

ACCEPTED_REFUSALS: tuple[str, ...] = ()
"""The words with which the product may refuse a valid case. Any other refusal is a finding."""
_MOST_DRAWS = 1000
_DRAWS_FOR_A_RULE = 30
"""A mixture insists so long that one rule changes its front. With fewer, rules that seldom do so lose out."""


class Family(NamedTuple):
    draw: Callable
    """From a random generator, the features in the family's name and a folder, to a case."""
    checks: tuple[Callable, ...]


def _railway(rng, features, folder):
    return TimetableCase(Drawing(rng, features).scenario(), folder)


def _network(rng, features, folder):
    return flow.FlowCase(flow.draw(rng, features), folder)


_OTHER_RUNS = (checks.epsilon, checks.evolve, checks.sample, checks.single, checks.resume, checks.large)
_ALL = (checks.bounds, checks.hybrid, checks.any_of(*_OTHER_RUNS))
_LINE = (checks.bounds, checks.any_of(checks.hybrid, checks.single, *_OTHER_RUNS))
_OTHER_SWEEPS = (checks.epsilon, checks.evolve, checks.sample, checks.resume, options.cheapest)
_OPTIONS = (options.order, checks.hybrid, checks.any_of(*_OTHER_SWEEPS))
_NAMES = {
    Family(_railway, _ALL): """
        plain junction revisit single overtake hourly base shift regular regular+shift
        tracks tracks+base tracks+base+crowded tracks+revisit single+tracks junction+overtake+tracks
        throat throat+base throat+revisit+fleet fleet fleet+tracks+base regular+fleet+tracks
        shift+tracks shift+tracks+crowded shift+throat shift+fleet shift+hourly shift+junction
        parts parts+fleet parts+values values money money+minimum
        single+tracks+base overtake+tracks+base
        pieces+base pieces+base+tracks pieces+base+throat pieces+base+values+minimum pieces+single
        huge huge+minimum huge+fleet huge+regular+tracks
    """,
    Family(_network, _ALL): "flow flow+money flow+huge flow+busy flow+busy+huge",
    Family(lines.SharedCars, _LINE): "shared-cars shared-cars+costly",
    Family(lines.DedicatedTrains, _LINE): "dedicated-trains dedicated-trains+costly",
    Family(lines.HsrExpress, _LINE): "hsr-express hsr-express+costly",
    Family(lines.ShortTurn, _LINE): "short-turn",
    Family(programs.Program, (programs.front,)): """
        pyomo+equal pyomo+big-m pyomo+big-m+large pyomo+scaled+equal pyomo+large pyomo+either
        pyomo+mixed pyomo+mixed+big-m pyomo+mixed+scaled+either
    """,
    Family(_railway, (limits,)): "limits+tracks+base limits+fleet+tracks limits+fleet+money",
    Family(_railway, (checks.workers,)): "workers+fleet+tracks+money",
    Family(PracticalCase, _ALL): """
        horizon+pair horizon+headways horizon+headways+base horizon+buffer horizon+buffer+tracks+base
        horizon+no-loop horizon+no-loop+single horizon+no-through horizon+platforms horizon+line
        horizon+all horizon+all+fleet horizon+all+throat horizon+all+parts horizon+all+shift
        horizon+all+demands horizon+no-loop+base horizon+no-loop+single+base horizon+no-loop+shift
        horizon+no-through+base horizon+no-loop+brief horizon+no-loop+tracks+brief horizon+no-through+brief
        horizon+pieces+pair horizon+pieces+pair+base horizon+pieces+no-loop+base horizon+pieces+all+base
        horizon+pair+fleet horizon+pair+hourly horizon+no-loop+base+standing
        cycle cycle+base cycle+single cycle+regular cycle+tracks+base cycle+throat cycle+fleet
        cycle+fleet+tracks cycle+frequencies cycle+pair cycle+headways cycle+buffer
        cycle+no-loop cycle+no-loop+single cycle+no-through cycle+platforms cycle+line
        cycle+all cycle+all+base cycle+all+fleet cycle+all+throat cycle+all+revisit cycle+all+demands
    """,
    Family(PracticalCase, (checks.single,)): "horizon+all+solve cycle+all+solve",
    Family(PracticalCase, (checks.workers,)): "horizon+all+workers cycle+all+workers",
    Family(options.OptionsCase, _OPTIONS): """
        options+flow options+flow+busy options+horizon options+horizon+levels options+horizon+parts
        options+horizon+tracks+base options+horizon+single+no-loop options+horizon+regular
        options+horizon+shift options+horizon+fleet options+horizon+values options+cycle
        options+cycle+levels+tracks options+cycle+single+no-loop options+cycle+frequencies
        options+cycle+fleet options+cycle+demands
    """,
    Family(PracticalCase, (compare_verdicts,)): """
        checker+horizon+all checker+horizon+all+shift checker+horizon+all+throat checker+horizon+all+fleet
        checker+cycle+all checker+cycle+all+base checker+cycle+throat checker+cycle+fleet+tracks
    """,
}
FAMILIES = {name: family for family, names in _NAMES.items() for name in names.split()}


def draw(name, seed, folder):
    """The seed's first case that the product accepts and the oracle can solve, and that is not too dull."""
    rng, named = Random(f"{name} {seed}"), set(name.split("+"))
    features = named
    for attempt in range(_MOST_DRAWS):
        if "all" in named and attempt % _DRAWS_FOR_A_RULE == 0:
            features = named | {leading_rule(rng, named)}
        try:
            case = FAMILIES[name].draw(rng, features, folder)
            if rng.random() < case.KEPT.get(len(case.truth().points), 1):
                case.load()
                if "pieces" not in named or case.scenario._model.problem().layout:
                    return case
        except (InputError, Unsuitable):
            continue
    raise RuntimeError(f"None of {_MOST_DRAWS} cases could be used.")


def _count_refusal(report, name, message):
    if any(words in message for words in ACCEPTED_REFUSALS):
        report.counts["refused by name"] += 1
    else:
        report.add("refusal", name, [message])


def examine(name, seed, keep=None, only=None):
    """Run the family's checks, or `only` these. A case with a finding is copied into the folder `keep`."""
    report = Report()
    with (
        TemporaryDirectory() as temporary,
        warnings.catch_warnings(record=True) as warned,
        product.parse_once(),
    ):
        warnings.simplefilter("always")
        folder = Path(temporary)
        try:
            trial = checks.Trial(
                draw(name, seed, folder / "case"), folder, np.random.default_rng(seed), report
            )
            for check in only or FAMILIES[name].checks:
                check(trial)
        except Unsuitable:
            report.counts["cut short by the oracle"] += 1
        except InputError as error:
            _count_refusal(report, name, str(error))
        except Exception:
            report.add("crash", name, [traceback.format_exc(limit=-4)])
        messages = [str(warning.message) for warning in warned]
        report.counts["withheld"] += any(text.startswith("A proof is withheld") for text in messages)
        report.add(
            "contradiction", "a warning", (text for text in messages if text.startswith("Contradiction"))
        )
        if report.findings and keep:
            shutil.copytree(folder, keep / f"{name}-{seed}", dirs_exist_ok=True)
    return report
