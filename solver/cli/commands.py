"""Runs a command, and turns every foreseen failure into a message and an exit status."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from solver.cli.arguments import parse
from solver.cli.progress_line import tell
from solver.errors import FreightfrontError, InfeasibleError, InputError, LimitError
from solver.reports.refusals import refusal_lines

_INTERRUPTED, _PIPE_CLOSED = 130, 141
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # whatever the console's code page
    flags = parse(sys.argv[1:] if arguments is None else arguments)
    if arguments is None and flags.command != "dashboard":  # a short process of our own, with little garbage to find
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    try:
        from solver.cli.running import run  # after the flags, so that help and mistakes come at once

        run(flags)
    except FreightfrontError as error:
        hint = ["Add --allow-shortfall for the plans that deliver the most."] * isinstance(error, InfeasibleError)
        tell(refusal_lines(error.problems) if isinstance(error, InputError) else [str(error), *hint])
        return 3 if isinstance(error, InfeasibleError | LimitError) else 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        tell(["Stopped."])
        return _INTERRUPTED
    except BrokenPipeError:  # as by `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return 0
