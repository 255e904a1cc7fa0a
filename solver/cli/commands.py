"""Runs a command, and turns every foreseen failure into a message and an exit status."""

import argparse
import io
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from solver.analysis.certificate import verify
from solver.analysis.choosing import choose
from solver.cli import output
from solver.cli.arguments import parse
from solver.cli.launcher import launch
from solver.cli.progress_line import ProgressLine
from solver.errors import FreightfrontError, InfeasibleError, InputError, LimitError
from solver.files.reading import read_network
from solver.model.network import Network
from solver.reports import sentences
from solver.solving import slow_engine_warning, solve

_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # whatever the console's code page
    flags = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        if flags.command == "dashboard":
            launch(_read(flags) if flags.paths else None, Path(*flags.paths[:1]).resolve().stem, flags.host, flags.port)
        else:
            _report(flags)
    except FreightfrontError as error:
        hint = ["Add --allow-shortfall for the plans that deliver the most."] * isinstance(error, InfeasibleError)
        _tell([str(error), *hint])
        return 3 if isinstance(error, InfeasibleError | LimitError) else 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        _tell(["Stopped."])
        return _INTERRUPTED
    except BrokenPipeError:  # as by `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return 0


def _read(flags: argparse.Namespace) -> Network:
    with ProgressLine(sys.stderr, "Reading"):
        network = read_network(
            *flags.paths,
            criterion=flags.criterion,
            decimal_mark=flags.decimal_mark,
            encoding=flags.encoding,
            tables=dict(flags.table or ()),
            columns=dict(flags.column or ()),
        )
    _tell(network.notices)
    return network


def _report(flags: argparse.Namespace) -> None:
    form = flags.format or {".csv": "csv", ".json": "json"}.get(Path(flags.output or "").suffix.lower(), "table")
    if form == "csv" and getattr(flags, "explain", False):
        raise InputError("--explain adds tables, and a CSV file holds one. Use --format table or json.")
    network = _read(flags)
    _tell([slow_engine_warning(network, flags.engine)])
    with ProgressLine(sys.stderr, "Solving") as progress:
        frontier = solve(network, flags.engine, flags.allow_shortfall, progress=progress)
        if flags.verify:
            verify(frontier, progress=progress)
    _tell([*frontier.notices, sentences.PROVEN if flags.verify else ""])
    if flags.command == "solve":
        text = output.frontier_as(form, frontier)
    else:
        rule = {name: getattr(flags, name) for name in ("point", "max_cost", "max_deterioration", "rate", "decimals")}
        with ProgressLine(sys.stderr, "Choosing") as progress:
            plan = choose(frontier, **rule, progress=progress)
        _tell([sentences.who_goes_short(plan) if form == "csv" else "", *plan.notices])
        text = output.plan_as(form, frontier, plan, flags.explain)
    _write(text, flags.output, "utf-8-sig" if form == "csv" else "utf-8")


def _write(text: str, file: str | None, encoding: str) -> None:
    if file is None:
        print(text, end="", flush=True)
        return
    try:
        Path(file).write_text(text, encoding=encoding)
    except OSError as error:
        raise InputError(f"{file}: cannot be written ({error.strerror})") from error


def _tell(notices: Iterable[str]) -> None:
    for notice in filter(None, notices):
        print(notice, file=sys.stderr)
