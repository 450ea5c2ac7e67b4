"""Array types, and the decorator that compiles the few hot loops."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Keys = NDArray[np.uint64]
Flags = NDArray[np.bool_]

NO_ROWS: Ints = np.empty(0, np.int64)

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Kernel:
    """Imports Numba at the first call, which spares idle processes a second and 100 MB."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function = function

    @cached_property
    def _dispatcher(self) -> Any:
        import numba

        try:
            return numba.njit(cache=True, error_model="numpy")(self._function)
        except RuntimeError:
            # Neither the package's folder nor the user's cache can be written.
            return numba.njit(error_model="numpy")(self._function)

    @property
    def _numba_type_(self) -> Any:
        """How Numba recognises this when another kernel calls it."""
        return self._dispatcher._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)


def compiled(function: _Function) -> _Function:
    """Compile with Numba, and keep the machine code between runs where there is room for it."""
    return cast(_Function, _Kernel(function))
