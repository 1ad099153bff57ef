"""Errors to plant in the product, one for each bound and family of rows. Each makes it slightly too tight.

An error replaces a piece of one function's source for as long as it is planted. If that piece is reworded,
reword it here. If a seed no longer shows an error, `python -m tests.oracle --plant ERROR` finds another.
"""

import __future__

import inspect
import textwrap
from contextlib import contextmanager
from importlib import import_module
from pkgutil import iter_modules, resolve_name

ERRORS = {
    name: error
    for module in iter_modules(__path__)
    for name, error in getattr(import_module(f"{__name__}.{module.name}"), "ERRORS", {}).items()
}


@contextmanager
def planted(name):
    error = ERRORS[name]
    function = resolve_name(f"pareto_rail.{error.function}")
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(error.right) == 1, f"'{error.right}' must stand once in {error.function}"
    flags = __future__.annotations.compiler_flag
    module = compile(source.replace(error.right, error.wrong), f"<planted: {name}>", "exec", flags)
    original = function.__code__
    # The code is swapped within the function, so that every module that has imported it gets the error.
    function.__code__ = next(c for c in module.co_consts if getattr(c, "co_name", "") == original.co_name)
    try:
        yield
    finally:
        function.__code__ = original
