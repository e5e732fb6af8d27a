"""Compiles the scheduler's inner loops. Each keeps what it calls in its own file, for the cache."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, njit(nogil=True, error_model="numpy", cache=True)(function))
    except RuntimeError:  # There is nowhere to keep the machine code.
        return cast(Function, njit(nogil=True, error_model="numpy")(function))


def helper(function: Function) -> Function:
    """For what only compiled code calls. Inlining spares the counting of references."""
    register: Any = register_jitable
    return cast(Function, register(error_model="numpy", forceinline=True)(function))
