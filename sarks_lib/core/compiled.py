"""Compile hot loops, and spread them over threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

CHUNK = 1 << 19


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL, caching the code where that is possible."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiler: Any = numba.njit
    try:
        return cast(Function, compiler(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable, as on many cluster nodes.
        return cast(Function, compiler(**options)(function))


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """Apply a function to each item on up to `threads` threads, keeping the order."""
    items = list(items)
    if threads == 1 or len(items) < 2:
        return [function(item) for item in items]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(cancel_futures=True)


def over_chunks(
    function: Callable[[int, int], Result], count: int, threads: int, *, width: int = 0
) -> list[Result]:
    """Call `function(start, stop)` on pieces of `range(count)`.

    The pieces do not depend on the number of threads, so neither does any rounding. They
    are long beside `width`, the work that each must do before its first result.
    """
    step = max(CHUNK, 16 * width)
    return thread_map(
        lambda start: function(start, min(start + step, count)), range(0, count, step), threads
    )
