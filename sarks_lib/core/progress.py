"""How long stages tell a caller where they are, without printing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Lock, Thread

Progress = Callable[[str, int, int], None]
"""Called with a stage's name, the steps done and the steps in all."""


def silent(stage: str, done: int, total: int) -> None:
    """Ignore progress."""


def counting(progress: Progress, stage: str, total: int) -> Callable[[], None]:
    """A function for any thread to call when it has done a step."""
    steps, turn = iter(range(1, total + 1)), Lock()

    def advance() -> None:
        with turn:
            progress(stage, next(steps), total)

    return advance


@contextmanager
def estimating(progress: Progress, stage: str, seconds: float) -> Iterator[None]:
    """Show the progress of one long call that tells none, from the time that it should take."""
    ended = Event()

    def tick() -> None:
        for percent in range(1, 100):
            if ended.wait(max(seconds / 100, 0.02)):
                return
            progress(stage, percent, 100)

    progress(stage, 0, 100)
    ticker = Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        ended.set()
        ticker.join()
    progress(stage, 100, 100)
