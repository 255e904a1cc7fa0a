"""The mapping: what each table and column is and why, and the questions that are still open."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from solver.errors import Fault, InputProblem
from solver.files.options import SITE_KINDS, TRANSPOSED, WHOLE_COST, ReadOptions
from solver.files.tables.matrices import Matrix
from solver.files.tables.table import Table
from solver.notices import Advice, Notice, NoticeKind, notice
from solver.numerals import listed

# Of the workbook that a plan is handed over in.
RESULT_SHEETS = (
    "Summary",
    "Shipments",
    "Site use",
    "Frontier",
    "Changes",
    "Moves from today",
    "If a site fails",
    "By period",
    "By product",
    "Trucks to run",
    "Who serves whom",
)
SHEETS = ""  # in the place of a header
ENDS = ("from", "to")
_MOST_ANSWERS = 4  # that are written out as flags


@dataclass(frozen=True)
class Meaning:
    """A table, and what it is taken for."""

    number: int
    table: Table
    kind: str
    reason: str = ""  # why it is of that kind
    fields: dict[int, str] = field(default_factory=dict)  # of a list, by column
    matrix: Matrix | None = None
    caption: str = ""  # the title that tells what a matrix holds
    transposed: bool = False
    chosen: bool = False  # by the user
    holds_shipments: bool = False  # and is left out for that
    for_whole_demand: bool = False  # its costs are, and so not for each unit
    by_distance: tuple[str, ...] = ()  # the criteria that are made from its distances
    tiers: tuple[int, ...] = ()  # of its sites or of its lanes' ends, where names repeat from tier to tier

    @property
    def name(self) -> str:
        return f"table {self.number} ({self.table.place})"

    @property
    def lists_sites(self) -> bool:
        return self.kind in SITE_KINDS

    @property
    def has_costs(self) -> bool:
        return (
            "cost" in self.by_distance
            or self.kind == "cost"
            or (self.kind == "lanes" and not {"cost", "truck_cost"}.isdisjoint(self.fields.values()))
        )

    @property
    def full_kind(self) -> str:
        """As the user would name it."""
        return (WHOLE_COST if self.for_whole_demand else self.kind) + TRANSPOSED * self.transposed

    def taken_as(self, full_kind: str) -> "Meaning":
        kind, transposed = full_kind.removesuffix(TRANSPOSED), full_kind.endswith(TRANSPOSED)
        is_whole = kind == WHOLE_COST
        return replace(self, kind="cost" if is_whole else kind, transposed=transposed, for_whole_demand=is_whole)

    def column(self, field: str) -> int | None:
        return next((column for column, held in self.fields.items() if held == field), None)

    def with_fields(self, changes: dict[int, str]) -> "Meaning":
        return replace(self, fields={c: held for c, held in (self.fields | changes).items() if held != "ignore"})

    def left_out(self, reason: str) -> "Meaning":
        return replace(self, kind="ignore", reason=reason, fields={}, matrix=None, holds_shipments=False)

    def left_out_as_shipments(self) -> "Meaning":
        return replace(self.left_out("it looks like shipments, not costs"), holds_shipments=True)

    def ends(self) -> tuple[list[str], list[str]] | None:
        """The names that its lanes start at, and end at."""
        if self.matrix and len(self.matrix.rows):
            axes = self.matrix.row_names, self.matrix.column_names
            return (axes[1], axes[0]) if self.transposed else axes
        start, end = map(self.column, ENDS)
        return None if start is None or end is None else (self.table.distinct(start), self.table.distinct(end))

    def parts(self) -> list[tuple[str, str]]:
        """Each column, and each row of a matrix, by its label, with what it is taken for."""
        table, matrix = self.table, self.matrix
        if not matrix:
            return [(table.column_name(column), self.fields.get(column, "ignore")) for column in table.headers]
        across = dict.fromkeys([matrix.label_column, *matrix.columns.tolist()], "name") | matrix.margin_columns
        down = dict.fromkeys(matrix.rows.tolist(), "name") | matrix.margin_rows
        labels = zip(table.rows.tolist(), table.sheet.texts(table.rows, matrix.label_column), strict=True)
        found = [(table.column_name(column), across.get(column, "ignore")) for column in table.headers]
        return found + [(label, down.get(row, "ignore")) for row, label in labels if label]

    def site_values(self) -> Iterator[tuple[str, pd.Series]]:
        """Each field that it gives for sites, with the cells by the site's name in lower case."""

        def by_name(names: list[str], texts: list[str]) -> pd.Series:
            return pd.Series(texts, [name.casefold() for name in names], dtype="str")

        table, sheet = self.table, self.table.sheet
        if matrix := self.matrix:
            yield from (
                (f, by_name(matrix.row_names, sheet.texts(matrix.rows, c))) for c, f in matrix.margin_columns.items()
            )
            yield from (
                (f, by_name(matrix.column_names, sheet.texts(r, matrix.columns))) for r, f in matrix.margin_rows.items()
            )
            return
        for column, held in self.fields.items():
            owner = self.column("name" if self.lists_sites else {"supply": "from", "demand": "to"}.get(held, ""))
            if owner is not None:
                yield held, by_name(sheet.texts(table.rows, owner), sheet.texts(table.rows, column))


@dataclass(frozen=True)
class Answer:
    label: str
    options: ReadOptions

    @classmethod
    def columns(cls, label: str, meaning: Meaning, fields: dict[int, str]) -> "Answer":
        told = {f"{meaning.number}:{meaning.table.column_name(column)}": held for column, held in fields.items()}
        return cls(label, ReadOptions(columns=told))


@dataclass(frozen=True)
class Question:
    """A doubt that bears on the result. The likeliest answer comes first."""

    place: str
    text: str
    answers: tuple[Answer, ...]
    part: str = ""  # the column of products or periods that it is about, if it is

    def as_problem(self) -> InputProblem:
        shown = (
            self.answers
            if len(self.answers) <= _MOST_ANSWERS
            else (*self.answers[: _MOST_ANSWERS - 1], self.answers[-1])
        )
        ways = [f"{answer.options.as_flags()} ({answer.label})" for answer in shown]
        return InputProblem(f"{self.text} Settle it with {listed(ways, joint='or')}", self.place, kind=Fault.QUESTION)


@dataclass(frozen=True)
class Mapping:
    meanings: tuple[Meaning, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    second: str = ""  # the header or title of the second criterion
    questions: tuple[Question, ...] = ()
    problems: tuple[InputProblem, ...] = ()
    notices: tuple[Notice, ...] = ()
    offered: dict[str, list[str]] = field(default_factory=dict)  # all that `where`, by header, or `sheet` chose among


@dataclass
class Doubts:
    """What the steps of mapping collect on their way."""

    options: ReadOptions
    questions: list[Question] = field(default_factory=list)
    problems: list[InputProblem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def told(self, meaning: Meaning, column: int) -> str | None:
        return self.options.field_for(meaning.number, meaning.table.column_name(column))

    def undecided(self, meaning: Meaning) -> list[int]:
        return [c for c in meaning.table.headers if c not in meaning.fields and not self.told(meaning, c)]

    def warn(self, statement: str, by_flag: str = "", by_control: str = "") -> None:
        text = f"Warning: {statement}"
        self.notices.append(notice(NoticeKind.MAY_MATTER, Advice.of(text, by_flag, by_control) if by_flag else text))

    def ask(self, meaning: Meaning, text: str, *answers: Answer) -> None:
        self.questions.append(Question(meaning.table.place, text, answers))
