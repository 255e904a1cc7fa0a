"""What a user can tell the reader, where the files leave it open or it guesses wrong."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from solver.errors import InputError
from solver.files.vocabulary import MEASURES, SITE_TEXTS
from solver.model.schema import CRITERIA, LANE_RULES
from solver.numerals import listed, read_number

SITE_KINDS = ("sites", "sources", "warehouses", "destinations")
WHOLE_COST = "whole-cost"  # of serving a destination's whole demand, as tables for facility location often give it
MATRIX_KINDS = ("cost", "deterioration", "capacity", "distance", "current", WHOLE_COST)
TRANSPOSED = "-transposed"
EDGES_ONLY = "quantities"  # a matrix of which only the supplies and demands along the edges are used
TABLE_KINDS = (
    "lanes",
    *SITE_KINDS,
    *MATRIX_KINDS,
    *(kind + TRANSPOSED for kind in MATRIX_KINDS),
    EDGES_ONLY,
    "labels",
    "ignore",
)
POOLED = "pooled"  # a column of products or periods whose quantities are added up
IN_USE = {"available": "no", "unavailable": "yes"}  # a column of yes and no, with the word that rules a row out
COLUMN_FIELDS = ("from", "to", "mode", "name", "role", *MEASURES, *SITE_TEXTS, *LANE_RULES, *IN_USE, POOLED, "ignore")
_SINGLE = ("criterion", "decimal_mark", "encoding", "cost_per_distance", "deterioration_per_distance", "sheet")
_KEYED = {"tables": "table", "columns": "column", "where": "where"}


@dataclass(frozen=True)
class ReadOptions:
    criterion: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    tables: Mapping[int, str] = field(default_factory=dict)  # a table's number → its kind
    columns: Mapping[str, str] = field(default_factory=dict)  # a header, or "NUMBER:header" → its field
    where: Mapping[str, str] = field(default_factory=dict)  # a header → the one value whose rows are used
    cost_per_distance: str | None = None
    deterioration_per_distance: str | None = None
    sheet: str | None = None  # the only one of a workbook to read

    def __post_init__(self) -> None:
        if self.decimal_mark not in (None, ".", ","):
            raise InputError(f'The decimal mark is "." or ",", not "{self.decimal_mark}".')
        for given, allowed, what in ((self.tables, TABLE_KINDS, "table"), (self.columns, COLUMN_FIELDS, "column")):
            if wrong := [value for value in given.values() if value not in allowed]:
                raise InputError(
                    f'A {what} cannot be taken as "{wrong[0]}". The choices are {listed(list(allowed), 20)}.'
                )

        self.rates  # noqa: B018 (checks them)

    @cached_property
    def rates(self) -> dict[str, Decimal]:
        """By criterion, for each unit shipped over one unit of distance."""
        found = {}
        for criterion in CRITERIA:
            if (given := getattr(self, f"{criterion}_per_distance")) is not None:
                try:
                    found[criterion] = read_number(str(given))
                except ValueError as fault:
                    raise InputError(f"The {criterion} per distance cannot be used: {fault}.") from None
                if found[criterion] < 0:
                    raise InputError(f"The {criterion} per distance cannot be negative.")
        return found

    def updated(self, change: "ReadOptions") -> "ReadOptions":
        merged: dict[str, Any] = {name: getattr(change, name) or getattr(self, name) for name in _SINGLE}
        merged |= {name: {**getattr(self, name), **getattr(change, name)} for name in _KEYED}
        return ReadOptions(**merged)

    def as_flags(self) -> str:
        """Quoted, so that they work when pasted into a shell."""
        flags = [(name.replace("_", "-"), str(value)) for name in _SINGLE if (value := getattr(self, name))]
        flags += [
            (flag, f"{key}={value}") for name, flag in _KEYED.items() for key, value in getattr(self, name).items()
        ]
        return " ".join(f"--{flag}{'=' if text.startswith('-') else ' '}{_for_a_shell(text)}" for flag, text in flags)

    def field_for(self, table: int, header: str) -> str | None:
        return self._fields.get(f"{table}:{header}".casefold(), self._fields.get(header.casefold()))

    @cached_property
    def _fields(self) -> dict[str, str]:
        return {name.strip().casefold(): field for name, field in self.columns.items()}


def _for_a_shell(text: str) -> str:
    """Double quotes work in every shell, unless the text holds something that they leave live."""
    if re.fullmatch(r"[\w.,:=/+-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
