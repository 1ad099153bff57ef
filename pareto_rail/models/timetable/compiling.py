"""How Numba compiles the inner loops. It does so once on each machine, and keeps the result.

The result names the classes of the arguments. After renaming one, delete the `.nbi` files in `__pycache__`.
"""

from collections.abc import Callable
from typing import TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function, **options: bool) -> Function:
    """For a function that Python calls."""
    try:
        return njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no folder for the cache can be written
        return njit(error_model="numpy", **options)(function)


def inner(function: Function) -> Function:
    """For one that only compiled code calls, and that makes no array. It compiles and runs twice as fast."""
    return njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)
