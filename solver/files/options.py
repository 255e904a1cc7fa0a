"""What a user can tell the reader, where the files leave it open or it guesses wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from solver.errors import InputError
from solver.files.vocabulary import MEASURES, SITE_TEXTS
from solver.numerals import listed

SITE_KINDS = ("sites", "sources", "warehouses", "destinations")
MATRIX_KINDS = ("cost", "deterioration", "capacity")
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
COLUMN_FIELDS = ("from", "to", "mode", "name", "role", *MEASURES, *SITE_TEXTS, "ignore")


@dataclass(frozen=True)
class ReadOptions:
    criterion: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    tables: Mapping[int, str] = field(default_factory=dict)  # a table's number → its kind
    columns: Mapping[str, str] = field(default_factory=dict)  # a header, or "NUMBER:header" → its field

    def __post_init__(self) -> None:
        if self.decimal_mark not in (None, ".", ","):
            raise InputError(f'The decimal mark is "." or ",", not "{self.decimal_mark}".')
        for given, allowed, what in ((self.tables, TABLE_KINDS, "table"), (self.columns, COLUMN_FIELDS, "column")):
            if wrong := [value for value in given.values() if value not in allowed]:
                raise InputError(
                    f'A {what} cannot be taken as "{wrong[0]}". The choices are {listed(list(allowed), 20)}.'
                )

    def field_for(self, table: int, header: str) -> str | None:
        return self._fields.get(f"{table}:{header}".casefold(), self._fields.get(header.casefold()))

    @cached_property
    def _fields(self) -> dict[str, str]:
        return {name.strip().casefold(): field for name, field in self.columns.items()}
