"""How kernels are compiled and where the machine code is kept."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Indices = NDArray[np.uint32]
"""Unsigned, which spares the test for a negative index on every look-up."""

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the interpreter's lock."""
    # Numba's cache notices edits to the function's own file only, not to what it calls.
    function.__qualname__ += "_" + sha256(_SOURCES).hexdigest()[:8]
    try:
        return cast(Function, njit(nogil=True, error_model="numpy", cache=True)(function))
    except RuntimeError:  # Neither the install folder nor the user's cache can be written.
        return cast(Function, njit(nogil=True, error_model="numpy")(function))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, which takes less time."""
    register: Any = register_jitable
    return cast(Function, register(error_model="numpy")(function))
