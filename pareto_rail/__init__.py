"""A railway capacity explorer. The names in `__all__` are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "InfeasibleError",
    "InputError",
    "UnboundedError",
    "load_scenario",
    "open_run",
    "pareto_front",
    "solve",
    "sweep",
]

# Imported on first use, so that `--help` does not wait for pandas and Pyomo.
_HOMES = {
    "InfeasibleError": "errors",
    "InputError": "errors",
    "UnboundedError": "errors",
    "load_scenario": "models",
    "open_run": "runs.run",
    "pareto_front": "front.general.front",
    "solve": "runs.sweep",
    "sweep": "runs.sweep",
}

if TYPE_CHECKING:
    from pareto_rail.errors import InfeasibleError, InputError, UnboundedError
    from pareto_rail.front.general.front import pareto_front
    from pareto_rail.models import load_scenario
    from pareto_rail.runs.run import open_run
    from pareto_rail.runs.sweep import solve, sweep
else:
    # Hidden from type checkers, which would otherwise accept any name.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
