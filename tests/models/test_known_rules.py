"""No method of the horizon model is used for a rule that it does not know, or reads a separation itself."""

import ast
from dataclasses import replace
from pathlib import Path

import pytest

import pareto_rail.models.timetable
from pareto_rail import InputError
from pareto_rail.front.problem import INFINITY, Capability
from pareto_rail.front.solvers.cpsat import CpSatBackend
from pareto_rail.models.timetable import known_rules, problem
from pareto_rail.models.timetable.support import Support
from pareto_rail.railway.rules import Rule
from tests.support.railways import hhmm, line, write

PACKAGE = Path(pareto_rail.models.timetable.__file__).parent
SUPPORTS = {name: value for name, value in vars(known_rules).items() if isinstance(value, Support)}
SEPARATIONS = {"headway", "all_headways", "clearance", "buffer", "track_gap"}


def buffered(folder, **keys):
    """Two directions that share nothing, with room for many trains."""
    data = line("AB", run=2, horizon=400, headway=1, both_ways=True) | {"buffer": 1}
    services = [{"id": route, "route": list(route)} for route in ("AB", "BA")]
    return write(folder, data | {"services": services} | keys)._model


def forget_the_buffer(monkeypatch, name):
    support = SUPPORTS[name]
    less = replace(support, exact=support.exact - {Rule.BUFFER}, relaxed=support.relaxed - {Rule.BUFFER})
    monkeypatch.setattr(known_rules, name, less)


IN_USE = {
    "ORDER_MODEL": lambda own: own.formulations(),
    "AGGREGATE": lambda own: Capability.AGGREGATE in own.capabilities or own.aggregate(),
    "LAGRANGIAN": lambda own: Capability.LAGRANGIAN in own.capabilities,
    "CEILINGS": lambda own: own.ceilings().min() < INFINITY,
    "PARTS": lambda own: len(own.uncut().parts()) > 1,
    "PIECES": lambda own: own.layout,
    "SEQUENCES": lambda own: Capability.PLANES in own.capabilities,
    "LINE": lambda own: Capability.DECOMPOSITION in own.capabilities,
    "DECODER": lambda own: own.decoder() or own.capabilities & {Capability.DECODER, Capability.IMPROVE},
    "FLIGHTS": lambda own: own.decoder()._flights,
    "ROLLING_HORIZON": lambda own: Capability.IMPROVE in own.capabilities,
}


@pytest.mark.parametrize("name", IN_USE)
def test_a_method_is_left_out_for_a_rule_that_it_does_not_know(name, tmp_path, monkeypatch):
    monkeypatch.setattr(problem, "LARGE", 0)
    closed = line("AB", run=2, both_ways=True, closed=[[hhmm(180), hhmm(210)]])["sections"]
    keys = {"LAGRANGIAN": {"fleet": {"size": 2}}, "PIECES": {"sections": closed}}
    model = buffered(tmp_path, **keys.get(name, {}))
    assert IN_USE[name](model.problem())
    forget_the_buffer(monkeypatch, name)
    assert not IN_USE[name](model.problem())


def test_a_rule_that_the_exact_program_does_not_know_is_refused_by_name(tmp_path, monkeypatch):
    forget_the_buffer(monkeypatch, "TIME_INDEXED")
    with pytest.raises(InputError, match="does not know the rule `buffer`"):
        buffered(tmp_path)


def test_a_relaxation_gives_no_plan(tmp_path):
    for keys, gives_plan in (({}, True), ({"fleet": {"size": 2}}, False)):
        backend = CpSatBackend()
        read = buffered(tmp_path, **keys).problem().formulations()[0](backend, [1, 1])
        assert backend.solve(60).has_plan and (read() is not None) == gives_plan


@pytest.mark.parametrize("name", SUPPORTS)
def test_no_method_claims_a_rule_twice_or_a_rule_of_cycles(name):
    exact, relaxed = SUPPORTS[name].exact, SUPPORTS[name].relaxed
    assert not exact & relaxed and not (exact | relaxed) & {Rule.CYCLE, Rule.FREQUENCIES}


def separations_read(source):
    """The separations that the code takes from a railway, a section or a station."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and node.attr in SEPARATIONS:
            owner = ast.unparse(node.value).lower()
            if "separation" not in owner and any(word in owner for word in ("railway", "section", "station")):
                yield ast.unparse(node)


def test_every_solver_asks_the_one_separation():
    wrong = "railway.sections[link].headway + self.railway.clearance + separation.clearance"
    assert len(list(separations_read(wrong))) == 2
    read = {path.name: list(separations_read(path.read_text("utf-8"))) for path in PACKAGE.rglob("*.py")}
    assert {name: own for name, own in read.items() if own} == {}
