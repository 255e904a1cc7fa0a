"""What can go wrong, in words a planner can act on."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

# What importing Numba can raise. The last two come from a mismatched install.
NUMBA_FAULTS = (ImportError, OSError, RuntimeError, AttributeError)


class Fault(Enum):
    """What kind of problem it is, so that no code has to match its words."""

    WRONG = auto()
    BLANK = auto()  # in a grid, a cell not reached yet is no mistake
    QUESTION = auto()  # the files leave something open, which a flag or a control settles
    REMARK = auto()  # what the tables were taken for, in case that is the cause


@dataclass(frozen=True)
class InputProblem:
    """One fault in the input, and where it is. Rows count from 1."""

    cause: str
    table: str = ""
    row: int | None = None
    column: str = ""
    kind: Fault = Fault.WRONG

    def __str__(self) -> str:
        parts = [self.table, f"row {self.row}" if self.row else "", self.column and f"column {self.column}"]
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


class FreightfrontError(Exception):
    """The base of every error that Freightfront raises on purpose."""


class InputError(FreightfrontError, ValueError):
    """The input cannot be used. `problems` lists every fault found."""

    def __init__(self, problems: str | Iterable[InputProblem]) -> None:
        self.problems = (InputProblem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InfeasibleError(FreightfrontError):
    """Demand cannot be met. `shortfall` is the least quantity that must go undelivered."""

    def __init__(self, message: str, shortfall: Decimal) -> None:
        super().__init__(message, shortfall)
        self.shortfall = shortfall

    def __str__(self) -> str:
        return str(self.args[0])


class LimitError(FreightfrontError):
    """No plan keeps to a budget or a deterioration limit. `best` is the best value possible."""

    def __init__(self, message: str, best: Decimal) -> None:
        super().__init__(message, best)
        self.best = best

    def __str__(self) -> str:
        return str(self.args[0])


class EngineError(FreightfrontError):
    """An engine could not run, or its answer failed the certificate."""


class OutOfTimeError(EngineError):
    """A search ran out of time before it had a plan, or a proof that there is none."""
