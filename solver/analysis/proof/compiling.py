"""How the certificate is compiled: by Numba's plain means, and none of the engines'."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def compiled(function: FunctionT) -> FunctionT:
    """The cache watches only the function's own file, so it must call nothing compiled in another."""
    try:
        return njit(cache=True, nogil=True)(function)
    except RuntimeError:  # no folder to cache in
        return njit(nogil=True)(function)
