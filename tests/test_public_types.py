"""The public names are imported lazily, so a type checker is told of them separately. The two must agree."""

import ast
import inspect
from importlib import import_module, resources
from typing import get_args

import pareto_rail
from pareto_rail.runs.settings import METHODS, MethodName


def test_a_type_checker_sees_every_public_name_where_it_is():
    [block] = [node for node in ast.parse(inspect.getsource(pareto_rail)).body if isinstance(node, ast.If)]
    seen = {
        alias.name: getattr(import_module(line.module), alias.name)
        for line in block.body
        for alias in line.names
    }
    assert seen == {name: getattr(pareto_rail, name) for name in pareto_rail.__all__}
    assert (resources.files(pareto_rail) / "py.typed").is_file()


def test_the_type_of_method_lists_every_method():
    assert get_args(MethodName) == METHODS
