"""How long stages tell a caller where they are, without printing."""

from collections.abc import Callable
from threading import Lock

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
