"""Progress in a terminal, for work of over a second."""

import time
from typing import Self, TextIO

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN = {True: 0.2, False: 5.0}  # on a terminal, and in a log


class ProgressLine:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._due, self._width = stream, time.monotonic() + _QUIET_SECONDS, 0

    def __call__(self, message: str, share: float) -> None:
        if time.monotonic() < self._due:
            return
        rewrites = self._stream.isatty()
        self._due = time.monotonic() + _SECONDS_BETWEEN[rewrites]
        line = f"{message} (about {share:.0%}). Ctrl-C stops."
        print(line.ljust(self._width), end="\r" if rewrites else "\n", file=self._stream, flush=True)
        self._width = len(line) if rewrites else 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=self._stream, flush=True)
