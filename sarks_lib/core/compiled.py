"""Compile hot loops, and spread them over threads."""

import hashlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

CHUNK = 1 << 19


class _KeyedFiles(caching.IndexDataCacheFile):
    """Compiled code in files that are named by what they hold.

    numba numbers its files in an index. Two jobs that share a cache can take the same number for
    different code, and a third then runs the wrong one.
    """

    def _name(self, key: object) -> str:
        text = repr((key, self._source_stamp, self._version))
        return f"{self._index_name}.{hashlib.sha256(text.encode()).hexdigest()[:20]}.nbc"

    def save(self, key: object, data: object) -> None:
        with suppress(OSError):
            self._save_data(self._name(key), data)

    def load(self, key: object) -> object:
        with suppress(Exception):  # It is absent or damaged, and so is compiled again.
            return self._load_data(self._name(key))
        return None


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL, caching the code where that is possible."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiler: Any = numba.njit
    try:
        compiled = compiler(cache=True, **options)(function)
        compiled._cache._cache_file.__class__ = _KeyedFiles
    except (RuntimeError, AttributeError):  # No folder is writable, as on many cluster nodes.
        compiled = compiler(**options)(function)
    return cast(Function, compiled)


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
