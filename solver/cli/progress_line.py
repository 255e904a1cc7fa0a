"""What goes to standard error: notices, and the progress of work that takes over a second."""

import sys
import threading
from collections.abc import Iterable
from typing import Self, TextIO

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN = {True: 0.2, False: 5.0}  # on a terminal, and in a log


class ProgressLine:
    """A `Progress` that is printed from its own thread, so that it also shows while the work is silent."""

    def __init__(self, stream: TextIO, message: str) -> None:
        self._stream, self._line = stream, message
        self._done = threading.Event()
        self._printer = threading.Thread(target=self._keep_printing, daemon=True)

    def __call__(self, message: str, share: float) -> None:
        self._line = f"{message} (about {share:.0%})" if share else message

    def __enter__(self) -> Self:
        self._printer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._printer.join()

    def _keep_printing(self) -> None:
        rewrites, pause, width = self._stream.isatty(), _QUIET_SECONDS, 0
        while not self._done.wait(pause):
            line = f"{self._line}. Ctrl-C stops."
            print(line.ljust(width), end="\r" if rewrites else "\n", file=self._stream, flush=True)
            pause, width = _SECONDS_BETWEEN[rewrites], len(line) * rewrites
        if width:
            print(" " * width, end="\r", file=self._stream, flush=True)


def tell(notices: Iterable[str]) -> None:
    for notice in filter(None, notices):
        print(notice, file=sys.stderr)
