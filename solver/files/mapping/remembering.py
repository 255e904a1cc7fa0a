"""A mapping as a study keeps it: by the look of each table, so that it fits next month's files too."""

import re
from dataclasses import asdict, dataclass, replace
from typing import Any

from solver.files.mapping.meaning import Mapping, Meaning
from solver.files.options import ReadOptions
from solver.files.tables.table import Table


@dataclass(frozen=True)
class KnownTable:
    title: str
    headers: list[str]
    kind: str
    fields: dict[str, str]  # by header, or by the label of a matrix's row

    def likeness(self, table: Table) -> float:
        """Above 1 is the same table: most of its headers, or its title with some of them, as sites come and go."""
        headers = set(_headers(table))
        return 1.5 * len(headers.intersection(self.headers)) / len(headers.union(self.headers)) + 0.7 * (
            _title(table) == self.title
        )


@dataclass(frozen=True)
class Remembered:
    settings: ReadOptions  # those that are about no one table
    tables: list[KnownTable]

    @classmethod
    def of(cls, mapping: Mapping) -> "Remembered":
        known = [_known(meaning, mapping.options) for meaning in mapping.meanings]
        return cls(replace(mapping.options, tables={}, columns={}), known)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Remembered":
        return cls(ReadOptions(**stored["settings"]), [KnownTable(**table) for table in stored["tables"]])

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def options_for(self, tables: list[Table]) -> ReadOptions:
        """Only what fits these tables: a month that they no longer hold is asked about again."""
        pairs = sorted(
            ((k.likeness(t), -n, -p) for n, t in enumerate(tables, 1) for p, k in enumerate(self.tables)), reverse=True
        )
        matched: dict[int, int] = {}
        for likeness, number, place in pairs:
            if likeness > 1 and -number not in matched and -place not in matched.values():
                matched[-number] = -place
        if not matched:
            return ReadOptions()
        kinds, columns = dict[int, str](), dict[str, str]()
        for number, place in matched.items():
            table, known = tables[number - 1], self.tables[place]
            labels = {*map(table.column_name, table.headers), *table.distinct(int(table.columns[0]))}
            kinds |= {number: known.kind} if known.kind else {}
            columns |= {f"{number}:{label}": field for label, field in known.fields.items() if label in labels}
        where = {
            name: value for name, value in self.settings.where.items() if any(_holds(t, name, value) for t in tables)
        }
        return replace(self.settings, tables=kinds, columns=columns, where=where)


def _known(meaning: Meaning, options: ReadOptions) -> KnownTable:
    """What the user said is kept. The rest is worked out again, so that new values are still checked."""
    told = {label: field for label, _ in meaning.parts() if (field := options.field_for(meaning.number, label))}
    headers = [*_headers(meaning.table), *(name.casefold() for name in options.where)]
    kind = options.tables.get(meaning.number, "")
    return KnownTable(_title(meaning.table), headers, kind, told)


def _headers(table: Table) -> list[str]:
    return [table.column_name(column).casefold() for column in table.headers]


def _title(table: Table) -> str:
    """Without the digits that date a file."""
    return re.sub(r"[\W\d_]+", " ", " ".join(table.captions)).strip().casefold()


def _holds(table: Table, name: str, value: str) -> bool:
    columns = (column for column in table.headers if table.column_name(column).casefold() == name.casefold())
    return any(value.casefold() in map(str.casefold, table.distinct(column)) for column in columns)
