"""A railway capacity explorer. The names in `__all__` are the public Python interface."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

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
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
